"""Materials as points whose coordinates are, before any evidence, independent standard normal numbers."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ....model.materials.dosing import LEAST_FACTOR, MOST_FACTOR, DoseCurve
from ....model.materials.material import Material
from ....model.quantities.concentration import Floats
from ....model.site.accuracy import LAB_SPREADS
from ....model.site.running import MOST_SOLIDS
from ....model.site.site import Site
from .priors import DOSE_SPREAD, FLOC_REACH, FLOC_SPREAD, PRIORS, SLUDGE_BUOYANCY, SVI, Belief

PARAMETERS = tuple(LAB_SPREADS)
SPEED, HINDRANCE, GEL_POINT, STRENGTH, STIFFENING = range(len(PARAMETERS))
# The columns of a row of laws, as the kernels take it.
V0, N, R, GEL, SIGMA0, K = range(6)

_LAB = slice(5, 10)
_FLOCS = 10
_SVI = 11
_DOSES = 12
_MOST_DOSES = 8
# Doses count by the logarithm of themselves plus this share of the plant's, so that zero is not infinitely far.
_DOSE_OFFSET = 0.3
_PER_HOUR = 1 / 3600


def vesilind_of_svi(svi: Floats) -> tuple[Floats, Floats]:
    """v0 in m/s and r in m³/kg, as the law `vesilind-svi` has them."""
    return 14.9 * _PER_HOUR * np.exp(-3.7 * svi), 0.261 + 1.7 * svi


def velocity(laws: Floats, u: ArrayLike) -> Floats:
    """A row for each material, and a column for each volume fraction."""
    fractions = np.atleast_1d(u)
    speeds: Floats = laws[:, [V0]] * np.exp(laws[:, [N]] * np.log1p(-fractions) - laws[:, [R]] * fractions)
    return speeds


def _stretched(points: Floats) -> Floats:
    """Longer tails than a normal's, since our beliefs may be wrong."""
    return np.clip(points * (1 + 0.025 * points**2), -8, 8)


class Space:
    """The materials that one site might have."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.prior = PRIORS[site.unit_kind]
        self.is_sludge = site.unit_kind == "clarifier"
        self.per_fraction = site.densities.solids if self.is_sludge else 1.0
        underflow = site.running[0].underflow_concentration * self.per_fraction
        self.scale = underflow / float(np.clip(underflow, *self.prior.usual_underflow))
        self.pivot = self.prior.pivot * self.scale / self.per_fraction
        self.tested_doses = np.array(site.tested_doses)
        self.plant_dose = _plant_dose(site, self.tested_doses)
        self.doses = _dose_knots(self.tested_doses, self.plant_dose)
        self.size = _DOSES + max(self.doses.size - 1, 0)

    def material(self, laws: Floats, factors: Floats | None = None, digits: int = 5) -> Material:
        """One row of laws, with the settling factors at `doses`."""
        v0, n, r, gel, sigma0, k = (float(f"{value:.{digits}g}") for value in laws)
        document: dict[str, Any] = self.site.solids.to_dict()
        document["settling"] = {"law": "richardson-zaki", "v0": f"{v0:.{digits}g} m/s", "n": n}
        document["compression"] = {"law": "power", "gel_point": gel, "sigma0": f"{sigma0:.{digits}g} Pa", "k": k}
        if self.is_sludge:
            coefficient = f"{r / self.per_fraction:.{digits}g} m3/kg"
            document["settling"] = {"law": "vesilind", "v0": f"{v0 / _PER_HOUR:.{digits}g} m/h", "r": coefficient}
            document["compression"]["gel_point"] = f"{gel * self.per_fraction:.{digits}g} g/L"
        if factors is not None and factors.size:
            rows = zip(self.doses, factors, strict=True)
            document["dose_response"] = [{"dose": dose_text(dose), "factor": float(f"{f:.4g}")} for dose, f in rows]
        return Material.from_dict(document)


def dose_text(dose: float) -> str:
    return f"{dose * 1e6:.9g} g/t"


def _plant_dose(site: Site, tested: Floats) -> float | None:
    """The first reading's dose; failing that, the middle one of those tried."""
    if (dose := site.running[0].dose) is not None:
        return round(float(dose), 12)
    dosed = tested[tested > 0]
    return float(dosed[(dosed.size - 1) // 2]) if dosed.size else None


def _dose_knots(tested: Floats, plant_dose: float | None) -> Floats:
    """Where the dose response has its rows: at the doses tried, at none, and a little past the plant's."""
    if plant_dose is None:
        return np.zeros(0)
    if tested.size > _MOST_DOSES:
        tested = tested[np.linspace(0, tested.size - 1, _MOST_DOSES).round().astype(int)]
    usual = plant_dose or tested.max() or DoseCurve.through(()).normal
    beyond = [] if tested.max() > 1.3 * usual else [round(2 * usual, 12)]
    return np.unique([0.0, plant_dose, *tested, *beyond])


@dataclass(frozen=True, eq=False)
class Draws:
    """The materials at some points, a row each. Each law holds at the plant's dose."""

    space: Space
    points: Floats

    @cached_property
    def _deviations(self) -> Floats:
        return _stretched(self.points)

    @cached_property
    def laws(self) -> Floats:
        return self._laws(np.zeros(len(PARAMETERS)))

    @cached_property
    def lab_laws(self) -> Floats:
        return self._laws(self._deviations[:, _LAB] * list(LAB_SPREADS.values()))

    @cached_property
    def svi(self) -> Floats:
        return SVI.median * np.exp(SVI.spread * self._deviations[:, _SVI])

    def _laws(self, offsets: Floats) -> Floats:
        space = self.space
        beliefs: list[Belief] = [getattr(space.prior, name) for name in PARAMETERS]
        medians, spreads = np.array(beliefs).T
        values = medians * np.exp(spreads * self._deviations[:, : len(PARAMETERS)] + offsets)
        speed, hindrance, gel_point, strength, stiffening = values.T
        laws = np.zeros((len(values), 6))
        if space.is_sludge:
            densities = space.site.densities
            v0, r = vesilind_of_svi(self.svi)
            speed = speed * v0 * np.exp(-r * space.prior.pivot)
            gel_point = gel_point / self.svi
            strength = strength * densities.difference / densities.solids / SLUDGE_BUOYANCY
            laws[:, R] = hindrance * r * space.per_fraction / space.scale
        else:
            laws[:, N] = np.minimum(hindrance / space.scale, 400)
        laws[:, V0] = np.clip(speed * np.exp(laws[:, R] * space.pivot - laws[:, N] * np.log1p(-space.pivot)), 1e-9, 5)
        laws[:, GEL] = np.minimum(gel_point * space.scale / space.per_fraction, MOST_SOLIDS)
        laws[:, SIGMA0] = strength
        laws[:, K] = np.clip(stiffening, 0.2, 30)
        return laws

    @cached_property
    def dose_factors(self) -> Floats:
        """At the space's doses: the illustrative curve, moved to the plant's dose, times a random walk from there."""
        doses = self.space.doses
        if not doses.size:
            return np.zeros((len(self.points), 0))
        curve = DoseCurve.through(())
        usual = self.space.plant_dose or doses[1]
        steps = np.sqrt(np.diff(np.log(doses + _DOSE_OFFSET * usual))) * DOSE_SPREAD * self._deviations[:, _DOSES:]
        logarithms = np.log(np.interp(doses / usual * curve.normal, curve.doses, curve.factors))
        logarithms = logarithms + np.pad(np.cumsum(steps, axis=1), ((0, 0), (1, 0)))
        at_plant = logarithms[:, doses == self.space.plant_dose]
        factors: Floats = np.clip(np.exp(logarithms - at_plant), 2 * LEAST_FACTOR, MOST_FACTOR / 2)
        return factors

    def factors_at(self, doses: Floats) -> Floats:
        """A column for each dose. nan stands for the plant's."""
        knots = self.space.doses
        if not knots.size:
            return np.ones((len(self.points), doses.size))
        given = np.nan_to_num(doses, nan=self.space.plant_dose or 0.0)
        factors: Floats = self.dose_factors @ np.array([np.interp(given, knots, row) for row in np.eye(knots.size)])
        return factors

    def lab_velocity(self, u: Floats, doses: Floats) -> Floats:
        """What a settling test would show: a column for each concentration with its dose."""
        flocs = FLOC_SPREAD * np.sinh(self.points[:, [_FLOCS]]) * np.exp(-u / (FLOC_REACH * self.space.pivot))
        speeds: Floats = velocity(self.lab_laws, u) * self.factors_at(doses) * np.exp(np.clip(flocs, -20, 20))
        return speeds

    def material(self, row: int) -> Material:
        return self.space.material(self.laws[row], self.dose_factors[row])
