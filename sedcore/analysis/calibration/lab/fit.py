"""Fits the settling and compression laws to cylinder tests, with no starting values from the user."""

import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ....language import gettext, paragraph
from ....model.errors import InputError, shorten, suggest
from ....model.materials.material import Material
from ....model.public import public
from ....model.quantities.units import GRAVITY
from ....simulation.simulation import Progress
from ..descent import load_scipy
from .cylinder import CylinderTests, check_tests
from .misfit import Misfit
from .outcome import Curve, CylinderFit
from .ranges import PROBES, parameter_ranges
from .space import LAWS, SearchSpace

_SEARCH_CELLS = 40
_FIT_CELLS = 160
# So many materials are scattered, so many of the best descend on the coarse grid, and so many on the fine one.
_SAMPLES = 128
_STARTS = 6
_POLISHED = 2
_CURVE_POINTS = 200


@public
def fit_cylinder_tests(
    tests: CylinderTests, law: str = "richardson-zaki", *, progress: Progress | None = None
) -> CylinderFit:
    """Fit a settling law, a power law of compression and any dose response to cylinder tests.

    It needs no starting values. Trial materials are scattered over a wide range; the best descend on a coarse grid,
    and finish on a fine one. This takes several seconds.

    Parameters
    ----------
    tests : CylinderTests
        From `read_cylinder_tests`: up to 12 tests, each with four readings or more after time zero.
    law : {"richardson-zaki", "vesilind"}
        The settling law.
    progress : callable, optional
        Gets the share done, and may raise to interrupt.

    Returns
    -------
    CylinderFit
        The `material`, its `parameters` in SI with their 95 % ranges, and the `rms` error in m.

    References
    ----------
    The unit areas of the summary follow Talmage and Fitch (1955), and Coe and Clevenger (1916).

    Examples
    --------
    >>> import sedcore
    >>> tests = sedcore.read_cylinder_tests("jar.csv", solids_density=2.7, concentration="220 g/L")
    >>> fit = sedcore.fit_cylinder_tests(tests)
    >>> sedcore.preset("tailings-steady").replace({"material": fit.material}).material.label
    'lab-fitted'
    """
    if law not in LAWS:
        cause = gettext('"{law}" cannot be fitted.', law=shorten(law))
        raise InputError.at(("law",), paragraph(cause, suggest(law, LAWS)))
    check_tests(tests.tests)
    report = progress or (lambda share: None)
    load_scipy(report, "scipy.integrate", "scipy.interpolate", "scipy.stats")
    space = SearchSpace(tests.tests, tests.densities, law)
    size = space.typical.size
    searching = _stage(report, 0.0, 0.3, _SAMPLES + 12 * size * _STARTS)
    coarse = Misfit(tests.tests, space, _SEARCH_CELLS, 1e-3, searching)
    found = _search(coarse)
    distinct = [
        each for i, each in enumerate(found) if all(np.abs(each.x - other.x).max() > 0.2 for other in found[:i])
    ]
    polishing = _stage(report, 0.3, 1.0, 10 * size * (_POLISHED + 1) + 16 * size * len(PROBES))
    fine = Misfit(tests.tests, space, _FIT_CELLS, 1e-4, polishing)
    fine.pull *= max(math.sqrt(coarse.squares(found[0]) / (found[0].fun.size - size)), 1.0)
    # The coarse grid blurs a thin bed, so one more descent starts from an ordinary one.
    starts = [*(each.x for each in distinct[:_POLISHED]), space.with_firm_bed(found[0].x, 6.0)]
    polished = sorted((fine.descend(start, 15) for start in starts), key=lambda each: each.cost)
    return _outcome(fine, polished)


def _stage(progress: Progress, start: float, end: float, expected_trials: int) -> Callable[[], None]:
    """What to call at each trial of a stage that takes the fit from one share done to another."""
    trials = itertools.count()
    return lambda: progress(start + (end - start) * min(next(trials) / expected_trials, 1.0))


def _search(misfit: Misfit) -> list[Any]:
    """The optima that the best of the scattered materials lead to, the best first."""
    from scipy.stats import qmc

    space = misfit.space
    trials = qmc.scale(qmc.Sobol(space.typical.size, rng=0).random(_SAMPLES), space.box_low, space.box_high)
    ranked = trials[np.argsort([np.sum(misfit(trial) ** 2) for trial in trials])]
    return sorted((misfit.descend(start, 18) for start in ranked[:_STARTS]), key=lambda each: each.cost)


def _outcome(misfit: Misfit, optima: list[Any]) -> CylinderFit:
    space = misfit.space
    best = optima[0].x
    response = space.dose_response(best)
    material = Material.from_dict(space.document(best, 5) | ({"dose_response": response} if response else {}))
    curves = []
    depths = []
    for bench in misfit.benches:
        test = bench.test
        factor = space.factor(best, test.dose)
        times = np.linspace(0, 1, _CURVE_POINTS) ** 2 * test.times[-1]
        at_readings = bench.interface(material, test.times, factor)
        curves.append(Curve(at_readings, times, bench.interface(material, times, factor), factor))
        depths.append(bench.solids_depth(material, factor))
    stress = space.densities.difference * GRAVITY * max(depths)
    tests = [bench.test for bench in misfit.benches]
    return CylinderFit(material, tests, curves, parameter_ranges(misfit, optima), stress)
