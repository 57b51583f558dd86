"""Thinning results to what a screen can show."""

import numpy as np
from numpy.typing import NDArray

from ..model.quantities.concentration import Floats

MOST_FRAMES = 750
_MOST_LINE_POINTS = 3000

Indices = NDArray[np.intp]


def evenly(count: int, most: int) -> Indices:
    """At most about `most` evenly spaced indices, with the first and the last."""
    return np.union1d(np.arange(0, count, -(-count // most)), [count - 1])


def keeping_peaks(values: Floats) -> Indices:
    """Indices that draw the same line on a screen: the least and the greatest of each short stretch."""
    stretch = -(-2 * values.size // _MOST_LINE_POINTS)
    if stretch <= 2:
        return np.arange(values.size)
    blocks = np.pad(np.nan_to_num(values), (0, -values.size % stretch), mode="edge").reshape(-1, stretch)
    starts = np.arange(len(blocks)) * stretch
    picked = np.concatenate(([0, values.size - 1], starts + blocks.argmin(axis=1), starts + blocks.argmax(axis=1)))
    return np.unique(np.minimum(picked, values.size - 1))


def on_even_heights(heights: Floats, profiles: Floats, count: int) -> tuple[Floats, Floats]:
    """Profiles at the middles of `count` equal layers."""
    even = (np.arange(count) + 0.5) * heights[-1] / count
    above = np.searchsorted(heights, even)
    share = (even - heights[above - 1]) / (heights[above] - heights[above - 1])
    return even, profiles[..., above - 1] * (1 - share) + profiles[..., above] * share
