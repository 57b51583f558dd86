"""The grid. Nodes count upward, and stand on the outlet, the feed, each step in the wall, and the top."""

from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..model.quantities.concentration import Floats
from ..model.shape import Shape

# On a graded grid, nodes per height follow 1 + _GRADED_DEPTH / (height / H + _THINNEST_BED).
_GRADED_DEPTH = 0.1
_THINNEST_BED = 0.005
# A like term in the depth under a weir. The first solids of a rising front pass about a cell ahead of it.
_GRADED_AT_WEIR = 0.01
_THINNEST_AT_WEIR = 0.001
_CLOSEST_NODES = 1e-4


class Grid(NamedTuple):
    """Face i lies under node i: face 0 is the outlet, and the last face is the top. The end cells are half cells."""

    heights: Floats
    volumes: Floats
    # Zero at the ends and at the feed, where the flux does not change evenly across the cell.
    half_volumes: Floats
    face_areas: Floats
    # The distance between the nodes on either side of each face.
    spacings: Floats
    # Each node's share of a norm, half by volume and half by height so that the tip of a cone still counts.
    weights: Floats
    thicknesses: Floats
    # ∫r² dr over the floor that each cell rests on: the rake's lever on it.
    rake_arms: Floats
    feed_node: int
    has_feedwell: bool


def make_grid(shape: Shape, cells: int, graded: bool = True) -> Grid:
    """`cells` intervals, even unless graded: finer toward the outlet, for thin beds, and under a weir."""
    return grid_through(shape, _nodes(shape, cells, graded))


def grid_through(shape: Shape, heights: Floats) -> Grid:
    """The grid with these nodes, which rise from the outlet to the top."""
    faces = np.concatenate(([0.0], (heights[1:] + heights[:-1]) / 2, [shape.height]))
    volumes = np.diff(shape.volume_below(faces))
    gaps = np.diff(heights)
    feed_height = shape.height if shape.feed_height is None else shape.feed_height
    feed_node = int(np.abs(heights - feed_height).argmin())
    half_volumes = volumes / 2
    half_volumes[[0, feed_node, -1]] = 0.0
    return Grid(
        heights=heights,
        volumes=volumes,
        half_volumes=half_volumes,
        face_areas=shape.area_at(faces),
        spacings=np.concatenate((gaps[:1] / 2, gaps, gaps[-1:] / 2)),
        weights=(volumes / volumes.sum() + np.diff(faces) / shape.height) / 2,
        thicknesses=np.diff(faces),
        rake_arms=np.diff(np.maximum.accumulate(np.append(0, shape.diameter_at(faces[1:]) / 2)) ** 3) / 3,
        feed_node=feed_node,
        has_feedwell=shape.feed_height is not None,
    )


@cache
def _positions(graded: bool, has_weir: bool) -> tuple[Floats, Floats]:
    """Shares of the height, and a coordinate of each in which the nodes stand evenly."""
    share = np.linspace(0, 1, 2001) ** 2
    position = share + graded * _GRADED_DEPTH * np.log1p(share / _THINNEST_BED)
    position -= has_weir * _GRADED_AT_WEIR * np.log1p(-share / (1 + _THINNEST_AT_WEIR))
    return share, position


def _nodes(shape: Shape, cells: int, graded: bool) -> Floats:
    fixed = [0.0, shape.height]
    for height in [shape.feed_height or 0.0, *shape.step_heights]:
        if min(abs(height - other) for other in fixed) > _CLOSEST_NODES * shape.height:
            fixed.append(height)
    fixed.sort()
    share, position = _positions(graded, graded and shape.feed_height is not None)
    heights = share * shape.height
    fixed_positions = np.interp(fixed, heights, position)
    counts = np.maximum(np.diff(np.round(fixed_positions / position[-1] * cells)), 1).astype(int)
    if counts.sum() - cells < counts.max() / 2:
        counts[counts.argmax()] -= counts.sum() - cells
    nodes = [np.zeros(1)]
    for (start, end), count, top in zip(pairwise(fixed_positions), counts, fixed[1:], strict=True):
        nodes.append(np.append(np.interp(np.linspace(start, end, count + 1)[1:-1], position, heights), top))
    return np.concatenate(nodes)
