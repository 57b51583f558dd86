"""Compression laws: the effective solids stress in Pa, which is zero up to the gel point."""

from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from ...language import N_, gettext
from ..errors import InputError
from ..quantities import units
from ..quantities.concentration import Densities, Floats
from ..quantities.values import Concentration, Measure, Stress, between, measured
from ..section import Law

Exponent = Annotated[float, between(0.01, 50)]
_STRESS_PER_CONCENTRATION = units.Dimension(N_("a stress per concentration"), "m2/s2", "0.2 m2/s2")
Slope = Annotated[Measure, measured(_STRESS_PER_CONCENTRATION, units.STRESS, least=1e-9, most=1e12)]


class CompressionLaw(Law):
    registry: ClassVar[dict[str, Any]] = {}

    gel_point: Concentration = Field(title=N_("Gel point"))

    def stress(self, u: Floats, densities: Densities) -> Floats:
        """The stress for u at or above the gel point."""
        raise NotImplementedError

    def check(self, densities: Densities) -> None:
        """Raise InputError if the parameters contradict each other."""


class PowerStress(CompressionLaw):
    title = N_("Power")
    formula = N_("stress = sigma0 · ((u/gel point)^k − 1)")
    example: ClassVar = {"gel_point": 0.2, "sigma0": "150 Pa", "k": 6}
    scale_keys = ("sigma0",)

    law: str = "power"
    sigma0: Stress = Field(title=N_("Stress scale"))
    k: Exponent = Field(title=N_("Stress exponent"))

    def stress(self, u: Floats, densities: Densities) -> Floats:
        return self.sigma0 * ((u / self.gel_point.fraction(densities)) ** self.k - 1)


class ExponentialStress(CompressionLaw):
    title = N_("Exponential")
    formula = N_("stress = sigma0 · (exp(k·u) − exp(k·gel point))")
    example: ClassVar = {"gel_point": 0.2, "sigma0": "5.35 Pa", "k": 17.9}
    scale_keys = ("sigma0",)

    law: str = "exponential"
    sigma0: Stress = Field(title=N_("Stress scale"))
    k: Annotated[float, between(0.01, 5000)] = Field(title=N_("Stress exponent"))

    def stress(self, u: Floats, densities: Densities) -> Floats:
        stress: Floats = self.sigma0 * (np.exp(self.k * u) - np.exp(self.k * self.gel_point.fraction(densities)))
        return stress


class LogarithmicStress(CompressionLaw):
    title = N_("Logarithmic")
    formula = N_("stress = alpha · ln(1 + (u − gel point)/beta)")
    example: ClassVar = {"gel_point": "6 g/L", "alpha": "4 Pa", "beta": "4 g/L"}
    scale_keys = ("alpha",)

    law: str = "logarithmic"
    alpha: Stress = Field(title=N_("Stress scale"))
    beta: Concentration = Field(title=N_("Concentration scale"))

    def stress(self, u: Floats, densities: Densities) -> Floats:
        return self.alpha * np.log1p((u - self.gel_point.fraction(densities)) / self.beta.fraction(densities))

    def check(self, densities: Densities) -> None:
        if self.beta.fraction(densities) <= 0:
            raise InputError.at(("beta",), gettext("beta must be above zero."))


class JumpingPowerStress(CompressionLaw):
    """The talc law of Bürger and Karlsen (2001, 4.2.2). As there, the jump at the gel point adds no diffusion."""

    title = N_("Power with a jump")
    formula = N_("stress = sigma0 · u^k above the gel point")
    example: ClassVar = {"gel_point": 0.04, "sigma0": "2.1379e7 Pa", "k": 7}
    scale_keys = ("sigma0",)

    law: str = "power-jump"
    sigma0: Stress = Field(title=N_("Stress scale"))
    k: Exponent = Field(title=N_("Stress exponent"))

    def stress(self, u: Floats, densities: Densities) -> Floats:
        return self.sigma0 * u**self.k


class LinearStress(CompressionLaw):
    """The slope is in m²/s² against the mass concentration, as papers on sludge give it, or in Pa against u."""

    title = N_("Linear")
    formula = N_("stress = alpha · (X − gel point)")
    example: ClassVar = {"gel_point": "5 g/L", "alpha": "0.2 m2/s2"}
    scale_keys = ("alpha",)

    law: str = "linear"
    alpha: Slope = Field(title=N_("Stress slope"))

    def stress(self, u: Floats, densities: Densities) -> Floats:
        per_fraction = self.alpha * (1.0 if self.alpha.dimension is units.STRESS else densities.solids)
        return per_fraction * (u - self.gel_point.fraction(densities))
