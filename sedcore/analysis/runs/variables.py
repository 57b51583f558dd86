"""A scenario as a flat list of its inputs, each with a dotted path and a plain name."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...language import capitalised, gettext, local_number
from ...model.display import Display, Kind, pretty_unit
from ...model.materials.ensemble import Ensemble
from ...model.nouns import LOOP_NOUNS, noun_of
from ...model.operating.clock import ClockMoment
from ...model.operating.plan import to_si
from ...model.operating.sharing import Split, service_text
from ...model.plant.unit import Unit
from ...model.quantities import units
from ...model.quantities.concentration import FRACTION
from ...model.quantities.numbers import split_number
from ...model.quantities.values import Concentration, Measure
from ...model.scenario import Scenario
from ...model.section import Section

SCHEDULE = "operation.schedule"

Keys = tuple[str, ...]

_NOT_INPUTS = ("format", "name", "description", "source", "sizing")
_UNSPOKEN = ("operation", "schedule", "material", "vessel", "control", "values")
_KINDS: dict[units.Dimension, Kind] = {
    units.LENGTH: "length",
    units.AREA: "area",
    units.VOLUME: "volume",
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
    # From the section down to the key, such as ("row 2", "feed density").
    nouns: tuple[str, ...]
    value: Any

    @property
    def name(self) -> str:
        return capitalised(", ".join(self.nouns))

    @property
    def noun(self) -> str:
        """Of its key alone."""
        return self.nouns[-1]

    @property
    def heading(self) -> str:
        return capitalised(self.noun)

    @property
    def typed(self) -> str:
        if isinstance(self.value, np.ndarray):
            given = self.value[~np.isnan(self.value)]
            count = f"{given.size:,}"
            if not given.size:
                return gettext("{count} values", count=count)
            return gettext("{count} values, mean {mean}", count=count, mean=f"{given.mean():.6g}")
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
        if isinstance(self.value, ClockMoment):
            return replace(display, start=self.scenario.operation.start_time).moment(self.value)
        found = self.number(display)
        if found:
            return local_number(f"{found[0]:.6g} {pretty_unit(found[1])}".strip())
        if self.path.endswith(".service"):
            return service_text(self.typed)
        return local_number(self.typed) if isinstance(self.value, Split) else self.typed

    @property
    def _kind(self) -> Kind | None:
        if self.path.startswith(("material.", "solver.", "prices.")):
            return None
        if isinstance(self.value, Concentration):
            return "dilute" if "overflow" in self.path else "concentration"
        if "equipment." in self.path and self.path.endswith("stress"):
            return "stress"
        if self.path.endswith((".feed_solids", ".sludge_production")):
            return "solids_rate"
        return _KINDS.get(self.value.dimension) if isinstance(self.value, Measure) else None


def variables(scenario: Scenario) -> dict[str, Variable]:
    """Every input that has a value, by path, with the schedule's first."""
    found = [
        Variable(scenario, ".".join(path), nouns, value)
        for path, nouns, value in _leaves(scenario, (), ())
        if nouns and path[0] not in _NOT_INPUTS
    ]
    return {each.path: each for each in sorted(found, key=lambda each: not each.path.startswith(SCHEDULE))}


def unit_suffix(unit: str) -> str:
    """What follows a number in a scenario; a volume fraction is bare."""
    return "" if unit in ("", FRACTION) else f" {unit}"


def _leaves(value: Any, path: Keys, nouns: Keys) -> Iterator[tuple[Keys, Keys, Any]]:
    if isinstance(value, Ensemble):
        return  # it gives the range of a run, and changes nothing in it
    if isinstance(value, Section):
        for key in type(value).model_fields:
            named = nouns if key in _UNSPOKEN else (*nouns, _noun(value, key, path))
            yield from _leaves(getattr(value, key), (*path, key), named)
    elif isinstance(value, tuple):
        for index, row in enumerate(value):
            noun = gettext("unit {name}", name=row.name) if isinstance(row, Unit) else _row_noun(nouns, index + 1)
            yield from _leaves(row, (*path, str(index)), (*nouns[:-1], noun))
    elif value is not None and not (isinstance(value, str) and not value):
        yield path, nouns, value


def _noun(section: Section, key: str, path: Keys) -> str:
    if path == ("control",) and key in LOOP_NOUNS:
        return gettext(LOOP_NOUNS[key])
    title = type(section).model_fields[key].title
    if title and path[:1] == ("material",) and title.lower() != key.replace("_", " "):
        # A law's parameter goes by its title and its symbol. In a list, the title loses its capital.
        parameter = gettext(title)
        return f"{parameter.lower()} {key}"
    return noun_of(key)


def _row_noun(nouns: Keys, number: int) -> str:
    if not nouns:
        return gettext("row {number}", number=number)
    return gettext("{table} row {number}", table=nouns[-1], number=number)
