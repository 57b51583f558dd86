"""How far a step of the default scheme has missed its straight-line prediction."""

from numba import uint64

from .arrays import Controls, State, Work
from .grid import Grid
from .jit import hot_kernel
from .tables import Tables

# A step is taken again if it misses by more than this many tolerances.
REJECTED_ERROR = 4.0

# An emptying vessel is resolved until it holds this share of the most it has held.
_RESOLVED_SHARE = 0.1
_WEIGHT_OF_U = 0.05
_WEIGHT_OF_OUTLET = 0.05
# An upflow that outruns the flocs moves the effluent at once, and nothing else shows that.
_WEIGHT_OF_WEIR = 0.4
_WEIGHT_OF_WAVES = 0.5
# A shock spans fewer nodes than twice this, and a wave more.
_WAVE_REACH = 3


@hot_kernel
def step_error(tables: Tables, grid: Grid, controls: Controls, state: State, work: Work) -> float:
    """The miss as a multiple of the tolerance.

    It is measured on the solids below each height, where a front that moves on evenly looks smooth, and more loosely
    on u itself. Neither sees the thin cells at the outlet and the weir, or a weak wave, so those count by themselves.
    """
    clock = state.clock[0]
    distance = 0.0
    content = 0.0
    below = 0.0
    shift = 0.0
    for i in range(state.u.size):
        miss = work.new_u[i] - work.predicted[i]
        distance += grid.weights[i] * abs(miss)
        content += grid.weights[i] * work.new_u[i]
        below += grid.weights[i] * miss
        shift += grid.weights[i] * abs(below)
    scale = max(content, _RESOLVED_SHARE * clock.peak_content, 0.02 * controls.typical_concentration)
    overall = max(shift, _WEIGHT_OF_U * distance) / scale
    at_weir = _miss(work, state.u.size - 1) if work.flows[0].overflow > 0 else 0.0
    at_ends = max(_WEIGHT_OF_OUTLET * _miss(work, 0), _WEIGHT_OF_WEIR * at_weir)
    thickest = max(work.new_u[0], state.u[0], controls.typical_concentration)
    # Smaller misses than this cannot decide the step.
    least_wave = overall * thickest / _WEIGHT_OF_WAVES
    local = max(at_ends, _WEIGHT_OF_WAVES * _wave_miss(tables, state, work, least_wave)) / thickest
    error: float = max(overall, local) / controls.tolerance
    if error <= REJECTED_ERROR:
        clock.peak_content = max(clock.peak_content, content)
    return error


@hot_kernel
def _miss(work: Work, node: int) -> float:
    miss: float = abs(work.new_u[uint64(node)] - work.predicted[uint64(node)])
    return miss


@hot_kernel
def _wave_miss(tables: Tables, state: State, work: Work, least: float) -> float:
    """The greatest miss above the bed that spans more nodes than a shock does, or `least` if that is more."""
    greatest = least
    for node in range(_WAVE_REACH, state.u.size - _WAVE_REACH):
        if _miss(work, node) > greatest:
            foot = node - _WAVE_REACH
            if max(work.new_u[foot], state.u[foot]) < tables.gel_point:
                greatest = max(greatest, min(_miss(work, foot), _miss(work, node), _miss(work, node + _WAVE_REACH)))
    return greatest
