"""The shear yield stress of a slurry, from a vane's table. It is what a pump and a rake work against.

It is not the compressive stress of a material's compression law, which is many times greater.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...language import gettext
from ..errors import Problem
from ..quantities import units
from ..quantities.concentration import Densities, Floats
from ..quantities.values import Concentration, Measure, measured
from ..section import Section

MOST_POINTS = 200
# Closer rows are the same concentration typed twice.
_LEAST_SPACING = 1e-6
_ON_A_ROW = 1e-3
# The steepest table must not overflow where it is extrapolated.
_MOST_LOGARITHM = 60.0

YieldStress = Annotated[Measure, measured(units.STRESS, least=1e-4, most=1e6)]


class YieldPoint(Section):
    concentration: Concentration
    stress: YieldStress


@dataclass(frozen=True, eq=False)
class YieldCurve:
    """Exponential from row to row, and on past the last. Under the first it falls to zero as a power law.

    Concentrations are rising volume fractions, and stresses are in Pa.
    """

    concentrations: Floats
    logarithms: Floats

    @classmethod
    def through(cls, points: Sequence[YieldPoint], densities: Densities) -> Self:
        rows = sorted((point.concentration.fraction(densities), float(point.stress)) for point in points)
        concentrations, stresses = np.array(rows).T
        return cls(concentrations, np.log(stresses))

    @property
    def _slopes(self) -> Floats:
        return np.diff(self.logarithms) / np.diff(self.concentrations)

    def stress(self, concentration: ArrayLike) -> Floats:
        u = np.maximum(np.asarray(concentration, dtype=float), 0.0)
        first, last = self.concentrations[[0, -1]]
        logarithm = np.interp(u, self.concentrations, self.logarithms) + self._slopes[-1] * np.maximum(u - last, 0.0)
        thinning = np.minimum(u / first, 1.0) ** (self._slopes[0] * first)
        stress: Floats = np.exp(np.minimum(logarithm, _MOST_LOGARITHM)) * thinning
        return stress

    def at_rake(self, profiles: Floats, rake_arms: Floats) -> Floats:
        """The mean over the floor, weighted as a torque is: an even stress of this size loads the rake alike."""
        floor = np.flatnonzero(rake_arms)
        mean: Floats = self.stress(profiles[..., floor]) @ rake_arms[floor] / rake_arms.sum()
        return mean

    def is_past(self, concentration: ArrayLike, last_row: bool) -> NDArray[np.bool_]:
        """Whether a slurry is thicker than the last row, or else thinner than the first."""
        u = np.asarray(concentration)
        past = (
            u > self.concentrations[-1] * (1 + _ON_A_ROW) if last_row else u < self.concentrations[0] * (1 - _ON_A_ROW)
        )
        return np.asarray(past & (u > 0))

    def concentration(self, stress: float) -> float:
        """The inverse of `stress`."""
        logarithm = np.log(stress)
        first = self.concentrations[0]
        if logarithm < self.logarithms[0]:
            return float(first * np.exp((logarithm - self.logarithms[0]) / (self._slopes[0] * first)))
        beyond = max(logarithm - self.logarithms[-1], 0.0) / self._slopes[-1]
        return float(np.interp(logarithm, self.logarithms, self.concentrations) + beyond)


def table_problems(points: Sequence[YieldPoint], densities: Densities) -> Iterator[Problem]:
    """The rows may stand in any order."""
    if len(points) == 1:
        yield Problem((), gettext("A curve needs two rows or more."))
    fractions = [point.concentration.fraction(densities) for point in points]
    for row, fraction in enumerate(fractions):
        if not 1e-9 < fraction <= 1:
            yield Problem((row, "concentration"), gettext("This must hold some solids, and some liquid."))
    for thinner, row in pairwise(sorted(range(len(points)), key=fractions.__getitem__)):
        if fractions[row] <= fractions[thinner] * (1 + _LEAST_SPACING):
            cause = gettext("Row {row} has the same concentration. Give their mean in one row.", row=thinner + 1)
            yield Problem((row, "concentration"), cause)
        elif points[row].stress <= points[thinner].stress:
            cause = gettext(
                "Row {row} is thinner, and has {stress}. The stress must rise with the concentration.",
                row=thinner + 1,
                stress=points[thinner].stress.typed,
            )
            yield Problem((row, "stress"), cause)
