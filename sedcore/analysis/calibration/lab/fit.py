"""Fits the settling and compression laws to cylinder tests, with no starting values from the user."""

import itertools
import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from ....language import gettext, paragraph
from ....model.errors import InputError, shorten, suggest
from ....model.public import public
from ....model.quantities.concentration import Floats
from ....model.quantities.units import GRAVITY
from ....simulation.simulation import Progress
from ..descent import load_scipy
from ..draws import MEMBERS
from .cylinder import CylinderTests, check_tests
from .lag import LEAST_SHORTFALL, apparent_lag, initial_rate, settling_time
from .laws import LAWS, STRESS_LAWS
from .members import TRIALS_EACH, plant_members
from .misfit import LEAST_RATE_SCATTER, Misfit
from .outcome import Curve, CylinderFit
from .ranges import PROBES, Optimum, parameter_ranges, rivals_of
from .space import SearchSpace, lag_key

_SEARCH_CELLS = 40
_FIT_CELLS = 160
# So many materials are scattered, so many of the best descend on the coarse grid, and so many on the fine one.
_SAMPLES = 128
_STARTS = 6
_POLISHED = 2
_CURVE_POINTS = 200
_USUAL_RATE_SCATTER = 0.1
_LAG_STANDARD_ERRORS = 3.0


@public
def fit_cylinder_tests(
    tests: CylinderTests, law: str = "richardson-zaki", *, progress: Progress | None = None, stress_law: str = "power"
) -> CylinderFit:
    """Fit a settling law, a compression law and any dose response to cylinder tests and settling rates.

    It needs no starting values. Trial materials are scattered over a wide range; the best descend on a coarse grid,
    and finish on a fine one. This takes several seconds. A test that starts slowly gets a lag. Rates alone say
    nothing of compression, so their material has no compression law.

    Parameters
    ----------
    tests : CylinderTests
        From `read_cylinder_tests`: up to 12 tests, each with four readings or more after time zero, and any rates.
    law : {"richardson-zaki", "vesilind", "rational"}
        The settling law.
    progress : callable, optional
        Gets the share done, and may raise to interrupt.
    stress_law : {"power", "linear"}
        The compression law.

    Returns
    -------
    CylinderFit
        The `material` with its `members`, its `parameters` in SI with their 95 % ranges, and the `rms` error in m.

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
    for key, name, known in (("law", law, LAWS), ("stress_law", stress_law, STRESS_LAWS)):
        if name not in known:
            cause = gettext('"{law}" cannot be fitted.', law=shorten(name))
            raise InputError.at((key,), paragraph(cause, suggest(name, known)))
    check_tests(tests, law)
    report = progress or (lambda share: None)
    load_scipy(report, "scipy.integrate", "scipy.interpolate", "scipy.stats")
    misfit, best, rivals = best_fits(tests, law, stress_law, report)
    return _outcome(misfit, best, rivals)


def best_fits(tests: CylinderTests, law: str, stress_law: str, progress: Progress) -> tuple[Misfit, Optimum, list[Any]]:
    """The misfit on the fine grid, its optimum, and the ends of other descents that fit as well."""
    lagging = [index for index, test in enumerate(tests.tests) if apparent_lag(test)]
    space = SearchSpace(tests, law, stress_law, lagging)
    size = space.typical.size
    rate_scatter = _rate_scatter(tests, law) if tests.tests and tests.rates else None
    coarse = Misfit(space, _SEARCH_CELLS, 1e-3, _stage(progress, 0.0, 0.3, _SAMPLES + 12 * size * _STARTS))
    coarse.weigh(1.0, rate_scatter)
    found = _search(coarse)
    distinct = [
        each for i, each in enumerate(found) if all(np.abs(each.x - other.x).max() > 0.2 for other in found[:i])
    ]
    expected_trials = 10 * size * (_POLISHED + 1) + 16 * size * len(PROBES) + TRIALS_EACH * MEMBERS
    polishing = _stage(progress, 0.3, 1.0, expected_trials)
    fine = Misfit(space, _FIT_CELLS, 1e-4, polishing)
    scatter = coarse.scatter(found[0])
    fine.weigh(scatter, rate_scatter)
    starts = [each.x for each in distinct[:_POLISHED]]
    if space.stress_law:
        # The coarse grid blurs a thin bed, so one more descent starts from an ordinary one.
        starts.append(space.with_firm_bed(found[0].x, 6.0))
    optima = _descents(fine, starts)
    best = Optimum(fine, optima[0])
    if (proven := _proven_lags(space, best)) != lagging:
        plainer = SearchSpace(tests, law, stress_law, proven)
        fine = Misfit(plainer, _FIT_CELLS, 1e-4, polishing)
        fine.weigh(scatter, rate_scatter)
        optima = _descents(fine, [plainer.point(space.values(best.point))])
        best = Optimum(fine, optima[0])
    return fine, best, rivals_of(best, fine, optima)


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
    return _descents(misfit, ranked[:_STARTS], 18)


def _descents(misfit: Misfit, starts: Iterable[Floats], most_steps: int = 15) -> list[Any]:
    return sorted((misfit.descend(start, most_steps) for start in starts), key=lambda each: each.cost)


def _rate_scatter(tests: CylinderTests, law: str) -> float:
    """How far the rates scatter about a law of their own, in e-folds. The usual scatter counts as two more rows."""
    space = SearchSpace(replace(tests, tests=()), law, "")
    misfit = Misfit(space, 0, 0.0, lambda: None)
    squares = misfit.squares(misfit.descend(space.typical, 50)) / misfit.rate_weight**2
    freedom = max(len(tests.rates) - space.typical.size, 0)
    return max(math.sqrt((squares + 2 * _USUAL_RATE_SCATTER**2) / (freedom + 2)), LEAST_RATE_SCATTER)


def _proven_lags(space: SearchSpace, best: Optimum) -> list[int]:
    """The tests whose lag is too long to be noise in the readings, or a slip in the height at the start."""
    proven = []
    for index in space.lagging:
        test = space.evidence.tests[index]
        place = space.names.index(lag_key(index))
        relative_error = math.sqrt(best.covariance[place, place])
        shortfall = space.lag(best.point, index)[0] * initial_rate(test) / test.start_height
        if relative_error * _LAG_STANDARD_ERRORS < 1 and shortfall > LEAST_SHORTFALL:
            proven.append(index)
    return proven


def _outcome(misfit: Misfit, best: Optimum, rivals: list[Any]) -> CylinderFit:
    space = misfit.space
    material = space.material(best.point)
    curves = []
    depths = []
    for index, bench in enumerate(misfit.benches):
        test = bench.test
        factor = space.factor(best.point, test.dose)
        lag = space.lag(best.point, index)
        times = np.linspace(0, 1, _CURVE_POINTS) ** 2 * test.times[-1]
        at_readings, line = (bench.interface(material, settling_time(at, *lag), factor) for at in (test.times, times))
        curves.append(Curve(at_readings, times, line, factor, *lag))
        depths.append(bench.solids_depth(material, factor))
    return CylinderFit(
        material=material.with_ensemble(plant_members(misfit, best, rivals)),
        tests=list(space.evidence.tests),
        curves=curves,
        parameters=parameter_ranges(misfit, best, rivals),
        greatest_stress=space.densities.difference * GRAVITY * max(depths, default=0.0),
        rates=list(space.evidence.rates),
    )
