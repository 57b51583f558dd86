"""Least squares on residuals that come from runs of the solver."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...model.quantities.concentration import Floats


def descend(
    residuals: Callable[[Floats], Floats], start: Floats, bounds: tuple[Floats, Floats], step: float, **stops: float
) -> Any:
    """The nearest optimum, as SciPy gives it. `stops` are SciPy's tolerances.

    Slopes are taken over `step`, which must stride over the small jumps that adaptive time steps leave.
    """
    from scipy.optimize import least_squares

    seen: dict[bytes, Floats] = {}

    def remembered(point: Floats) -> Floats:
        return seen.setdefault(point.tobytes(), residuals(point))

    def slopes(point: Floats) -> Floats:
        moved = np.array([residuals(point + each) for each in step * np.eye(point.size)])
        return (moved - seen[point.tobytes()]).T / step

    return least_squares(remembered, start, slopes, bounds, **stops)
