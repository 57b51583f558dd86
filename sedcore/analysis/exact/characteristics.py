"""Characteristics of batch settling in closed form (Bürger, Careaga and Diehl, eqs. 16 and 19).

Along one, area · flux is constant, and time advances in proportion to I(u) = ∫ f^−(1+q) du.
Times are in s, x is the height over the vessel's, and concentrations are held as y (see `FluxCurve`).
"""

import math
from typing import NamedTuple

import numpy as np
import scipy

from ...model.quantities.concentration import Floats
from .flux import FluxCurve
from .walls import Walls

_BULK_POINTS = 20_000


class Points(NamedTuple):
    """One point on each of several characteristics. `solids` is the volume of solids below the point."""

    time: Floats
    x: Floats
    y: Floats
    solids: Floats

    def pick(self, index: int | slice) -> "Points":
        return Points(*(values[index] for values in self))


class Characteristics:
    """Follows characteristics through one vessel, for one flux and one initial concentration `start`."""

    def __init__(self, curve: FluxCurve, walls: Walls, start: float) -> None:
        self.curve = curve
        self.walls = walls
        self.start = start
        self._peak_flux = float(curve.flux(curve.peak))
        y = curve.knots
        widths = np.diff(curve.knots)
        pieces = (
            widths * scipy.integrate.fixed_quad(lambda s: self._integrand(y[:-1, None] + widths[:, None] * s), 0, 1)[0]
        )
        # I diverges at both ends, so it is summed outward from the peak and held as its asinh.
        peak = np.searchsorted(y, curve.peak)
        integral = np.concatenate((-np.cumsum(pieces[:peak][::-1])[::-1], [0.0], np.cumsum(pieces[peak:])))
        rates = self._integrand(y) / np.hypot(1, integral)
        self._asinh_integral = scipy.interpolate.CubicHermiteSpline(y, np.arcsinh(integral), rates)
        self._y_of_asinh = scipy.interpolate.CubicHermiteSpline(np.arcsinh(integral), y, 1 / rates)
        self.critical = self._find_critical()
        bulk = np.linspace(start, min(self.critical, curve.packed), _BULK_POINTS)
        # Q may level off toward the packing limit, where round-off alone would make it dip.
        self._bulk_ages = np.maximum.accumulate(self._age(bulk))
        self._bulk_u = curve.u(bulk)
        self.all_solids = float(self.initial(np.array(1.0)).solids)

    def initial(self, x: Floats) -> Points:
        solids = self.curve.u(self.start) * (self.walls.volume(x) - self.walls.volume(0.0))
        return Points(np.zeros_like(x), x, np.full_like(x, self.start), solids)

    def follow(self, origins: Points, time: Floats | float) -> Points:
        """Where the characteristics from `origins` are at a time, if no discontinuity absorbs them."""
        curve = self.curve
        walls = self.walls
        elapsed = np.maximum(time - origins.time, 0)
        flux = curve.flux(origins.y)
        if walls.is_cylinder:
            x = origins.x - curve.slope(origins.y) * elapsed
            y = origins.y + 0 * elapsed
        else:
            gain = elapsed * walls.flare(origins.x) * self._peak_flux * (self._peak_flux / flux) ** walls.q
            y = self._y_of_asinh(np.minimum(np.arcsinh(self._integral(origins.y) + gain), self._y_of_asinh.x[-1]))
            x = walls.height_of(walls.area(origins.x) * flux / curve.flux(y))
        gained = curve.u(y) * walls.volume(x) - curve.u(origins.y) * walls.volume(origins.x)
        gained += self._crossing_share * walls.area(origins.x) * flux * elapsed
        return Points(origins.time + elapsed, x, y, origins.solids + gained)

    def bulk(self, time: Floats, x: Floats) -> Floats:
        """The concentration u in region I, which the characteristics from time zero fill."""
        u: Floats = np.interp(time * self.walls.flare(x), self._bulk_ages, self._bulk_u)
        return u

    def bulk_solids(self, time: Floats | float, x: Floats | float, y: Floats | float) -> Floats:
        """The solids below a point of region I."""
        curve = self.curve
        walls = self.walls
        gained = curve.u(y) * walls.volume(x) - curve.u(self.start) * walls.volume(0.0)
        return gained + self._crossing_share * walls.area(x) * curve.flux(y) * time

    def bulk_rate(self, time: float, x: float, y: float, velocity: float) -> float:
        """dy/dt in region I, as seen from a point that rises at `velocity` (the paper's eq. 36)."""
        flare = self.walls.flare(x)
        spread = self.walls.q * time * flare
        du_dt = flare * self.curve.flux(y) * (1 - spread * velocity) / (1 + spread * self.curve.slope(y))
        return float(du_dt / self.curve.du_dy(y))

    @property
    def _crossing_share(self) -> float:
        # The solids below a characteristic grow by A·f dt + u dV. Integrating u dV by parts leaves this share of A·f.
        return 1.0 if self.walls.is_cylinder else self.walls.q / (1 + self.walls.q)

    def _integrand(self, y: Floats) -> Floats:
        return self.curve.du_dy(y) * (self._peak_flux / self.curve.flux(y)) ** (1 + self.walls.q)

    def _integral(self, y: Floats | float) -> Floats:
        integral: Floats = np.sinh(self._asinh_integral(y))
        return integral

    def _age(self, y: Floats | float) -> Floats:
        """The paper's Q: the t·A′/A at which region I reaches a concentration."""
        gain = self._integral(y) - self._integral(self.start)
        return (self.curve.flux(y) / self._peak_flux) ** self.walls.q * gain / self._peak_flux

    def _find_critical(self) -> float:
        """The y at which Q stops rising, so that the characteristics would cross; infinite if it never does."""

        def rise(y: float) -> float:
            return float(1 + self.walls.q * self._age(y) * self.curve.slope(y))

        if self.start >= self.curve.inflection or rise(self.curve.inflection) >= 0:
            return math.inf
        return float(scipy.optimize.brentq(rise, self.start, self.curve.inflection))
