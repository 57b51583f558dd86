"""Tests in closed cylinders, for thousands of materials from a few runs of the solver.

In a closed vessel a material's speed only sets the clock. So one run gives the interface against the distance that
it would have fallen unhindered, for any speed and dose. The four other parameters enter through their slopes, which
are taken again wherever the materials have moved.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ....model.quantities.concentration import Floats
from ....model.site.site import Site
from ....model.site.tests import CylinderCurve
from ..lab.bench import Bench
from ..lab.cylinder import CylinderTest
from ..lab.lag import apparent_lag, settling_time
from .pieces import Piece
from .space import GEL, SIGMA0, Draws, K, N, R, Space, velocity

_CELLS = 50
_TOLERANCE = 1e-3
# Unhindered falls, over the start height.
_FALLS = np.concatenate((np.linspace(0.02, 0.9, 23), np.geomspace(1.0, 3e4, 40)))
# In the logarithms of the hindrance, the gel point, the strength and the stiffening.
_STEPS = np.array([0.1, 0.06, 0.4, 0.15])
_COLUMNS = ([N, R], [GEL], [SIGMA0], [K])
# The slopes are kept until the materials have moved by this many steps.
_REFOCUS = 0.5
_LONGEST = 1e10
# A curve's readings share their errors, so only so many count.
_COUNTED = 8
_HEIGHT_ERROR = 0.035
_CLOCK_ERROR = 0.12


def _shape_of(laws: Floats) -> Floats:
    logarithms: Floats = np.log(np.column_stack([laws[:, columns].sum(axis=1) for columns in _COLUMNS]))
    return logarithms


class _Cylinder:
    def __init__(self, test: CylinderTest, space: Space, lag: float = 0.0) -> None:
        self.test = test
        self._space = space
        self._times = settling_time(test.times, lag)
        self._bench = Bench(replace(test, times=np.array([_LONGEST])), space.site.solids, _CELLS, _TOLERANCE)
        self._centre = np.full(_STEPS.size, np.inf)
        self._curves = np.zeros((_STEPS.size + 1, _FALLS.size + 1))

    def focus(self, draws: Draws) -> None:
        laws = Draws(draws.space, draws.points.mean(axis=0, keepdims=True)).lab_laws
        centre = _shape_of(laws)[0]
        if (np.abs(centre - self._centre) < _REFOCUS * _STEPS).all():
            return
        self._centre = centre
        self._curves[0] = self._run(laws)
        for row, (columns, step) in enumerate(zip(_COLUMNS, _STEPS, strict=True), start=1):
            moved = laws.copy()
            moved[:, columns] *= np.exp(step)
            self._curves[row] = (self._run(moved) - self._curves[0]) / step

    def _run(self, laws: Floats) -> Floats:
        """The logarithm of the interface's share of the start height, at no fall and at each of _FALLS."""
        test = self.test
        speed = float(velocity(laws, test.concentration)[0, 0])
        times = _FALLS * min(test.start_height / speed, _LONGEST / _FALLS[-1])
        heights = self._bench.interface(self._space.material(laws[0]), times)
        curve: Floats = np.log(np.append(1.0, heights / test.start_height))
        return curve

    def heights(self, draws: Draws, rows: NDArray[np.intp] | slice = slice(None)) -> Floats:
        test = self.test
        speeds = draws.lab_velocity(np.array([test.concentration]), np.array([test.dose], dtype=float))
        place = np.interp(speeds * self._times[rows] / test.start_height, np.append(0, _FALLS), range(_FALLS.size + 1))
        curves = self._curves[0] + (_shape_of(draws.lab_laws) - self._centre) @ self._curves[1:]
        before = np.minimum(place.astype(int), _FALLS.size - 1)
        earlier, later = (np.take_along_axis(curves, index, axis=1) for index in (before, before + 1))
        heights: Floats = test.start_height * np.exp(np.clip(earlier + (place - before) * (later - earlier), -20, 0))
        return heights


def cylinder_test(curve: CylinderCurve, site: Site) -> CylinderTest:
    concentration = curve.concentration.fraction(site.densities)
    start = float(curve.start_height)
    return CylinderTest(curve.name, curve.seconds, curve.metres, start, concentration, curve.dose, curve.taper)


class SettlingCurve(Piece):
    """One cylinder's interface against time."""

    def __init__(self, space: Space, index: int) -> None:
        test = cylinder_test(space.site.tests.cylinders[index], space.site)
        place = ("tests", "cylinders", index)
        super().__init__("cylinder", place, list(test.times), list(test.heights), [test.dose] * test.times.size)
        self.places = [place] * test.times.size
        self.name = test.name
        self._cylinder = _Cylinder(test, space, apparent_lag(test))
        self._counted = _spread_along(test)
        fall = np.abs(np.gradient(test.heights, test.times)) * test.times
        self._errors = np.hypot(_HEIGHT_ERROR * test.heights + 0.004 * test.start_height, _CLOCK_ERROR * fall)

    @property
    def is_table(self) -> bool:
        return False

    def focus(self, draws: Draws) -> None:
        self._cylinder.focus(draws)

    def modelled(self, draws: Draws) -> Floats:
        return self._cylinder.heights(draws)

    def misses(self, draws: Draws) -> Floats:
        rows = self._counted
        misses: Floats = (self._cylinder.heights(draws, rows) - self.measured[rows]) / self._errors[rows]
        return misses


def _spread_along(test: CylinderTest) -> NDArray[np.intp]:
    """The readings at even steps along the curve, as it is drawn against the logarithm of time."""
    later = np.flatnonzero(test.times > 0)
    times = np.log(test.times[later])
    along = (times - times[0]) / (np.ptp(times) or 1) - np.minimum.accumulate(test.heights[later]) / test.start_height
    nearest: NDArray[np.intp] = np.abs(along[:, None] - np.linspace(along[0], along[-1], _COUNTED)).argmin(axis=0)
    return later[np.unique(nearest)]


class ResidenceTimes(Piece):
    """The solids of a cylinder are all under its interface, so their mean concentration gives its height."""

    error = _HEIGHT_ERROR

    def __init__(self, space: Space) -> None:
        densities = space.site.densities
        rows = space.site.tests.residence
        fractions = [row.underflow_concentration.fraction(densities) for row in rows]
        times = [row.time for row in rows]
        super().__init__("residence", ("tests", "residence"), times, fractions, [row.dose for row in rows])
        starts = defaultdict(list)
        for index, row in enumerate(rows):
            starts[float(row.start_height), row.start_concentration.fraction(densities), row.dose].append(index)
        self._cylinders: Sequence[tuple[list[int], _Cylinder]] = [
            (indices, _Cylinder(CylinderTest("", self.x[indices], np.zeros(0), *start), space))
            for start, indices in starts.items()
        ]

    def focus(self, draws: Draws) -> None:
        for _, cylinder in self._cylinders:
            cylinder.focus(draws)

    def modelled(self, draws: Draws) -> Floats:
        found = np.empty((len(draws.points), self.x.size))
        for indices, cylinder in self._cylinders:
            found[:, indices] = cylinder.test.concentration * cylinder.test.start_height / cylinder.heights(draws)
        return found
