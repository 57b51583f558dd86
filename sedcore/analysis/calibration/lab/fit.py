"""Fits the settling and compression laws to cylinder tests, with no starting values from the user."""

import json
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Self

import numpy as np

from ....model.errors import InputError, shorten, suggest
from ....model.materials.material import Material
from ....model.quantities.concentration import Densities, Floats
from ....model.quantities.units import GRAVITY
from ....simulation.simulation import Progress
from .cylinder import CylinderTest
from .misfit import Misfit
from .ranges import PROBES, Parameter, parameter_ranges
from .space import LAWS, Space

MOST_TESTS = 12
LEAST_READINGS = 4
FIT_CELLS = 160

_SEARCH_CELLS, _SAMPLES, _STARTS, _POLISHED = 40, 128, 6, 2
_CURVE_POINTS = 200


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
    coarse, fine = Misfit(tests, space, _SEARCH_CELLS, 1e-3), Misfit(tests, space, FIT_CELLS, 1e-4)

    def stage(misfit: Misfit, start: float, end: float, expected: int) -> None:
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
    stage(fine, 0.3, 1.0, 10 * size * (_POLISHED + 1) + 16 * size * len(PROBES))
    fine.pull *= max(math.sqrt(coarse.squares(found[0]) / (found[0].fun.size - size)), 1.0)
    # The coarse grid blurs a thin bed, so one more descent starts from an ordinary one.
    starts = [*(each.x for each in distinct[:_POLISHED]), space.with_firm_bed(found[0].x, 6.0)]
    polished = sorted((fine.descend(start, 15) for start in starts), key=lambda each: each.cost)
    return _outcome(fine, polished)


def _outcome(misfit: Misfit, optima: list[Any]) -> Fit:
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
    return Fit(material, [bench.test for bench in misfit.benches], curves, parameter_ranges(misfit, optima), stress)
