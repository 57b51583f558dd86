"""A moment of a replay, as people write it."""

import datetime as dt
import re
from contextlib import suppress
from typing import TYPE_CHECKING

from ....language import gettext
from ....model.display import Display
from ....model.errors import InputError, shorten
from ....model.quantities.dates import weekday_number, year_first
from ....model.quantities.units import TIME
from ....model.quantities.values import Measure
from .run import Stretch

if TYPE_CHECKING:
    from .outcome import Replay

_DAY_AND_TIME = re.compile(r"(.{0,30}?)(?<!\d)([01]?\d|2[0-3]):([0-5]\d)")
# In each of the languages.
_ENDS = ("end", "fin", "fim")
_DAY_FORMS = ("", "%d %b", "%d %B", "%d %b %Y", "%d %B %Y")


def moment_text(replay: "Replay", seconds: float) -> str:
    """A time of the replay, as `read_moment` takes it."""
    if start := replay.result.scenario.operation.start_time:
        return f"{start + dt.timedelta(seconds=round(seconds)):%Y-%m-%d %H:%M}"
    return Display.of(replay.result.scenario).typed("time", seconds, 5)


def read_moment(replay: "Replay", text: str) -> float:
    """Seconds into the replay, from "end", a time since its start such as "36 h", "2026-01-13 22:00" or "Tue 22:00"."""
    start = replay.result.scenario.operation.start_time
    end = float(replay.result.times[-1])
    if text.strip().lower() in ("", *_ENDS):
        return end
    seconds = None
    with suppress(ValueError):
        seconds = float(Measure.parse(text, TIME))
    with suppress(ValueError, TypeError):
        seconds = (dt.datetime.fromisoformat(year_first(text.strip())) - start).total_seconds() if start else seconds
    if seconds is None and start and (found := _named_moments(text, start, end)):
        if len(found) > 1:
            cause = gettext(
                '"{text}" comes {count} times in the replay. Write, say, "{first}" or "{second}".',
                text=shorten(text),
                count=len(found),
                first=moment_text(replay, found[0]),
                second=moment_text(replay, found[1]),
            )
            raise InputError.at((), cause)
        [seconds] = found
    if seconds is None or not -60 <= seconds <= end * (1 + 1e-4):
        cause = gettext(
            '"{text}" is not a moment of the replay. Write one from "{first}" to "{last}", or "end".',
            text=shorten(text),
            first=moment_text(replay, 0),
            last=moment_text(replay, end),
        )
        raise InputError.at((), cause)
    seconds = min(max(seconds, 0.0), end)
    stretch_at(replay, seconds)
    return seconds


def stretch_at(replay: "Replay", seconds: float) -> Stretch:
    """A moment is printed to the minute, so it may lie that far outside its stretch."""
    nearest = min(replay.stretches, key=lambda each: max(each.start - seconds, seconds - each.end))
    if not nearest.start - 60 <= seconds <= nearest.end + 60:
        edge = moment_text(replay, min(max(seconds, nearest.start), nearest.end))
        cause = gettext('That moment is in a gap of the export. The nearest with data is "{moment}".', moment=edge)
        raise InputError.at((), cause)
    return nearest


def _named_moments(text: str, start: dt.datetime, end: float) -> list[float]:
    """The seconds from `start` of every moment that a clock time, alone or after a day as charts print it, can mean."""
    if not (match := _DAY_AND_TIME.fullmatch(text.strip().lower())):
        return []
    first = start.replace(hour=int(match[2]), minute=int(match[3]), second=0)
    day = match[1].strip(" ,").lstrip("0")
    moments = (first + dt.timedelta(days=count) for count in range(int(end // 86400) + 2))
    named = (
        each
        for each in moments
        if weekday_number(day) == each.weekday()
        or day in (each.strftime(form).lower().lstrip("0") for form in _DAY_FORMS)
    )
    return [seconds for each in named if 0 <= (seconds := (each - start).total_seconds()) <= end]
