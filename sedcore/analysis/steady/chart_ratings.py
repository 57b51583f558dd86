"""Where the pump's and the rake's limits cross the operating chart."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...model.quantities.concentration import Floats
from ...simulation.steady.bisection import edge
from .capacity import Capacity, at_density, scaled_feed
from .chart_edges import PRECISION
from .operating_chart import OperatingChart
from .ratings import PUMP_MAXIMUM, RatingKind


@dataclass(frozen=True, eq=False)
class RatingLines:
    """An underflow concentration for each row of the chart. A line stops at `overload`, the last steady one.

    The pump's maximum is broken to the left of its line, and every other limit to the right.
    """

    overload: Floats
    lines: dict[RatingKind, Floats]


def rating_lines(chart: OperatingChart) -> RatingLines:
    capacity = Capacity.of(chart.scenario)
    left, right = chart.concentrations[[0, -1]].tolist()
    feeds = [scaled_feed(chart.duty, feed / chart.duty.feed_solids) for feed in chart.feed_solids.tolist()]

    def last(holds: Callable[[float], bool], end: float) -> float:
        return edge(holds, left, end, PRECISION)[0] if not holds(end) else end

    def is_steady(row: int, u: float) -> bool:
        return not np.isnan(capacity.bed_level(at_density(feeds[row], u)))

    def is_left_of(kind: RatingKind, row: int, u: float) -> bool:
        return (kind in capacity.broken_ratings(at_density(feeds[row], u))) == (kind == PUMP_MAXIMUM)

    overload = [last(partial(is_steady, row), right) for row in range(len(feeds))]
    lines = {
        kind: np.array([last(partial(is_left_of, kind, row), end) for row, end in enumerate(overload)])
        for kind in capacity.ratings.limits
    }
    return RatingLines(np.array(overload), lines)
