"""The site's vessel and feedwell, asked about many materials at once."""

from itertools import pairwise

import numpy as np

from ....model.equipment.feedwell import Feedwell
from ....model.quantities.concentration import Densities, Floats
from ....model.quantities.units import GRAVITY
from ....model.shape import Shape
from .kernels import steady_beds

_SLICES = 12
_MOST_ROWS = 30
_LEAST_AREA = 1e-9
# The search for a capacity spans this factor either way from a reading.
_WIDEST_SEARCH = 300.0
_BISECTIONS = 12


class Unit:
    def __init__(self, shape: Shape, densities: Densities, feedwell: Feedwell | None = None) -> None:
        self.height = shape.height
        self.feed_height = shape.feed_height or shape.height
        self.weight = densities.difference * GRAVITY
        self._feedwell = feedwell or Feedwell()
        self._below = _walls(shape, 0.0, self.feed_height)
        self._above = _walls(shape, self.feed_height * (1 - 1e-9), shape.height)

    def beds(
        self, laws: Floats, solids: Floats | float, feed: float, underflow: Floats | float
    ) -> tuple[Floats, Floats]:
        """Each material's bed level in m, which is above the top if it overloads, and its excess pressure in Pa.

        `solids` is in m³/s, and `feed` and `underflow` are volume fractions.
        """
        well = self._feedwell
        duties = np.empty((len(laws), 3))
        flow = solids / feed
        wanted = solids / well.diluted_to - flow if well.diluted_to else np.inf
        floor = well.non_settling_share * feed
        duties[:, 0] = flow * (feed - floor) / (underflow - floor) * underflow
        duties[:, 2] = underflow
        duties[:, 1] = np.minimum(duties[:, 0] / (flow + np.clip(wanted, 0, well.most_dilution)), duties[:, 2])
        found = np.empty((len(laws), 2))
        steady_beds(np.ascontiguousarray(laws), duties, self._below, self._above, self.weight, found)
        return found[:, 0], found[:, 1] * self.weight

    def capacities(self, laws: Floats, solids: float, feed: float, underflow: float, bed_limit: float) -> Floats:
        """The most solids, in m³/s, that each material takes at this density. The search starts from `solids`."""
        found = np.full(len(laws), solids)
        stride = _WIDEST_SEARCH
        for _ in range(_BISECTIONS):
            stride **= 0.5
            found *= np.where(self.beds(laws, found, feed, underflow)[0] <= bed_limit, stride, 1 / stride)
        return found


def _walls(shape: Shape, bottom: float, top: float) -> Floats:
    """Slices in which the area is taken as linear. Those of a cone are thinnest at its narrow end."""
    corners = shape.heights if shape.heights.size <= _MOST_ROWS else np.linspace(0, shape.height, _MOST_ROWS)
    edges = np.unique([bottom, *corners[(corners > bottom) & (corners < top)], top])
    cuts = [edges]
    for low, high in pairwise(edges):
        narrow, wide = shape.diameter_at(low + (high - low) * np.array([1e-9, 1 - 1e-9]))
        slices = int(np.ceil(_SLICES * abs(wide - narrow) / max(wide, narrow)))
        cuts.append(low + (high - low) * np.linspace(0, 1, slices + 1)[1:-1] ** 1.5)
    edges = np.unique(np.concatenate(cuts))
    thickness = np.diff(edges)
    lower = np.maximum(shape.area_at(edges[:-1] + 1e-9 * thickness), _LEAST_AREA * shape.widest_area)
    upper = shape.area_at(edges[1:] - 1e-9 * thickness)
    return np.column_stack((edges[:-1], edges[1:], lower, (upper - lower) / thickness))
