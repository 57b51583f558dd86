"""A schedule left as it is up to a moment, with one of its rates scaled from there on."""

import math
from collections.abc import Callable
from typing import Any

from ..model.numbers import split_number
from ..model.scenario import Scenario
from ..model.schedule import Columns
from ..model.values import Measure
from ..simulation.result import Result
from ..simulation.simulation import Simulation

Row = dict[str, Any]

_SERIES = {
    "underflow": ("underflow_m3_s", "m3/s"),
    "feed_flow": ("feed_flow_m3_s", "m3/s"),
    "feed_solids": ("feed_solids_kg_s", "kg/s"),
}


def scaler(present: Result, keys: tuple[str, ...], start: Measure) -> Callable[[float], list[Row]]:
    """Gives the rows for a factor on `keys`. The run tells which conditional rows start before `start`."""
    scenario = present.scenario
    rows, column = _rows(scenario), scenario.plan.columns
    began = {index: at for index, at in enumerate(present.record.row_starts) if at is not None and at < start}
    if scenario.operation.initial == "steady":
        began[0] = 0.0
    last_past = max((index for index in began if "repeat_every" not in rows[index]), default=-1)
    last_set = {index: at for index, at in began.items() if rows[index].keys() & keys}
    # For each row, what stands in its place, and whether that is scaled.
    places = [[(row, index > last_past)] for index, row in enumerate(rows)]
    set_at_start = False
    for index, row in enumerate(rows):
        if "repeat_every" in row and row.keys() & keys:
            first, every = column["at"][index], column["repeat_every"][index]
            until = column["repeat_until"][index] if "repeat_until" in row else math.inf
            times = max(math.ceil((start - first) / every), 1) if index in began else 0
            due = first + times * every
            set_at_start |= bool(due == start <= until)
            places[index] = [(row | {"at": f"{due:.12g} s"} if times else row, True)] * bool(due <= until)
            if times:
                last_set[index] = first + every * min(times - 1, (min(until, due) - first) // every)
                places[index].insert(0, (row | {"repeat_until": f"{min(until, due - every / 2):.12g} s"}, False))
    # Rows that start at the same moment keep their numbers, and one that sets the rate outright needs no help.
    before = max(last_past, 0)
    for index in range(last_past + 1, len(rows)):
        if "repeat_every" not in rows[index]:
            if column["at"][index] != start or rows[index].keys() & keys:
                set_at_start |= bool(column["at"][index] == start and "ramp" not in rows[index])
                break
            before = index
    if last_set and not set_at_start:
        index = max(last_set, key=lambda index: (last_set[index], index))
        places.insert(
            before + 1, [(row, True) for row in _restated(scenario, rows[index], last_set[index], keys, start)]
        )
    return lambda factor: [_scaled(row, keys, factor) if scale else row for place in places for row, scale in place]


def _rows(scenario: Scenario) -> list[Row]:
    schedule = scenario.operation.schedule
    if isinstance(schedule, Columns):
        return [schedule.row(index) for index in range(len(schedule))]
    return [row.to_dict() for row in schedule]


def _restated(scenario: Scenario, row: Row, began: float, keys: tuple[str, ...], start: Measure) -> list[Row]:
    """Rows at `start` that say again what `row` set, with the rest of its ramp."""
    [key] = row.keys() & keys
    remaining = began + Measure.parse(row.get("ramp", "0 s"), start.dimension) - start
    if remaining <= 0 or (not began and scenario.operation.initial == "steady" and row == _rows(scenario)[0]):
        return [{"at": start.typed, key: row[key]}]
    column, unit = _SERIES[key]
    now = Simulation(scenario).advance(start).result().series[column][-1]
    return [
        {"at": start.typed, key: f"{now:.9g} {unit}"},
        {"at": start.typed, key: row[key], "ramp": f"{remaining:.9g} s"},
    ]


def _scaled(row: Row, keys: tuple[str, ...], factor: float) -> Row:
    rates = {key: split_number(row[key]) for key in keys if key in row}
    return row | {key: f"{number * factor:.7g} {unit}" for key, (number, unit) in rates.items()}
