"""How a laboratory's readings are drawn."""

from typing import Any

from ..style import Spec, marker

SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "cross", "star")


def dots(x: Any, y: Any, name: str, colour: str, symbol: str, size: float, **settings: Any) -> Spec:
    trace = marker(x, y, name, colour, symbol, **settings)
    trace["marker"] |= {"size": size, "line": {"width": 0}}
    return trace
