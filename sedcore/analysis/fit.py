"""Fits the settling and compression laws to cylinder tests, with no starting values from the user."""

import json
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass
from itertools import product
from typing import Any, Self

import numpy as np

from ..model.concentration import Densities, Floats
from ..model.errors import InputError, shorten, suggest
from ..model.material import Material
from ..model.units import GRAVITY
from ..simulation.simulation import Progress
from .cylinder import Bench, CylinderTest
from .fit_space import GEL_POINT, LAWS, STRESS_EXPONENT, Space

MOST_TESTS = 12
LEAST_READINGS = 4
# A parameter is undetermined if the ends of its range are more than this factor apart.
WIDEST_RANGE, WIDEST_GEL_RANGE = 3.0, 1.6
FIT_CELLS = 160

_SEARCH_CELLS, _SAMPLES, _STARTS, _POLISHED = 40, 128, 6, 2
_STEP = 0.01
_CURVE_POINTS = 200
# Nobody reads an interface better than this share of the column's height.
_LEAST_NOISE = 1e-3
# How far, in e-folds, the gel point and the stress exponent are moved to see whether the rest can make up for it.
_PROBES = (0.1, 0.25, 0.5, 0.9)


@dataclass(frozen=True)
class Parameter:
    """In SI, with its 95 % range."""

    key: str
    value: float
    low: float
    high: float
    determined: bool


@dataclass(frozen=True, eq=False)
class Curve:
    """The model of one test: its heights at the readings, and a smooth line."""

    at_readings: Floats
    times: Floats
    heights: Floats
    factor: float


@dataclass(frozen=True, eq=False)
class Fit:
    """`greatest_stress` is the heaviest load on any test's bed, in Pa."""

    material: Material
    tests: list[CylinderTest]
    curves: list[Curve]
    parameters: list[Parameter]
    greatest_stress: float

    @property
    def residuals(self) -> list[Floats]:
        """Measured less modelled, in m."""
        return [test.heights - curve.at_readings for test, curve in zip(self.tests, self.curves, strict=True)]

    @property
    def rms(self) -> float:
        """In m, over the readings after time zero."""
        later = [misses[test.times > 0] for test, misses in zip(self.tests, self.residuals, strict=True)]
        return float(np.sqrt(np.mean(np.concatenate(later) ** 2)))

    def to_bytes(self) -> bytes:
        content = {
            "material": self.material.to_dict(),
            "tests": [test.to_dict() for test in self.tests],
            "curves": [vars(curve) for curve in self.curves],
            "parameters": [asdict(parameter) for parameter in self.parameters],
            "greatest_stress": self.greatest_stress,
        }
        return json.dumps(content, default=np.ndarray.tolist).encode()

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        data = json.loads(content)
        lines = ("at_readings", "times", "heights")
        return cls(
            Material.from_dict(data["material"]),
            [CylinderTest.from_dict(test) for test in data["tests"]],
            [Curve(**curve | {key: np.array(curve[key]) for key in lines}) for curve in data["curves"]],
            [Parameter(**parameter) for parameter in data["parameters"]],
            data["greatest_stress"],
        )


class _Misfit:
    """Residuals in m on one grid, followed by the pull to typical values."""

    def __init__(self, tests: Sequence[CylinderTest], space: Space, cells: int, tolerance: float) -> None:
        self.space = space
        self.benches = [Bench(test, space.material(space.typical), cells, tolerance) for test in tests]
        self.noise = _LEAST_NOISE * max(test.start_height for test in tests)
        self.pull = self.noise * space.pull
        self.tick: Callable[[], None] = lambda: None

    def __call__(self, point: Floats) -> Floats:
        self.tick()
        material, misses = self.space.material(point), []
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
        from scipy.optimize import least_squares

        lowest, highest = self.space.lowest, self.space.highest - 2 * _STEP
        start, free = np.clip(start, lowest, highest), np.arange(start.size) != held
        last: dict[bytes, Floats] = {}

        def whole(part: Floats) -> Floats:
            point = start.copy()
            point[free] = part
            return point

        def residuals(part: Floats) -> Floats:
            return last.setdefault(part.tobytes(), self(whole(part)) / self.noise)

        def slopes(part: Floats) -> Floats:
            # The step is wide, to stride over the small jumps that adaptive time steps leave in the residuals.
            moved = [self(whole(part + step)) / self.noise for step in _STEP * np.eye(part.size)]
            return (np.array(moved) - last[part.tobytes()]).T / _STEP

        bounds = (lowest[free], highest[free])
        found = least_squares(residuals, start[free], slopes, bounds, ftol=2e-3, xtol=1e-4, max_nfev=most_steps)
        found.x = whole(found.x)
        return found


def check_tests(tests: Sequence[CylinderTest]) -> None:
    if not 1 <= len(tests) <= MOST_TESTS:
        raise InputError.at((), f"A fit takes from 1 to {MOST_TESTS} tests; there are {len(tests)}.")
    if len({test.dose is None for test in tests}) > 1:
        raise InputError.at((), "Give a dose for every test, or for none. Write 0 g/t for a test without flocculant.")
    for test in tests:
        name = f'Test "{shorten(test.name)}"'
        if (test.times > 0).sum() < LEAST_READINGS:
            raise InputError.at((), f"{name} needs at least {LEAST_READINGS} readings after time zero.")
        if test.heights[-1] > 0.97 * test.start_height:
            cause = "hardly falls. If its readings are the distance fallen, mark the column as a drop."
            raise InputError.at((), f"{name} {cause}")
        if not 1e-6 < test.concentration < 0.8 or test.final_concentration > 0.9:
            cause = f"would end at {test.final_concentration:.0%} solids by volume. Check its concentration and unit."
            raise InputError.at((), f"{name} {cause}")


def fit_tests(
    tests: Sequence[CylinderTest], densities: Densities, law: str = "richardson-zaki", progress: Progress | None = None
) -> Fit:
    """Scatter trial materials over a wide box, descend from the best on a coarse grid, and finish on a fine one."""
    from scipy.stats import qmc

    if law not in LAWS:
        raise InputError.at(("law",), f'"{shorten(law)}" cannot be fitted. {suggest(law, LAWS)}')
    check_tests(tests)
    space = Space(tests, densities, law)
    coarse, fine = _Misfit(tests, space, _SEARCH_CELLS, 1e-3), _Misfit(tests, space, FIT_CELLS, 1e-4)

    def stage(misfit: _Misfit, start: float, end: float, expected: int) -> None:
        calls = iter(range(10**9))
        if progress:
            misfit.tick = lambda: progress(start + (end - start) * min(next(calls) / expected, 1.0))

    size = space.typical.size
    stage(coarse, 0.0, 0.3, _SAMPLES + 12 * size * _STARTS)
    trials = qmc.scale(qmc.Sobol(size, rng=0).random(_SAMPLES), space.box_low, space.box_high)
    ranked = trials[np.argsort([np.sum(coarse(trial) ** 2) for trial in trials])]
    found = sorted((coarse.descend(start, 18) for start in ranked[:_STARTS]), key=lambda each: each.cost)
    distinct = [
        each for i, each in enumerate(found) if all(np.abs(each.x - other.x).max() > 0.2 for other in found[:i])
    ]
    stage(fine, 0.3, 1.0, 10 * size * (_POLISHED + 1) + 16 * size * len(_PROBES))
    fine.pull *= max(math.sqrt(coarse.squares(found[0]) / (found[0].fun.size - size)), 1.0)
    # The coarse grid blurs a thin bed, so one more descent starts from an ordinary one.
    starts = [*(each.x for each in distinct[:_POLISHED]), space.with_firm_bed(found[0].x, 6.0)]
    polished = sorted((fine.descend(start, 15) for start in starts), key=lambda each: each.cost)
    return _outcome(fine, polished)


def _outcome(misfit: _Misfit, optima: list[Any]) -> Fit:
    space, best = misfit.space, optima[0].x
    response = space.dose_response(best)
    material = Material.from_dict(space.document(best, 5) | ({"dose_response": response} if response else {}))
    curves, depths = [], []
    for bench in misfit.benches:
        test, factor = bench.test, space.factor(best, bench.test.dose)
        times = np.linspace(0, 1, _CURVE_POINTS) ** 2 * test.times[-1]
        at_readings, heights = (bench.interface(material, each, factor) for each in (test.times, times))
        curves.append(Curve(at_readings, times, heights, factor))
        depths.append(bench.solids_depth(material, factor))
    stress = space.densities.difference * GRAVITY * max(depths)
    return Fit(material, [bench.test for bench in misfit.benches], curves, _ranges(misfit, optima), stress)


def _ranges(misfit: _Misfit, optima: list[Any]) -> list[Parameter]:
    """From the slopes of the residuals at the optimum, widened to take in every other material that fits as well."""
    from scipy.stats import t as student

    space, best = misfit.space, optima[0]
    size = best.x.size
    freedom = best.fun.size - 2 * size
    variance = max(misfit.squares(best) / max(freedom, 1), 1.0)
    spread = float(student.ppf(0.975, max(freedom, 1)))
    wide = 3 * _STEP * np.eye(size)
    slopes = np.array([(misfit(best.x + step) - misfit(best.x - step))[:-size] for step in wide]).T
    slopes /= 6 * _STEP * misfit.noise
    covariance = np.linalg.inv(slopes.T @ slopes / variance + 1e-3 * np.eye(size))

    def logarithms(point: Floats) -> Floats:
        return np.log(list(space.parameters(point).values()))

    gradient = np.array([logarithms(best.x + step) - logarithms(best.x - step) for step in wide]) / (6 * _STEP)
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


def _along_valleys(misfit: _Misfit, best: Floats, allowed: float) -> Iterator[Floats]:
    """The compression parameters trade off along curved valleys, which the slopes at one point do not show."""
    misfit.pull = misfit.pull / 10
    for held, sign in product((GEL_POINT, STRESS_EXPONENT), (-1, 1)):
        point = best.copy()
        for distance in _PROBES:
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
