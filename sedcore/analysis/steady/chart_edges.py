"""The lines of the operating chart: where a regime ends, and where the bed stands at a level.

The chart's grid tells between which of its points a line passes, and bisection finds where.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from ...model.quantities.concentration import Floats
from .capacity import Capacity, at_density, scaled_feed
from .operating_chart import OperatingChart

# An underflow concentration and a throughput, in SI.
Point = tuple[float, float]

# Of the chart's width or height, and so under a pixel.
PRECISION = 1e-3
# Between two steady beds, a line is interpolated once they are this close.
_NEAR_ENOUGH_TO_INTERPOLATE = 8e-3


class ChartEdges:
    """Lines that cross the same gap of the grid share its steady states."""

    def __init__(self, chart: OperatingChart) -> None:
        self._chart = chart
        self._capacity = Capacity(chart.scenario.material, chart.scenario.vessel.shape)
        self._bed_at: Callable[[Point], float] = cache(self._solve)
        self._spans = np.array([np.ptp(chart.concentrations), np.ptp(chart.feed_solids)])

    def _solve(self, point: Point) -> float:
        concentration, feed_solids = point
        duty = self._chart.duty
        return self._capacity.bed_level(at_density(scaled_feed(duty, feed_solids / duty.feed_solids), concentration))

    def line(self, bed_limit: float = math.inf) -> Floats:
        """Points from the least throughput up, to the left of which the unit is steady with its bed within the limit.

        Where a whole row of the grid is on one side, the line runs along the chart's border.
        """
        concentrations = self._chart.concentrations
        last = concentrations.size - 1
        # In each row, how many points from the left are inside.
        counts = np.logical_and.accumulate(self._chart.bed_levels <= bed_limit, axis=1).sum(axis=1).tolist()
        points: list[Point] = []
        for row, count in enumerate(counts):
            below = counts[row - 1] if row else count
            for column in reversed(range(count, below)):
                points.append(self._crossing((row - 1, column), (row, column), bed_limit))
            for column in range(below, count):
                points.append(self._crossing((row, column), (row - 1, column), bed_limit))
            if 0 < count <= last:
                points.append(self._crossing((row, count - 1), (row, count), bed_limit))
            else:
                points.append(self._point((row, min(count, last))))
        return np.array(points)

    def _point(self, node: tuple[int, int]) -> Point:
        row, column = node
        return float(self._chart.concentrations[column]), float(self._chart.feed_solids[row])

    def _crossing(self, inner_node: tuple[int, int], outer_node: tuple[int, int], bed_limit: float) -> Point:
        inner = self._point(inner_node)
        outer = self._point(outer_node)
        inner_bed = float(self._chart.bed_levels[inner_node])
        outer_bed = float(self._chart.bed_levels[outer_node])
        gap = float((np.abs(np.subtract(outer, inner)) / self._spans).max())
        while gap > PRECISION:
            if gap < _NEAR_ENOUGH_TO_INTERPOLATE and 0 < inner_bed <= bed_limit < outer_bed:
                return _between(inner, outer, (bed_limit - inner_bed) / (outer_bed - inner_bed))
            middle = _between(inner, outer, 0.5)
            if (bed := self._bed_at(middle)) <= bed_limit:
                inner = middle
                inner_bed = bed
            else:
                outer = middle
                outer_bed = bed
            gap /= 2
        return _between(inner, outer, 0.5)


def _between(one: Point, other: Point, share: float) -> Point:
    return one[0] + share * (other[0] - one[0]), one[1] + share * (other[1] - one[1])
