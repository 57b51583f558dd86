"""The plant as it is now: what is known of it, how far that can be trusted, and what its next hours hold."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import Literal

import numpy as np

from ...language import gettext
from ...model.display import Display
from ...model.errors import InputError
from ...model.scenario import Scenario
from ...model.trends import PLANT_LIMITS, TRENDS
from ...simulation.result import Result
from ...simulation.simulation import simulate
from ..runs.judgement import judge_run
from .as_scenario import as_scenario, is_out_of_service
from .forecast import Estimate
from .inputs import FEED_ROLES, is_pumping, present_flows
from .outlook import MOVES, TIMES, Crossing, Outlook, criteria_of, is_followed, outlook
from .skill import Score
from .tank import INSTRUMENTS
from .tracker import Tracker, UnitData

Standing = Literal["empty", "stale", "unscored", "losing", "sound"]

# Data are stale after so many of their usual intervals, within these bounds in s.
_STALE_INTERVALS = 2.5
_STALE_WITHIN = (3600.0, 6 * 3600.0)
# With less weight than this for every instrument, the forecasts win only by smoothing the readings.
_EARNED = 0.5
_RESTART = "30 min"
# A flow within this share of a plan's is the same one. The plan's is read so many s on, past a step's edge.
_SAME_FLOW = 0.12
_SETTLED = 600.0


@dataclass(frozen=True, eq=False)
class Present:
    """The tracker has come to the last reading. `origin` is the clock time of the data's time zero, if it has one."""

    tracker: Tracker
    data: UnitData
    origin: datetime | None
    _outlooks: dict[str, dict[str, Outlook]] = field(default_factory=dict, repr=False)

    @property
    def plant(self) -> Scenario:
        return self.tracker.plant

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        """Of the units that are being followed. One that has been silent for a day is not."""
        tracks = self.tracker.tracks.items()
        return {
            name: each.estimate for name, each in tracks if each.estimate and each.estimate.time == self.tracker.time
        }

    def clock(self, time: float) -> datetime | None:
        return self.origin and self.origin + timedelta(seconds=time)

    def measured(self, unit: str) -> list[int]:
        return [index for index, held in enumerate(self.estimates[unit].held) if not math.isnan(held)]

    def last_read(self, unit: str) -> float:
        """By an instrument that is not stuck."""
        sensors = self.tracker.tracks[unit].sensors
        working = [sensors[INSTRUMENTS[index].role] for index in self.measured(unit)]
        return max(each.same_since if each.is_stuck else each.last_time for each in working)

    def stale_after(self, unit: str) -> float:
        signals = [self.data[unit].signals.get(INSTRUMENTS[index].role) for index in self.measured(unit)]
        step = min((each.step for each in signals if each), default=math.inf)
        return float(np.clip(_STALE_INTERVALS * step, *_STALE_WITHIN))

    def scores(self, unit: str) -> dict[int, Score]:
        skills = self.tracker.tracks[unit].skills
        return {index: score for index in self.measured(unit) if (score := skills[index].score(self.tracker.time))}

    def in_use(self) -> list[str]:
        """The units in service, or all if none is. One that is shut down may well read nothing new."""
        return [name for name in self.estimates if not self.is_out(name)] or list(self.estimates)

    def standing(self, now: float) -> Standing:
        """Only a sound plant gets advice."""
        if not self.estimates:
            return "empty"
        units = self.in_use()
        if len(self.estimates) < len(self.data) or any(
            now - self.last_read(unit) > self.stale_after(unit) for unit in units
        ):
            return "stale"
        if not all(self.scores(unit) for unit in units):
            return "unscored"
        return "sound" if all(map(self._wins, units)) else "losing"

    def _wins(self, unit: str) -> bool:
        scores, weights = self.scores(unit), self.estimates[unit].weights
        has_earned = any(score.ratio < 1 and weights[index] >= _EARNED for index, score in scores.items())
        return has_earned and bool(np.mean([score.ratio for score in scores.values() if score.holding]) < 1)

    def moves(self) -> list[str]:
        """Those that would change something."""
        flows = [each.flows for each in self.outlooks().values()]
        return [
            name
            for name, move in MOVES.items()
            if not move.keys or any(each[key][0] for each in flows for key in move.keys if key in each)
        ]

    def outlooks(self, move: str = "none") -> dict[str, Outlook]:
        if move not in self._outlooks:
            tracker = self.tracker
            criteria = {name: criteria_of(tracker.tanks[name].scenario, self.plant) for name in self.estimates}
            found = {
                name: outlook(tracker.tanks[name], tracker.tracks[name], self.data[name], own, MOVES[move])
                for name, own in criteria.items()
            }
            others = {key: limit for own in criteria.values() for key, limit in own.items() if not is_followed(key)}
            is_whole = len(found) == len(self.data)
            self._outlooks[move] = self._with_other_limits(found, others) if others and is_whole else found
        return self._outlooks[move]

    def _with_other_limits(self, found: dict[str, Outlook], limits: dict[str, float | None]) -> dict[str, Outlook]:
        """Such as the torque's or a permit. They are timed on one run, and have no range."""
        scenario = as_scenario(self.tracker, {name: each.flows for name, each in found.items()}, None, "metric")
        judged = judge_run(simulate(scenario.replace({"operation.duration": f"{TIMES[-1]} s", "solver.cells": 100})))
        added = {}
        for name, each in found.items():
            shared = {key: time for key, time in judged.breaches.items() if key in PLANT_LIMITS}
            breaches = judged.units.get(name, judged).breaches | shared
            more = [Crossing(key, limits[key], time, time, time) for key, time in breaches.items() if key in limits]
            added[name] = replace(
                each, crossings=sorted([*each.crossings, *more], key=lambda met: (met.time, met.earliest))
            )
        return added

    def crossings(self, move: str = "none") -> list[tuple[str, Crossing]]:
        """In order of time, each with its unit. The limits of one that is out of service rest."""
        outlooks = self.outlooks(move).items()
        met = [(name, met) for name, each in outlooks if not self.is_out(name) for met in each.crossings]
        return sorted(met, key=lambda each: (each[1].time, each[1].earliest))

    def first_crossing(self, move: str = "none") -> tuple[str, Crossing] | None:
        return next(iter(self.crossings(move)), None)

    def is_out(self, unit: str) -> bool:
        return bool(unit) and is_out_of_service(
            self.tracker.tanks[unit], self.estimates[unit], self.outlooks()[unit].flows
        )

    def stopped_pumps(self) -> list[str]:
        """The units in service whose pump is not running."""
        outlooks = self.outlooks()
        return [name for name in self.in_use() if not is_pumping(outlooks[name].flows, self.tracker.tanks[name])[0]]

    def is_following(self, runs: Sequence[Result], since: float) -> bool:
        """Whether the plant's feed and pump are each as in one of these runs, which began `since` seconds ago."""
        for key, flow in self._true_flows().items():
            rates = [float(np.interp(since + _SETTLED, run.times, run.series[TRENDS[key].column])) for run in runs]
            if min(abs(flow - rate) for rate in rates) > _SAME_FLOW * max(flow, *rates):
                return False
        return True

    def _true_flows(self) -> dict[str, float]:
        """The plant's feed, less its meter's error, and its pump rate; each in the unit of its trend."""
        totals: defaultdict[str, float] = defaultdict(float)
        for name, each in self.outlooks().items():
            estimate = self.estimates[name]
            meter = float(estimate.ensemble.feeds(estimate.lasting).mean())
            scales = dict.fromkeys(FEED_ROLES, meter) | {self.plant.pump_key: 1.0}
            scales["feed_solids"] *= self.plant.material.solids_density
            for key in scales.keys() & each.flows.keys():
                totals[key] += scales[key] * float(each.flows[key][0])
        return totals

    def scenario(self, units: str = "metric", move: str = "none") -> Scenario:
        """Raises InputError unless every unit is being followed."""
        if len(self.estimates) < len(self.data):
            raise InputError.at((), gettext("There is no reading in the last day, so the state is not known."))
        tracker = self.tracker
        flows = {
            name: MOVES[move].on(present_flows(self.data[name], tank, tracker.time))
            for name, tank in tracker.tanks.items()
        }
        return as_scenario(tracker, flows, self.clock(tracker.time), units)

    def scenario_to_plan(self, units: str) -> Scenario:
        """The planner lets a trip stand, so a pump that is stopped is taken to be back in half an hour."""
        scenario = self.scenario(units)
        display, key = Display.of(scenario, units), self.plant.pump_key
        rows = scenario.to_dict()["operation"]["schedule"]
        for name in self.stopped_pumps():
            back = {"at": _RESTART, key: display.typed("flow", self.tracker.tanks[name].scenario.normal_underflow)}
            rows.append(back | ({"unit": name} if name else {}))
        return scenario.replace({"operation.schedule": rows})
