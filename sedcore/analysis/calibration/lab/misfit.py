"""How far a trial material misses the cylinder tests and the rates, and the descent to a better one."""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import numpy as np

from ....model.materials.material import Material
from ....model.quantities.concentration import Floats
from ..descent import descend
from .bench import Bench
from .lag import settling_time
from .rates import log_velocities, modelled_rates
from .space import SearchSpace

STEP = 0.01
# Nobody reads an interface better than this share of the column's height, nor repeats a rate better than this share.
_LEAST_NOISE = 1e-3
LEAST_RATE_SCATTER = 0.05
# A table was made on another day than the tests, so all its rates may be out together by this share.
_TABLE_BIAS = 0.1


class Misfit:
    """Residuals on one grid: of each test, then of the rates, then the pull to typical values.

    A reading counts in units of the least noise, and a rate by its logarithm times `rate_weight`.
    `on_trial` is called for each point.
    """

    def __init__(self, space: SearchSpace, cells: int, tolerance: float, on_trial: Callable[[], None]) -> None:
        tests = space.evidence.tests
        self.space = space
        self.benches = [Bench(test, space.trial_material(space.typical), cells, tolerance) for test in tests]
        self.noise = _LEAST_NOISE * max((test.start_height for test in tests), default=1.0)
        self.rate_weight = 1 / LEAST_RATE_SCATTER
        self._excused_bias = 0.0
        self.pull_factor = 1.0
        self.on_trial = on_trial
        # A step in a dose factor or a lag leaves most tests as they were.
        self._test_misses = lru_cache(maxsize=256)(self._run_test)
        self._material = lru_cache(maxsize=16)(self._material_of)

    def weigh(self, scatter: float, rate_scatter: float | None) -> None:
        """For residuals that scatter by so much. Beside tests, the rates count by their own scatter in e-folds."""
        self.pull_factor = scatter
        if rate_scatter:
            self.rate_weight = scatter / rate_scatter
            count = len(self.space.evidence.rates)
            self._excused_bias = 1 - 1 / math.sqrt(1 + count * (_TABLE_BIAS / rate_scatter) ** 2)

    def __call__(self, point: Floats) -> Floats:
        pull = self.pull_factor * (point - self.space.typical) / self.space.widths
        return np.concatenate((*self.parts(point), pull))

    def parts(self, point: Floats) -> list[Floats]:
        """The residuals of each test, and last those of any rates."""
        self.on_trial()
        space = self.space
        laws = tuple(point[: space.material_size].tolist())
        misses = [
            self._test_misses(bench, laws, space.factor(point, bench.test.dose), *space.lag(point, index))
            for index, bench in enumerate(self.benches)
        ]
        if space.evidence.rates:
            of_rates = self.rate_misses(point)
            misses.append(self.rate_weight * (of_rates - self._excused_bias * of_rates.mean()))
        return misses

    def rate_misses(self, point: Floats) -> Floats:
        """The logarithms of modelled over measured."""
        rates = self.space.evidence.rates
        material = self._material(tuple(point[: self.space.material_size].tolist()))
        return np.log(modelled_rates(rates, material, partial(self.space.factor, point))) - log_velocities(rates)

    def of_data(self, point: Floats) -> Floats:
        """The residuals without the pull."""
        return np.concatenate(self.parts(point))

    def _material_of(self, laws: tuple[float, ...]) -> Material:
        return self.space.trial_material(np.concatenate((laws, self.space.typical[len(laws) :])))

    def _run_test(self, bench: Bench, laws: tuple[float, ...], factor: float, lag: float, spread: float) -> Floats:
        test = bench.test
        later = test.times > 0
        modelled = bench.interface(self._material(laws), settling_time(test.times[later], lag, spread), factor)
        return (modelled - test.heights[later]) / self.noise

    def squares(self, found: Any) -> float:
        """The sum of squares of an optimum, without the pull."""
        return float(np.sum(found.fun[: -found.x.size] ** 2))

    def scatter(self, found: Any) -> float:
        """The RMS residual of the tests at an optimum, or of rates alone, and never under the least noise."""
        misses = found.fun[: -found.x.size]
        if self.benches:
            misses = misses[: misses.size - len(self.space.evidence.rates)]
        return max(math.sqrt(np.mean(misses**2)), 1.0)

    def slopes(self, point: Floats) -> Floats:
        """Of the residuals without the pull, over steps that are wide enough to be sure of."""
        wide = 3 * STEP * np.eye(point.size)
        return np.array([self.of_data(point + step) - self.of_data(point - step) for step in wide]).T / (6 * STEP)

    def within_bounds(self, point: Floats) -> Floats:
        return np.clip(point, self.space.lowest, self.space.highest - 2 * STEP)

    def descend(self, start: Floats, most_steps: int, held: int | None = None) -> Any:
        """The nearest optimum, as SciPy gives it. One coordinate can be held where it starts."""
        start = self.within_bounds(start)
        free = np.arange(start.size) != held

        def whole(part: Floats) -> Floats:
            point = start.copy()
            point[free] = part
            return point

        bounds = (self.space.lowest[free], self.space.highest[free] - 2 * STEP)
        stops = {"ftol": 2e-3, "xtol": 1e-4, "max_nfev": most_steps}
        found = descend(lambda part: self(whole(part)), start[free], bounds, STEP, **stops)
        found.x = whole(found.x)
        found.held = held
        return found
