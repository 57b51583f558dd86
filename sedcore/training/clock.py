"""The shift's time: a tick of one plant minute, and how it is written."""

import re

from ..language import gettext
from ..model.errors import InputError

TICK = 60.0


def clock(tick: float) -> str:
    """Hours and minutes into the shift."""
    return "{:02}:{:02}".format(*divmod(int(tick * TICK / 60), 60))


def read_clock(text: str) -> int:
    """The tick of a time typed as hours and minutes."""
    if not (match := re.fullmatch(r"([0-9]{1,2}):([0-5][0-9])", text.strip())):
        raise InputError.at(("rewind",), gettext("Type hours and minutes into the shift, such as 01:30."))
    return round((3600 * int(match[1]) + 60 * int(match[2])) / TICK)


def span_text(seconds: float) -> str:
    hours, minutes = divmod(round(seconds / 60), 60)
    return " ".join(f"{count} {unit}" for count, unit in ((hours, "h"), (minutes, "min")) if count) or "0 min"
