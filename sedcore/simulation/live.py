"""A run that is steered from outside as it goes."""

from collections.abc import Mapping
from typing import Any, Self

import numpy as np

from ..model.errors import InputError
from ..model.operating.control import LOOPS
from ..model.operating.plan import plan_of_rows
from ..model.operating.schedule import Row
from ..model.quantities.concentration import Floats
from ..solver import arrays, timeline
from ..solver.arrays import State
from .rows import make_rows
from .setup import Setup
from .simulation import Progress, Simulation


class LiveSimulation(Simulation):
    """Its steps end exactly where `advance` is asked to, so the same calls always give the same run."""

    def advance(self, until: float = np.inf, *, progress: Progress | None = None) -> Self:
        self._setup = self._setup.ending_at(float(min(until, self.scenario.operation.duration)))
        return super().advance(until, progress=progress)

    @property
    def state(self) -> State:
        return self._state

    @property
    def setup(self) -> Setup:
        return self._setup

    @property
    def profile(self) -> Floats:
        return self._state.u.copy()

    def now(self) -> dict[str, float]:
        """The present value of every trend, named as in `Result.series`."""
        return {name: float(values[0]) for name, values in self._series(self._report_now()).items()}

    def apply(self, row: Mapping[str, Any]) -> None:
        """Put the values of a schedule row in force now. For `flocculant` or `settling_factor` to act, the
        scenario's own schedule must name that key somewhere.
        """
        scenario = self.scenario
        plan = plan_of_rows((Row(), Row.from_dict(row)), scenario.material, scenario.vessel.shape)
        for key in ("feed_concentration", "top_concentration"):
            if problem := scenario.material.concentration_problem(plan.columns[key][1]):
                raise InputError.at((key,), problem)
        flows = self._report_now().flows[0]
        timeline.apply_row(make_rows(plan, scenario.material.densities), self._state, 1, flows)

    def in_auto(self, loop: str) -> bool:
        return bool(self._state.loops["auto"][list(LOOPS).index(loop)])

    def setpoint(self, loop: str) -> float:
        """In SI."""
        return timeline.ramp_value(self._state.ramps[arrays.LOOP_SETPOINTS[list(LOOPS).index(loop)]], self.time)

    def misread(self, loop: str, offset: float) -> None:
        """Make a loop see its measurement this much too high, in SI, until the next call."""
        self._state.loops["offset"][list(LOOPS).index(loop)] = offset
