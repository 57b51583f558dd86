"""The units in which a scenario and its results are shown. Choosing them never changes the scenario."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal, Self

from ..language import N_, gettext, paragraph
from .errors import InputError, suggest
from .quantities.concentration import BY_WEIGHT, FRACTION, Densities, Values
from .quantities.dates import clock_text
from .quantities.numbers import duration_text, rounded, time_unit
from .quantities.units import si_factor
from .scenario import Scenario
from .sludge_words import is_sludge, speak_of

UNIT_SYSTEMS = {"metric": N_("Metric"), "us": N_("US"), "model": N_("Model terms")}

# In SI, `solids_rate` and `solids_flux` are volumes of solids, as in the model; `dilute` is a concentration.
Kind = Literal[
    "time",
    "length",
    "area",
    "volume",
    "mass",
    "flow",
    "solids_rate",
    "concentration",
    "dilute",
    "solids_flux",
    "rise_rate",
    "stress",
    "density",
    "pressure",
    "dose",
    "index",
    "share",
    "torque",
    "reagent",
    "money",
]

_METRIC = {
    "length": "m",
    "area": "m2",
    "volume": "m3",
    "mass": "t",
    "flow": "m3/h",
    "solids_rate": "t/h",
    "concentration": BY_WEIGHT,
    "dilute": "g/L",
    "solids_flux": "t/m2/h",
    "rise_rate": "m/h",
    "stress": "Pa",
    "density": "kg/m3",
    "pressure": "kPa",
    "dose": "g/t",
    "index": N_("× normal"),
    "share": "%",
    "torque": "kN*m",
    "reagent": "kg",
}
_US = _METRIC | {
    "length": "ft",
    "area": "ft2",
    "volume": "gal",
    "mass": "st",
    "flow": "gal/min",
    "solids_rate": "st/h",
    "solids_flux": "st/ft2/d",
    "rise_rate": "gpm/ft2",
    "density": "lb/ft3",
    "pressure": "psi",
    "dose": "lb/st",
    "torque": "lbf*ft",
    "reagent": "lb",
}
_MODEL = _METRIC | {
    "time": "s",
    "mass": "kg",
    "concentration": FRACTION,
    "dilute": FRACTION,
    **dict.fromkeys(("flow", "solids_rate", "solids_flux", "rise_rate"), "m/s"),
}
_SMALL = {
    "metric": {"mass": "kg", "solids_rate": "kg/h", "solids_flux": "kg/m2/h", "pressure": "Pa"},
    "us": {"mass": "lb", "solids_rate": "lb/h", "solids_flux": "lb/d/ft2", "rise_rate": "gal/d/ft2"},
}
_SLUDGE = {
    "metric": _SMALL["metric"] | {"concentration": "g/L", "dilute": "mg/L"},
    "us": _SMALL["us"] | {"concentration": "mg/L", "dilute": "mg/L", "flow": "MGD", "solids_rate": "lb/d"},
}
_PLAIN_SIZES = {"index": 1.0, "share": 0.01, "money": 1.0}
_PILOT_AREA = 20.0


def pretty_unit(unit: str) -> str:
    unit = re.sub(r"(^|(?<=\d) )deg$", "°", unit)
    return re.sub(r"(?<=[a-z])[23]", lambda power: "²" if power[0] == "2" else "³", unit).replace("*", "·")


@dataclass(frozen=True, eq=False)
class Display:
    """Converts between SI and one unit system. In model terms, flows are velocities over `area`, the widest."""

    system: str
    units: dict[str, str]
    densities: Densities
    area: float
    duration: float
    # With a start, moments read as clock time.
    start: datetime | None = None

    @classmethod
    def of(cls, scenario: Scenario, system: str = "metric") -> Self:
        """Units that suit the scenario: wastewater units for a sludge, and kilograms for a small vessel.

        The words follow the units, for the rest of the request, command or public call.
        """
        if system not in UNIT_SYSTEMS:
            cause = gettext('"{name}" is not a unit system.', name=system)
            raise InputError.at(("units",), paragraph(cause, suggest(system, UNIT_SYSTEMS)))
        material = scenario.material
        speak_of(material)
        area = scenario.vessel.shape.widest_area
        duration = scenario.operation.duration
        units = {"time": time_unit(duration)[0], "money": scenario.prices.money} | {
            "metric": _METRIC,
            "us": _US,
            "model": _MODEL,
        }[system]
        if is_sludge(material):
            units |= _SLUDGE.get(system, {})
        elif area < _PILOT_AREA:
            units |= _SMALL.get(system, {})
        return cls(system, units, material.densities, area, float(duration), scenario.operation.start_time)

    @property
    def in_model_terms(self) -> bool:
        return self.system == "model"

    def unit(self, kind: Kind) -> str:
        """The unit for reading, such as "m³/h"."""
        return gettext(self.units[kind]) if kind == "index" else pretty_unit(self.units[kind])

    def label(self, name: str, kind: Kind) -> str:
        return f"{name} ({unit})" if (unit := self.unit(kind)) else name

    def show(self, kind: Kind, si: Values) -> Values:
        if kind in ("concentration", "dilute"):
            return self.densities.from_fraction(si, self.units[kind])
        return 100 * si if kind == "share" else si / self._size(kind)

    def to_si(self, kind: Kind, shown: Values) -> Values:
        if kind in ("concentration", "dilute"):
            return self.densities.to_fraction(shown, self.units[kind])
        return shown * self._size(kind)

    def text(self, kind: Kind, si: float, digits: int = 3) -> str:
        """A rounded value with its unit."""
        if kind == "time":
            return duration_text(si, self.duration)
        return f"{rounded(self.show(kind, float(si)), digits)} {self.unit(kind)}"

    def clock(self, seconds: float) -> str:
        """The clock time of a moment in a run that has a start."""
        moment = (self.start or datetime.min) + timedelta(minutes=round(seconds / 60))
        return clock_text(moment, with_date=self.duration > 6 * 86400)

    def moment(self, seconds: float) -> str:
        elapsed = self.text("time", seconds)
        return gettext("{clock} ({elapsed} in)", clock=self.clock(seconds), elapsed=elapsed) if self.start else elapsed

    def time_until(self, seconds: float) -> str:
        """How long the run has gone on at a moment, and its clock time if there is a start."""
        elapsed = self.text("time", seconds)
        return gettext("{elapsed} ({clock})", clock=self.clock(seconds), elapsed=elapsed) if self.start else elapsed

    def typed(self, kind: Kind, si: float, digits: int = 6) -> str:
        """A value as it would be written in a scenario."""
        return f"{self.show(kind, float(si)):.{digits}g} {self.units[kind]}"

    def _size(self, kind: Kind) -> float:
        if kind in _PLAIN_SIZES:
            return _PLAIN_SIZES[kind]
        size = si_factor(self.units[kind])
        if self.in_model_terms:
            return size * self.area if kind in ("flow", "solids_rate") else size
        return size / self.densities.solids if kind in ("solids_rate", "solids_flux") else size
