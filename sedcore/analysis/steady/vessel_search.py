"""The search for the narrowest and the smallest vessels that carry a load."""

import math
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

import numpy as np
import scipy

from ...model.duty import Duty
from ...model.scenario import Scenario
from ...model.shape import Shape
from ...simulation.steady.bisection import edge
from ...simulation.steady.marching import STEADY_CELLS
from .capacity import QUICK_CELLS, Capacity, Limit
from .ratings import NO_RATINGS, Ratings

# The widths that a scenario takes, and the tallest vessel, in m.
NARROWEST = 1e-3
WIDEST = 1e3
TALLEST = 1e3
# A diameter stands a little above the least, so that it still works once it is typed into a scenario.
_MARGIN = 1.0002


@dataclass(frozen=True, eq=False)
class Design:
    """A vessel, with its bed level at the design load and the limit that a narrower one would meet. All in SI."""

    shape: Shape
    slope: float
    bed_level: float
    limit: Limit | None

    @property
    def diameter(self) -> float:
        return float(self.shape.diameters[-1])

    @property
    def floor_degrees(self) -> float:
        return math.degrees(math.atan(self.slope))

    @property
    def wall_height(self) -> float:
        return self.shape.height - float(self.shape.heights[-2])


@dataclass(frozen=True)
class VesselBuilder:
    """Vessels for one design load. The free depth stands on the bed, and a feedwell ends halfway down it."""

    scenario: Scenario
    load: Duty
    bed_limit: float
    free_depth: float
    cells: int = STEADY_CELLS
    ratings: Ratings = NO_RATINGS

    def shape(self, slope: float, outlet: float, diameter: float, bed: float) -> Shape:
        floor = slope * (diameter - outlet) / 2
        top = max(bed + self.free_depth, floor + self.free_depth / 2)
        rows = [(0.0, outlet), (floor, diameter)] if floor > 0 else [(0.0, diameter)]
        heights, diameters = np.array([*rows, (top, diameter)]).T
        top_fed = self.scenario.vessel.shape.feed_height is None
        return Shape(heights, diameters, None if top_fed else top - self.free_depth / 2)

    def capacity(self, slope: float, outlet: float, diameter: float) -> Capacity:
        return Capacity(
            self.scenario.material, self.shape(slope, outlet, diameter, self.bed_limit), self.cells, self.ratings
        )

    def design(self, slope: float, outlet: float, diameter: float) -> Design | None:
        bed = self.capacity(slope, outlet, diameter).bed_level(self.load)
        return Design(self.shape(slope, outlet, diameter, bed), slope, bed, None) if bed <= self.bed_limit else None

    def narrowest(self, slope: float, outlet: float, least: float, most: float, within: float) -> Design | None:
        def works(diameter: float) -> bool:
            return self.capacity(slope, outlet, diameter).works(self.load, self.bed_limit)

        least = max(least, outlet)
        most = max(min(most, outlet + TALLEST / max(slope, 1e-9)), least)
        if not works(most):
            return None
        good, bad = edge(works, most, least, within)
        design = self.design(slope, outlet, good * _MARGIN)
        if math.isnan(self.capacity(slope, outlet, bad).bed_level(self.load)):
            bad = max(0.999 * bad, outlet)  # as in Capacity.boundary
        if design is None:
            return None
        # The search allows for a bed at its limit. The vessel as built may be lower, and what fails is sought in that.
        built = Capacity(
            self.scenario.material, self.shape(slope, outlet, bad, design.bed_level), self.cells, self.ratings
        )
        limit = built.limit(self.load, self.bed_limit) or self.capacity(slope, outlet, bad).limit(
            self.load, self.bed_limit
        )
        return replace(design, limit=limit and replace(limit, height=min(limit.height, design.shape.height)))

    def smallest(self, slope: float, outlet: float, cylinder: Design) -> Design | None:
        """A wider vessel has a lower bed, so the narrowest need not be the smallest."""
        narrowest = self.narrowest(slope, outlet, 0.99 * cylinder.diameter, 8 * cylinder.diameter, 1e-3)
        if narrowest is None:
            return None

        def volume(diameter: float) -> float:
            design = self.design(slope, outlet, diameter)
            return design.shape.volume if design else 2 * narrowest.shape.volume

        least = narrowest.diameter
        if volume(1.005 * least) >= narrowest.shape.volume:
            return narrowest
        found = scipy.optimize.minimize_scalar(volume, bounds=(least, 2 * least), options={"xatol": 2e-3 * least})
        return self.design(slope, outlet, float(found.x)) if found.fun < narrowest.shape.volume else narrowest


def least_volume_design(
    builder: VesselBuilder, slopes: tuple[float, float], outlets: tuple[float, float], cylinder: Design
) -> Design | None:
    """A coarse grid over the floor's angle and the outlet, then a compass search from its best point."""
    quick = replace(builder, cells=QUICK_CELLS)
    angles = np.arctan(slopes)

    def floor(point: tuple[float, float]) -> tuple[float, float]:
        return math.tan(np.interp(point[0], (0, 1), angles)), float(np.interp(point[1], (0, 1), outlets))

    @cache
    def volume(slope: float, outlet: float) -> float:
        design = quick.smallest(slope, outlet, cylinder)
        return design.shape.volume if design else math.inf

    def cost(point: tuple[float, float]) -> float:
        return volume(*floor(point))

    tried = list(product(np.arange(9) / 8, (0.0, 1.0)))
    best = min(tried, key=cost)
    step = 1 / 16
    while step > 1 / 300 and cost(best) < math.inf:
        moves = ((step, 0), (-step, 0), (0, 8 * step), (0, -8 * step))
        tried += [(min(max(best[0] + a, 0), 1), min(max(best[1] + b, 0), 1)) for a, b in moves]
        better = min(tried, key=cost)
        best, step = (better, step) if cost(better) < cost(best) else (best, step / 2)
    # The best point may lie so near the edge of what works that the finer grid refuses it.
    for point in sorted(set(tried), key=cost)[:5]:
        if design := builder.smallest(*floor(point), cylinder):
            return design
    return None
