"""The geometry of a vessel in SI: a diameter that varies linearly between rows."""

import math
from dataclasses import dataclass

import numpy as np

from .quantities.concentration import Floats


@dataclass(frozen=True, eq=False)
class Shape:
    """Heights rise from 0 at the outlet; a repeated height is a step. No feed height means fed at the top."""

    heights: Floats
    diameters: Floats
    feed_height: float | None = None

    @property
    def height(self) -> float:
        return float(self.heights[-1])

    @property
    def widest_area(self) -> float:
        return math.pi / 4 * float(self.diameters.max()) ** 2

    @property
    def volume(self) -> float:
        return float(self.volume_below(self.heights[-1:])[0])

    @property
    def step_heights(self) -> Floats:
        return self.heights[np.flatnonzero(np.diff(self.heights) == 0)]

    def diameter_at(self, heights: Floats) -> Floats:
        return np.interp(heights, self.heights, self.diameters)

    def area_at(self, heights: Floats) -> Floats:
        return math.pi / 4 * self.diameter_at(heights) ** 2

    def volume_below(self, heights: Floats) -> Floats:
        slices = _frustum(np.diff(self.heights), self.diameters[:-1], self.diameters[1:])
        below_row = np.concatenate(([0.0], np.cumsum(slices)))
        row = np.searchsorted(self.heights, heights, side="right") - 1
        partial = _frustum(heights - self.heights[row], self.diameters[row], self.diameter_at(heights))
        volume: Floats = below_row[row] + partial
        return volume


def _frustum(height: Floats, lower: Floats, upper: Floats) -> Floats:
    return math.pi / 12 * height * (lower**2 + lower * upper + upper**2)
