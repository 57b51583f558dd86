"""A figure with its range, rounded to what is known: "about 3400 t/h (2500 to 4600)"."""

import math
from collections.abc import Mapping
from types import MappingProxyType

from ...analysis.ranges.spread import Spread
from ...language import N_, gettext
from ...model.display import Display, Kind
from ...model.quantities.numbers import rounded

# Figures with their ranges, by name. In a sentence they stand in for the bare values.
Ranged = Mapping[str, str]
NO_RANGES: Ranged = MappingProxyType({})

# A range is at least this many steps of its last digit wide.
_LEAST_STEPS = 5
_LEAST_DIGITS = 2
_MOST_DIGITS = 3

_FORMS = {
    "both": N_("{value} ({low} to {high})"),
    "open": N_("{value} ({low} or more)"),
    "later": N_("{value} ({low} or later)"),
}


def _magnitude(number: float) -> int:
    return math.floor(math.log10(abs(number)))


def _known(number: float, width: float, kind: Kind) -> str:
    """To two or three digits, as the width of its range allows. A trace beside that width is zero."""
    if not number or abs(number) < 1e-3 * width < math.inf:
        return "0"
    digits = _MOST_DIGITS if width == 0 else _LEAST_DIGITS
    if 0 < width < math.inf:
        digits = min(max(_magnitude(number) - _magnitude(width / _LEAST_STEPS) + 1, _LEAST_DIGITS), _MOST_DIGITS)
    if kind == "time" and number < 10:
        digits = _LEAST_DIGITS  # as times without a range are given
    return rounded(float(f"{number:.{digits}g}"), digits)


def _numbers(display: Display, kind: Kind, central: float, spread: Spread) -> list[str]:
    """The central value and both ends, without their unit. An open end is empty."""
    shown = [display.show(kind, si) if math.isfinite(si) else math.inf for si in (central, *spread.holding(central))]
    width = shown[2] - shown[1] if math.isfinite(shown[2]) else math.inf
    return [_known(number, width, kind) if math.isfinite(number) else "" for number in shown]


def _joined(value: str, low: str, high: str, kind: Kind) -> str:
    if not high:
        return gettext(_FORMS["later" if kind == "time" else "open"], value=value, low=low)
    return value if low == high else gettext(_FORMS["both"], value=value, low=low, high=high)


def _with_unit(number: str, display: Display, kind: Kind, si: float) -> str:
    """A number whose last zeros only hold places says so."""
    value = f"{number} {display.unit(kind)}"
    shown = abs(display.show(kind, si))
    is_rough = shown >= 100 and number != rounded(shown)
    return gettext("about {value}", value=value) if is_rough else value


def with_range(display: Display, kind: Kind, central: float, spread: Spread) -> str:
    """`central` and `spread` are in the SI of a `Display`."""
    number, low, high = _numbers(display, kind, central, spread)
    return _joined(_with_unit(number, display, kind, central), low, high, kind)


def roughly(display: Display, kind: Kind, central: float, spread: Spread | None = None) -> str:
    """The same value without its range. If that is not known yet, it has two digits."""
    number, _, _ = _numbers(display, kind, central, spread or Spread(central, math.inf))
    return _with_unit(number, display, kind, central)


def table_cell(display: Display, kind: Kind, central: float, spread: Spread) -> str:
    """For a table whose headings have the units. An infinite time never comes."""
    number, low, high = _numbers(display, kind, central, spread)
    if not low:
        return gettext("never")
    return _joined(number or gettext("never"), low, high, kind)


def moment_with_range(display: Display, seconds: float, spread: Spread) -> str:
    """In clock times, if the run has a start."""
    if not display.start:
        return with_range(display, "time", seconds, spread)
    low, high = spread.holding(seconds)
    step = next((minutes for minutes in (60, 30, 10, 5) if high - low >= 60 * minutes * _LEAST_STEPS), 1) * 60
    past_the_step = (display.start - display.start.replace(minute=0, second=0)).total_seconds() % step

    def clock(time: float) -> str:
        if not math.isfinite(time):
            return ""
        return display.clock(max(round((time + past_the_step) / step) * step - past_the_step, 0.0))

    return _joined(clock(seconds), clock(low), clock(high), "time")
