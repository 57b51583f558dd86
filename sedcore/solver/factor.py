"""The settling factor k travels with the solids: (S·k·u)_t + (k·F)_z = Q_F·u_F·k_F·δ."""

from typing import Any

from ..model.quantities.concentration import Floats
from .arrays import Controls, State, Work
from .grid import Grid
from .jit import inner_kernel

# k lags u by a step, so a front in k may cross only this share of the vessel in one.
_MOST_TRAVEL = 0.005


@inner_kernel
def longest_step(grid: Grid, controls: Controls, state: State, flows: Any) -> float:
    """The step within which k changes little. The error estimate watches only u, and would see that a step late."""
    k = state.factor
    flux = state.mean_flux
    rate = 1e-300
    for i in range(k.size):
        above = k[i + 1] if i < k.size - 1 else flows.settling_factor
        mixing = max(flux[i + 1], 0.0) * abs(above - k[i]) + max(-flux[i], 0.0) * abs(k[max(i - 1, 0)] - k[i])
        if i == grid.feed_node:
            mixing += flows.feed_solids * abs(flows.settling_factor - k[i])
        solids = grid.volumes[i] * (state.u[i] + 0.05 * controls.typical_concentration)
        rate += grid.weights[i] * mixing / (k[i] * solids)
    return _MOST_TRAVEL / rate


@inner_kernel
def carry_factor(grid: Grid, state: State, work: Work, source: float) -> None:
    """Move k over the last step, by implicit upwinding with that step's solids fluxes."""
    flows = work.flows[0]
    k = state.factor
    old = work.change
    for i in range(k.size):
        old[i] = k[i]
    returned = flows.recirculation * max(state.u[0], 0.0)
    returned_factor = 0.0
    if returned > 0:
        # The outlet's k is linear in the k of the solids that come back from it, so two trials give both.
        _sweep(grid, state, old, source, flows.settling_factor, returned, 0.0)
        base = k[0]
        _sweep(grid, state, old, source, flows.settling_factor, returned, 1.0)
        returned_factor = base / (1 - (k[0] - base)) if k[0] - base < 1 - 1e-9 else old[0]
    _sweep(grid, state, old, source, flows.settling_factor, returned, returned_factor)


@inner_kernel
def _sweep(
    grid: Grid, state: State, old: Floats, source: float, feed_factor: float, returned: float, returned_factor: float
) -> None:
    """Each cell's new k is the mean over the solids that it had and those that came in; an empty cell keeps its own.

    A face carries solids one way only, so sweeps up, down and up again settle every cell exactly.
    """
    clock = state.clock[0]
    k = state.factor
    flux = state.mean_flux
    nodes = old.size
    step = clock.time - clock.previous_time
    for visit in range(3 * nodes):
        sweep, i = divmod(visit, nodes)
        i = nodes - 1 - i if sweep == 1 else i
        held = grid.volumes[i] * max(state.previous_u[i], 0.0)
        # Under the feed, mean_flux is net of what the recirculation carries back up.
        from_above = step * max(flux[i + 1] + returned * (i < grid.feed_node), 0.0)
        from_below = step * max(-flux[i] - returned * (i <= grid.feed_node), 0.0) if i > 0 else 0.0
        solids = held + from_above + from_below
        carried = (
            held * old[i] + from_above * (k[i + 1] if i < nodes - 1 else feed_factor) + from_below * k[max(i - 1, 0)]
        )
        if i == grid.feed_node:
            solids += step * (source + returned)
            carried += step * (source * feed_factor + returned * returned_factor)
        if solids > 0:
            k[i] = carried / solids
