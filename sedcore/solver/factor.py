"""The settling factor k travels with the solids: (S·k·u)_t + (k·F)_z = Q_F·u_F·k_F·δ."""

from typing import Any

from numba import uint64

from ..model.quantities.concentration import Floats
from .arrays import Controls, State, Work
from .grid import Grid
from .jit import hot_kernel, inner_kernel, rare_kernel

# k lags u by a step, so a front in k may cross only this share of the vessel in one.
_MOST_TRAVEL = 0.005


@hot_kernel
def longest_step(grid: Grid, controls: Controls, state: State, flows: Any) -> float:
    """The step within which k changes little. The error estimate watches only u, and would see that a step late."""
    k = state.factor
    flux = state.mean_flux
    top = k.size - 1
    feed = grid.feed_node
    trace = 0.05 * controls.typical_concentration
    rate = 1e-300
    for below in range(top):
        jump = abs(k[below + 1] - k[below])
        down = flux[below + 1] if flux[below + 1] > 0 else 0.0
        up = down - flux[below + 1]
        rate += jump * (down * _sway(grid, state, trace, below) + up * _sway(grid, state, trace, below + 1))
    rate += max(flux[top + 1], 0.0) * abs(flows.settling_factor - k[top]) * _sway(grid, state, trace, top)
    rate += flows.feed_solids * abs(flows.settling_factor - k[feed]) * _sway(grid, state, trace, feed)
    return float(_MOST_TRAVEL / rate)


@hot_kernel
def _sway(grid: Grid, state: State, trace: float, node: int) -> float:
    """How much a volume of other solids moves a node's k, relative to k and weighted by the node's share."""
    solids = grid.volumes[node] * (state.u[node] + trace)
    return float(grid.weights[node] / (state.factor[node] * solids))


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


@rare_kernel
def _sweep(
    grid: Grid, state: State, old: Floats, source: float, feed_factor: float, returned: float, returned_factor: float
) -> None:
    """Each cell's new k is the mean over the solids that it had and those that came in; an empty cell keeps its own.

    A face carries solids one way only. So a sweep up settles the cells that take nothing from above, and a sweep
    down then settles all the others.
    """
    flux = state.mean_flux
    top = old.size - 1
    for i in range(top + 1):
        if flux[i + 1] + returned * (i < grid.feed_node) <= 0:
            _mix(grid, state, old, source, feed_factor, returned, returned_factor, i)
    for i in range(top, -1, -1):
        if flux[uint64(i + 1)] + returned * (i < grid.feed_node) > 0:
            _mix(grid, state, old, source, feed_factor, returned, returned_factor, i)


@hot_kernel
def _mix(
    grid: Grid,
    state: State,
    old: Floats,
    source: float,
    feed_factor: float,
    returned: float,
    returned_factor: float,
    node: int,
) -> None:
    clock = state.clock[0]
    step = clock.time - clock.previous_time
    k = state.factor
    i = uint64(node)
    above = uint64(node + 1)
    held = grid.volumes[i] * max(state.previous_u[i], 0.0)
    # Under the feed, mean_flux is net of what the recirculation carries back up.
    from_above = step * max(state.mean_flux[above] + returned * (node < grid.feed_node), 0.0)
    from_below = step * max(-state.mean_flux[i] - returned * (node <= grid.feed_node), 0.0) if node > 0 else 0.0
    solids = held + from_above + from_below
    carried = held * old[i] + from_below * k[uint64(max(node - 1, 0))]
    carried += from_above * (k[above] if node < k.size - 1 else feed_factor)
    if node == grid.feed_node:
        solids += step * (source + returned)
        carried += step * (source * feed_factor + returned * returned_factor)
    if solids > 0:
        k[i] = carried / solids
