"""Settling laws that the papers fitted to particular materials."""

from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

from ...language import N_, gettext
from ..errors import InputError
from ..quantities import units
from ..quantities.concentration import Densities, Floats
from ..quantities.values import Concentration, Measure, Speed, between, measured
from .settling import PackedLaw
from .tabulated import VelocityPoint, check_velocities, flux_through, fractions

_PERMEABILITY = units.Dimension(units.AREA.name, "m2", "2.4e-13 m2")
Permeability = Annotated[Measure, measured(_PERMEABILITY, least=1e-22, most=1e-4)]
Viscosity = Annotated[Measure, measured(units.VISCOSITY, least=1e-6, most=1e3)]


class KozenyTalc(PackedLaw):
    """The talc flux of Bürger and Karlsen (2001, 4.2.2): a parabola, then a Kozeny law with a pole at b1/b2."""

    title = N_("Talc (Kozeny)")
    formula = N_("flux = v0 · (1 − u)³/(b1 − b2·u) above u = (3·b1 − b2)/(2·b2), and a parabola that meets it below")
    example: ClassVar = {"v0": "4.4e-6 m/s", "b1": 12, "b2": 32.5, "u_max": 0.35}
    scale_keys = ("v0",)

    law: str = "talc"
    u_max: Concentration = Field(title=N_("Packing limit"))
    v0: Speed = Field(title=N_("Velocity scale"))
    b1: Annotated[float, between(1e-3, 1e4)] = Field(title=N_("Kozeny constant"))
    b2: Annotated[float, between(1e-3, 1e4)] = Field(title=N_("Kozeny slope"))

    @property
    def join(self) -> float:
        """The concentration at which the Kozeny law is level."""
        return (3 * self.b1 - self.b2) / (2 * self.b2)

    def flux(self, u: Floats, densities: Densities) -> Floats:
        # A parabola through the origin matches the value and the zero slope at the join if its vertex lies there.
        thick = np.maximum(u, self.join)
        share = np.minimum(u / self.join, 1)
        flux: Floats = self.v0 * (1 - thick) ** 3 / (self.b1 - self.b2 * thick) * share * (2 - share)
        return flux

    def kinks(self, densities: Densities) -> list[float]:
        return [self.join]

    def check(self, densities: Densities) -> None:
        super().check(densities)
        if not self.b1 < self.b2 < 3 * self.b1:
            cause = gettext(
                "b2 must lie between b1 and 3·b1 ({least} and {most}), or the two pieces cannot join.",
                least=f"{self.b1:g}",
                most=f"{3 * self.b1:g}",
            )
            raise InputError.at(("b2",), cause)
        if self.packing_limit(densities) > (pole := self.b1 / self.b2) * (1 - 1e-6):
            cause = gettext(
                "The packing limit must be below b1/b2 ({pole} v/v), where this flux becomes infinite.",
                pole=f"{pole:.4g}",
            )
            raise InputError.at(("u_max",), cause)


class TillerLeu(PackedLaw):
    """Measured velocities joined to the permeability of Tiller and Leu, as in Bürger et al. (2001, 5.2.1)."""

    title = N_("Tiller-Leu permeability")
    formula = N_("velocity = permeability · (u/gel point)^(−delta/beta) · Δρ·g·u/viscosity, and the points below that")
    example: ClassVar = {
        "gel_point": 0.14,
        "permeability": "2.4e-13 m2",
        "beta": 0.12,
        "delta": 0.5196,
        "points": [
            {"concentration": 0.007, "velocity": "0.371 mm/s"},
            {"concentration": 0.013, "velocity": "0.192 mm/s"},
        ],
    }

    law: str = "tiller-leu"
    gel_point: Concentration = Field(title=N_("Gel point"))
    permeability: Permeability = Field(title=N_("Permeability at the gel point"))
    beta: Annotated[float, between(0.01, 10)] = Field(title=N_("Compressibility exponent"))
    delta: Annotated[float, between(0.01, 10)] = Field(title=N_("Permeability exponent"))
    viscosity: Viscosity = Field(Measure.parse("1 mPa*s", units.VISCOSITY), title=N_("Liquid viscosity"))
    points: tuple[VelocityPoint, ...] = Field(title=N_("Velocities below the gel point"))

    def flux(self, u: Floats, densities: Densities) -> Floats:
        gel_point = self.gel_point.fraction(densities)
        at_gel_point = self.permeability * densities.difference * units.GRAVITY * gel_point**2 / self.viscosity
        in_bed = at_gel_point * np.maximum(u / gel_point, 1) ** (2 - self.delta / self.beta)
        return np.where(u < gel_point, flux_through(self.points, (gel_point, at_gel_point), u, densities), in_bed)

    def kinks(self, densities: Densities) -> list[float]:
        return [*fractions(self.points, densities), self.gel_point.fraction(densities)]

    def check(self, densities: Densities) -> None:
        super().check(densities)
        gel_point = self.gel_point.fraction(densities)
        u_max = self.packing_limit(densities)
        if not 1e-6 <= gel_point < u_max:
            cause = gettext(
                "The gel point must be above zero and below the packing limit ({limit}).", limit=self.packing_text
            )
            raise InputError.at(("gel_point",), cause)
        if self.delta <= self.beta:
            raise InputError.at(
                ("delta",), gettext("delta must be greater than beta, or thicker slurry settles no slower.")
            )
        too_thick = gettext("This must be below the gel point ({gel_point}).", gel_point=self.gel_point.typed)
        check_velocities(self.points, densities, gel_point, too_thick)
