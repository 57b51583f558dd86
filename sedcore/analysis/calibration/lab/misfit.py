"""How far a trial material misses the cylinder tests, and the descent to a better one."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ....model.quantities.concentration import Floats
from ..descent import descend
from .bench import Bench
from .cylinder import CylinderTest
from .space import SearchSpace

STEP = 0.01
# Nobody reads an interface better than this share of the column's height.
_LEAST_NOISE = 1e-3


class Misfit:
    """Residuals in m on one grid, followed by the pull to typical values. `on_trial` is called for each point."""

    def __init__(
        self,
        tests: Sequence[CylinderTest],
        space: SearchSpace,
        cells: int,
        tolerance: float,
        on_trial: Callable[[], None],
    ) -> None:
        self.space = space
        self.benches = [Bench(test, space.material(space.typical), cells, tolerance) for test in tests]
        self.noise = _LEAST_NOISE * max(test.start_height for test in tests)
        self.pull = self.noise * space.pull
        self.on_trial = on_trial

    def __call__(self, point: Floats) -> Floats:
        self.on_trial()
        material = self.space.material(point)
        misses = []
        for bench in self.benches:
            test = bench.test
            later = test.times > 0
            modelled = bench.interface(material, test.times[later], self.space.factor(point, test.dose))
            misses.append(modelled - test.heights[later])
        return np.concatenate((*misses, self.pull * (point - self.space.typical)))

    def squares(self, found: Any) -> float:
        """The sum of squares of an optimum, without the pull, in units of the least noise."""
        return float(np.sum(found.fun[: -found.x.size] ** 2))

    def descend(self, start: Floats, most_steps: int, held: int | None = None) -> Any:
        """The nearest optimum, as SciPy gives it. One coordinate can be held where it starts."""
        lowest = self.space.lowest
        highest = self.space.highest - 2 * STEP
        start = np.clip(start, lowest, highest)
        free = np.arange(start.size) != held

        def whole(part: Floats) -> Floats:
            point = start.copy()
            point[free] = part
            return point

        def residuals(part: Floats) -> Floats:
            return self(whole(part)) / self.noise

        bounds = (lowest[free], highest[free])
        found = descend(residuals, start[free], bounds, STEP, ftol=2e-3, xtol=1e-4, max_nfev=most_steps)
        found.x = whole(found.x)
        return found
