"""The aeration basin: V dX/dt = Q_return·u_outlet + P − Q_feed·X.

Over one step this is solved exactly for a constant inflow, so the feed is linear in the solids that leave the outlet,
and Newton's method finds both at once. The basin is then credited with the very solids that moved.

One of several units has its share of the volume. `basin_drift` stands for the others; see simulation/mixing.py.
"""

import math
from typing import Any

from .arrays import BASIN, PRODUCED, RETURNED, State
from .jit import inner_kernel
from .timeline import set_flows

# So that a unit which takes next to nothing still has a basin to draw from.
LEAST_SHARE = 0.05
_SHORT_STEP = 1e-4


@inner_kernel
def _returned_share(flows: Any) -> float:
    return float(flows.return_flow / flows.underflow) if flows.underflow > 0 else 0.0


@inner_kernel
def _volume(clock: Any) -> float:
    return float(clock.basin_volume * max(clock.share, LEAST_SHARE))


@inner_kernel
def basin_feed(state: State, step: float, flows: Any) -> tuple[float, float]:
    """The next step's mean feed of solids: a rate, plus a share of the outlet's. `flows` is scratch space."""
    clock = state.clock[0]
    set_flows(state, True, clock.time + step / 2, flows)
    volume = _volume(clock)
    turnovers = step * flows.feed_flow / volume
    # Of what enters the basin during the step, the share that has left again by its end.
    passed = turnovers / 2 if turnovers < _SHORT_STEP else 1 + math.expm1(-turnovers) / turnovers
    held = flows.feed_flow * max(state.totals[BASIN], 0.0) * (1 - passed)
    entering = flows.sludge_production + clock.basin_drift * volume
    return max(held + passed * entering, 0.0), passed * _returned_share(flows)


@inner_kernel
def credit_basin(state: State, step: float, fed: float, discharged: float, flows: Any) -> None:
    """`fed` and `discharged` are the step's volumes of solids, and `flows` those of its middle."""
    clock = state.clock[0]
    returned = discharged * _returned_share(flows)
    produced = step * flows.sludge_production
    state.totals[RETURNED] += returned
    state.totals[PRODUCED] += produced
    state.totals[BASIN] += (returned + produced - fed) / _volume(clock) + step * clock.basin_drift
