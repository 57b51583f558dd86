"""How well the cylinder tests determine each fitted parameter."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from ....model.quantities.concentration import Floats
from .misfit import STEP, Misfit
from .space import GEL_POINT, STRESS_EXPONENT

# A parameter is undetermined if the ends of its range are more than this factor apart.
WIDEST_RANGE = 3.0
WIDEST_GEL_RANGE = 1.6
# Beyond this factor, a range says nothing at all.
_BOUNDLESS_RANGE = 1e4
# How far, in e-folds, the gel point and the stress exponent are moved to see whether the rest can make up for it.
PROBES = (0.1, 0.25, 0.5, 0.9)


@dataclass(frozen=True)
class Parameter:
    """In SI, with its 95 % range."""

    key: str
    value: float
    low: float
    high: float
    determined: bool

    @property
    def bounded(self) -> bool:
        return self.high < _BOUNDLESS_RANGE * self.low


def parameter_ranges(misfit: Misfit, optima: list[Any]) -> list[Parameter]:
    """From the slopes of the residuals at the optimum, widened to take in every other material that fits as well."""
    from scipy.stats import t as student

    space = misfit.space
    best = optima[0]
    size = best.x.size
    freedom = best.fun.size - 2 * size
    variance = max(misfit.squares(best) / max(freedom, 1), 1.0)
    spread = float(student.ppf(0.975, max(freedom, 1)))
    wide = 3 * STEP * np.eye(size)
    slopes = np.array([(misfit(best.x + step) - misfit(best.x - step))[:-size] for step in wide]).T
    slopes /= 6 * STEP * misfit.noise
    covariance = np.linalg.inv(slopes.T @ slopes / variance + 1e-3 * np.eye(size))

    def logarithms(point: Floats) -> Floats:
        return np.log(list(space.parameters(point).values()))

    gradient = np.array([logarithms(best.x + step) - logarithms(best.x - step) for step in wide]) / (6 * STEP)
    halves = np.minimum(spread * np.sqrt(np.einsum("ip,ij,jp->p", gradient, covariance, gradient)), math.log(1e3))
    allowed = misfit.squares(best) + spread**2 * variance
    rivals = [logarithms(each.x) for each in optima if misfit.squares(each) <= allowed]
    rivals += map(logarithms, _along_valleys(misfit, best.x, allowed))
    lows = np.exp(np.min([logarithms(best.x) - halves, *rivals], axis=0))
    highs = np.exp(np.max([logarithms(best.x) + halves, *rivals], axis=0))
    highs[GEL_POINT] = min(highs[GEL_POINT], 1.0)
    determined = (highs < WIDEST_RANGE * lows) & (best.x > space.lowest + 0.05) & (best.x < space.highest - 0.07)
    # The stress law's other parameters mean nothing without its gel point.
    determined[GEL_POINT : STRESS_EXPONENT + 1] &= highs[GEL_POINT] < WIDEST_GEL_RANGE * lows[GEL_POINT]
    ranges = zip(space.parameters(best.x).items(), lows.tolist(), highs.tolist(), determined.tolist(), strict=True)
    return [Parameter(key, value, low, high, known) for (key, value), low, high, known in ranges]


def _along_valleys(misfit: Misfit, best: Floats, allowed: float) -> Iterator[Floats]:
    """The compression parameters trade off along curved valleys, which the slopes at one point do not show."""
    misfit.pull = misfit.pull / 10
    for held, sign in product((GEL_POINT, STRESS_EXPONENT), (-1, 1)):
        point = best.copy()
        for distance in PROBES:
            point[held] = best[held] + sign * distance
            found = misfit.descend(point, 7, held)
            if misfit.squares(found) > allowed:
                break
            yield found.x
            point = found.x.copy()
    for exponent in (3.0, 6.0):
        point = misfit.space.with_firm_bed(best, exponent)
        if misfit.squares(found := misfit.descend(point, 10, STRESS_EXPONENT)) <= allowed:
            yield found.x
