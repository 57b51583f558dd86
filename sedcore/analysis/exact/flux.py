"""The geometry of a flux with one peak and at most one inflection point, for the exact solutions.

Concentrations are held as y = logit(u/u_max). The logarithm of a flux is nearly straight in y at both ends,
so one spline follows any law to the last decades before clear liquid and the packing limit.
"""

import math

import numpy as np
import scipy

from ...language import gettext, paragraph
from ...model.errors import InputError
from ...model.materials.material import Material
from ...model.quantities.concentration import Floats

CLEAR = -22.0
# Nearer the packing limit than this, or at this share of the peak flux, the suspension counts as packed.
_PACKED = 16.0
_NEGLIGIBLE_FLUX = 1e-15
# Characteristics go on past that until the flux has fallen further than any vessel's area rises.
_E_FOLDS_PAST_PACKED = 25.0
_KNOTS = 3000


class FluxCurve:
    """f = b(u)/H in 1/s. `peak`, `inflection` and `packed` are values of y. Raises InputError for other shapes."""

    def __init__(self, material: Material, height: float) -> None:
        self.u_max = material.u_max
        coarse = np.linspace(CLEAR, _PACKED, 400)
        flux = material.flux(self.u(coarse))
        self.packed = float(coarse[flux > _NEGLIGIBLE_FLUX * flux.max()][-1])
        y = np.linspace(CLEAR, self.packed, _KNOTS)
        flux = material.flux(self.u(y))
        if flux.min() <= 0:
            raise _refusal(
                gettext(
                    "For an exact solution, the flux must be above zero at every concentration below the packing limit."
                )
            )
        log_flux = np.log(flux / height)
        rates = scipy.interpolate.CubicSpline(y, log_flux)(y, 1)
        # The power of (u_max − u) with which the flux ends.
        power = -rates[-1]
        if power < 0.99:
            raise _refusal(
                gettext("For an exact solution, the flux must fall to zero at the packing limit, with a finite slope.")
            )
        self.ends_on_a_slope = self.packed == _PACKED and power < 1.01
        beyond = np.linspace(0, _E_FOLDS_PAST_PACKED / power, _KNOTS // 2)[1:]
        self.knots = np.append(y, self.packed + beyond)
        self._log_flux = scipy.interpolate.CubicHermiteSpline(
            self.knots,
            np.append(log_flux, log_flux[-1] - power * beyond),
            np.append(rates, np.full_like(beyond, -power)),
        )
        self.inflection = self._find_inflection(y)
        self.peak = float(scipy.optimize.brentq(self.slope, CLEAR, self.inflection))

    def u(self, y: Floats | float) -> Floats:
        u: Floats = self.u_max * scipy.special.expit(y)
        return u

    def y(self, u: Floats | float) -> Floats:
        y: Floats = scipy.special.logit(u / self.u_max)
        return y

    def du_dy(self, y: Floats | float) -> Floats:
        rate: Floats = self.u_max * scipy.special.expit(y) * scipy.special.expit(-y)
        return rate

    def flux(self, y: Floats | float) -> Floats:
        flux: Floats = np.exp(self._log_flux(y))
        return flux

    def slope(self, y: Floats | float) -> Floats:
        """df/du."""
        slope: Floats = self.flux(y) * self._log_flux(y, 1) / self.du_dy(y)
        return slope

    def above_tangent(self, y: Floats | float, at: Floats | float) -> Floats:
        """How far the flux at y lies above its tangent at another concentration."""
        return self.flux(y) - self.flux(at) - self.slope(at) * (self.u(y) - self.u(at))

    def packed_tangent(self) -> float:
        """The paper's φ**max: where the tangent at the packing limit cuts the flux."""
        if self.inflection == self.packed:
            return self.packed
        if self.above_tangent(CLEAR, self.packed) >= 0:
            return -math.inf
        return float(scipy.optimize.brentq(self.above_tangent, CLEAR, self.inflection, args=(self.packed,)))

    def contact_partner(self, start: float) -> "scipy.interpolate.CubicSpline":
        """The paper's φ* as a function of y from `start` on: where a chord from y touches the flux."""
        y = np.linspace(start, self.inflection, int(np.clip((self.inflection - start) / 0.01, 2, 1000)))
        from scipy.optimize.elementwise import find_root

        touch = find_root(lambda at, y: self.above_tangent(y, at), (self.inflection, self.packed), args=(y,)).x
        # At the two ends of the range, the root lies on the end of its bracket.
        ends = np.where(y > (start + self.inflection) / 2, self.inflection, self.packed)
        if self.inflection - start < 0.01:
            # So near the inflection point the flux is a cubic, whose chords touch half as far beyond it.
            touch = self.inflection + (self.inflection - y) / 2
        return scipy.interpolate.CubicSpline(y, self.u(np.where(np.isnan(touch), ends, touch)))

    def _find_inflection(self, y: Floats) -> float:
        slopes = self.slope(y)
        steepest = int(slopes.argmin())
        noise = 1e-5 * np.ptp(slopes)
        concave = slopes[: steepest + 1]
        convex = slopes[steepest:]
        rebounds = (concave - np.minimum.accumulate(concave), np.maximum.accumulate(convex) - convex)
        if max(rebound.max() for rebound in rebounds) > noise:
            raise _refusal(
                gettext("For an exact solution, the flux must have one peak and at most one inflection point.")
            )
        if np.ptp(convex) < noise:
            return self.packed

        def curvature(at: float) -> float:
            rate = self._log_flux(at, 1)
            return float(self._log_flux(at, 2) + rate**2 + rate * math.tanh(at / 2))

        return float(scipy.optimize.brentq(curvature, y[steepest - 1], y[steepest + 1]))


def _refusal(need: str) -> InputError:
    return InputError.at(("material", "settling"), paragraph(need, gettext("This one does not.")))
