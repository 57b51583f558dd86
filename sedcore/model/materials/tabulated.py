"""Laws given as measured points, joined by curves that add no peak or dip of their own.

Both are shape-preserving cubics (PCHIP). The flux is one in u. With σ₁ the first row's stress, the stress is one in
log(σ + σ₁) against log u.
"""

from collections.abc import Sequence
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field, field_validator

from ...language import N_, gettext
from ..errors import InputError
from ..quantities.concentration import Densities, Floats
from ..quantities.values import Concentration, Speed, Stress
from ..section import Section
from .compression import CompressionLaw
from .settling import PackedLaw

MOST_POINTS = 200
COMPRESSIVE = "compressive"
SHEAR = "shear"
UNSTATED = "unstated"
# Closer rows are the same concentration typed twice, and would make the curve a cliff.
_LEAST_SPACING = 1e-6


class Point(Section):
    concentration: Concentration = Field(title=N_("Concentration"))


class VelocityPoint(Point):
    velocity: Speed = Field(title=N_("Settling velocity"))


class StressPoint(Point):
    stress: Stress = Field(title=N_("Stress"))


def fractions(points: Sequence[Point], densities: Densities) -> list[float]:
    return [point.concentration.fraction(densities) for point in points]


def _check_rows(points: Sequence[Point], densities: Densities) -> None:
    if not 1 <= len(points) <= MOST_POINTS:
        cause = gettext(
            "The table has {rows} rows; it needs from 1 to {most}.", rows=f"{len(points):,}", most=MOST_POINTS
        )
        raise InputError.at(("points",), cause)
    u = fractions(points, densities)
    for row in range(1, len(u)):
        if u[row] <= u[row - 1] * (1 + _LEAST_SPACING):
            cause = gettext("This is not above the row before. Rows go from dilute to thick.")
            raise InputError.at(("points", row, "concentration"), cause)


def check_velocities(points: Sequence[VelocityPoint], densities: Densities, end: float, too_thick: str) -> None:
    """Raise InputError unless the rows rise and stay below `end`. `too_thick` is the message if they do not."""
    _check_rows(points, densities)
    for row, u in enumerate(fractions(points, densities)):
        place = ("points", row, "concentration")
        if 0 < u < 1e-9:
            raise InputError.at(place, gettext("This is too small. Write 0 for the free settling velocity."))
        if u * (1 + _LEAST_SPACING) >= end:
            raise InputError.at(place, too_thick)


def flux_through(points: Sequence[VelocityPoint], end: tuple[float, float], u: Floats, densities: Densities) -> Floats:
    """A shape-preserving cubic from the origin through the points' fluxes to `end`, a concentration and a flux."""
    # Imported here, as it would double the start-up time of every run that has no table.
    from scipy.interpolate import CubicHermiteSpline, PchipInterpolator

    given = dict(zip(fractions(points, densities), (point.velocity for point in points), strict=True))
    knots, fluxes = np.array([(0.0, 0.0), *((at, at * velocity) for at, velocity in given.items() if at > 0), end]).T
    slopes = PchipInterpolator(knots, fluxes)(knots, 1)
    slopes[0] = given.get(0.0, slopes[0])
    flux: Floats = np.maximum(CubicHermiteSpline(knots, fluxes, slopes)(np.minimum(u, knots[-1])), 0.0)
    return flux


class TabulatedFlux(PackedLaw):
    """Measured settling velocities. A row at concentration 0 sets the free settling velocity."""

    title = N_("Table of velocities")
    formula = N_("flux = a shape-preserving curve through concentration · velocity, falling to zero at u_max")
    example: ClassVar = {
        "u_max": 0.6,
        "points": [
            {"concentration": 0.02, "velocity": "3.9 mm/s"},
            {"concentration": 0.08, "velocity": "1.8 mm/s"},
            {"concentration": 0.15, "velocity": "0.7 mm/s"},
            {"concentration": 0.25, "velocity": "0.16 mm/s"},
            {"concentration": 0.4, "velocity": "0.011 mm/s"},
        ],
    }

    law: str = "table"
    u_max: Concentration = Field(title=N_("Packing limit"))
    points: tuple[VelocityPoint, ...] = Field(title=N_("Measured velocities"))

    def flux(self, u: Floats, densities: Densities) -> Floats:
        return flux_through(self.points, (self.packing_limit(densities), 0.0), u, densities)

    def kinks(self, densities: Densities) -> list[float]:
        return fractions(self.points, densities)

    def check(self, densities: Densities) -> None:
        super().check(densities)
        too_thick = gettext("This must be below the packing limit ({limit}).", limit=self.packing_text)
        check_velocities(self.points, densities, self.packing_limit(densities), too_thick)


class TabulatedStress(CompressionLaw):
    """Measured stresses above the gel point. Past the last row, the stress goes on as a power law."""

    title = N_("Table of stresses")
    formula = N_("stress = a rising curve from zero at the gel point through the points, then a power law")
    example: ClassVar = {
        "gel_point": 0.2,
        "points": [
            {"concentration": 0.25, "stress": "420 Pa"},
            {"concentration": 0.3, "stress": "1.6 kPa"},
            {"concentration": 0.4, "stress": "9.5 kPa"},
        ],
    }

    law: str = "table"
    points: tuple[StressPoint, ...] = Field(title=N_("Measured stresses"))
    # Only a compressive stress is valid. The editor holds a table unstated until the user has answered.
    measured: Literal["compressive", "shear", "unstated"] | None = None

    @field_validator("measured")
    @classmethod
    def _check_measured(cls, measured: str | None) -> str | None:
        if measured == UNSTATED:
            raise ValueError(
                gettext(
                    "Which stress is this? A vendor's yield stress is nearly always a vane's. "
                    "The compressive stress comes from a centrifuge or a filtration test, and is many times greater."
                )
            )
        if measured == SHEAR:
            raise ValueError(gettext("A vane's table is no compression law. Give it as equipment.yield_stress."))
        return measured

    def stress(self, u: Floats, densities: Densities) -> Floats:
        from scipy.interpolate import PchipInterpolator

        # Stresses span decades, and are nearly straight on logarithmic axes. The first one offsets the zero.
        offset = float(self.points[0].stress)
        knots = np.log([self.gel_point.fraction(densities), *fractions(self.points, densities)])
        levels = np.log1p([0.0, *(point.stress / offset for point in self.points)])
        last_exponent = (levels[-1] - levels[-2]) / (knots[-1] - knots[-2])
        at = np.log(u)
        level = PchipInterpolator(knots, levels)(np.minimum(at, knots[-1]))
        stress: Floats = offset * np.expm1(level + last_exponent * np.maximum(at - knots[-1], 0))
        return stress

    def check(self, densities: Densities) -> None:
        _check_rows(self.points, densities)
        gel_point = self.gel_point.fraction(densities)
        if fractions(self.points, densities)[0] <= gel_point * (1 + _LEAST_SPACING):
            cause = gettext(
                "This must be above the gel point ({gel_point}), where the stress is zero.",
                gel_point=self.gel_point.typed,
            )
            raise InputError.at(("points", 0, "concentration"), cause)
        for row in range(1, len(self.points)):
            if self.points[row].stress <= self.points[row - 1].stress:
                cause = gettext("This is not above the row before. The stress must rise with the concentration.")
                raise InputError.at(("points", row, "stress"), cause)
