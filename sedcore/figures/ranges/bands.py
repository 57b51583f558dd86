"""A range as a pale band behind a curve."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...model.quantities.concentration import Floats
from ..style import Spec

_OPACITY = 0.18


def band_trace(
    x: Floats, ends: Floats, name: str, colour: str, on_axis: Callable[[Floats], Any] = np.asarray, **settings: Any
) -> Spec:
    """`ends` has the low row and the high row. Where either has no value, the band has a gap."""
    known = np.flatnonzero(np.isfinite(ends).all(axis=0))
    gap = np.array([np.nan])
    outline_x = []
    outline_y = []
    for stretch in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
        outline_x += [x[stretch], x[stretch[::-1]], gap]
        outline_y += [ends[0, stretch], ends[1, stretch[::-1]], gap]
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return {
        "type": "scatter",
        "mode": "lines",
        "x": on_axis(np.concatenate(outline_x[:-1])),
        "y": np.concatenate(outline_y[:-1]),
        "name": name,
        "fill": "toself",
        "fillcolor": f"rgba({red},{green},{blue},{_OPACITY})",
        "line": {"width": 0},
        "hoverinfo": "skip",
        **settings,
    }
