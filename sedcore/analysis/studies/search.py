"""The factor nearest to 1 at which a run crosses no limit.

It steps outward, and also looks between two tries that fail on different limits. It can miss a band that lies between
two that fail on the same one.
"""

from collections.abc import Callable

# Factors are tried at these distances from 1, then refined to _PRECISION.
_RINGS = (0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 1.0, 1.5, 2.0)
_PRECISION = 0.002
LARGEST_FACTOR = 1 + _RINGS[-1]


def nearest_passing(crossed: Callable[[float], frozenset[str]], directions: tuple[int, ...]) -> float | None:
    """The factor nearest to 1, itself failing, at which no limit is crossed."""
    for inner, outer in zip((0.0, *_RINGS), _RINGS, strict=False):
        spans = [(1 + sign * inner, 1 + sign * outer) for sign in directions if 1 + sign * outer >= 0]
        found = [factor for span in spans if (factor := _refine(crossed, *span)) is not None]
        if found:
            return min(found, key=lambda factor: abs(factor - 1))
    return None


def _refine(crossed: Callable[[float], frozenset[str]], near: float, far: float) -> float | None:
    # Between two settings that fail on different limits, there may be a narrow band that passes.
    if crossed(near) & crossed(far):
        return None
    if abs(far - near) <= _PRECISION:
        return None if crossed(far) else far
    middle = round((near + far) / 2, 3)
    found = _refine(crossed, near, middle)
    return _refine(crossed, middle, far) if found is None else found
