"""A steady profile on any grid: marched where it can be, and otherwise found by running the transient out."""

import math

import numpy as np

from ...model.duty import Duty
from ...model.quantities.concentration import Floats
from ...model.scenario import Scenario
from ...solver import arrays, march
from ...solver.grid import Grid
from ...solver.tables import Tables, tabulate
from ..history import make_reports
from ..setup import Setup, constant_setup, load_of, make_state
from ..start import typed_profile

# Steps more than double once little changes, so a very long run costs few of them.
_TIME_SCALES_TO_SETTLE = 1e8
_STEPS_PER_LOOK = 1000
_STILL = 1e-3


def settle(
    scenario: Scenario, duty: Duty, grid: Grid, sharpen: bool = True, tables: Tables | None = None
) -> tuple[Floats, bool]:
    """The steady profile on `grid`, and False if there is none: a top-fed vessel that packs first."""
    tables = tables or tabulate(scenario.material)
    u = np.zeros(grid.heights.size)
    if duty.top_concentration is None and duty.underflow > 0:
        load = load_of(duty, grid, sharpen)
        if not math.isnan(march.bed_level(tables, grid, load, 0.0, u)):
            return u, True
        march.least_loss(tables, grid, load, u)
        u[grid.feed_node + 1 :] = 0.0
    elif duty.feed_solids == 0 and not duty.top_concentration:
        u = typed_profile(scenario, grid)
    scales = [grid.heights[-1] / tables.most_slope[-1] / duty.settling_factor]
    scales += [grid.volumes.sum() / flow for flow in (duty.underflow, duty.feed_flow, duty.feed_solids) if flow > 0]
    return _run_out(
        constant_setup(scenario, duty, tables, grid, _TIME_SCALES_TO_SETTLE * max(scales), sharpen), u, duty
    )


def _run_out(setup: Setup, u: Floats, duty: Duty) -> tuple[Floats, bool]:
    state = make_state(setup, u)
    work = arrays.make_work(setup.grid.face_areas)
    work.slip_area[:] *= duty.settling_factor
    clock = state.clock[0]
    end = setup.controls.duration
    reports = make_reports(np.zeros(0), u.size)
    while clock["time"] < end and clock["status"] == arrays.RUNNING:
        before = state.u.copy()
        setup.advance(state, work, reports, end, _STEPS_PER_LOOK)
        # A layer at the dip of the flux curve has no wave speed: Newton's method jitters there, and steps stop growing.
        moved = setup.grid.volumes @ np.abs(state.u - before)
        if clock["time"] > 1e-5 * end and moved < _STILL * (setup.grid.volumes @ state.u):
            break
    return state.u, clock["status"] != arrays.PACKED
