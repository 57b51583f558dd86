"""Least squares on residuals that come from runs of the solver."""

import importlib
from collections.abc import Callable
from typing import Any

import numpy as np

from ...model.quantities.concentration import Floats
from ...simulation.simulation import Progress

_OPTIMISER = ("scipy.sparse", "scipy.linalg", "scipy.special", "scipy.optimize")


def load_scipy(progress: Progress, *further: str) -> None:
    """Import the optimiser and `further` modules in parts. At once it takes seconds, and no other job gets a turn."""
    for module in (*_OPTIMISER, *further):
        progress(0.0)
        importlib.import_module(module)
    progress(0.0)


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
