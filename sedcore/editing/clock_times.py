"""Clock times in the editor's schedule. The forms of spreadsheets are taken too, and rewritten as a file has them."""

import datetime as dt
import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from ..files.tables.cells import stamps
from ..files.tables.layout.zones import FileClock
from ..files.tables.questions import Dialogue
from ..language import gettext
from ..model.errors import InputError
from ..model.operating.clock import MOMENT_KEYS, ClockTime, RowClock, before_the_start, elapsed_text, needs_a_start
from ..model.operating.operation import Operation
from .draft import Draft

# Seconds since the start, by a row's index and key.
Moments = dict[tuple[int, str], float]

_DAY = 86400
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_WEEKDAY_FIRST = re.compile(rf"({'|'.join(_WEEKDAYS)})[a-z]*\.?,? (.+)", re.I)


@dataclass(frozen=True)
class _TimeOfDay:
    seconds: float
    weekday: int | None

    @classmethod
    def read(cls, text: str) -> "_TimeOfDay | None":
        named = _WEEKDAY_FIRST.fullmatch(text)
        parts = stamps.clock_parts(named[2] if named else text)
        if parts is None:
            return None
        seconds = sum(part * size for part, size in zip(parts, (3600, 60, 1), strict=False))
        return cls(seconds, _WEEKDAYS.index(named[1].lower()) if named else None)

    def next_from(self, earliest: float) -> float:
        """Both are in seconds since 1970."""
        found = earliest + (self.seconds - earliest) % _DAY
        days = 0 if self.weekday is None else (self.weekday - stamps.moment(found).weekday()) % 7
        return found + days * _DAY


def is_clock_time(text: str) -> bool:
    """Such as "14:00", "Tue 14:00" or "2026-01-06 14:00"."""
    return bool(_TimeOfDay.read(text.strip())) or stamps.is_date(text.strip())


def start_of(operation: Draft) -> dt.datetime | None:
    with suppress(InputError):
        return Operation.from_dict({"duration": "1 h", "start": operation.get("start")}).start_time
    return None


def moments_of(operation: Draft) -> Moments:
    """When each row starts and each timer ends, where that can be read. Empty without a start."""
    start = start_of(operation)
    rows = operation.get("schedule")
    if start is None or not isinstance(rows, list):
        return {}
    reader = RowClock(start)
    moments: Moments = {}
    for index, row in enumerate(rows):
        moments |= {(index, key): found for key in MOMENT_KEYS if (found := reader.seconds(row, key)) is not None}
        reader.pass_row(row)
    return moments


def keep_moments(operation: Draft, moments: Mapping[tuple[int, str], float]) -> list[int]:
    """Make each clock time mean its moment, with a weekday or a date if it needs one. Returns the rows rewritten."""
    start = start_of(operation)
    if start is None or not moments:
        return []
    reader = RowClock(start)
    rewritten = []
    for index, row in enumerate(operation["schedule"]):
        for key in MOMENT_KEYS:
            seconds = moments.get((index, key))
            if seconds is not None and is_clock_time(str(row.get(key))) and reader.seconds(row, key) != seconds:
                row[key] = _written(reader, row, key, seconds)
                rewritten.append(index)
        reader.pass_row(row)
    return rewritten


def _written(reader: RowClock, row: Draft, key: str, seconds: float) -> str:
    """The cell's own form, or the shortest after it that means this moment."""
    moment = reader.start + dt.timedelta(seconds=seconds)
    form = ClockTime.read(row[key]) or ClockTime("", 0, date=moment.date() if stamps.is_date(row[key]) else None)
    texts = (text for text in form.forms_of(moment) if reader.seconds(row | {key: text}, key) == seconds)
    return next(texts, elapsed_text(seconds))


def from_the_start(texts: list[str], operation: Draft, earliest: float) -> list[float | None]:
    """Each clock time in seconds since the run's start. A time of day is the first one from `earliest` on."""
    start = _stamp_of_start(operation)
    if start is None:
        raise InputError.at((), needs_a_start(next(filter(is_clock_time, texts))))
    return _since(start, texts, _moments(texts, start + earliest, start))


def latest_above(operation: Draft, index: int) -> float:
    """When the last of the rows above starts, timers apart."""
    rows = operation["schedule"]
    moments = moments_of(operation)
    above = (moments.get((row, "at"), 0.0) for row in range(min(index, len(rows))) if "repeat_every" not in rows[row])
    return max(above, default=0.0)


def from_the_first(texts: list[str], operation: Draft) -> tuple[list[float | None], str]:
    """For a whole schedule, whose run starts at its first clock time. Moves the start there, and says so."""
    start = _stamp_of_start(operation)
    first = next(filter(is_clock_time, texts)).strip()
    moments = _moments(texts, (start or 0) // _DAY * _DAY, start)
    origin = next(each for each in moments if each is not None)
    if start is None and not stamps.is_date(first):
        note = gettext("Times count from {time}. Fill in Date and time to see clock times in the results.", time=first)
    else:
        operation["start"] = f"{stamps.moment(origin):%Y-%m-%d %H:%M:%S}".removesuffix(":00")
        note = gettext("The run starts at {start}.", start=operation["start"])
    return _since(origin, texts, moments), note


def _stamp_of_start(operation: Draft) -> float | None:
    start = start_of(operation)
    return None if start is None else (start - stamps.EPOCH).total_seconds()


def _moments(texts: list[str], earliest: float, start: float | None) -> list[float | None]:
    """Seconds since 1970, or None for what is no clock time."""
    texts = [text.strip() for text in texts]
    dated = _dated([text for text in texts if stamps.is_date(text)], start)
    midnight = earliest // _DAY * _DAY
    moments: list[float | None] = []
    for text in texts:
        found = dated.get(text)
        if clock := _TimeOfDay.read(text):
            # A spreadsheet writes the second day's noon as 36:00.
            found = midnight + clock.seconds if clock.seconds >= _DAY else clock.next_from(earliest)
        moments.append(found)
        earliest = earliest if found is None else found
    return moments


def _dated(texts: list[str], start: float | None) -> dict[str, float]:
    """Where day and month could be either way round, only the run's own start settles it."""
    if not texts:
        return {}
    split = stamps.split_stamps(texts)
    dates = [split.days[code] for code in split.day_codes]
    readings = {tuple(stamps.day_start(date, order) for date in dates) for order in stamps.ORDERS}
    fitting = [days for days in readings if None not in days]
    if len(fitting) > 1 and start is not None:
        fitting = [days for days in fitting if 0 <= (days[0] or 0) - start // _DAY * _DAY <= 7 * _DAY]
    if len(fitting) != 1:
        cause = gettext(
            'Day and month are not clear in "{text}". Write year-month-day, or use Import, which asks.', text=dates[0]
        )
        raise InputError.at((), cause)
    found = {}
    clock = FileClock()
    for text, day, into, zone in zip(texts, fitting[0], split.clocks.tolist(), split.zone_codes, strict=True):
        if math.isinf(into):
            raise InputError.at((), gettext('"{text}" is not a time of day.', text=text))
        shift = clock.shift(split.zones[zone], gettext("Start"), Dialogue())
        found[text] = (day or 0) + (0 if math.isnan(into) else into) + shift
    return found


def _since(origin: float, texts: list[str], moments: list[float | None]) -> list[float | None]:
    for text, moment in zip(texts, moments, strict=True):
        if moment is not None and moment < origin:
            raise InputError.at((), before_the_start(text, stamps.moment(origin)))
    return [None if moment is None else moment - origin for moment in moments]
