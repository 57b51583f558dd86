"""Going between the usual tank's few dimensions and a free profile."""

import math
from typing import Any

from ..model.display import Display
from ..model.shape import Shape
from .draft import editable


def is_usual_tank(shape: Shape) -> bool:
    """A cylinder, on a flat floor or a cone."""
    diameters = shape.diameters
    straight_wall = diameters[-1] == diameters[-2] and diameters[0] <= diameters[-1]
    return bool(diameters.size <= 3 and straight_wall and not shape.step_heights.size)


def tank_like(shape: Shape, display: Display) -> dict[str, Any]:
    """The `vessel` table of the usual tank that is nearest to a shape, and equal to it if it is one."""
    widest = int(shape.diameters.argmax())
    diameter = shape.diameters[widest]
    outlet = shape.diameters[0]
    floor = shape.heights[widest]
    tank = {
        "diameter": _length(diameter, display),
        "wall_height": _length(shape.height - floor, display),
        "floor_slope": f"{editable(math.degrees(math.atan2(floor, (diameter - outlet) / 2)), 7)} deg",
    }
    if floor > 0:
        tank["outlet_diameter"] = _length(outlet, display)
    if shape.feed_height is not None:
        tank["feedwell_depth"] = _length(shape.height - shape.feed_height, display)
    return {"tank": tank}


def profile_of(shape: Shape, display: Display) -> dict[str, Any]:
    """The `vessel` table that gives a shape row by row."""
    rows = zip(shape.heights, shape.diameters, strict=True)
    feed = {} if shape.feed_height is None else {"feed_height": _length(shape.feed_height, display)}
    return feed | {"profile": [{"height": _length(h, display), "diameter": _length(d, display)} for h, d in rows]}


def _length(metres: float, display: Display) -> str:
    """In metres where that is the rounder number, so that a look at it in feet loses no digits."""
    return min(display.typed("length", metres, 7), f"{editable(metres, 7)} m", key=len)
