"""Clock times in the schedule's Start column, as times since the start of the run."""

import datetime as dt
import math
import re
from contextlib import suppress
from dataclasses import dataclass

from ..files.tables.cells import stamps
from ..files.tables.layout.zones import FileClock
from ..files.tables.questions import Dialogue
from ..language import gettext
from ..model.errors import InputError, shorten
from ..model.operating.operation import Operation
from ..model.quantities.units import TIME
from ..model.quantities.values import Measure
from .draft import Draft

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


def from_the_start(texts: list[str], operation: Draft, rows_above: list[Draft]) -> list[str]:
    """Each clock time as a time since the run's start. A time of day is the first one from the row above on."""
    start = _start_of(operation)
    if start is None:
        example = shorten(next(filter(is_clock_time, texts)))
        cause = gettext(
            'To use a clock time such as "{text}", fill in Date and time. Or write, say, 14 h.', text=example
        )
        raise InputError.at((), cause)
    earlier = [_elapsed(row.get("at")) for row in rows_above if "repeat_every" not in row]
    return _since(start, texts, _moments(texts, start + max(earlier, default=0.0), start))


def from_the_first(texts: list[str], operation: Draft) -> tuple[list[str], str]:
    """For a whole schedule, whose run starts at its first clock time. Moves the start there, and says so."""
    start = _start_of(operation)
    first = next(filter(is_clock_time, texts)).strip()
    moments = _moments(texts, (start or 0) // _DAY * _DAY, start)
    origin = next(each for each in moments if each is not None)
    if start is None and not stamps.is_date(first):
        note = gettext("Times count from {time}. Fill in Date and time to see clock times in the results.", time=first)
    else:
        operation["start"] = f"{stamps.moment(origin):%Y-%m-%d %H:%M:%S}".removesuffix(":00")
        note = gettext("The run starts at {start}.", start=operation["start"])
    return _since(origin, texts, moments), note


def _start_of(operation: Draft) -> float | None:
    with suppress(InputError):
        if start := Operation.from_dict({"duration": "1 h", "start": operation.get("start")}).start_time:
            return (start - dt.datetime(1970, 1, 1)).total_seconds()
    return None


def _elapsed(value: object) -> float:
    with suppress(ValueError):
        return float(Measure.parse(value, TIME))
    return 0.0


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


def _since(origin: float, texts: list[str], moments: list[float | None]) -> list[str]:
    written = []
    for text, moment in zip(texts, moments, strict=True):
        if moment is not None and moment < origin:
            start = f"{stamps.moment(origin):%Y-%m-%d %H:%M}"
            raise InputError.at((), gettext('"{text}" is before the run starts, at {start}.', text=text, start=start))
        written.append(text if moment is None else _exactly(moment - origin))
    return written


def _exactly(seconds: float) -> str:
    for unit, size, step in (("h", 3600, 900), ("min", 60, 60)):
        if seconds % step == 0:
            return f"{seconds / size:.12g} {unit}"
    return f"{seconds:.12g} s"
