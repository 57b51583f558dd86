"""The schedule in SI arrays, checked as a whole against the vessel and the material."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...language import gettext
from ..errors import InputError, Problem
from ..materials.material import LIGHTER_THAN_LIQUID, Material
from ..quantities import units
from ..quantities.concentration import Floats
from ..quantities.values import Concentration, Measure
from ..shape import Shape
from .conditions import Condition
from .row import BASIN_KEYS, RETURN_KEYS, SET_BY_BASIN, UNIT_KEYS, Row
from .schedule import Columns

KEYS = tuple(key for key in Row.model_fields if key not in ("when", *UNIT_KEYS))
MOST_TIMERS = 100
_MOST_PROBLEMS = 20


@dataclass(frozen=True, eq=False)
class Plan:
    """One array per key, with nan where a row does not name it. Solids rates are volumes, in m³/s."""

    columns: dict[str, Floats]
    conditions: dict[int, Condition]

    def __len__(self) -> int:
        return len(self.columns["at"])

    def names(self, key: str) -> NDArray[np.bool_]:
        return ~np.isnan(self.columns[key])

    def sets(self, output: str) -> NDArray[np.bool_]:
        """The rows that set what a loop drives. With a basin, the pump is set as a return."""
        keys = (output, *RETURN_KEYS) if output == "underflow" else (output,)
        return np.asarray(np.any([self.names(key) for key in keys], axis=0))

    def first_positive(self, key: str) -> float | None:
        positive = self.columns[key][self.columns[key] > 0]
        return float(positive[0]) if positive.size else None


def to_si(value: Any, material: Material, shape: Shape) -> float:
    """A schedule value in SI: a velocity becomes a flow, and a mass rate a volume rate."""
    if isinstance(value, Concentration):
        return value.fraction(material.densities)
    if isinstance(value, Measure):
        return value * _to_flow(value.dimension, material, shape)
    if isinstance(value, str):
        return float(value == "auto")
    return np.nan if value is None else float(value)


def _to_flow(dimension: units.Dimension, material: Material, shape: Shape) -> float:
    if dimension is units.VELOCITY:
        return shape.widest_area
    return 1 / material.solids_density if dimension is units.MASS_RATE else 1.0


def make_plan(schedule: tuple[Row, ...] | Columns, material: Material, shape: Shape, has_basin: bool) -> Plan:
    if isinstance(schedule, Columns):
        plan = Plan({key: _column_in_si(schedule, key, material, shape) for key in KEYS}, {})
    else:
        plan = plan_of_rows(schedule, material, shape)
    if problems := _problems(plan, material, shape, has_basin):
        raise InputError(problems)
    return plan


def plan_of_rows(rows: tuple[Row, ...], material: Material, shape: Shape) -> Plan:
    """Not yet checked as a whole."""
    columns = {key: np.full(len(rows), np.nan) for key in KEYS}
    for index, row in enumerate(rows):
        for key in row.model_fields_set & set(KEYS):
            columns[key][index] = to_si(getattr(row, key), material, shape)
    return Plan(columns, {index: row.when for index, row in enumerate(rows) if row.when})


def _column_in_si(schedule: Columns, key: str, material: Material, shape: Shape) -> Floats:
    column = schedule.named().get(key)
    if column is None:
        return np.broadcast_to(np.nan, len(schedule))  # takes no memory
    sample = getattr(Row.from_dict({key: column.text(int(np.nanargmax(column.values)))}), key)
    if isinstance(sample, Concentration):
        return material.densities.to_fraction(column.values, sample.unit)
    if isinstance(sample, Measure):
        return column.values * units.si_factor(sample.unit) * _to_flow(sample.dimension, material, shape)
    return column.values


def _held(values: Floats) -> Floats:
    """Each row's value, or the last one named before it; zero before any."""
    padded = np.concatenate(([0.0], values))
    held: Floats = padded[np.maximum.accumulate(np.where(np.isnan(padded), 0, np.arange(padded.size)))][1:]
    return held


def misplaced_key(has_basin: bool) -> str:
    if has_basin:
        return gettext("The basin sets this. Give the influent, the return and the waste.")
    return gettext("Only a scenario with a basin has this.")


def _problems(plan: Plan, material: Material, shape: Shape, has_basin: bool) -> list[Problem]:
    problems: list[Problem] = []

    def refuse(rows: NDArray[np.bool_], key: str, cause: str) -> None:
        for index in np.flatnonzero(rows)[:_MOST_PROBLEMS]:
            problems.append(Problem(("operation", "schedule", int(index), key), cause))

    column = plan.columns
    names = plan.names
    unconditional = np.ones(len(plan), dtype=bool)
    unconditional[list(plan.conditions)] = False
    refuse(unconditional & ~names("at"), "at", gettext('A row needs a start time ("at") or a condition ("when").'))
    repeating = names("repeat_every")
    refuse(
        repeating & ~unconditional,
        "when",
        gettext("A repeating row starts at its time; it cannot wait for a condition."),
    )
    too_many = repeating & (np.cumsum(repeating) > MOST_TIMERS)
    refuse(too_many, "repeat_every", gettext("At most {most} rows can repeat.", most=MOST_TIMERS))
    refuse(
        names("repeat_until") & ~repeating,
        "repeat_every",
        gettext("A row that repeats until a time needs an interval."),
    )
    in_sequence = np.where(repeating, np.nan, column["at"])
    earlier = in_sequence < np.fmax.accumulate(in_sequence) * (1 - 1e-12)
    refuse(earlier, "at", gettext("This is earlier than a row above it. Put the rows in order of time."))
    for key in SET_BY_BASIN if has_basin else BASIN_KEYS:
        refuse(names(key), key, misplaced_key(has_basin))
    both = names("return_flow") & names("return_ratio")
    refuse(both, "return_ratio", gettext("Give the return as a flow or as a ratio, not both."))
    if has_basin:
        return problems
    both = names("feed_flow") & names("feed_solids")
    refuse(
        both, "feed_flow", gettext("Give the feed flow or the feed solids, not both; the concentration sets the other.")
    )
    for key in ("feed_concentration", "top_concentration"):
        refuse(column[key] > material.u_max, key, material.above_packing_limit)
        refuse(column[key] < 0, key, gettext(LIGHTER_THAN_LIQUID))
    if shape.feed_height is None:
        fed = names("feed_flow") | names("feed_solids")
        refuse(
            names("top_concentration") & fed,
            "top_concentration",
            gettext("Give a top concentration or a feed, not both."),
        )
        refuse(column["recirculation"] > 0, "recirculation", gettext("Underflow can only be returned to a feedwell."))
        return problems
    refuse(names("top_concentration"), "top_concentration", gettext("Only a vessel without a feedwell can hold this."))
    solids = _held(np.where(names("feed_flow"), 0.0, column["feed_solids"]))
    dry = (solids > 0) & (_held(column["feed_concentration"]) == 0)
    refuse(
        dry & (names("feed_solids") | names("feed_concentration")),
        "feed_concentration",
        gettext("Solids are fed, so the feed density must be above zero. To stop the feed, set the solids to 0."),
    )
    return problems
