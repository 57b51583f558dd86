"""What a gesture on the vessel's drawing does to it. A point is a row of its shape, counted from the outlet."""

import math
from typing import Any

from ...model.quantities.units import LENGTH
from ...model.quantities.values import Measure
from ...model.shape import Shape
from ..choices import known_vessel
from ..draft import editable, get
from ..state import EditorState
from ..tank import profile_of

Action = dict[str, Any]


def wall_points(shape: Shape) -> list[int]:
    """The points of a usual tank that share its diameter."""
    return [index for index, diameter in enumerate(shape.diameters) if diameter == shape.diameters[-1]]


def move_point(editor: EditorState, action: Action) -> None:
    """Give a `point` another `height`, another `diameter`, or both. With `upright`, the wall stays upright."""
    shape = known_vessel(editor).scenario.vessel.shape
    if get(editor.draft, "vessel.tank") is not None:
        _move_point_of_tank(editor.draft["vessel"]["tank"], shape, action)
        return
    vessel = editor.draft["vessel"]
    rows = vessel["profile"]
    point = action["point"]
    neighbours = rows[max(point - 1, 0) : point + 2]
    if "diameter" in action:
        diameter = _as_typed_in(neighbours, "diameter", action["diameter"])
        wall = wall_points(shape) if action.get("upright") else []
        for index in wall if point in wall else [point]:
            rows[index].pop("area", None)
            rows[index]["diameter"] = diameter
    if "height" in action:
        rows[point]["height"] = _as_typed_in(neighbours, "height", action["height"])
        # A rim that comes down takes the feed with it.
        if point == len(rows) - 1 and _metres(rows[point]["height"]) < (shape.feed_height or 0):
            vessel["feed_height"] = rows[point]["height"]


def _move_point_of_tank(tank: dict[str, Any], shape: Shape, action: Action) -> None:
    """The other points and the feed stay where they are, so the slope and the depths follow."""
    wall = wall_points(shape)
    point = action["point"]
    heights = shape.heights.copy()
    diameters = shape.diameters.copy()
    if "diameter" in action:
        diameters[wall if point in wall else point] = _metres(action["diameter"])
        tank["diameter" if point in wall else "outlet_diameter"] = action["diameter"]
    if "height" in action:
        heights[point] = _metres(action["height"])
    floor = heights[wall[0]]
    top = heights[-1]
    if floor > 0 and (floor != shape.heights[wall[0]] or "diameter" in action):
        slope = math.degrees(math.atan2(floor, (diameters[-1] - diameters[0]) / 2))
        tank["floor_slope"] = f"{editable(slope, 10)} deg"
    if not shape.heights[wall[0]] and _metres(tank.get("outlet_diameter", "0 m")) > diameters[-1]:
        del tank["outlet_diameter"]  # a flat floor makes no use of it
    if "height" in action:
        tank["wall_height"] = _like(action["height"], top - floor)
        if shape.feed_height is not None and top != shape.height:
            tank["feedwell_depth"] = _like(action["height"], max(top - shape.feed_height, 0))


def move_feed(editor: EditorState, action: Action) -> None:
    """Put the feed at a `height` above the outlet."""
    shape = known_vessel(editor).scenario.vessel.shape
    vessel = editor.draft["vessel"]
    if vessel.get("tank") is None:
        vessel["feed_height"] = _as_typed_in(vessel["profile"][-1:], "height", action["height"])
    else:
        vessel["tank"]["feedwell_depth"] = _like(action["height"], shape.height - _metres(action["height"]))


def add_point(editor: EditorState, action: Action) -> None:
    """Put a point with a `height` and a `diameter` in the wall, where it becomes number `point`."""
    rows = _free_rows(editor)
    point = action["point"]
    diameter = _as_typed_in(rows[point - 1 : point + 1], "diameter", action["diameter"])
    rows.insert(point, {"height": action["height"], "diameter": diameter})


def remove_point(editor: EditorState, action: Action) -> None:
    del _free_rows(editor)[action["point"]]


def _free_rows(editor: EditorState) -> list[dict[str, Any]]:
    if get(editor.draft, "vessel.tank") is not None:
        context = known_vessel(editor)
        editor.draft["vessel"] = profile_of(context.scenario.vessel.shape, context.display)
    editor.free_profile = True
    rows: list[dict[str, Any]] = editor.draft["vessel"]["profile"]
    return rows


def _metres(text: str) -> float:
    return float(Measure.parse(text, LENGTH))


def _as_typed_in(rows: list[dict[str, Any]], key: str, length: str) -> str:
    """A row's own text if it has this length, so that the round-off between two units leaves no sliver."""
    same = (row[key] for row in rows if key in row and math.isclose(_metres(row[key]), _metres(length), rel_tol=1e-6))
    return next(same, length)


def _like(example: str, metres: float) -> str:
    """A length in the unit of another, without the round-off of the subtraction that gave it."""
    unit = Measure.parse(example, LENGTH).unit
    number = round(metres / _metres(f"1 {unit}"), 6) + 0.0
    return f"{editable(number, 10)} {unit}"
