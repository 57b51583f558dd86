"""Clock times in a schedule: "22:00", "6 am", "Tue 06:00" or "2026-01-06 06:00", as times since the run's start."""

import datetime as dt
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

from ...language import gettext
from ..errors import shorten
from ..quantities.dates import weekday, weekday_number
from ..quantities.units import TIME
from ..quantities.values import LONGEST_TIME, Measure, measured

# The keys of a row that name a moment, rather than a length of time.
MOMENT_KEYS = ("at", "repeat_until")

_DAY = 86400
_CLOCK_TIME = re.compile(
    r"(?:(?P<weekday>[a-záéç-]{3,13})\.?,?\s+)?(?:(?P<date>\d{4}-\d\d-\d\d)(?:T|\s+|$))?"
    r"(?:(?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<second>\d\d))?)?\s*(?:(?P<half>[ap])\.?\s?m\.?)?)?",
    re.I | re.ASCII,
)
_LOOKS_LIKE_ONE = re.compile(r"\d:\d|\d\s*[ap]\.?m\b|\d[-/]\d+[-/]\d|^(mon|tue|wed|thu|fri|sat|sun)", re.I)
_LONGEST_TEXT = 60
_read_elapsed = measured(TIME, most=LONGEST_TIME).func


@dataclass(frozen=True)
class ClockTime:
    """A time of day, with its weekday or its date if they were given."""

    typed: str
    # Seconds after midnight; a whole day for 24:00.
    time_of_day: int
    weekday: int | None = None
    date: dt.date | None = None
    twelve_hour: bool = False

    @classmethod
    def read(cls, value: object) -> Self | None:
        """None if it is not a clock time. TOML and Python may give a time or a date without quotes."""
        text = str(value).strip()
        found = _CLOCK_TIME.fullmatch(text) if len(text) <= _LONGEST_TEXT else None
        if not found or not (found["minute"] or found["half"] or (found["date"] and not found["hour"])):
            return None
        try:
            date = dt.date.fromisoformat(found["date"]) if found["date"] else None
            day = _weekday(found["weekday"]) if found["weekday"] else None
            time_of_day = _time_of_day(found)
        except ValueError:
            return None
        if date and day not in (None, date.weekday()):
            return None
        return cls(text, time_of_day, day, date, bool(found["half"]))

    def since(self, start: dt.datetime, earliest: float = 0.0) -> float:
        """Seconds since the start. Without a date, it is the first such time from `earliest` on."""
        midnight = (dt.datetime.combine(start.date(), dt.time()) - start).total_seconds()
        if self.date:
            return midnight + (self.date - start.date()).days * _DAY + self.time_of_day
        earliest = round(earliest, 3)  # 0.1 h is not quite six minutes
        days = (earliest - midnight) // _DAY
        if midnight + days * _DAY + self.time_of_day < earliest:
            days += 1
        if self.weekday is not None:
            days += (self.weekday - start.weekday() - days) % 7
        return midnight + days * _DAY + self.time_of_day

    def forms_of(self, moment: dt.datetime) -> Iterator[str]:
        """Another moment in this one's form, and then in each form that says more."""
        seconds = f":{moment.second:02}" if moment.second else ""
        time = f"{moment:%H:%M}{seconds}"
        if self.twelve_hour:
            time = f"{moment.hour % 12 or 12}:{moment:%M}{seconds} {'am' if moment.hour < 12 else 'pm'}"
        if not self.date and self.weekday is None:
            yield time
        if not self.date:
            yield f"{weekday(moment)} {time}"
        yield f"{moment:%Y-%m-%d} {time}"


def _weekday(name: str) -> int:
    if (number := weekday_number(name)) is None:
        raise ValueError(name)
    return number


def _time_of_day(found: re.Match[str]) -> int:
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if found["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(hour)
        hour = hour % 12 + 12 * (found["half"].lower() == "p")
    if (hour, minute, second) == (24, 0, 0):
        return _DAY
    time = dt.time(hour, minute, second)
    return 3600 * time.hour + 60 * time.minute + time.second


class ClockMoment(Measure):
    """Seconds since the start, for a clock time. `typed` is that time elapsed, which means the same in any row."""

    clock: ClockTime

    @classmethod
    def of(cls, clock: ClockTime, seconds: float) -> Self:
        moment = cls.parse(elapsed_text(seconds), TIME)
        moment.clock = clock
        return moment


def elapsed_text(seconds: float) -> str:
    """In the largest unit that keeps it exact."""
    for unit, size, step in (("h", 3600, 900), ("min", 60, 60)):
        if seconds % step == 0:
            return f"{seconds / size:.12g} {unit}"
    return f"{seconds:.12g} s"


def read_moment(value: object) -> Measure:
    """A time since the start, or a clock time, which stands at zero until its schedule places it."""
    if clock := ClockTime.read(value):
        return ClockMoment.of(clock, 0)
    if _LOOKS_LIKE_ONE.search(shorten(value)):
        cause = gettext(
            '"{text}" is not a clock time. Write, for example, 22:00, 6 am, Tue 06:00 or 2026-01-06 06:00, '
            "or a time since the start such as 14 h.",
            text=shorten(value),
        )
        raise ValueError(cause)
    elapsed: Measure = _read_elapsed(value)  # type: ignore[call-arg]
    return elapsed


class RowClock:
    """Reads the moments of rows that are plain data, from the top down."""

    def __init__(self, start: dt.datetime) -> None:
        self.start = start
        self._latest = 0.0

    def seconds(self, row: Mapping[str, Any], key: str) -> float | None:
        """Since the start, for the next row; None if it has no such value that can be read."""
        if clock := ClockTime.read(row.get(key)):
            # A timer that starts at 06:00 and repeats until 06:00 runs for a day.
            earliest = self._latest if key == "at" else (self.seconds(row, "at") or 0.0) + 1
            return clock.since(self.start, earliest)
        with suppress(ValueError):
            return float(_read_elapsed(row.get(key)))  # type: ignore[call-arg]
        return None

    def pass_row(self, row: Mapping[str, Any]) -> None:
        """A timer runs beside the other rows, so they do not count from it."""
        if row.get("repeat_every") is None:
            self._latest = max(self._latest, self.seconds(row, "at") or 0.0)


def needs_a_start(text: str) -> str:
    return gettext(
        'The clock time "{text}" needs a start: fill in Date and time (operation.start in a file). '
        "Or write a time since the start, such as 14 h.",
        text=shorten(text),
    )


def before_the_start(text: str, start: dt.datetime) -> str:
    return gettext('"{text}" is before the run starts, at {start}.', text=text, start=f"{start:%Y-%m-%d %H:%M}")
