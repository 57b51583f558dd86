"""The hours that a plan covers, and the scenario that some settings make of them.

A plan takes the place of whatever sets the pump or the dose: rows, timers, conditions and loops. But a row that stops
one of them is a trip, and stands until a later row ends it.
"""

import math
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ...language import gettext
from ...model.display import Display, Kind
from ...model.errors import InputError
from ...model.operating.operation import round_interval
from ...model.operating.row import RETURN_KEYS
from ...model.operating.schedule import Columns
from ...model.quantities.concentration import Floats
from ...model.quantities.numbers import split_number
from ...model.scenario import Scenario
from ...model.sludge_words import is_sludge
from ...simulation.branching import continue_from
from ...simulation.simulation import Progress

Row = dict[str, Any]

FEED_RATES = ("feed_solids", "feed_flow", "influent")
# Of the normal rate, where the pump has no range of its own.
LEAST_PUMP = 0.25
MOST_PUMP = 3.0
MOST_ROWS = 2000

_REPORTS = 144
# As a share of the shift.
_SHORTEST_STEP = 1 / 12
_TIMING = ("at", "when", "ramp", "repeat_every", "repeat_until", "unit")


class Lever(NamedTuple):
    """What a plan sets, by its row key and its loop. `keys` are all that set it. Values are in SI.

    `customary` is a least setting that only good practice asks for, and that falls with a cut in the feed.
    """

    key: str
    keys: tuple[str, ...]
    loop: str
    kind: Kind
    normal: float
    least: float
    most: float
    customary: float = 0.0


def coming_hours(scenario: Scenario, start: float, hours: float, units: str, progress: Progress | None) -> Scenario:
    """The scenario from `start` for `hours`, both in s, with nothing done. Its schedule is in rows, by elapsed time."""
    if start:
        longer = {"operation.duration": f"{start + hours!r} s", "operation.report_every": None, "limits": None}
        going_on = continue_from(scenario.replace(longer), start, units=units, progress=progress)
        scenario = going_on.replace({"limits": scenario.limits.to_dict()})
    schedule = scenario.operation.schedule
    within = np.flatnonzero(~(scenario.plan.columns["at"] >= hours) | (np.arange(len(schedule)) == 0)).tolist()
    if len(within) > MOST_ROWS:
        raise InputError.at((), gettext("A plan can be made for up to {most} rows.", most=f"{MOST_ROWS:,}"))
    rows = [schedule.row(index) if isinstance(schedule, Columns) else schedule[index].to_dict() for index in within]
    span = f"{hours / 3600:.9g} h"
    reports = f"{round_interval(hours / _REPORTS):g} s"
    return scenario.replace({"operation.duration": span, "operation.report_every": reports, "operation.schedule": rows})


@dataclass(frozen=True, eq=False)
class Shift:
    """`scenario` comes from `coming_hours`. Settings have a row for each lever, and a column for each of `times`."""

    scenario: Scenario
    display: Display
    most_steps: int
    may_dose: bool = True

    @cached_property
    def levers(self) -> list[Lever]:
        scenario = self.scenario
        tanks = scenario.tanks
        normal = sum(tank.normal_underflow for tank in tanks)
        pumps = [tank.equipment.pump for tank in tanks]
        most = sum(
            float(pump.maximum or MOST_PUMP * tank.normal_underflow) for pump, tank in zip(pumps, tanks, strict=True)
        )
        feed_stops = any((scenario.plan.columns[key] == 0).any() for key in FEED_RATES)
        least = 0.0 if feed_stops else min(float(pump.minimum or 0.0) for pump in pumps)
        # A lower return would save pumping only by leaving the sludge in the clarifier, where it does no work.
        least = normal if is_sludge(scenario.material) else least
        # The model would stop the pump for hours to thicken the bed. A real line would block.
        customary = 0.0 if feed_stops or least else min(LEAST_PUMP * normal, most)
        keys = ("underflow", *RETURN_KEYS)
        levers = [Lever(scenario.pump_key, keys, "pump", "flow", normal, min(least, most), most, customary)]
        if self.may_dose and any(tank.uses_flocculant for tank in tanks):
            curve = scenario.material.dose_curve
            dose = scenario.plan.first_positive("flocculant") or curve.normal
            levers.append(Lever("flocculant", ("flocculant",), "flocculant", "dose", dose, 0.0, curve.optimum))
        return [lever for lever in levers if lever.normal and self._is_free(lever)]

    def _is_free(self, lever: Lever) -> bool:
        return any(None not in stopped for stopped in self._stops(lever).values())

    @property
    def _rows(self) -> list[Row]:
        rows: list[Row] = self.scenario.to_dict()["operation"]["schedule"]
        return rows

    @cached_property
    def _starts(self) -> list[float]:
        """nan for a row that repeats, or has only a condition."""
        column = self.scenario.plan.columns
        starts: list[float] = np.where(column["repeat_every"] > 0, np.nan, column["at"]).tolist()
        return [0.0, *starts[1:]] if self.scenario.operation.initial == "steady" else starts

    def _stops(self, lever: Lever) -> dict[float, set[str | None]]:
        """From each time on, the units in which the lever is stopped. None stands for all."""
        column = self.scenario.plan.columns
        stops: dict[float, set[str | None]] = {0.0: set()}
        stopped: set[str | None] = set()
        for index, (row, start) in enumerate(zip(self._rows, self._starts, strict=True)):
            values = [column[key][index] for key in lever.keys if key in row]
            if math.isnan(start) or "when" in row or not values:
                continue
            unit = row.get("unit")
            if unit is None:
                stopped = set() if values[0] else {None}
            elif values[0] and None in stopped:
                stopped = {each.name for each in self.scenario.units if each.name != unit}
            else:
                stopped = stopped - {unit} if values[0] else stopped | {unit}
            if stopped != stops[max(stops)]:
                stops[start] = stopped
        return stops

    @cached_property
    def times(self) -> list[float]:
        """When the steps start: at the schedule's own changes, and then halfway through the longest gaps."""
        end = float(self.scenario.operation.duration)
        shortest = _SHORTEST_STEP * end * (1 - 1e-9)
        changes = [start for start, row in zip(self._starts, self._rows, strict=True) if self._given(row)]
        changes += [time for lever in self.levers for time in self._stops(lever)]
        changes = sorted({time for time in changes if shortest <= time <= end - shortest})
        times = [0.0]
        for time in changes if len(changes) <= self.most_steps else ():
            if time - times[-1] >= shortest and len(times) < self.most_steps:
                times.append(time)
        while len(times) < self.most_steps:
            first, last = max(pairwise([*times, end]), key=lambda gap: gap[1] - gap[0])
            times = sorted([*times, self._round_time((first + last) / 2, (last - first) / 4)])
        return times

    def _round_time(self, time: float, within: float) -> float:
        """The roundest time of day that is so near."""
        start = self.scenario.operation.start_time or datetime.min
        offset = 60.0 * start.minute + start.second
        step = next((step for step in (3600, 1800, 900, 300, 60) if step <= within), 1)
        return round((time + offset) / step) * step - offset

    def _given(self, row: Row) -> Row:
        """What is left of a row that no plan replaces; nothing if that sets nothing."""
        taken = {key for lever in self.levers for key in (*lever.keys, f"{lever.loop}_mode", f"{lever.loop}_setpoint")}
        left = {key: value for key, value in row.items() if key not in (*taken, "when")}
        return left if "at" in left and left.keys() - set(_TIMING) else {}

    def rows(
        self, settings: Floats | None, feed_share: float = 1.0, every_step: bool = False
    ) -> list[tuple[Row, dict[str, int]]]:
        """Each row, with the step whose value each lever in it has. With no settings, only the first row sets a lever.

        Unless `every_step` is wanted, one that changes nothing is left out.
        """
        first, *others = self._rows
        first = {key: value for key, value in first.items() if key not in ("when", "repeat_every", "repeat_until")}
        timed: list[tuple[float, Row, dict[str, int]]] = [(-math.inf, first | {"at": self._typed(0.0)}, {})]
        latest = 0.0
        for row, start in zip(others, self._starts[1:], strict=True):
            latest = latest if math.isnan(start) else start
            timed += [(latest, given, {})] if (given := self._given(row)) else []
        timed = [(time, _with_feed_scaled(row, feed_share), steps) for time, row, steps in timed]
        timed += [] if settings is None else self._setting_rows(settings, every_step)
        return [(row, steps) for _, row, steps in sorted(timed, key=lambda each: each[0])]

    def _setting_rows(self, settings: Floats, every_step: bool) -> list[tuple[float, Row, dict[str, int]]]:
        stops = [self._stops(lever) for lever in self.levers]
        found = []
        in_force: list[Row] = [{}]
        for time in sorted({*self.times, *(time for each in stops for time in each)}):
            step = int(np.searchsorted(self.times, time, "right")) - 1
            shared: Row = {}
            steps: dict[str, int] = {}
            own = []
            for lever, values, by_time in zip(self.levers, settings, stops, strict=True):
                stopped = by_time[max(each for each in by_time if each <= time)]
                zero = self.display.typed(lever.kind, 0.0)
                shared[lever.key] = zero if None in stopped else self.display.typed(lever.kind, values[step], 9)
                steps |= {} if None in stopped else {lever.key: step}
                own += [{"unit": unit, lever.key: zero} for unit in sorted(filter(None, stopped))]
            at = {"at": self._typed(time)}
            if shared and (every_step or [shared, *own] != in_force):
                found += [(time, at | shared, steps), *((time, at | row, {}) for row in own)]
            in_force = [shared, *own]
        return found

    def _typed(self, time: float) -> str:
        return self.display.typed("time", time, 12)

    def with_settings(self, settings: Floats, feed_share: float = 1.0) -> Scenario:
        return self.scenario.replace({"operation.schedule": [row for row, _ in self.rows(settings, feed_share)]})


def _with_feed_scaled(row: Row, share: float) -> Row:
    scaled = {key: split_number(row[key]) for key in FEED_RATES if key in row and share != 1}
    return row | {key: f"{number * share:.7g} {unit}" for key, (number, unit) in scaled.items()}
