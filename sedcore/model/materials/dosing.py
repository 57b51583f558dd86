"""How the flocculant dose changes settling: a curve from the dose to a factor on the slip velocity."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Self

import numpy as np
from pydantic import Field

from ...language import N_, gettext
from ..errors import InputError
from ..quantities.concentration import Floats
from ..quantities.values import Dose, between
from ..section import Section

MOST_DOSE_POINTS = 50
LEAST_FACTOR = 0.001
MOST_FACTOR = 100

Factor = Annotated[float, between(LEAST_FACTOR, MOST_FACTOR)]

# Illustrative: a quarter of the settling with no flocculant, normal at 20 g/t, and overdosed past 50 g/t.
DEFAULT_RESPONSE = [
    {"dose": f"{dose} g/t", "factor": factor}
    for dose, factor in ((0, 0.25), (10, 0.65), (20, 1), (35, 1.45), (50, 1.7), (70, 1.45), (100, 0.9))
]


class DosePoint(Section):
    dose: Dose = Field(title=N_("Dose"))
    factor: Factor = Field(title=N_("Settling factor"))


@cache
def _default_points() -> tuple[DosePoint, ...]:
    return tuple(map(DosePoint.from_dict, DEFAULT_RESPONSE))


@dataclass(frozen=True, eq=False)
class DoseCurve:
    """Straight lines between points, level beyond the ends. Doses are kg of flocculant per kg of solids."""

    doses: Floats
    factors: Floats

    @classmethod
    def through(cls, points: Sequence[DosePoint]) -> Self:
        points = points or _default_points()
        if len(points) < 2:
            raise InputError.at(("dose_response",), gettext("A dose-response curve needs at least two points."))
        for index in range(1, len(points)):
            if points[index].dose <= points[index - 1].dose:
                raise InputError.at(
                    ("dose_response", index, "dose"), gettext("Each dose must be above the one before.")
                )
        return cls(np.array([float(point.dose) for point in points]), np.array([point.factor for point in points]))

    def factor(self, dose: float) -> float:
        return float(np.interp(dose, self.doses, self.factors))

    @property
    def optimum(self) -> float:
        return float(self.doses[self.factors.argmax()])

    @property
    def normal(self) -> float:
        """The least dose at which the material settles as its laws say, or as near to that as any does."""
        return self.dose_for(1.0)

    def dose_for(self, factor: float) -> float:
        """The least dose that gives this factor, or comes nearest to it."""
        rising = slice(0, int(self.factors.argmax()) + 1)
        return float(np.interp(factor, np.maximum.accumulate(self.factors[rising]), self.doses[rising]))
