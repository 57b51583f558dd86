"""Newton's update for an implicit step. Each update conserves solids, whether or not it has converged."""

from numba import uint64

from ..model.quantities.concentration import Floats
from .arrays import Work
from .flux import return_solids
from .grid import Grid
from .jit import hot_kernel, kernel
from .tables import Tables

_ROUND_OFF = 1e-14
# Tails that decay below this would reach subnormal numbers, which are slow; no sum can see the loss.
VANISHING = 1e-40


@hot_kernel
def solve_change(grid: Grid, work: Work, weight: float, recirculation: float, returning: float, nodes: int) -> None:
    """Solve V·(u − known) = weight·(F above − F below), linearised at work.new_u, for the lowest `nodes`' change.

    `returning` is the flow whose solids go from the outlet to the feed by way of the basin, within this step.
    """
    if recirculation > 0:
        return_solids(grid, work, recirculation * work.new_u[0])
    rate = 1.0 / weight
    for i in range(nodes):
        capacity = rate * grid.volumes[i]
        work.diagonal[i] = capacity + work.by_upper[i] - work.by_lower[i + 1]
        work.change[i] = capacity * (work.known[i] - work.new_u[i]) + (work.flux[i + 1] - work.flux[i])
    if recirculation + returning == 0:
        solve_tridiagonal(work.diagonal, work.change, work.by_upper, work.by_lower, nodes)
        return
    work.change[grid.feed_node] += returning * work.new_u[0]
    # The return pipe ties the feed's node to the outlet's: one entry off the band, by Sherman and Morrison.
    for i in range(nodes):
        work.spare_diagonal[i] = work.diagonal[i]
        work.response[i] = (recirculation + returning) * (i == grid.feed_node)
    solve_tridiagonal(work.diagonal, work.change, work.by_upper, work.by_lower, nodes)
    solve_tridiagonal(work.spare_diagonal, work.response, work.by_upper, work.by_lower, nodes)
    at_outlet = work.change[0] / (1 - work.response[0])
    for i in range(nodes):
        work.change[i] += at_outlet * work.response[i]
    if recirculation > 0:
        return_solids(grid, work, recirculation * at_outlet)


@kernel
def solve_tridiagonal(diagonal: Floats, change: Floats, by_upper: Floats, by_lower: Floats, nodes: int) -> None:
    """Eliminates from both ends at once, since each sweep waits on its divisions. It takes three nodes or more."""
    middle = nodes // 2
    pairs = nodes - 1 - middle
    # What each sweep takes from the diagonal and from the right side of the next equation.
    from_below = from_above = (0.0, 0.0)
    for step in range(pairs):
        low = uint64(step + 1)
        top = uint64(nodes - 1 - step)
        from_below = _eliminate(diagonal, change, step, from_below, -by_upper[low], by_lower[low])
        from_above = _eliminate(diagonal, change, top, from_above, by_lower[top], -by_upper[top])
    if pairs < middle:
        from_below = _eliminate(diagonal, change, middle - 1, from_below, -by_upper[middle], by_lower[middle])
    pivot = diagonal[middle] - from_below[0] - from_above[0]
    below = above = (change[middle] - from_below[1] - from_above[1]) / pivot
    change[middle] = below
    for step in range(1, pairs + 1):
        below = _substitute(diagonal, change, middle - step, below)
        above = _substitute(diagonal, change, middle + step, above)
    if pairs < middle:
        _substitute(diagonal, change, 0, below)


@hot_kernel
def _eliminate(
    diagonal: Floats, change: Floats, node: int, taken: tuple[float, float], forward: float, back: float
) -> tuple[float, float]:
    """Leave one equation scaled for the back substitution. Returns what it takes from its neighbour's."""
    i = uint64(node)
    inverse = 1.0 / (diagonal[i] - taken[0])
    scaled = (change[i] - taken[1]) * inverse
    diagonal[i] = forward * inverse
    change[i] = scaled
    return (back * forward) * inverse, back * scaled


@hot_kernel
def _substitute(diagonal: Floats, change: Floats, node: int, neighbour: float) -> float:
    i = uint64(node)
    value: float = change[i] - diagonal[i] * neighbour
    change[i] = value
    return value


@hot_kernel
def moved(before: float, change: float, gel: float, floor: float, ceiling: float) -> tuple[float, bool]:
    """A node's concentration after an update, and whether that could be its last."""
    after = before + change
    after = 0.0 if abs(after) < VANISHING else after
    # Round-off past a bound is dropped, or it would gather in a cone's tip. Anything more is not converged.
    settled = (after >= floor) & (after <= ceiling * (1 + _ROUND_OFF))
    after = after if after > 0 else 0.0
    after = after if after < ceiling else ceiling
    settled &= ((before < gel) == (after < gel)) | (abs(after - gel) <= 1e-10 * gel)
    # From below, Newton cannot see the bed's stiffness; it would overshoot and cycle.
    enters_bed = (before < gel) & (after > gel * (1 + 1e-10))
    return gel * (1 + 1e-11) if enters_bed else after, settled


@hot_kernel
def floor_of(tables: Tables) -> float:
    """The least that round-off can make u."""
    least: float = -_ROUND_OFF * tables.knots[1]
    return least


@hot_kernel
def linearised_fluxes(work: Work, nodes: int) -> None:
    """Carry work.flux along the last change, so that it is exactly the flux that moved the solids."""
    work.flux[0] += work.by_upper[0] * work.change[0]
    for below in range(nodes - 1):
        face = below + 1
        work.flux[face] += work.by_upper[face] * work.change[face] + work.by_lower[face] * work.change[below]
    work.flux[nodes] += work.by_lower[nodes] * work.change[nodes - 1]


@hot_kernel
def ceiling_of(tables: Tables, grid: Grid, work: Work) -> float:
    """The most that u can be. A top feed forces its node past the packing limit, which is how a run finds its stop."""
    forced = not grid.has_feedwell and work.flows[0].feed_solids > 0
    limit: float = tables.knots[-1]
    return 1e6 * limit if forced else limit
