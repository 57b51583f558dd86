"""Newton's update for an implicit step. Each update conserves solids, whether or not it has converged."""

from numba import uint64

from ..model.quantities.concentration import Floats
from .arrays import Work
from .flux import interval_of, return_solids
from .grid import Grid
from .jit import hot_kernel, inner_kernel, kernel
from .tables import Tables

_ROUND_OFF = 1e-14
# Tails that decay below this would reach subnormal numbers, which are slow; no sum can see the loss.
VANISHING = 1e-40


@kernel
def solve_change(grid: Grid, work: Work, weight: float, recirculation: float) -> None:
    """Solve V·(u − known) = weight·(F above − F below), linearised at work.new_u, for the change in u."""
    if recirculation > 0:
        return_solids(grid, work, recirculation * work.new_u[0])
    rate = 1.0 / weight
    for i in range(work.new_u.size):
        capacity = rate * grid.volumes[i]
        work.diagonal[i] = capacity + work.by_upper[i] - work.by_lower[i + 1]
        work.change[i] = capacity * (work.known[i] - work.new_u[i]) + (work.flux[i + 1] - work.flux[i])
    if recirculation == 0:
        _solve_tridiagonal(work.diagonal, work.change, work.by_upper, work.by_lower)
        return
    # The return pipe ties the feed's node to the outlet's: one entry off the band, by Sherman and Morrison.
    for i in range(work.new_u.size):
        work.spare_diagonal[i] = work.diagonal[i]
        work.response[i] = recirculation * (i == grid.feed_node)
    _solve_tridiagonal(work.diagonal, work.change, work.by_upper, work.by_lower)
    _solve_tridiagonal(work.spare_diagonal, work.response, work.by_upper, work.by_lower)
    at_outlet = work.change[0] / (1 - work.response[0])
    for i in range(work.new_u.size):
        work.change[i] += at_outlet * work.response[i]
    return_solids(grid, work, recirculation * at_outlet)


@inner_kernel
def _solve_tridiagonal(diagonal: Floats, change: Floats, by_upper: Floats, by_lower: Floats) -> None:
    """Eliminates from both ends at once, since each sweep waits on its divisions."""
    nodes = change.size
    middle = nodes // 2
    pairs = nodes - 1 - middle
    for step in range(pairs):
        _eliminate(diagonal, change, step, step + 1, -by_upper[uint64(step + 1)], by_lower[uint64(step + 1)])
        top = nodes - 1 - step
        _eliminate(diagonal, change, top, top - 1, by_lower[uint64(top)], -by_upper[uint64(top)])
    if pairs < middle:
        _eliminate(diagonal, change, middle - 1, middle, -by_upper[middle], by_lower[middle])
    change[middle] /= diagonal[middle]
    below = above = change[middle]
    for step in range(1, middle + 1):
        low = uint64(middle - step)
        high = uint64(middle + step)
        below = change[low] - diagonal[low] * below
        change[low] = below
        if step <= pairs:
            above = change[high] - diagonal[high] * above
            change[high] = above


@hot_kernel
def _eliminate(diagonal: Floats, change: Floats, node: int, onto: int, forward: float, back: float) -> None:
    """Fold one equation into its neighbour's, and leave it scaled for the back substitution."""
    i = uint64(node)
    j = uint64(onto)
    inverse = 1.0 / diagonal[i]
    scaled = change[i] * inverse
    diagonal[j] -= (back * forward) * inverse
    change[j] -= back * scaled
    diagonal[i] = forward * inverse
    change[i] = scaled


@inner_kernel
def apply_change(tables: Tables, work: Work, ceiling: float) -> bool:
    """Move work.new_u by work.change. True if it has converged: no node went past a neighbouring table interval.

    The tables are linear between knots, so such an update is exact, or off by one small change of slope.
    """
    u = work.new_u
    gel = tables.gel_point
    converged = True
    for i in range(u.size):
        before = u[i]
        after = u[i] + work.change[i]
        if abs(after) < VANISHING:
            after = 0.0
        if not 0 <= after <= ceiling:
            # Round-off past a bound is dropped, or it would gather in a cone's tip. Anything more is not converged.
            converged &= -_ROUND_OFF * tables.knots[1] <= after <= ceiling * (1 + _ROUND_OFF)
            after = min(after, ceiling) if after > 0 else 0.0
        elif (before < gel) != (after < gel) and abs(after - gel) > 1e-10 * gel:
            converged = False
        if before < gel and after > gel * (1 + 1e-10):
            # From below, Newton cannot see the bed's stiffness; it would overshoot and cycle.
            after = gel * (1 + 1e-11)
        interval = interval_of(tables.knots, after, work.intervals[i])
        if abs(interval - work.intervals[i]) > 1:
            converged = False
        u[i] = after
        work.intervals[i] = interval
    return converged


@inner_kernel
def linearised_fluxes(work: Work) -> None:
    """Carry work.flux along the last change, so that it is exactly the flux that moved the solids."""
    nodes = work.change.size
    work.flux[0] += work.by_upper[0] * work.change[0]
    for face in range(1, nodes):
        work.flux[face] += work.by_upper[face] * work.change[face] + work.by_lower[face] * work.change[face - 1]
    work.flux[nodes] += work.by_lower[nodes] * work.change[nodes - 1]


@inner_kernel
def ceiling_of(tables: Tables, grid: Grid, work: Work) -> float:
    """The most that u can be. A top feed forces its node past the packing limit, which is how a run finds its stop."""
    forced = not grid.has_feedwell and work.flows[0].feed_solids > 0
    limit: float = tables.knots[-1]
    return 1e6 * limit if forced else limit
