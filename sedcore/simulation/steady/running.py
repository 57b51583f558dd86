"""Normal running: the duty that the first row settles down to, under the scenario's timers and loops."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...model.duty import Duty
from ...model.operating.control import LOOPS
from ...model.operating.plan import to_si
from ...model.scenario import Scenario
from ...solver.grid import Grid, make_grid
from ...solver.tables import tabulate
from ..loops import make_loops
from ..setup import load_of
from .basin import balanced, solids_at_start
from .bisection import edge
from .marching import STEADY_CELLS, carry_over, march_duty, profile_trends
from .timers import mean_duty, standing_timers

# A loop is on its setpoint within this share of it.
_ON_SETPOINT = 0.01
# Far enough past the edge of overload for its cause to show.
_PAST_THE_EDGE = 0.999
# Of the search for the return and the basin that suit each other.
_MOST_ROUNDS = 25
_SAME_RETURN = 1e-4


@dataclass(frozen=True)
class Running:
    """`timed` if the duty is a mean over timers. `loops` has those that set it, and whether each is on its setpoint."""

    duty: Duty
    timed: bool
    loops: dict[str, bool]


def normal_running(scenario: Scenario) -> Running:
    scenario.as_one_tank()
    timers = standing_timers(scenario)
    return replace(settled(scenario, mean_duty(scenario, timers)), timed=bool(timers))


def settled(scenario: Scenario, duty: Duty, by_hand: Collection[str] = ()) -> Running:
    """As `under_loops`, and with the concentration that any basin ends on."""
    if not duty.loop:
        return under_loops(scenario, duty, by_hand)
    solids = solids_at_start(scenario)
    duty = balanced(scenario, duty, solids)
    for _ in range(_MOST_ROUNDS):
        running = under_loops(scenario, duty, by_hand)
        if running.duty == duty:
            return running
        # Half a step, since the return and the basin each answer the other.
        halfway = running.duty.pumping((duty.underflow + running.duty.underflow) / 2)
        if math.isclose(duty.underflow, running.duty.underflow, rel_tol=_SAME_RETURN):
            return replace(running, duty=balanced(scenario, running.duty, solids))
        duty = balanced(scenario, halfway, solids)
    return Running(duty, False, dict.fromkeys(running.loops, False))


def normal_duty(scenario: Scenario) -> Duty:
    return normal_running(scenario).duty


def setpoints_in_force(scenario: Scenario) -> dict[str, float]:
    """In SI, for each loop that seeks its setpoint from the first row on."""
    plan = scenario.plan
    timers = standing_timers(scenario)
    found = {}
    for name, loop in scenario.control.loops().items() if len(plan) else ():
        mode = plan.columns[f"{name}_mode"][0]
        in_auto = loop.mode == "auto" if math.isnan(mode) else bool(mode)
        set_by_timer = plan.sets(LOOPS[name])[timers].any()
        if in_auto and loop.gain != 0 and not set_by_timer:
            setpoint = float(plan.columns[f"{name}_setpoint"][0])
            found[name] = (
                to_si(loop.setpoint, scenario.material, scenario.vessel.shape) if math.isnan(setpoint) else setpoint
            )
    return found


def under_loops(scenario: Scenario, duty: Duty, by_hand: Collection[str] = ()) -> Running:
    """`duty` with the pump rate and the dose that the loops end on. Those named in `by_hand` do not act."""
    setpoints = {name: value for name, value in setpoints_in_force(scenario).items() if name not in by_hand}
    if not setpoints or not duty.feed_solids:
        return Running(duty, False, {})
    loops = _Loops(scenario, setpoints)
    settled = loops.dosed(duty)
    misses = {name: abs(loops.measured(name, settled) / setpoint - 1) for name, setpoint in setpoints.items()}
    return Running(settled, False, {name: miss < _ON_SETPOINT for name, miss in misses.items()})


def ore_factor(scenario: Scenario) -> float:
    """The part of the first row's settling factor that is not the flocculant's."""
    return float(np.nan_to_num(scenario.plan.columns["settling_factor"][0], nan=1.0)) if len(scenario.plan) else 1.0


@dataclass(frozen=True)
class _Loops:
    """More pumping, and more flocculant, each lower what their loop measures. So each end is found by bisection."""

    scenario: Scenario
    setpoints: dict[str, float]

    @cached_property
    def _grid(self) -> Grid:
        return make_grid(self.scenario.vessel.shape, STEADY_CELLS)

    @cached_property
    def _bounds(self) -> dict[str, tuple[float, float]]:
        records = zip(LOOPS, make_loops(self.scenario), strict=True)
        return {name: (float(record["minimum"]), float(record["maximum"])) for name, record in records}

    def measured(self, name: str, duty: Duty) -> float:
        """Infinite for a duty that overloads the vessel."""
        u = np.zeros(self._grid.heights.size)
        if math.isnan(march_duty(tabulate(self.scenario.material), self._grid, duty, u)):
            return math.inf
        return profile_trends(self.scenario, self._grid, u)[self.scenario.control.loops()[name].measure]

    def dosed(self, duty: Duty) -> Duty:
        if "flocculant" not in self.setpoints:
            return self.pumped(duty)
        curve = self.scenario.material.dose_curve
        least, most = (ore_factor(self.scenario) * curve.factor(dose) for dose in self._bounds["flocculant"])

        def at(factor: float) -> Duty:
            return self.pumped(replace(duty, settling_factor=factor))

        def low_enough(factor: float) -> bool:
            return self.measured("flocculant", at(factor)) <= self.setpoints["flocculant"]

        if low_enough(least):
            return at(least)
        return at(edge(low_enough, most, least, within=1e-4)[0] if low_enough(most) else most)

    def pumped(self, duty: Duty) -> Duty:
        if "pump" not in self.setpoints:
            return duty
        setpoint = self.setpoints["pump"]
        least, most = self._bounds["pump"]

        def at(rate: float) -> Duty:
            return duty.pumping(min(max(rate, least), most) + duty.waste)

        if self.scenario.control.loops()["pump"].measure == "underflow_concentration":
            load = load_of(at(duty.thickening_to(setpoint).underflow - duty.waste), self._grid)
            fines = carry_over(tabulate(self.scenario.material), self._grid, load)
            return at(duty.thickening_to(setpoint, lost=fines).underflow - duty.waste)

        def low_enough(rate: float) -> bool:
            return self.measured("pump", at(rate)) <= setpoint

        if not low_enough(most):
            return at(most)
        good, bad = edge(low_enough, most, max(least, 1e-6 * most), within=1e-9)
        if self.measured("pump", at(good)) < (1 - _ON_SETPOINT) * setpoint and math.isinf(
            self.measured("pump", at(bad))
        ):
            return at(_PAST_THE_EDGE * bad)  # the loop goes on slowing the pump, into overload
        return at(good)
