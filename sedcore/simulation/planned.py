"""The flows that a schedule plans, without running it."""

from typing import Any

import numpy as np

from ..model.operating.control import LOOPS
from ..model.plant.parts import rows_of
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
    """Times and FLOWS records, as if no condition held and no loop acted. Each step has two points.

    For several units they are the totals, without the rows that name a unit.
    """
    scenario = _as_one_tank(scenario) if scenario.units else scenario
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


def _as_one_tank(plant: Scenario) -> Scenario:
    changes: dict[str, Any] = dict.fromkeys(("units", "control", "limits"))
    if rows := rows_of(plant):
        unset = ("split", *(f"{loop}_{key}" for loop in LOOPS for key in ("mode", "setpoint")))
        shared = [row.to_dict() for row in rows if not row.unit]
        changes["operation.schedule"] = [{key: row[key] for key in row if key not in unset} for row in shared]
    return plant.replace(changes)
