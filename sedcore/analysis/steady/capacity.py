"""Quick questions to one vessel and material: does this duty work, and where does it stop working?"""

import copy
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Self

import numpy as np

from ...model.duty import Duty
from ...model.materials.material import Material
from ...model.quantities.concentration import Floats
from ...model.scenario import Scenario
from ...model.shape import Shape
from ...simulation.resolution import default_ladder
from ...simulation.setup import bed_at_feed_level, load_of
from ...simulation.steady.bisection import edge
from ...simulation.steady.marching import STEADY_CELLS, march_duty
from ...solver import march
from ...solver.grid import Grid, make_grid
from ...solver.tables import tabulate
from ...solver.trends import bed_level
from .ratings import NO_RATINGS, PUMP_MAXIMUM, PUMP_MINIMUM, PUMP_STRESS, RatingKind, Ratings

# packing: denser than the solids can pack. thickening: the flux curve dips under the operating line.
# height: the bed does not fit. feedwell: it reaches the feed, and cannot stand in the upflow.
# clarification: the upflow carries solids out. pump: nothing is drawn off.
# untranslated: keys, which the JSON gives as they are
VesselLimitKind = Literal["packing", "thickening", "height", "feedwell", "clarification", "pump", "bed limit"]
LimitKind = VesselLimitKind | RatingKind
BED_LIMIT: LimitKind = "bed limit"  # untranslated: a key

# Enough for a first search.
QUICK_CELLS = 400
# Searches span this factor either way from a typical value.
WIDEST_SEARCH = 1e6
# A run's bed wanders by about this share as it holds a steady state.
_ROOM_UNDER_LIMIT = 1e-5


@dataclass(frozen=True)
class Limit:
    """The condition that fails, and where.

    Attributes
    ----------
    kind : str
        "thickening", "clarification", "feedwell", "height", "packing", "pump" or "bed limit". The equipment's are
        "pump maximum", "pump minimum", "pump yield stress", "rake yield stress" and "rake torque".
    height : float
        In m above the outlet.
    concentration : float
        As a volume fraction. For a bed limit it is the gel point, and for the equipment's the underflow's.
    value : float or None
        The equipment's limit, in SI. A torque that was given in per cent is a share.
    """

    kind: LimitKind
    height: float
    concentration: float
    value: float | None = None


def at_density(duty: Duty, underflow_concentration: float) -> Duty:
    """The same feed, with the pump set to give this underflow concentration."""
    return duty.changed(underflow=duty.pump_rate_for(underflow_concentration))


def own_bed_limit(scenario: Scenario) -> float:
    """In m; infinite if the user has set none."""
    limit = scenario.limits.max_bed_level
    return math.inf if limit is None else float(limit)


def scaled_feed(duty: Duty, factor: float) -> Duty:
    return duty.changed(feed_flow=duty.feed_flow * factor, feed_solids=duty.feed_solids * factor)


class Capacity:
    """One material in one vessel, set up once for many duties. A duty works only within the `ratings`."""

    def __init__(
        self, material: Material, shape: Shape, cells: int = STEADY_CELLS, ratings: Ratings = NO_RATINGS
    ) -> None:
        self.ratings = ratings
        self.shape = shape
        self.tables = tabulate(material)
        self.grid = make_grid(shape, cells)
        self.material = material
        self._u = np.zeros(self.grid.heights.size)

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        """With the scenario's pump and rake."""
        return cls(scenario.material, scenario.vessel.shape, ratings=Ratings.of(scenario))

    def without(self, *kinds: RatingKind) -> Self:
        if self.ratings.limits.keys().isdisjoint(kinds):
            return self
        unrated = copy.copy(self)
        unrated.ratings = self.ratings.without(*kinds)
        return unrated

    def bed_level(self, duty: Duty) -> float:
        """The steady bed level in m; nan if the duty overloads the vessel."""
        return march_duty(self.tables, self.grid, duty, self._u)

    def works(self, duty: Duty, bed_limit: float = math.inf) -> bool:
        return self.bed_level(duty) <= bed_limit and not self.ratings.broken(duty.underflow, self.grid, self._u)

    def broken_ratings(self, duty: Duty) -> list[RatingKind]:
        """An overloaded vessel has no profile to judge, and so breaks none."""
        if not self.ratings.limits or math.isnan(self.bed_level(duty)):
            return []
        return self.ratings.broken(duty.underflow, self.grid, self._u)

    def rating_limit(self, kind: RatingKind, duty: Duty) -> Limit:
        value = self.ratings.limits[kind]
        curve = self.ratings.curve
        concentration = curve.concentration(value) if curve and kind == PUMP_STRESS else duty.underflow_concentration
        return Limit(kind, 0.0, concentration, value)

    def works_in_a_run(self, duty: Duty, bed_limit: float = math.inf) -> bool:
        """Whether a duty works, here and on every grid that a run may take. Only such a duty may be recommended."""
        return self.works(duty, bed_limit) and all(self._works_on(grid, duty, bed_limit) for grid in self._run_grids)

    def _works_on(self, grid: Grid, duty: Duty, bed_limit: float) -> bool:
        u = np.zeros(grid.heights.size)
        if math.isnan(march_duty(self.tables, grid, duty, u)):
            return False
        if self.ratings.broken(duty.underflow, grid, u, _ROOM_UNDER_LIMIT):
            return False
        if math.isclose(bed_limit, grid.heights[grid.feed_node]):
            bed_limit = bed_at_feed_level(grid)
        return bed_level(self.tables, grid.heights, u) < bed_limit * (1 - _ROOM_UNDER_LIMIT)

    @cached_property
    def _run_grids(self) -> list[Grid]:
        return [make_grid(self.shape, rung.cells) for rung in default_ladder(self.material)]

    def boundary(
        self,
        duty_at: Callable[[float], Duty],
        gentle: float,
        harsh: float,
        bed_limit: float = math.inf,
        to_run: bool = False,
    ) -> tuple[Duty | None, Limit | None]:
        """The last duty that works on the way from `gentle` to `harsh`, if any does, and what stops it there.

        With `to_run`, it is the last that `works_in_a_run`.
        """
        if self.ratings.limits.keys().isdisjoint((PUMP_MINIMUM, PUMP_MAXIMUM)):
            return self._boundary(duty_at, gentle, harsh, bed_limit, to_run)
        # One end of the pump's range lies on the gentle side. It can rule the answer out, but cannot move it.
        rise = duty_at(harsh).underflow - duty_at(gentle).underflow
        behind = [kind for kind, lies in ((PUMP_MINIMUM, rise >= 0), (PUMP_MAXIMUM, rise <= 0)) if lies]
        last, limit = self.without(*behind)._boundary(duty_at, gentle, harsh, bed_limit, to_run)
        if last and rise and (broken := self.broken_ratings(last)):
            return None, self.rating_limit(broken[0], last)
        return last, limit

    def _boundary(
        self, duty_at: Callable[[float], Duty], gentle: float, harsh: float, bed_limit: float, to_run: bool
    ) -> tuple[Duty | None, Limit | None]:
        if not self.works(duty_at(gentle), bed_limit):
            return None, self.limit(duty_at(gentle), bed_limit)
        good, bad = edge(lambda value: self.works(duty_at(value), bed_limit), gentle, harsh)
        if (
            to_run
            and not self.works_in_a_run(duty_at(good), bed_limit)
            and self.works_in_a_run(duty_at(gentle), bed_limit)
        ):
            good, _ = edge(lambda value: self.works_in_a_run(duty_at(value), bed_limit), gentle, good)
        # An overload is diagnosed a little way in: on the very edge, round-off would choose the cause.
        if math.isnan(self.bed_level(duty_at(bad))):
            bad *= 1.001 if harsh > gentle else 0.999
        return duty_at(good), self.limit(duty_at(bad), bed_limit)

    def flux_curve(self, duty: Duty, height: float, flow: float) -> Floats:
        """The solids volume per second that each of the table's concentrations carries down past a height."""
        area = float(self.shape.area_at(np.array([height]))[0])
        return flow * self.tables.knots + area * duty.settling_factor * self.tables.flux

    def pinch(self, duty: Duty, height: float, below: float) -> tuple[float, float] | None:
        """The lowest dip of the thickening flux curve under the concentration `below`, as (concentration, flux)."""
        curve = self.flux_curve(duty, height, duty.underflow)
        inner = curve[1:-1]
        dips = 1 + np.flatnonzero((inner < curve[:-2]) & (inner <= curve[2:]))
        dips = np.append(dips, curve.size - 1) if curve[-1] < curve[-2] else dips
        dips = dips[self.tables.knots[dips] <= below]
        if not dips.size:
            return None
        lowest = dips[curve[dips].argmin()]
        return float(self.tables.knots[lowest]), float(curve[lowest])

    def limit(self, duty: Duty, bed_limit: float = math.inf) -> Limit | None:
        """Why a duty does not work; None if it does."""
        bed = self.bed_level(duty)
        gel = self.tables.gel_point
        if bed > bed_limit:
            return Limit(BED_LIMIT, bed_limit, gel)
        if not math.isnan(bed):
            return next((self.rating_limit(kind, duty) for kind in self.broken_ratings(duty)), None)
        if duty.underflow == 0:
            return Limit("pump", 0.0, duty.feed_concentration)
        if duty.underflow_concentration > self.tables.knots[-1]:
            return Limit("packing", 0.0, float(self.tables.knots[-1]))
        return self._overload(duty)

    def _overload(self, duty: Duty) -> Limit:
        """Find what gives way when the vessel is asked to lose just less than it must."""
        grid = self.grid
        gel = self.tables.gel_point
        load = load_of(duty, self.grid)
        u = np.zeros(grid.heights.size)
        lost = max(march.least_loss(self.tables, grid, load, u) - 1e-6 * duty.feed_solids, 0.0)
        march.carries(self.tables, grid, load, lost, u)
        node = int(u.argmax()) if np.isinf(u).any() else grid.feed_node
        pinch = self.pinch(duty, float(grid.heights[node] - grid.spacings[node] / 2), u[node])
        if u[node] < gel and not pinch and grid.has_feedwell:
            widest = node + int(grid.face_areas[node + 1 :].round(9).argmax())
            return Limit("clarification", float(grid.heights[widest]), float(u[node]))
        if pinch and pinch[1] < load.solids:
            return Limit("thickening", float(grid.heights[node]), pinch[0])
        # A line that cuts the curve even where the vessel is widest would fail at any depth of bed.
        widest = grid.feed_node - int(grid.face_areas[grid.feed_node : 0 : -1].round(9).argmax())
        height = float(grid.heights[widest] - grid.spacings[widest] / 2)
        pinch = self.pinch(duty, height, duty.underflow_concentration)
        if pinch and pinch[1] < load.solids:
            return Limit("thickening", float(grid.heights[widest]), pinch[0])
        if grid.has_feedwell and u[node] >= gel:
            settling = np.interp(gel, self.tables.knots, self.tables.flux) * duty.settling_factor
            if settling * grid.face_areas[grid.feed_node + 1 :].max() < duty.upflow * gel:
                return Limit("feedwell", float(grid.heights[grid.feed_node]), gel)
        return Limit("height", self.shape.height, min(gel, float(u[node])))
