"""A scenario as a flat list of its inputs, each with a dotted path and a plain name."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...model.display import Display, Kind, pretty_unit
from ...model.operating.plan import to_si
from ...model.quantities import units
from ...model.quantities.concentration import FRACTION
from ...model.quantities.numbers import split_number
from ...model.quantities.values import Concentration, Measure
from ...model.scenario import Scenario
from ...model.section import Section

SCHEDULE = "operation.schedule"

_NOT_INPUTS = ("format", "name", "description", "source", "sizing")
_UNSPOKEN = ("operation", "schedule", "material", "vessel", "control", "values")
_NAMES = {
    "at": "start",
    "underflow": "underflow pump",
    "feed_concentration": "feed density",
    "duration": "run for",
    "initial": "start from",
    "label": "material label",
}
_KINDS: dict[units.Dimension, Kind] = {
    units.LENGTH: "length",
    units.AREA: "area",
    units.TIME: "time",
    units.MASS: "mass",
    units.STRESS: "pressure",
    units.DOSE: "dose",
    units.FLOW: "flow",
    units.VELOCITY: "flow",
}


@dataclass(frozen=True, eq=False)
class Variable:
    scenario: Scenario
    path: str
    name: str
    value: Any

    @property
    def typed(self) -> str:
        if isinstance(self.value, np.ndarray):
            given = self.value[~np.isnan(self.value)]
            return f"{given.size:,} values" + (f", mean {given.mean():.6g}" if given.size else "")
        return f"{self.value:.12g}" if type(self.value) is float else str(getattr(self.value, "typed", self.value))

    def number(self, display: Display | None = None) -> tuple[float, str] | None:
        """The number and its unit, as typed or as the editor shows them; None if this input is not a number."""
        if display and (kind := self._kind):
            si = to_si(self.value, self.scenario.material, self.scenario.vessel.shape)
            return float(display.show(kind, si)), display.units[kind]
        if isinstance(self.value, Concentration):
            return self.value.number, self.value.unit
        if isinstance(self.value, int | float) or hasattr(self.value, "typed"):
            with suppress(ValueError):
                number, unit = split_number(self.typed)
                return None if unit.startswith(":") else (number, unit)
        return None

    def text(self, display: Display) -> str:
        found = self.number(display)
        return f"{found[0]:.6g} {pretty_unit(found[1])}".strip() if found else self.typed

    @property
    def _kind(self) -> Kind | None:
        if self.path.startswith(("material.", "solver.")):
            return None
        if isinstance(self.value, Concentration):
            return "dilute" if "overflow" in self.path else "concentration"
        if self.path.endswith(".feed_solids"):
            return "solids_rate"
        return _KINDS.get(self.value.dimension) if isinstance(self.value, Measure) else None


def variables(scenario: Scenario) -> dict[str, Variable]:
    """Every input that has a value, by path, with the schedule's first."""
    found = [
        Variable(scenario, ".".join(path), name[0].upper() + name[1:], value)
        for path, words, value in _leaves(scenario, (), ())
        if path[0] not in _NOT_INPUTS and (name := ", ".join(filter(None, words)).replace(", row ", " row "))
    ]
    return {each.path: each for each in sorted(found, key=lambda each: not each.path.startswith(SCHEDULE))}


def unit_suffix(unit: str) -> str:
    """What follows a number in a scenario; a volume fraction is bare."""
    return "" if unit in ("", FRACTION) else f" {unit}"


def _leaves(
    value: Any, path: tuple[str, ...], words: tuple[str, ...]
) -> Iterator[tuple[tuple[str, ...], tuple[str, ...], Any]]:
    if isinstance(value, Section):
        for key, about in type(value).model_fields.items():
            word = "" if key in _UNSPOKEN else _NAMES.get(key, key.replace("_", " "))
            if path == ("control",) and isinstance(getattr(value, key), Section):
                word = f"{key} loop"
            elif about.title and path[:1] == ("material",) and about.title.lower() != word:
                word = f"{about.title.lower()} {key}"
            yield from _leaves(getattr(value, key), (*path, key), (*words, word))
    elif isinstance(value, tuple):
        for index, row in enumerate(value):
            yield from _leaves(row, (*path, str(index)), (*words, f"row {index + 1}"))
    elif value is not None and not (isinstance(value, str) and not value):
        yield path, words, value
