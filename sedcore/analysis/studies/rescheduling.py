"""A schedule left as it is up to a moment, with one of its rates scaled from there on or for a spell."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...language import gettext
from ...model.errors import InputError
from ...model.operating.plan import Plan
from ...model.operating.schedule import Columns
from ...model.quantities.concentration import Floats
from ...model.quantities.numbers import split_number
from ...model.quantities.values import Measure
from ...model.scenario import Scenario
from ...simulation.parallel import engine_at
from ...simulation.resolution import fixed_resolution
from ...simulation.result import Result
from ...simulation.simulation import simulate
from .trials import Rows

Row = dict[str, Any]

# A scaled rate is written with this many digits.
_DIGITS = 7
_SERIES = {
    "underflow": ("underflow_m3_s", "m3/s"),
    "feed_flow": ("feed_flow_m3_s", "m3/s"),
    "feed_solids": ("feed_solids_kg_s", "kg/s"),
    "influent": ("influent_m3_s", "m3/s"),
    "return_flow": ("return_flow_m3_s", "m3/s"),
}


class _Piece(NamedTuple):
    """A row of a schedule that is cut at a moment. `source` is the number of the row that it came from, if any."""

    row: Row
    after: bool
    source: int | None


@dataclass(frozen=True, eq=False)
class CutSchedule:
    """Rows that give the same run as the schedule that they came from, but set each rate inside a change or outside it.

    `changing` has, for each key, the numbers of the rows inside that set it.
    """

    rows: list[Row]
    changing: dict[str, Rows]

    def scaled_rows(self, factor: float) -> list[Row]:
        rows = [dict(row) for row in self.rows]
        for key, indices in self.changing.items():
            for index in indices:
                number, unit = split_number(str(rows[index][key]))
                scaled = f"{number * factor:.{_DIGITS}g}"
                rows[index][key] = f"{scaled} {unit}" if unit else float(scaled)
        return rows

    def column_scaler(self, plan: Plan) -> Callable[[float], dict[str, Floats]]:
        """Gives, from the plan of `rows`, the columns that `scaled_rows` would have, with the same rounding."""
        typed = {
            key: np.array([split_number(str(self.rows[index][key]))[0] for index in indices])
            for key, indices in self.changing.items()
        }

        def scaled_columns(factor: float) -> dict[str, Floats]:
            columns = {key: plan.columns[key].copy() for key in typed}
            for key, numbers in typed.items():
                rounded = np.array([float(f"{number:.{_DIGITS}g}") for number in numbers * factor])
                columns[key][self.changing[key]] *= rounded / np.where(numbers > 0, numbers, 1.0)
            return columns

        return scaled_columns


def cut_schedule(present: Result, keys: tuple[str, ...], start: Measure, end: Measure | None = None) -> CutSchedule:
    """For a change of `keys` from `start`, with the scheduled rates back in force from `end`."""
    later: list[bool] = []
    if end is not None:
        _check_no_row_waits(present, start, end)
        pieces = _cut(present, keys, end)
        later = [piece.after for piece in pieces]
        present = simulate(present.scenario.replace({"operation.schedule": [piece.row for piece in pieces]}))
    pieces = _cut(present, keys, start)
    inside = [piece.after and not (later and piece.source is not None and later[piece.source]) for piece in pieces]
    changing = {key: np.flatnonzero(np.logical_and(inside, [key in piece.row for piece in pieces])) for key in keys}
    return CutSchedule([piece.row for piece in pieces], {key: rows for key, rows in changing.items() if rows.size})


def _check_no_row_waits(present: Result, start: Measure, end: Measure) -> None:
    """The change moves the moment at which a condition is met, so such a row could fall on either side of its end."""
    plan = present.scenario.plan
    times = np.where(plan.names("repeat_every"), np.nan, plan.columns["at"])
    for index in plan.conditions:
        began = present.record.row_starts[index]
        if (began is None or began >= start) and not (times[:index] >= end).any() and not (times[index:] < start).any():
            cause = gettext(
                "Row {row} waits for a condition that the change would move. "
                "Give that row only a time, or leave the end blank.",
                row=index + 1,
            )
            raise InputError.at(("until",), cause)


def _cut(present: Result, keys: tuple[str, ...], start: Measure) -> list[_Piece]:
    """The same schedule, in rows that set `keys` only before `start` or only from it on.

    The run tells which conditional rows start before it.
    """
    scenario = present.scenario
    rows = _rows(scenario)
    column = scenario.plan.columns
    began = {index: at for index, at in enumerate(present.record.row_starts) if at is not None and at < start}
    if scenario.operation.initial == "steady":
        # Its first row is in force from the start, whatever its time.
        began[0] = 0.0
        rows[0] = rows[0] | {"at": "0 s"} if column["at"][0] > start else rows[0]
    last_past = max((index for index in began if "repeat_every" not in rows[index]), default=-1)
    last_set = {index: at for index, at in began.items() if rows[index].keys() & keys}
    # For each row, what stands in its place, and whether that comes after.
    places = [[_Piece(row, index > last_past, index)] for index, row in enumerate(rows)]
    set_at_start = False
    for index, row in enumerate(rows):
        if "repeat_every" in row and row.keys() & keys:
            first = column["at"][index]
            every = column["repeat_every"][index]
            until = column["repeat_until"][index] if "repeat_until" in row else math.inf
            times = max(math.ceil((start - first) / every), 1) if index in began else 0
            due = first + times * every
            set_at_start |= bool(due == start <= until) and "unit" not in row
            places[index] = [_Piece(row | {"at": f"{due:.12g} s"} if times else row, True, index)] * bool(due <= until)
            if times:
                last_set[index] = first + every * min(times - 1, (min(until, due) - first) // every)
                places[index].insert(
                    0, _Piece(row | {"repeat_until": f"{min(until, due - every / 2):.12g} s"}, False, index)
                )
    # Rows that start at the same moment keep their numbers, and one that sets the rate outright needs no help.
    before = max(last_past, 0)
    for index in range(last_past + 1, len(rows)):
        if "repeat_every" not in rows[index]:
            if column["at"][index] != start or rows[index].keys() & keys:
                set_at_start |= bool(column["at"][index] == start and not rows[index].keys() & {"ramp", "unit"})
                break
            before = index
    restated = [] if set_at_start else _in_force(scenario, rows, last_set, keys, start)
    places.insert(before + 1, [_Piece(row, True, None) for row in restated])
    return [piece for place in places for piece in place]


def _in_force(
    scenario: Scenario, rows: list[Row], last_set: dict[int, float], keys: tuple[str, ...], start: Measure
) -> list[Row]:
    """Rows at `start` that say again what was last set: for the whole plant, and since then for each unit."""
    in_order = sorted(last_set, key=lambda index: (last_set[index], index))
    shared = [index for index in in_order if "unit" not in rows[index]][-1:]
    since = in_order[in_order.index(shared[0]) :] if shared else in_order
    latest = {rows[index].get("unit"): index for index in since}
    restated = [
        row for index in latest.values() for row in _restated(scenario, rows[index], last_set[index], keys, start)
    ]
    for unit in scenario.units if shared == [0] and scenario.pump_key in keys else ():
        if unit.underflow is not None and unit.name not in latest:
            restated.append({"at": start.typed, "unit": unit.name, scenario.pump_key: unit.underflow.typed})
    return restated


def _rows(scenario: Scenario) -> list[Row]:
    schedule = scenario.operation.schedule
    if isinstance(schedule, Columns):
        return [schedule.row(index) for index in range(len(schedule))]
    return [row.to_dict() for row in schedule]


def _restated(scenario: Scenario, row: Row, began: float, keys: tuple[str, ...], start: Measure) -> list[Row]:
    """Rows at `start` that say again what `row` set, with the rest of its ramp."""
    [key] = row.keys() & keys
    again = {"at": start.typed} | {name: row[name] for name in ("unit", key) if name in row}
    remaining = began + Measure.parse(row.get("ramp", "0 s"), start.dimension) - start
    if remaining <= 0 or (not began and scenario.operation.initial == "steady" and row == _rows(scenario)[0]):
        return [again]
    return [again | {key: _value_at(scenario, row.get("unit"), key, start)}, again | {"ramp": f"{remaining:.9g} s"}]


def _value_at(scenario: Scenario, unit: str | None, key: str, time: float) -> str | float:
    """Of the plant's total, or of one unit's own."""
    run = engine_at(scenario, fixed_resolution(scenario)).advance(time).result()
    series = (run.units[unit] if unit else run).series
    if key == "return_ratio":
        return float(f"{series['return_flow_m3_s'][-1] / (series['influent_m3_s'][-1] or math.inf):.9g}")
    column, si_unit = _SERIES[key]
    return f"{series[column][-1]:.9g} {si_unit}"
