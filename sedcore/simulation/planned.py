"""The flows that a schedule plans, without running it."""

import numpy as np

from ..model.quantities.concentration import Floats
from ..model.scenario import Scenario
from ..solver.arrays import FLOWS, Records
from ..solver.timeline import sample_flows
from .setup import make_setup, make_state

_POINTS_PER_RUN = 400
_MOST_REPEATS_DRAWN = 2000


def planned_flows(
    scenario: Scenario, most_repeats: int = _MOST_REPEATS_DRAWN, since: float = 0.0
) -> tuple[Floats, Records]:
    """Times and FLOWS records, as if no condition held and no loop acted. Each step has two points."""
    setup = make_setup(scenario)
    duration = float(scenario.operation.duration)
    rows = setup.rows
    starts = [rows.at]
    ramps = [rows.ramp]
    for row, every in zip(rows.timers, rows.timer_every, strict=True):
        repeats = min(max((duration - rows.at[row]) // every + 2, 0), most_repeats)
        starts.append(rows.at[row] + every * np.arange(repeats))
        ramps.append(np.full(starts[-1].size, rows.ramp[row]))
    begins = np.concatenate(starts)
    corners = np.concatenate(
        (np.linspace(since, duration, _POINTS_PER_RUN), begins, begins * (1 - 1e-12), begins + np.concatenate(ramps))
    )
    times = np.unique(corners[(corners >= since) & (corners <= duration)])
    flows = np.zeros(times.size, FLOWS)
    state = make_state(setup, np.zeros(setup.grid.heights.size), scenario)
    sample_flows(setup.rows, state, setup.grid.has_feedwell, times, flows)
    return times, flows
