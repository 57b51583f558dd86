"""Hindered-settling laws: the batch flux b(u) in m/s, counted downward. u is the solids volume fraction."""

import math
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from ...language import N_, gettext
from ..errors import InputError
from ..quantities.concentration import Densities, Floats
from ..quantities.values import Concentration, SpecificVolume, Speed, between
from ..section import Law

ALL_SOLIDS = Concentration.parse(1)

# An exponential law never reaches zero; after this many e-folds nothing settles any more.
_E_FOLDS_IN_RANGE = 30.0


class SettlingLaw(Law):
    registry: ClassVar[dict[str, Any]] = {}

    def flux(self, u: Floats, densities: Densities) -> Floats:
        """b(u) for u from 0 to the packing limit."""
        raise NotImplementedError

    def packing_limit(self, densities: Densities) -> float:
        """u_max, the greatest concentration that the solids can reach."""
        return 1.0

    @property
    def packing_text(self) -> str:
        """The packing limit for a message, as it was typed."""
        return gettext("100 % solids")

    def range_end(self, densities: Densities) -> float:
        """The concentration beyond which the law says nothing."""
        return self.packing_limit(densities)

    def tail_start(self, densities: Densities) -> float:
        """The concentration beyond which a chart need not follow a flux that is slow to vanish."""
        return self.range_end(densities)

    def kinks(self, densities: Densities) -> list[float]:
        """Concentrations at which b(u) changes formula."""
        return []

    def check(self, densities: Densities) -> None:
        """Raise InputError if the parameters contradict each other."""


class PackedLaw(SettlingLaw):
    u_max: Concentration = Field(ALL_SOLIDS, title=N_("Packing limit"))

    def packing_limit(self, densities: Densities) -> float:
        return self.u_max.fraction(densities)

    @property
    def packing_text(self) -> str:
        return str(self.u_max.typed) if "u_max" in self.model_fields_set else super().packing_text

    def check(self, densities: Densities) -> None:
        if self.packing_limit(densities) < 1e-6:
            raise InputError.at(("u_max",), gettext("The packing limit must be above zero."))


class RichardsonZaki(PackedLaw):
    """Richardson and Zaki's law, with a packing limit."""

    title = N_("Richardson-Zaki")
    formula = N_("velocity = v0 · (1 − u/u_max)^n")
    example: ClassVar = {"v0": "5 mm/s", "n": 12}
    scale_keys = ("v0",)

    law: str = "richardson-zaki"
    v0: Speed = Field(title=N_("Free settling velocity"))
    n: Annotated[float, between(0.1, 500)] = Field(title=N_("Hindrance exponent"))

    def flux(self, u: Floats, densities: Densities) -> Floats:
        return self.v0 * u * np.maximum(1 - u / self.packing_limit(densities), 0) ** self.n


class ShiftedExponential(PackedLaw):
    """The flux of Bürger, Careaga and Diehl: an exponential shifted to vanish at the packing limit."""

    title = N_("Shifted exponential")
    formula = N_("velocity = v0 · (exp(−r·u) − exp(−r·u_max))")
    example: ClassVar = {"v0": "1 mm/s", "r": 4}
    scale_keys = ("v0",)

    law: str = "shifted-exponential"
    v0: Speed = Field(title=N_("Velocity scale"))
    r: Annotated[float, between(1e-3, 1e4)] = Field(title=N_("Hindrance coefficient"))

    def flux(self, u: Floats, densities: Densities) -> Floats:
        return self.v0 * u * (np.exp(-self.r * u) - math.exp(-self.r * self.packing_limit(densities)))


class ExponentialLaw(SettlingLaw):
    """Laws for activated sludge, whose velocity falls exponentially with the mass concentration X."""

    def coefficients(self) -> tuple[float, float]:
        """v0 in m/s and r in m³/kg."""
        raise NotImplementedError

    def flux(self, u: Floats, densities: Densities) -> Floats:
        v0, r = self.coefficients()
        return v0 * u * np.exp(-r * densities.solids * u)

    def range_end(self, densities: Densities) -> float:
        return min(1.0, _E_FOLDS_IN_RANGE / (self.coefficients()[1] * densities.solids))


class Vesilind(ExponentialLaw):
    title = N_("Vesilind")
    formula = N_("velocity = v0 · exp(−r·X)")
    example: ClassVar = {"v0": "3.47 m/h", "r": "0.37 m3/kg"}
    scale_keys = ("v0",)

    law: str = "vesilind"
    v0: Speed = Field(title=N_("Free settling velocity"))
    r: SpecificVolume = Field(title=N_("Hindrance coefficient"))

    def coefficients(self) -> tuple[float, float]:
        return self.v0, self.r


class VesilindFromSvi(ExponentialLaw):
    """Vesilind's law from the unstirred sludge volume index, with the coefficients of ORNL's AMO-Tools-Suite."""

    title = N_("Vesilind from SVI")
    formula = N_("v0 = 14.9 · exp(−0.0037·SVI) m/h, r = 0.261 + 0.0017·SVI L/g")
    example: ClassVar = {"svi": "150 mL/g"}

    law: str = "vesilind-svi"
    svi: SpecificVolume = Field(title=N_("Sludge volume index"))

    def coefficients(self) -> tuple[float, float]:
        millilitres_per_gram = self.svi * 1000
        return 14.9 / 3600 * math.exp(-0.0037 * millilitres_per_gram), 0.261 + 0.0017 * millilitres_per_gram

    def check(self, densities: Densities) -> None:
        if not 0.01 <= self.svi <= 1:
            cause = gettext('"{value}" is outside the range 10 to 1000 mL/g.', value=self.svi.typed)
            raise InputError.at(("svi",), cause)


class Takacs(ExponentialLaw):
    """The double exponential of Takács, Patry and Nolasco (1991), with a fixed non-settling concentration."""

    title = N_("Takács")
    formula = N_("velocity = min(v_max, v0 · (exp(−rh·X*) − exp(−rp·X*))), X* = X − x_min")
    example: ClassVar = {"v0": "474 m/d", "v_max": "250 m/d", "rh": "0.576 m3/kg", "rp": "2.86 m3/kg"}
    scale_keys = ("v0", "v_max")

    law: str = "takacs"
    v0: Speed = Field(title=N_("Velocity scale"))
    v_max: Speed = Field(title=N_("Greatest velocity"))
    rh: SpecificVolume = Field(title=N_("Hindered-zone coefficient"))
    rp: SpecificVolume = Field(title=N_("Dilute-zone coefficient"))
    x_min: Concentration = Field(Concentration.parse("0 mg/L"), title=N_("Non-settling solids"))

    def coefficients(self) -> tuple[float, float]:
        return self.v0, self.rh

    def flux(self, u: Floats, densities: Densities) -> Floats:
        settling = np.maximum(u - self.x_min.fraction(densities), 0) * densities.solids
        velocity: Floats = self.v0 * (np.exp(-self.rh * settling) - np.exp(-self.rp * settling))
        return u * np.minimum(velocity, float(self.v_max))

    def kinks(self, densities: Densities) -> list[float]:
        return [self.x_min.fraction(densities)]

    def check(self, densities: Densities) -> None:
        if self.rp <= self.rh:
            raise InputError.at(("rp",), gettext("rp must be greater than rh, or nothing settles."))


class Rational(PackedLaw):
    """Its velocity falls only as a power, so the solids still settle when they reach the packing limit."""

    title = N_("Rational")
    formula = N_("velocity = v0 / (1 + (X/x_bar)^q)")
    example: ClassVar = {"v0": "1.76 mm/s", "x_bar": "3.87 g/L", "q": 3.58}
    scale_keys = ("v0",)

    law: str = "rational"
    v0: Speed = Field(title=N_("Free settling velocity"))
    x_bar: Concentration = Field(title=N_("Concentration at half that velocity"))
    q: Annotated[float, between(1, 30)] = Field(title=N_("Hindrance exponent"))

    def flux(self, u: Floats, densities: Densities) -> Floats:
        return self.v0 * u / (1 + (u / self.x_bar.fraction(densities)) ** self.q)

    def tail_start(self, densities: Densities) -> float:
        return min(8 * self.x_bar.fraction(densities), self.packing_limit(densities))

    def check(self, densities: Densities) -> None:
        super().check(densities)
        if self.x_bar.fraction(densities) < 1e-6:
            raise InputError.at(("x_bar",), gettext("x_bar must be above zero."))
