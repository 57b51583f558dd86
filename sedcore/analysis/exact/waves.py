"""The discontinuities of an exact solution and the characteristics that fill the sediment below them."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy

from ...model.quantities.concentration import Floats
from .characteristics import Characteristics, Points

_ORIGINS = 400


class Waves:
    """Times are in s and x is the height over the vessel's. The names of the times are the paper's."""

    def __init__(self, paths: Characteristics) -> None:
        self.paths = paths
        self.curve = paths.curve
        curve = paths.curve
        start = paths.start
        self.packed_tangent = curve.packed_tangent()
        self.case = "H" if start >= curve.inflection else "L" if start <= self.packed_tangent else "M"
        self.final_level = paths.walls.level(paths.all_solids / curve.u_max)
        self.t1: float | None = None
        self.t2 = 0.0
        self.shocks_meet = False
        if self.case != "H":
            self._trace_lower()
        self.t2_5 = self.t2 if self.shocks_meet else self._time_to_surface(self._bulk_edge())
        self._upper = self._trace(1.0, lambda y: -curve.flux(y) / curve.u(y), self.t2_5).sol
        self.fan = self._fan()
        self.contact = self._contact()
        # From the bottom upward.
        self.sediment = Points(*map(np.concatenate, zip(self.fan, self.contact, strict=True)))

    def upper(self, times: Floats) -> Floats:
        x: Floats = self._upper(np.minimum(times, self.t2_5))[0]
        for index in np.flatnonzero(times > self.t2_5):
            x[index] = self.surface(self.sediment_at(times[index]))
        return x

    def bulk_floor(self, times: Floats) -> Floats:
        """The lower boundary of region I up to t2_5: the lower discontinuity, then a characteristic."""
        x = self.paths.follow(self._bulk_edge(), times).x
        return x if self.case == "H" else np.where(times < self.t2, self._lower(np.minimum(times, self.t2))[0], x)

    def sediment_at(self, time: float) -> Points:
        """The characteristics below region I, as if the vessel and its contents went on above the surface."""
        born = self.sediment.pick(slice(np.searchsorted(self.sediment.time, time, side="right")))
        points = self.paths.follow(born, time)
        if born.time.size and time < self.t2:
            points = Points(*map(np.append, points, self._leaving_lower(np.array([time]))))
        return points

    def surface(self, sediment: Points) -> float:
        """The upper discontinuity after t2_5: the height below which all the solids lie."""
        above = int(np.searchsorted(sediment.solids, self.paths.all_solids))
        if above == 0:
            return self.final_level
        if above == sediment.x.size:  # by round-off, just after t2_5
            return float(sediment.x[-1])
        pair = sediment.pick(slice(above - 1, above + 1))
        rates = 1 / (self.paths.walls.area(pair.x) * self.curve.u(pair.y))
        return float(scipy.interpolate.CubicHermiteSpline(pair.solids, pair.x, rates)(self.paths.all_solids))

    def packed_line_time(self, x: float) -> float:
        """When the line that bounds the packed region III passes a height."""
        origin = self.sediment.pick(0)
        return float(origin.time + (origin.x - x) / self.curve.slope(self.curve.packed))

    def _trace(self, x: float, velocity: Callable[[float], Any], until: float, events: Any = None) -> Any:
        """Integrate the height of a discontinuity with the concentration on its side that faces region I."""

        def rates(time: float, state: Floats) -> tuple[float, float]:
            # A trial step may overshoot the vessel or the table.
            x = max(state[0], 0.0)
            y = min(max(state[1], self.paths.start), self.curve.packed - 1e-3)
            speed = float(velocity(y))
            return speed, self.paths.bulk_rate(time, x, y, speed)

        start = (x, self.paths.start)
        return scipy.integrate.solve_ivp(
            rates, (0, until), start, "LSODA", dense_output=True, events=events, rtol=1e-9, atol=1e-11
        )

    def _trace_lower(self) -> None:
        curve = self.curve
        paths = self.paths
        if self.packed_tangent < curve.inflection:
            self._partner = curve.contact_partner(max(paths.start, self.packed_tangent))

        def velocity(y: float) -> Any:
            if y <= self.packed_tangent:
                return curve.flux(y) / (curve.u_max - curve.u(y))
            return -curve.slope(self._below_contact(y))

        def meets_upper(time: float, state: Floats) -> Any:
            return paths.bulk_solids(time, state[0], min(state[1], curve.packed)) - paths.all_solids

        def fades(time: float, state: Floats) -> Any:
            return state[1] - curve.inflection

        def becomes_contact(time: float, state: Floats) -> Any:
            return state[1] - self.packed_tangent

        meets_upper.terminal = fades.terminal = True  # type: ignore[attr-defined]
        # The discontinuity only speeds up, so at its first speed it would have left the vessel by half this time.
        path = self._trace(0.0, velocity, 2 / velocity(paths.start), (meets_upper, fades, becomes_contact))
        self._lower = path.sol
        self.t2 = float(path.t[-1])
        self.shocks_meet = bool(path.t_events[0].size)
        if self.case == "L" and path.t_events[2].size and self.packed_tangent < curve.inflection:
            self.t1 = float(path.t_events[2][0])

    def _below_contact(self, y: Floats | float) -> Floats:
        u = self._partner(np.minimum(y, self.curve.inflection))
        return self.curve.y(np.minimum(u, self.curve.u(self.curve.packed)))

    def _leaving_lower(self, times: Floats) -> Points:
        x, y = self._lower(times)
        return Points(times, x, self._below_contact(y), self.paths.bulk_solids(times, x, y))

    def _bulk_edge(self) -> Points:
        """The point of region I at which the lower discontinuity ends."""
        time = np.array(self.t2)
        x, y = np.array((0.0, self.paths.start)) if self.case == "H" else self._lower(time)
        return Points(time, x, y, self.paths.bulk_solids(time, x, y))

    def _time_to_surface(self, origin: Points) -> float:
        def solids_above(time: float) -> float:
            return self.paths.all_solids - float(self.paths.follow(origin, time).solids)

        late = float(origin.time + 1 / self.curve.flux(self.curve.peak))
        while solids_above(late) > 0:
            late *= 2
        return float(scipy.optimize.brentq(solids_above, origin.time, late))

    def _fan(self) -> Points:
        """The characteristics from the origin, which fill region IIb."""
        curve = self.curve
        y = np.zeros(0)
        if self.case != "L":
            thinnest = self.paths.start if self.case == "H" else float(self._below_contact(self.paths.start))
            # Even steps in y as well as in u, for a flux whose slope still turns just short of the packing limit.
            even_in_u = curve.y(np.linspace(curve.u(thinnest), curve.u(curve.packed), _ORIGINS))[1:-1]
            y = np.union1d(even_in_u, np.linspace(thinnest, curve.packed, _ORIGINS))[::-1]
        return Points(np.zeros_like(y), np.zeros_like(y), y, np.zeros_like(y))

    def _contact(self) -> Points:
        """The characteristics that leave the lower discontinuity along its tangent, which fill region IIa."""
        first = 0.0 if self.case == "M" else self.t1
        if first is None:
            return Points(*np.zeros((4, 0)))
        # The integrator's steps crowd where the discontinuity bends; half the origins follow them.
        steps = np.append(first, self._lower.ts[self._lower.ts > first])
        shares = np.linspace(0, 1, _ORIGINS)
        crowded = np.interp(shares, np.linspace(0, 1, steps.size), steps)
        return self._leaving_lower(np.union1d(crowded, np.linspace(first, self.t2, shares.size)))
