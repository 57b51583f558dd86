"""The vessel's drawing as plain data, in the unit shown. assets/editor/vessel-drawing.js draws it."""

from contextlib import suppress
from dataclasses import dataclass

from ...language import gettext, paragraph
from ...model.errors import InputError
from ...model.operating.operation import Operation
from ...model.quantities.values import MOST_HEIGHT, MOST_WIDTH
from ...model.vessel import LEAST_SIZE
from ..draft import Context, Draft, get
from ..form import INITIAL, shows_tank
from .outline import wall_points
from .reach import Reach, tidy

MOST_POINTS_DRAGGED = 200


@dataclass
class Point:
    """`heights` is None for the outlet. The points `on_wall` share their diameter."""

    height: float
    diameter: float
    heights: Reach | None
    diameters: Reach
    on_wall: bool
    removable: bool


@dataclass
class VesselDrawing:
    """With `upright`, the form shows the usual tank, and a drag keeps it one."""

    unit: str
    points: list[Point]
    feed_height: float | None
    upright: bool
    draggable: bool
    kind: str = "vessel"


def vessel_drawing(draft: Draft, context: Context, free_profile: bool) -> tuple[VesselDrawing, str]:
    """The drawing and its caption."""
    shape = context.scenario.vessel.shape
    display = context.display

    def shown(metres: float) -> float:
        return tidy(display.show("length", float(metres)))

    upright = shows_tank(draft, context, free_profile)
    wall = wall_points(shape) if upright else []
    heights = [shown(height) for height in shape.heights]
    diameters = [shown(diameter) for diameter in shape.diameters]
    rim = len(heights) - 1
    points = []
    for index, (height, diameter) in enumerate(zip(heights, diameters, strict=True)):
        if index == 0:
            up = None
        elif index == rim:
            lowest = max(heights[-2], shown(_top_of_initial_profile(draft)))
            up = Reach(lowest, shown(MOST_HEIGHT), lowest == heights[-2], True)
        else:
            up = Reach(heights[index - 1], heights[index + 1], index == 1, index == rim - 1)
        if index in wall:
            across = Reach(shown(LEAST_SIZE) if 0 in wall else diameters[0], shown(MOST_WIDTH), True, True)
        elif upright:
            across = Reach(0.0, diameters[-1], open_above=True)
        else:
            across = Reach(shown(LEAST_SIZE) if index else 0.0, shown(MOST_WIDTH), index > 0, True)
        points.append(Point(height, diameter, up, across, index in wall, 0 < index < rim))
    feed_height = None if shape.feed_height is None else shown(shape.feed_height)
    draggable = len(points) <= MOST_POINTS_DRAGGED
    size = gettext(
        "To scale: {depth} deep, {area} at the widest, holding {volume}.",
        depth=display.text("length", shape.height),
        area=display.text("area", shape.widest_area),
        volume=display.text("volume", shape.volume),
    )
    limit = gettext("Points can be dragged in a profile of up to {most} rows.", most=MOST_POINTS_DRAGGED)
    drawing = VesselDrawing(display.units["length"], points, feed_height, upright, draggable)
    return drawing, size if draggable else paragraph(size, limit)


def _top_of_initial_profile(draft: Draft) -> float:
    """The rim cannot come below it."""
    if isinstance(rows := get(draft, INITIAL), list):
        with suppress(InputError):
            initial = Operation.from_dict({"duration": "1 h", "initial": rows}).initial
            return float(initial[-1].height) if isinstance(initial, tuple) else 0.0
    return 0.0
