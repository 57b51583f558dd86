"""Rounding for values that a user will act on: what is printed must work."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Literal

from ...model.display import Display, Kind
from ...model.duty import Duty
from .capacity import scaled_feed

Side = Literal["up", "down", "nearest"]

# A value that was typed as a round number comes back from SI this close to it.
_ROUND_OFF = 1e-9
_MOST_NUDGES = 20


def last_digit(shown: float, digits: int = 3) -> float:
    """The worth of the last digit that `rounded` prints."""
    step = 10.0 ** (math.floor(math.log10(shown)) - digits + 1)
    return min(step, 1.0) if shown < 1e9 else step


def printable(display: Display, kind: Kind, si: float, side: Side, digits: int = 3) -> float:
    """The value, in SI, that `display.text` prints exactly and that lies on the given side of `si`."""
    shown = float(display.show(kind, si))
    if not 0 < shown < math.inf:
        return si
    step = last_digit(shown, digits)
    counts = {
        "up": math.ceil(shown / step * (1 - _ROUND_OFF)),
        "down": math.floor(shown / step * (1 + _ROUND_OFF)),
        "nearest": round(shown / step),
    }
    return float(display.to_si(kind, counts[side] * step))


def at_least(display: Display, kind: Kind, si: float, digits: int = 3) -> str:
    return display.text(kind, printable(display, kind, si, "up", digits), digits)


def at_most(display: Display, kind: Kind, si: float, digits: int = 3) -> str:
    return display.text(kind, printable(display, kind, si, "down", digits), digits)


def printable_duty(
    duty: Duty, display: Display, works: Callable[[Duty], bool], feed_side: Side, most_flow: float = math.inf
) -> Duty:
    """The duty with a feed and a pump rate that print exactly. The pump rate is raised until the two work together."""
    feed = printable(display, "solids_rate", duty.feed_solids, feed_side)
    most_flow = printable(display, "flow", most_flow, "down")
    pump = min(printable(display, "flow", duty.underflow, "nearest"), most_flow)
    rounded = replace(scaled_feed(duty, feed / duty.feed_solids), underflow=pump)
    for _ in range(_MOST_NUDGES):
        if works(rounded) or rounded.underflow >= most_flow:
            break
        rounded = replace(rounded, underflow=printable(display, "flow", rounded.underflow * (1 + 1e-8), "up"))
    return rounded
