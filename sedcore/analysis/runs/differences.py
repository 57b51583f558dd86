"""The inputs that set several scenarios apart. Two ways of writing the same thing are no difference."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...model.operating.conditions import Condition
from ...model.operating.control import LOOPS
from ...model.operating.plan import to_si
from ...model.operating.row import RETURN_KEYS, UNIT_KEYS, Row
from ...model.operating.schedule import Columns
from ...model.quantities.values import Concentration
from ...model.scenario import Scenario
from .variables import SCHEDULE, Variable, variables

# A row's number, by what matches it with the rows of other schedules.
Slots = dict[tuple[float, ...], int]

# A value that was read off the editor in other units, and typed back, is this close to its source.
_SAME = 5e-5
_MOST_ROWS_MATCHED = 2000
_TIMING = ("at", "when", "ramp", "repeat_every", "repeat_until", *UNIT_KEYS)
# Of each group, the key that was named last holds.
_RIVALS = (("feed_solids", "feed_flow", "top_concentration"), RETURN_KEYS)
_UNTIL_NAMED = {"underflow": "0 m3/h", "recirculation": "0 m3/h", "settling_factor": 1}


@dataclass(frozen=True)
class Difference:
    """One input's variable in each scenario; None where it is not given.

    `named` is the one that names it. Where rows were matched by when they start, `row_start` is that row's time or
    condition.
    """

    values: list[Variable | None]
    named: Variable
    row_start: Variable | None = None


def differences(scenarios: Sequence[Scenario]) -> list[Difference]:
    """Each input that is not the same in all."""
    scenarios = [_in_rows(scenario) for scenario in scenarios]
    inputs = [variables(scenario) for scenario in scenarios]
    found: list[Difference] = []
    skipped = ["vessel."] if all(_same_shape(scenarios[0], other) for other in scenarios) else []
    if not any(isinstance(scenario.operation.schedule, Columns) for scenario in scenarios):
        found = _schedule_cells(scenarios, inputs)
        skipped.append(SCHEDULE)
    for path in dict.fromkeys(path for each in inputs for path in each if not path.startswith(tuple(skipped))):
        values = [each.get(path) for each in inputs]
        found.append(Difference(values, next(filter(None, values))))
    return [each for each in found if not _all_the_same(each.values)]


def means_the_same(one: Variable, other: Variable) -> bool:
    """Whatever units the two were typed in."""
    if isinstance(one.value, np.ndarray) and isinstance(other.value, np.ndarray):
        return np.array_equal(one.value, other.value, equal_nan=True)
    if one.typed == other.typed:
        return True
    if one.path == "operation.start":
        return one.scenario.operation.start_time == other.scenario.operation.start_time
    conditions = [each.value for each in (one, other) if isinstance(each.value, Condition)]
    if len({(condition.trend, condition.comparison) for condition in conditions}) > 1:
        return False
    mine = _in_si(one)
    theirs = _in_si(other)
    return mine is not None and theirs is not None and math.isclose(mine, theirs, rel_tol=_SAME)


def _in_si(variable: Variable) -> float | None:
    scenario = variable.scenario
    if isinstance(variable.value, Condition):
        return variable.value.threshold(scenario.material.densities)
    if isinstance(variable.value, int | float | Concentration):
        return to_si(variable.value, scenario.material, scenario.vessel.shape)
    return None


def _all_the_same(values: list[Variable | None]) -> bool:
    first = values[0]
    return first is not None and all(each and means_the_same(first, each) for each in values)


def _in_rows(scenario: Scenario) -> Scenario:
    schedule = scenario.operation.schedule
    if not isinstance(schedule, Columns) or len(schedule) > _MOST_ROWS_MATCHED:
        return scenario
    return scenario.replace({SCHEDULE: [schedule.row(index) for index in range(len(schedule))]})


def _same_shape(one: Scenario, other: Scenario) -> bool:
    mine, theirs = (
        np.array([*shape.heights, *shape.diameters, shape.feed_height or 0.0])
        for shape in (one.vessel.shape, other.vessel.shape)
    )
    return mine.size == theirs.size and bool(np.allclose(mine, theirs, rtol=_SAME, atol=0))


def _schedule_cells(scenarios: list[Scenario], inputs: list[dict[str, Variable]]) -> list[Difference]:
    """Rows are matched by number if each schedule has as many, and otherwise by when they start."""
    by_number = len({len(scenario.plan) for scenario in scenarios}) == 1
    slots = [_slots_by_number(each) if by_number else _slots_by_start(each) for each in scenarios]
    held = [_before_any_row(scenario) for scenario in scenarios]
    cells = []
    for slot in sorted({slot for each in slots for slot in each}):
        rows = [_row(each, indices.get(slot)) for each, indices in zip(inputs, slots, strict=True)]
        for key in (key for key in Row.model_fields if any(key in row for row in rows)):
            if key == "at" and not by_number:
                continue
            in_force = [row.get(key) or values.get(key) for row, values in zip(rows, held, strict=True)]
            naming_row = next(row for row in rows if key in row)
            start = None if by_number else naming_row.get("at") or naming_row["when"]
            cells.append(Difference(in_force, naming_row[key], start))
        for scenario, row, values in zip(scenarios, rows, held, strict=True):
            _hold(scenario, row, values)
    return cells


def _slots_by_number(scenario: Scenario) -> Slots:
    return {(index,): index for index in range(len(scenario.plan))}


def _slots_by_start(scenario: Scenario) -> Slots:
    """Each row's number by its start, its interval, and how many such rows came before it."""
    column = scenario.plan.columns
    seen: Counter[tuple[float, ...]] = Counter()
    found: Slots = {}
    latest = 0.0
    for index in range(len(scenario.plan)):
        at = float(column["at"][index])
        every = float(np.nan_to_num(column["repeat_every"][index]))
        start = latest if math.isnan(at) else float(f"{at:.6g}")
        latest = latest if every else start
        place = (start, float(math.isnan(at)), every)
        found[(*place, seen[place])] = index
        seen[place] += 1
    return found


def _row(inputs: dict[str, Variable], index: int | None) -> dict[str, Variable]:
    return {key: variable for key in Row.model_fields if (variable := inputs.get(f"{SCHEDULE}.{index}.{key}"))}


def _before_any_row(scenario: Scenario) -> dict[str, Variable]:
    row = Row.from_dict(_UNTIL_NAMED | {"ramp": "0 s"})
    return {key: Variable(scenario, f"{SCHEDULE}.0.{key}", (key,), getattr(row, key)) for key in row.model_fields_set}


def _hold(scenario: Scenario, row: dict[str, Variable], held: dict[str, Variable]) -> None:
    """Keep in `held` what a blank cell further down stands for. A value that a timer or a loop moves has none."""
    if "unit" in row:
        return
    for key in (key for rivals in _RIVALS if row.keys() & rivals for key in rivals):
        held.pop(key, None)
    held |= {key: variable for key, variable in row.items() if key not in _TIMING}
    timers = scenario.plan.names("repeat_every")
    for key in held.keys() - _TIMING:
        if key in (LOOPS[name] for name in scenario.control.loops()) or scenario.plan.names(key)[timers].any():
            del held[key]
