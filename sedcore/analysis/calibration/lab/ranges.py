"""How well the cylinder tests determine each fitted parameter."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from ....model.quantities.concentration import Floats
from .laws import COMPRESSION_KEYS
from .misfit import STEP, Misfit
from .space import LAG_SPREAD

# A parameter is undetermined if the ends of its range are more than this factor apart.
WIDEST_RANGE = 3.0
WIDEST_GEL_RANGE = 1.6
# Beyond this factor, a range says nothing at all.
_BOUNDLESS_RANGE = 1e4
# How far, in e-folds, the gel point and the stress exponent are moved to see whether the rest can make up for it.
PROBES = (0.1, 0.25, 0.5, 0.9)


@dataclass(frozen=True)
class Parameter:
    """A fitted `value` by its `key`, in SI. `low` to `high` is its 95 % range, narrow if it is `determined`."""

    key: str
    value: float
    low: float
    high: float
    determined: bool

    @property
    def bounded(self) -> bool:
        return self.high < _BOUNDLESS_RANGE * self.low


class Optimum:
    """The best point, with the slopes and the scatter of the residuals there."""

    def __init__(self, misfit: Misfit, found: Any) -> None:
        size = found.x.size
        self.point: Floats = found.x
        self.squares = misfit.squares(found)
        self.freedom = max(found.fun.size - 2 * size, 1)
        self.variance = max(self.squares / self.freedom, 1.0)
        self.slopes = misfit.slopes(found.x)
        self.covariance = np.linalg.inv(self.slopes.T @ self.slopes / self.variance + 1e-3 * np.eye(size))

    def errors_holding(self, share: float) -> float:
        """How many standard errors to either side hold this share."""
        from scipy.special import stdtrit

        return float(stdtrit(self.freedom, (1 + share) / 2))


def rivals_of(best: Optimum, misfit: Misfit, optima: list[Any]) -> list[Any]:
    """The ends of other descents that fit as well: among `optima`, and along the valleys around the best."""
    allowed = best.squares + best.errors_holding(0.95) ** 2 * best.variance
    others = [each for each in optima if misfit.squares(each) <= allowed]
    return [*others, *_along_valleys(misfit, best.point, allowed)]


def parameter_ranges(misfit: Misfit, best: Optimum, rivals: list[Any]) -> list[Parameter]:
    """From the slopes of the residuals at the optimum, widened to take in every other material that fits as well."""
    space = misfit.space
    point = best.point
    values = space.parameters(point)

    def logarithms(point: Floats) -> Floats:
        return np.log(list(space.parameters(point).values()))

    wide = 3 * STEP * np.eye(point.size)
    gradient = np.array([logarithms(point + step) - logarithms(point - step) for step in wide]) / (6 * STEP)
    errors = np.sqrt(np.einsum("ip,ij,jp->p", gradient, best.covariance, gradient))
    halves = np.minimum(best.errors_holding(0.95) * errors, math.log(1e3))
    others = [logarithms(each.x) for each in rivals]
    lows = np.exp(np.min([logarithms(point) - halves, *others], axis=0))
    highs = np.exp(np.max([logarithms(point) + halves, *others], axis=0))
    fractions = np.isin(list(values), ("gel_point", "x_bar"))
    highs[fractions] = np.minimum(highs[fractions], 1.0)
    determined = (highs < WIDEST_RANGE * lows) & (point > space.lowest + 0.05) & (point < space.highest - 0.07)
    if space.stress_law:
        # The stress law's other parameters mean nothing without its gel point.
        gel_point = space.names.index("gel_point")
        determined[np.isin(list(values), COMPRESSION_KEYS)] &= highs[gel_point] < WIDEST_GEL_RANGE * lows[gel_point]
    ranges = zip(values.items(), lows.tolist(), highs.tolist(), determined.tolist(), strict=True)
    return [Parameter(key, value, low, high, known) for (key, value), low, high, known in ranges if key != LAG_SPREAD]


def _along_valleys(misfit: Misfit, best: Floats, allowed: float) -> Iterator[Any]:
    """The compression parameters trade off along curved valleys, which the slopes at one point do not show."""
    names = misfit.space.names
    misfit.pull_factor /= 10
    for held, sign in product([names.index(name) for name in ("gel_point", "k") if name in names], (-1, 1)):
        point = best.copy()
        for distance in PROBES:
            point[held] = best[held] + sign * distance
            found = misfit.descend(point, 7, held)
            if misfit.squares(found) > allowed:
                break
            yield found
            point = found.x.copy()
    for exponent in (3.0, 6.0) if "k" in names else ():
        point = misfit.space.with_firm_bed(best, exponent)
        if misfit.squares(found := misfit.descend(point, 10, names.index("k"))) <= allowed:
            yield found
