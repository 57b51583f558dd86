"""Many runs of one scenario that differ only in some rates of its schedule."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ...model.quantities.concentration import Floats
from ...model.scenario import Scenario
from ...simulation.engine import Engine, Progress
from ...simulation.refinement import refine
from ...simulation.resolution import Resolution, ladder
from ...simulation.result import Result

# The inputs that can change without a new set-up. The feed's density, for one, also sets thresholds and tolerances.
RATE_KEYS = (
    "underflow",
    "recirculation",
    "feed_solids",
    "feed_flow",
    "influent",
    "return_flow",
    "return_ratio",
    "waste",
)

Rows = NDArray[np.intp]


def keeps_tuning(scenario: Scenario, changing: Mapping[str, Rows]) -> bool:
    """Whether the loops, which are tuned to the first rates above zero, stay the same as these rows' rates change.

    Several units never count as keeping it: each of their runs is a scenario of its own.
    """
    if scenario.units:
        return False
    if not scenario.control.loops():
        return True
    return all((scenario.plan.columns[key][: rows.min()] > 0).any() for key, rows in changing.items())


class Trials:
    """The set-up, the steady start and the run up to the first changing row are made once for each grid.

    Each trial goes on from a copy. It is, bit for bit, the run of the scenario with its rates written in, if that
    `keeps_tuning` and has the same rake reference, which comes from the first row.
    """

    def __init__(self, scenario: Scenario, changing: Mapping[str, Rows], progress: Progress | None = None) -> None:
        self._scenario = scenario
        self._rows = np.array([row for rows in changing.values() for row in rows], dtype=np.intp)
        self._ladder = ladder(scenario)
        self._shared: dict[Resolution, Engine] = {}
        self._shared_start(self._ladder[0], progress)

    def _shared_start(self, resolution: Resolution, progress: Progress | None) -> Engine:
        if resolution not in self._shared:
            start = Engine.at(self._scenario, resolution)
            shared = start.copy().advance(_earliest_start(start, self._rows), progress=progress)
            # A step that ends within round-off of a row's time starts that row, and then nothing can be shared.
            self._shared[resolution] = shared if np.isnan(shared.state.row_starts[self._rows]).all() else start
        return self._shared[resolution]

    def run(self, columns: Mapping[str, Floats], progress: Progress | None = None) -> Result:
        """`columns` replace those of the scenario's plan. The result's own scenario still has the old rates."""

        def run_at(resolution: Resolution, progress: Progress | None) -> Result:
            engine = self._shared_start(resolution, progress).copy()
            return engine.set_schedule(**columns).advance(progress=progress).result()

        return refine(run_at, self._ladder, progress)


def _earliest_start(engine: Engine, rows: Rows) -> float:
    """A moment at which a time step ends anyway, and before which none of these rows can start."""
    plan = engine.scenario.plan
    times = engine.setup.rows.at
    repeats = plan.names("repeat_every")
    on_time = ~(plan.columns["repeat_until"] < times)
    on_time[list(plan.conditions)] = False
    # A row that waits for a condition starts no sooner than the timed rows above it.
    in_sequence = np.maximum.accumulate(np.where(on_time & ~repeats, times, 0.0))
    earliest = np.where(repeats, np.where(on_time, times, 0.0), in_sequence)
    return float(earliest[rows].min()) if rows.size else 0.0
