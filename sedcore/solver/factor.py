"""The settling factor k travels with the solids: (S·k·u)_t + (k·F)_z = Q_F·u_F·k_F·δ."""

from .arrays import State, Work
from .grid import Grid
from .jit import kernel


@kernel
def carry_factor(grid: Grid, state: State, work: Work, source: float, feed_factor: float) -> None:
    """Move k over the last step, by implicit upwinding with that step's solids fluxes.

    Each cell's new k is the mean over the solids that it had and those that came in. A face carries solids one
    way only, so one sweep down and one up, twice, settle every cell exactly.
    """
    clock, k, flux = state.clock[0], state.factor, state.mean_flux
    step, nodes, old = clock.time - clock.previous_time, k.size, work.change
    for i in range(nodes):
        old[i] = k[i]
    for visit in range(3 * nodes):
        sweep, i = divmod(visit, nodes)
        i = nodes - 1 - i if sweep == 1 else i
        held = grid.volumes[i] * max(state.previous_u[i], 0.0)
        from_above = step * max(flux[i + 1], 0.0)
        from_below = step * max(-flux[i], 0.0) if i > 0 else 0.0
        fed = step * source if i == grid.feed_node else 0.0
        solids = held + from_above + from_below + fed
        if solids > 0:
            above = k[i + 1] if i < nodes - 1 else feed_factor
            k[i] = (held * old[i] + from_above * above + from_below * k[max(i - 1, 0)] + fed * feed_factor) / solids
