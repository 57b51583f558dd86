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
from ..model.quantities.values import Concentration, Measure, Share
from ..model.scenario import Scenario
from ..model.trends import TRENDS, Trend

SAMPLE = "sample."


@dataclass(frozen=True)
class Quantity:
    """A trend as the control room knows it. `noun` is its title inside a sentence.

    `noise` is a share of the reading; `lag` and `sample_delay` are in s.
    """

    trend: Trend
    noun: str
    tag: str = ""
    lag: float = 0.0
    noise: float = 0.0
    sample_delay: float = 0.0
    # Where operators call it something other than the trend's label.
    own_title: str = ""

    @property
    def title(self) -> str:
        return self.own_title or self.trend.label

    @property
    def kind(self) -> Kind:
        return self.trend.kind


# The model has no fines and no rake, so there is no turbidity meter, and the rake load is only an index.
# The order is that of a seed's noise, so stored attempts depend on it.
_ON_EVERY_PLANT = (
    Quantity(TRENDS["feed_solids"], N_("feed solids"), "WI-101", 120, 0.008),
    Quantity(TRENDS["feed_flow"], N_("feed flow"), "FI-101", 60, 0.006, own_title=N_("Feed flow")),
    Quantity(TRENDS["underflow"], N_("underflow"), "FI-102", 60, 0.005, own_title=N_("Underflow")),
    Quantity(TRENDS["flocculant"], N_("flocculant dose"), "FI-103", 60, 0.01, own_title=N_("Flocculant dose")),
    Quantity(
        TRENDS["underflow_concentration"], N_("underflow density"), "DI-104", 180, 0.003, 900, N_("Underflow density")
    ),
    Quantity(TRENDS["bed_level"], N_("bed level"), "LI-105", 300, 0.004, 600),
    Quantity(TRENDS["interface_level"], N_("cloudy interface"), "LI-106", 180, 0.006, own_title=N_("Cloudy interface")),
    Quantity(TRENDS["bed_pressure"], N_("bed pressure"), "PI-107", 120, 0.003),
    Quantity(TRENDS["rake_load"], N_("rake load index"), "XI-108", 120, 0.015),
    Quantity(TRENDS["overflow_concentration"], N_("overflow solids"), sample_delay=1200),
    Quantity(
        TRENDS["settling_factor"], N_("feed settling rate"), sample_delay=1200, own_title=N_("Feed settling rate")
    ),
)
_WITH_A_BASIN = (
    Quantity(TRENDS["influent"], N_("influent"), "FI-109", 60, 0.006),
    Quantity(TRENDS["return_flow"], N_("return flow"), "FI-110", 60, 0.005, own_title=N_("Return flow")),
    Quantity(TRENDS["basin_concentration"], N_("MLSS"), "AI-111", 300, 0.01),
)
_TORQUES = tuple(
    Quantity(TRENDS[key], N_("rake torque"), "NI-112", 120, 0.015) for key in ("rake_torque_share", "rake_torque")
)
QUANTITIES = {quantity.trend.name: quantity for quantity in (*_ON_EVERY_PLANT, *_WITH_A_BASIN, *_TORQUES)}
COMMON = [quantity.trend.name for quantity in _ON_EVERY_PLANT]
RAKE_READINGS = ("rake_load", "rake_torque_share", "rake_torque")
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
    "torque": units.TORQUE,
}


def rake_reading(scenario: Scenario) -> str:
    """The torque, where the site has given a reading to scale it to."""
    rake = scenario.equipment.rake
    if rake.reading is None:
        return "rake_load"
    return "rake_torque_share" if rake.reads_per_cent else "rake_torque"


def has_rake_reading(scenario: Scenario) -> bool:
    """The index reads zero in a material that builds no stress."""
    return bool(scenario.material.compression or scenario.equipment.rake.reading)


def idle_reading(scenario: Scenario, key: str) -> float:
    """What one of RAKE_READINGS reads in water."""
    return 0.0 if key == "rake_load" else float(scenario.equipment.rake.idle_torque or 0.0)


def quantities_of(scenario: Scenario) -> list[str]:
    """Those that this plant has."""
    of_basin = [quantity.trend.name for quantity in _WITH_A_BASIN] if scenario.basin else []
    return list(dict.fromkeys([*COMMON, *of_basin, rake_reading(scenario)]))


def read_value(kind: Kind, text: str, display: Display, bare: bool = False) -> float:
    """A typed value in the SI of `Display`. With `bare`, a number alone is in the shown unit."""
    if kind == "index":
        return parse_number(text)
    if kind == "share":
        return float(Share.parse(text))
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
