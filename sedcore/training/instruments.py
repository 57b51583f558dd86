"""What can be measured on a thickener, by an instrument or by a manual sample, and conditions on it."""

import math
import re
from dataclasses import dataclass
from typing import Self

from ..language import N_, gettext, paragraph
from ..model.display import Display, Kind
from ..model.errors import shorten, suggest
from ..model.quantities import units
from ..model.quantities.concentration import Values
from ..model.quantities.numbers import parse_number, split_number
from ..model.quantities.values import Concentration, Measure

SAMPLE = "sample."


@dataclass(frozen=True)
class Quantity:
    """`noun` is the `title` inside a sentence, and `series` names the true value.

    `noise` is a share of the reading; `lag` and `sample_delay` are in s.
    """

    title: str
    noun: str
    kind: Kind
    series: str
    tag: str = ""
    lag: float = 0.0
    noise: float = 0.0
    sample_delay: float = 0.0


# The model has no fines and no rake, so there is no turbidity meter, and the rake load is only an index.
QUANTITIES = {
    "feed_solids": Quantity(
        N_("Feed solids"), N_("feed solids"), "solids_rate", "feed_solids_kg_s", "WI-101", 120, 0.008
    ),
    "feed_flow": Quantity(N_("Feed flow"), N_("feed flow"), "flow", "feed_flow_m3_s", "FI-101", 60, 0.006),
    "underflow": Quantity(N_("Underflow"), N_("underflow"), "flow", "underflow_m3_s", "FI-102", 60, 0.005),
    "flocculant": Quantity(
        N_("Flocculant dose"), N_("flocculant dose"), "dose", "flocculant_kg_kg", "FI-103", 60, 0.01
    ),
    "underflow_concentration": Quantity(
        N_("Underflow density"),
        N_("underflow density"),
        "concentration",
        "underflow_concentration",
        "DI-104",
        180,
        0.003,
        900,
    ),
    "bed_level": Quantity(N_("Bed level"), N_("bed level"), "length", "bed_level_m", "LI-105", 300, 0.004, 600),
    "interface_level": Quantity(
        N_("Cloudy interface"), N_("cloudy interface"), "length", "interface_level_m", "LI-106", 180, 0.006
    ),
    "bed_pressure": Quantity(
        N_("Bed pressure"), N_("bed pressure"), "pressure", "bed_pressure_pa", "PI-107", 120, 0.003
    ),
    "rake_load": Quantity(N_("Rake load index"), N_("rake load index"), "index", "rake_load", "XI-108", 120, 0.015),
    "overflow_concentration": Quantity(
        N_("Overflow solids"), N_("overflow solids"), "dilute", "overflow_concentration", sample_delay=1200
    ),
    "settling_factor": Quantity(
        N_("Feed settling rate"), N_("feed settling rate"), "index", "settling_factor", sample_delay=1200
    ),
}
INSTRUMENTS = [key for key, quantity in QUANTITIES.items() if quantity.tag]
SAMPLES = [key for key, quantity in QUANTITIES.items() if quantity.sample_delay]
SAMPLE_NOISE = 0.003

_LEAST_READINGS = {"solids_rate": 1e-9, "dose": 1e-8, "length": 1e-3, "pressure": 0.01, "index": 1e-3}
_DIMENSIONS = {
    "solids_rate": units.MASS_RATE,
    "flow": units.FLOW,
    "dose": units.DOSE,
    "length": units.LENGTH,
    "area": units.AREA,
    "mass": units.MASS,
    "pressure": units.STRESS,
}


def read_value(kind: Kind, text: str, display: Display, bare: bool = False) -> float:
    """A typed value in the SI of `Display`. With `bare`, a number alone is in the shown unit."""
    if kind == "index":
        return parse_number(text)
    number, unit = split_number(text)
    if number < 0:
        raise ValueError(gettext("The value cannot be negative."))
    if bare and not unit:
        if kind != "concentration":
            return display.to_si(kind, number)
        text = f"{number!r} {display.units[kind]}"
    if kind in ("concentration", "dilute"):
        return Concentration.parse(text).fraction(display.densities)
    return Measure.parse(text, _DIMENSIONS[kind]) / (display.densities.solids if kind == "solids_rate" else 1.0)


def reading_text(key: str, value: float, display: Display) -> str:
    """As an instrument shows it: the tail of a decay reads as zero."""
    kind = QUANTITIES[key].kind
    return display.text(kind, value if value >= _LEAST_READINGS.get(kind, 1e-6) else 0.0)


@dataclass(frozen=True)
class Condition:
    """Such as "bed_level < 3.5 m" or "underflow_concentration from 55 to 59 %w/w"."""

    key: str
    low: float
    high: float

    @classmethod
    def parse(cls, text: str, display: Display, known: list[str]) -> Self:
        words = " ".join(text.split())
        match = re.fullmatch(r"([\w.]+) ?(?:>=? ?(.+)|<=? ?(.+)|\bfrom (.+) to (.+))", words)
        if not match:
            examples = {"first": "bed_level < 3.5 m", "second": "bed_level from 2 m to 3 m"}  # untranslated: syntax
            message = N_('"{text}" is not a condition. Write, for example, "{first}" or "{second}".')
            raise ValueError(gettext(message, text=shorten(text), **examples))
        key = match[1]
        low = match[2] or match[4]
        high = match[3] or match[5]
        if key not in known:
            raise ValueError(
                paragraph(gettext('"{name}" cannot be read here.', name=shorten(key)), suggest(key, known))
            )
        kind = QUANTITIES[key.removeprefix(SAMPLE)].kind
        if low and high and not split_number(low)[1]:
            low = f"{low} {split_number(high)[1]}"
        least = read_value(kind, low, display) if low else -math.inf
        most = read_value(kind, high, display) if high else math.inf
        if least >= most:
            raise ValueError(gettext("The lower value comes first."))
        return cls(key, least, most)

    @property
    def quantity(self) -> Quantity:
        return QUANTITIES[self.key.removeprefix(SAMPLE)]

    def holds(self, values: Values) -> Values:
        return (values > self.low) & (values < self.high)  # type: ignore[return-value]
