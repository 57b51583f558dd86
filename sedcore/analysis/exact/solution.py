"""Exact solutions for the batch settling of an ideal suspension, after Bürger, Careaga and Diehl (2017).

Region I is the suspension that the initial state still governs. Below it lie the thickening regions IIa and IIb,
and the packed region III. The names of cases, regions and times are the paper's.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...language import gettext
from ...model.errors import InputError
from ...model.public import public
from ...model.quantities.concentration import Floats
from ...model.scenario import Scenario
from .characteristics import Characteristics, Points
from .flux import CLEAR, FluxCurve
from .walls import Walls, recognise_walls
from .waves import Waves

_POINTS_PER_CURVE = 200
_LEAST_INITIAL_FLUX = 1e-6


@dataclass(frozen=True, eq=False)
class Characteristic:
    """One characteristic, from its origin to the discontinuity that absorbs it."""

    region: str
    times: Floats
    heights: Floats
    concentration: Floats


class ExactSolution:
    """Made by `exact_solution`. Times are in s, heights in m and concentrations are volume fractions.

    Attributes
    ----------
    case : {"L", "M", "H"}
        The paper's case: a low, medium or high initial concentration.
    p, q : float
        The walls: the area goes as (p + q·x)^(1/q), with x the height over the vessel's.
    t0 : float or None
        When the line that bounds the packed region, traced back, leaves the bottom (Case L). Each time is None
        where its event does not happen.
    t1 : float or None
        When the lower discontinuity turns from a shock into a contact (Case L).
    t2 : float or None
        When the lower discontinuity ends, by fading or by meeting the upper one (Cases L and M).
    meeting_time : float or None
        `t2`, if the two meet.
    t2_5 : float
        When region I ends.
    t3 : float or None
        When all the solids are packed. A flux that ends level, as Richardson and Zaki's does, never gets there.
    final_level : float
        The top of the packed solids.
    peak_concentration, inflection_concentration : float
        Where the flux has its peak, and its inflection point.
    tangent_concentration : float
        The paper's φ**max, the greatest initial concentration of Case L.
    critical_concentration : float
        The paper's φcr, at which the characteristics from time zero would cross; u_max if they never do.
    """

    def __init__(self, scenario: Scenario) -> None:
        curve, walls, start = _covered(scenario)
        self._height = scenario.vessel.shape.height
        self._curve = curve
        self._paths = Characteristics(curve, walls, start)
        self._waves = waves = Waves(self._paths)
        self.scenario = scenario
        self.case = waves.case
        self.p = walls.p
        self.q = walls.q
        self.peak_concentration = float(curve.u(curve.peak))
        self.inflection_concentration = float(curve.u(curve.inflection))
        self.tangent_concentration = float(curve.u(waves.packed_tangent))
        self.critical_concentration = float(curve.u(self._paths.critical))
        self.final_level = waves.final_level * self._height
        self.t0 = None if waves.t1 is None else waves.packed_line_time(0.0)
        self.t1 = waves.t1
        self.t2_5 = waves.t2_5
        self.t2 = None if self.case == "H" else waves.t2
        self.meeting_time = waves.t2 if waves.shocks_meet else None
        self.t3 = None if waves.sediment.time.size else self.meeting_time
        if waves.sediment.time.size and curve.ends_on_a_slope:
            self.t3 = waves.packed_line_time(waves.final_level)

    def upper_discontinuity(self, times: ArrayLike) -> Floats:
        """The height of the interface below the clear liquid."""
        return self._waves.upper(_times(times)) * self._height

    def lower_discontinuity(self, times: ArrayLike) -> Floats:
        """The height of the discontinuity that rises from the bottom; NaN when there is none."""
        at = _times(times)
        exists = at <= (-1.0 if self.t2 is None else self.t2)
        return np.where(exists, self._waves.bulk_floor(np.minimum(at, self.t2_5)) * self._height, np.nan)

    def concentration(self, times: ArrayLike, heights: ArrayLike) -> Floats:
        """The volume fractions, laid out as `Result.concentration`: one row per time, one column per height."""
        at = _times(times)
        x = np.asarray(heights, dtype=float).ravel() / self._height
        waves = self._waves
        if not ((x >= 0) & (x <= 1 + 1e-9)).all():
            cause = gettext("Heights must lie between 0 and the top, {top}.", top=f"{self._height:g} m")
            raise InputError.at(("heights",), cause)
        x = np.minimum(x, 1)
        early = np.minimum(at, self.t2_5)
        u = self._paths.bulk(early[:, None], x)
        for row, time, floor, surface in zip(u, at, waves.bulk_floor(early), waves.upper(early), strict=True):
            if time == 0:
                continue
            sediment = waves.sediment_at(time)
            if time > self.t2_5:
                floor = surface = waves.surface(sediment)
            row[x <= floor] = self._in_sediment(sediment, x[x <= floor])
            row[x > surface] = 0.0
        return u

    def characteristics(self, count: int = 12, until: float | None = None) -> list[Characteristic]:
        """About `count` characteristics of each region for drawing, up to a time or the scenario's duration."""
        end = float(self.scenario.operation.duration if until is None else until)
        waves = self._waves
        shares = (np.arange(count) + 0.5) / count
        origins = {"I": self._paths.initial(shares)}
        if waves.fan.y.size:
            slopes = -self._curve.slope(waves.fan.y)
            origins["IIb"] = _spread(waves.fan, slopes, shares)
        if waves.contact.y.size and not self._paths.walls.is_cylinder:
            origins["IIa"] = _spread(waves.contact, waves.contact.time, shares)
        if self._curve.ends_on_a_slope:
            # The first is the line that bounds the region, where it has one.
            first = (self.t0 or 0.0) if waves.sediment.x.size else end / (count + 1)
            times = np.linspace(first, end, count, endpoint=False)
            origins["III"] = Points(times, 0 * times, np.full(count, self._curve.packed), 0 * times)
        grid = np.union1d(np.linspace(0, end, _POINTS_PER_CURVE), np.linspace(0, min(end, self.t2_5), 100))
        upper = waves.upper(grid)
        floor = np.where(grid < self.t2_5, waves.bulk_floor(np.minimum(grid, self.t2_5)), upper)
        return [
            self._characteristic(region, points.pick(index), grid, upper, floor)
            for region, points in origins.items()
            for index in np.flatnonzero(points.time < end).tolist()
        ]

    def __repr__(self) -> str:
        return f"<ExactSolution of {self.scenario.name!r}: Case {self.case}>"  # untranslated: for programmers

    def _in_sediment(self, sediment: Points, x: Floats) -> Floats:
        u_max = self._curve.u_max
        if not sediment.x.size:
            return np.full_like(x, u_max)
        # Characteristics that have only just left the contact coincide to round-off.
        u: Floats = np.interp(x, np.maximum.accumulate(sediment.x), self._curve.u(sediment.y), left=u_max)
        return u

    def _characteristic(
        self, region: str, origin: Points, grid: Floats, upper: Floats, floor: Floats
    ) -> Characteristic:
        times = np.append(origin.time, grid[grid > origin.time])
        x = self._paths.follow(origin, times).x
        room = np.interp(times, grid, upper) - x
        if region == "I":
            room = np.minimum(room, x - np.interp(times, grid, floor))
        elif region == "III" and self.t0 is None:
            room = np.interp(times, grid, floor) - x
        if (outside := np.flatnonzero(room[1:] < 0)).size:
            last = outside[0]
            times = np.append(times[: last + 1], np.interp(0, -room[last : last + 2], times[last : last + 2]))
        path = self._paths.follow(origin, times)
        return Characteristic(region, times, path.x * self._height, self._curve.u(path.y))


@public
def exact_solution(scenario: Scenario) -> ExactSolution:
    """The exact solution for the batch settling of an ideal suspension.

    Parameters
    ----------
    scenario : Scenario
        A uniform start with no compression and no schedule, in a cylinder or a vessel that narrows downward as a
        single cone does. Its flux has one peak and at most one inflection point.

    Returns
    -------
    ExactSolution
        The concentration and the discontinuities at any time in s and height in m.

    Raises
    ------
    InputError
        If the theory does not cover the scenario. The message says why.

    References
    ----------
    R. Bürger, J. Careaga and S. Diehl (2017), *Entropy solutions of a scalar conservation law modelling
    sedimentation in vessels with varying cross-sectional area*.

    Examples
    --------
    >>> import sedcore
    >>> exact = sedcore.exact_solution(sedcore.preset("bcd-3-case-l-meeting"))
    >>> exact.case, round(exact.meeting_time)
    ('L', 1930)
    """
    return ExactSolution(scenario)


def has_exact_solution(scenario: Scenario) -> bool:
    try:
        _covered(scenario)
    except InputError:
        return False
    return True


def _covered(scenario: Scenario) -> tuple[FluxCurve, Walls, float]:
    """The flux, the walls and the initial y of a scenario that the theory covers."""
    if scenario.material.compression:
        cause = gettext("The exact solutions are for ideal suspensions. Leave out the compression law.")
        raise InputError.at(("material", "compression"), cause)
    if len(scenario.plan):
        raise InputError.at(
            ("operation", "schedule"), gettext("The exact solutions are for a closed vessel, with no schedule.")
        )
    initial = set(scenario.initial_concentrations)
    if len(initial) > 1:
        raise InputError.at(
            ("operation", "initial"), gettext("The exact solutions start from a uniform concentration.")
        )
    walls = recognise_walls(scenario.vessel.shape)
    curve = FluxCurve(scenario.material, scenario.vessel.shape.height)
    start = float(curve.y(initial.pop()))
    if not CLEAR < start < curve.packed or curve.flux(start) < _LEAST_INITIAL_FLUX * curve.flux(curve.peak):
        cause = gettext("Nothing settles from this concentration: its flux is under a millionth of the peak flux.")
        raise InputError.at(("operation", "initial"), cause)
    return curve, walls, start


def _times(times: ArrayLike) -> Floats:
    at = np.asarray(times, dtype=float).ravel()
    if not at.size or not (np.isfinite(at) & (at >= 0)).all():
        raise InputError.at(("times",), gettext("Give one or more finite times, in s from the start."))
    return at


def _spread(origins: Points, along: Floats, shares: Floats) -> Points:
    """The origins nearest to even shares of a rising quantity."""
    chosen = np.searchsorted(along, along[0] + shares * (along[-1] - along[0]))
    return Points(*(values[np.minimum(chosen, along.size - 1)] for values in origins))
