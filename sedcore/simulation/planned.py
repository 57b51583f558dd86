"""The flows that a schedule plans, without running it."""

import numpy as np

from ..model.concentration import Floats
from ..model.scenario import Scenario
from ..solver.arrays import FLOWS, Records
from ..solver.timeline import sample_flows
from .setup import make_setup, make_state, starting_factor

_POINTS_PER_RUN = 400


def planned_flows(scenario: Scenario) -> tuple[Floats, Records]:
    """Times and FLOWS records, as if no condition ever held. A row's time comes twice: before it, and after."""
    setup, duration = make_setup(scenario), float(scenario.operation.duration)
    starts, ends = setup.rows.at, setup.rows.at + setup.rows.ramp
    corners = np.concatenate((np.linspace(0, duration, _POINTS_PER_RUN), starts, starts * (1 - 1e-12), ends))
    times = np.unique(corners[corners <= duration])
    flows = np.zeros(times.size, FLOWS)
    state = make_state(setup, np.zeros(setup.grid.heights.size), starting_factor(scenario))
    sample_flows(setup.rows, state, setup.grid.has_feedwell, times, flows)
    return times, flows
