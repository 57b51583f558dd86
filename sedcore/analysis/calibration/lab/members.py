"""The set of materials that agree with the tests, as a plant might find them.

Each member is the best fit to readings with fresh noise, pulled to a plausible material of its own: randomised maximum
likelihood. So what the tests leave free spreads as slurries do, and what they tie together stays tied.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ....model.materials.material import Material
from ....model.quantities.concentration import Floats
from ..draws import correlation_length, normal_draws
from .misfit import STEP, Misfit
from .ranges import Optimum

TRIALS_EACH = 3
_LONGEST_STEP = 0.4
# The standard errors to either side that hold 80 % of a normal law.
_NORMAL_80 = 1.2816
# How far a plant differs from its cylinders, in e-folds. These are our own judgement. The feedwell makes other flocs
# than a plunger does; a rake mostly opens a bed; and no cylinder shows how the stress rises beyond its own load.
_PLANT_VELOCITY = 0.3
_PLANT_TIGHTER_BED = 0.3
_PLANT_MORE_OPEN_BED = 0.6
_PLANT_STRESS = 0.3
_PLANT_STRESS_EXPONENT = 0.15


class _Known(NamedTuple):
    """A point that has been run, with its residuals and their slopes."""

    point: Floats
    misses: Floats
    slopes: Floats


def plant_members(misfit: Misfit, best: Optimum, rivals: list[Any]) -> list[Material]:
    rng = np.random.default_rng(0)
    points = cylinder_points(misfit, best, rivals, rng)
    # Where the table and the tests disagree, either may be the plant's.
    rates = misfit.rate_misses(best.point)
    velocity_width = math.hypot(_PLANT_VELOCITY, rates.mean() if rates.size else 0.0)
    members = []
    for point, (velocity, bed, stress, exponent) in zip(points, normal_draws(rng, 4), strict=True):
        values = misfit.space.values(point)
        opening = bed * (_PLANT_MORE_OPEN_BED if bed > 0 else _PLANT_TIGHTER_BED)
        factors = {
            "velocity": math.exp(velocity_width * velocity),
            # Rates alone end short of the bed, so the hindrance changes as if they ended at a usual one's 4 e-folds.
            "folds": math.exp(-opening / max(values["folds"], 4.0)),
            "stress": math.exp(_PLANT_STRESS * stress),
            "k": math.exp(_PLANT_STRESS_EXPONENT * exponent),
        }
        in_plant = misfit.space.point({name: value * factors.get(name, 1.0) for name, value in values.items()})
        members.append(misfit.space.material(misfit.within_bounds(in_plant)))
    return members


def cylinder_points(misfit: Misfit, best: Optimum, rivals: list[Any], rng: np.random.Generator) -> list[Floats]:
    """The members before the step to the plant."""
    space = misfit.space
    parts = misfit.parts(best.point)
    # A law that does not quite suit the slurry leaves runs of misses, which say less than as many separate ones.
    lengths = np.concatenate([np.full(part.size, correlation_length(part)) for part in parts])
    noise = np.sqrt(best.variance * lengths) * best.errors_holding(0.8) / _NORMAL_80
    known = [_Known(best.point, np.concatenate(parts), best.slopes), *(_known(misfit, each) for each in rivals)]
    points = []
    for draw in normal_draws(rng, best.point.size):
        plausible = space.typical + space.widths * draw
        found = _refit(misfit, known, plausible, noise * rng.standard_normal(noise.size), noise)
        known.append(found)
        points.append(found.point)
    return points


def _known(misfit: Misfit, found: Any) -> _Known:
    misses = found.fun[: -found.x.size]
    slopes = found.jac[: misses.size]
    if found.held is not None:
        moved = misfit.of_data(found.x + STEP * np.eye(found.x.size)[found.held])
        slopes = np.insert(slopes, found.held, (moved - misses) / STEP, axis=1)
    return _Known(found.x, misses, slopes)


def _refit(misfit: Misfit, known: list[_Known], plausible: Floats, errors: Floats, noise: Floats) -> _Known:
    """A few Gauss-Newton steps from the best of the known points, with Broyden's update in place of new slopes."""
    widths = misfit.space.widths

    def residuals(at: _Known) -> Floats:
        return np.concatenate(((at.misses + errors) / noise, (at.point - plausible) / widths))

    def cost(at: _Known) -> float:
        return float(np.sum(residuals(at) ** 2))

    tried = [min(known, key=cost)]
    for count in range(TRIALS_EACH):
        last = tried[-1]
        # Each step is held shorter than the last, so the later ones go back to the valley's floor, and not along it.
        damping = np.eye(widths.size) * 3**count / _LONGEST_STEP
        slopes = np.vstack((last.slopes / noise[:, None], np.diag(1 / widths), damping))
        step = np.linalg.lstsq(slopes, -np.concatenate((residuals(last), np.zeros(widths.size))))[0]
        point = misfit.within_bounds(last.point + step)
        step = point - last.point
        misses = misfit.of_data(point)
        unforeseen = misses - last.misses - last.slopes @ step
        tried.append(_Known(point, misses, last.slopes + np.outer(unforeseen, step) / (step @ step + STEP**2)))
    return min(tried, key=cost)
