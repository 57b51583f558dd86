"""Dates and times of day, as historians and spreadsheets write them. dateutil reads the dates."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np
from dateutil import parser

from ....model.quantities.concentration import Floats
from ..headings import words
from .storage import Cells, Codes, cell_text, coded

DAY_FIRST = "day-first"
MONTH_FIRST = "month-first"
YEAR_FIRST = "year-first"
ORDERS = (DAY_FIRST, MONTH_FIRST, YEAR_FIRST)
EPOCH = dt.datetime(1970, 1, 1)
DAY = 86400.0
_LONGEST_STAMP = 100

_HALF = r"(?:([ap])\.?\s?m\b\.?)?"
_CLOCK = re.compile(rf"(\d{{1,5}}):([0-5]\d(?:[.,]\d+)?)(?::([0-5]\d(?:[.,]\d+)?))?\s*{_HALF}", re.I)
_HOUR_ALONE = re.compile(r"^(\d\d?)\s*([ap]\.?\s?m\.?)$", re.I)
_MARKED_HOURS = re.compile(r"^(\d{1,3}:\d\d)\s*(?:h|hs|hrs?)\.?$", re.I)
_DAYS_THEN_CLOCK = re.compile(r"(\d{1,4})(?:\s*(?:d|days?|d[ií]as?),?\s*|\.(?=\d\d:\d\d:))(\d\d?:.*)", re.I)
_DAY_THEN_HOUR = re.compile(r"(?:(.{6,50}?)[T\s,_]+)?(\d\d?)", re.I)
_AFTER_MINUTES = re.compile(
    rf"(?::([0-5]\d(?:[.,:]\d+)?))?\s*{_HALF}\s*((?:[a-z(\[]|[-+−]\d|[-–] ?\d\d?:).{{0,50}})?", re.I
)
_NUMERIC_DATE = re.compile(r"(\d{1,4})([-/.])\s?(\d\d?)\2\s?(\d{4}|\d\d?)\.?(?: -)?")

_COMPACT_DAY = r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)"
_SHORT_DAY = r"(\d{1,4}[-/.]\d\d?[-/.]\d{2,4})"
# Other ways to write a stamp, and the same as "date hour:minute".
_RESPELLINGS = [
    (re.compile(f"^{pattern}", re.I), plain)
    for pattern, plain in (
        (_COMPACT_DAY + r"(?=$|[T _-]\d)[_-]?", r"\1-\2-\3 "),
        (_COMPACT_DAY + r"(?=([0-2]\d)([0-5]\d){0,2}(\.\d+)?(Z|[-+]\d{4})?$)", r"\1-\2-\3 "),
        (r"(\d{4})年(\d\d?)月(\d\d?)日\s*", r"\1-\2-\3 "),
        (_SHORT_DAY + r"[T _]+(\d\d)[-._]?(\d\d)[-._]?(\d\d)(?![\d:])", r"\1 \2:\3:\4"),
        (_SHORT_DAY + r"[T _]+(\d\d?)[.h]?(\d\d)(?![\d:])", r"\1 \2:\3"),
        (_SHORT_DAY + r"[T _]+(\d\d?)(?=\s*([ap]\.?m\.?|h)?$)", r"\1 \2:00"),
        (r"(\d\d?-[a-z]{3}-\d{2,4} \d\d?)\.(\d\d)\.(?=\d\d)", r"\1:\2:"),
        (r"(\d\d?[-/]?[a-z]{3}[-/]?\d{2,4}):(?=\d\d:)", r"\1 "),
        (r"(\d\d?:[\d:.]+(?:\s?[ap]m)?)[\s,]+(\d\d?[-/. ]\w+[-/. ]\d{2,4}|\d{4}-\d\d-\d\d)$", r"\2 \1"),
        (r"((?:[a-z]{3} )?[a-z]{3} +\d\d?) (\d\d:[\d:]+(?: [-+\w]+)?) (\d{4})$", r"\1 \3 \2"),
    )
]
# English, German, French, Spanish and Portuguese, without accents. Three letters or more of a name stand for it.
# untranslated: words looked for in dates
_MONTH_NAMES = (
    "january januar janner janvier enero janeiro",
    "february februar fevrier febrero fevereiro",
    "march marz maerz mrz mars marzo marco",
    "april avril abril",
    "may mai mayo maio",
    "june juni juin junio junho",
    "july juli juillet julio julho",
    "august aout agosto",
    "september septembre septiembre setiembre setembro",
    "october oktober octobre octubre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro",
)


class _Calendar(parser.parserinfo):
    MONTHS: ClassVar[list[Any]] = [  # type: ignore[misc]
        tuple({name[:length] for name in names.split() for length in range(3, len(name) + 1)} - {"jui"})
        for names in _MONTH_NAMES
    ]

    def convertyear(self, year: int, century_specified: bool = False) -> int:
        """A file reads the same whatever year it is read in."""
        return year if century_specified or year > 99 else year + (2000 if year < 70 else 1900)


_CALENDAR = _Calendar()
_PARSER = parser.parser(_CALENDAR)


@dataclass(frozen=True)
class Stamps:
    """Texts taken apart. `clocks` is seconds into the day: nan where there is no time, and inf where it is wrong."""

    day_codes: Codes
    days: list[str]
    clocks: Floats
    zone_codes: Codes
    zones: list[str]


def split_stamps(texts: Sequence[str]) -> Stamps:
    """A year of minutes has only 8,760 hours and 60 minutes, so each is read once."""
    sample = [cell_text(text) for text in {*texts[:20], *texts[:: 1 + len(texts) // 200]}]
    for pattern, plain in _RESPELLINGS:
        if any(map(pattern.match, sample)):
            sample = [pattern.sub(plain, text) for text in sample]
            texts = [pattern.sub(plain, text.strip()) for text in texts]
    colons = [text.find(":") % (len(text) + 1) for text in texts]
    head_codes, heads = coded([text[: colon + 1] for text, colon in zip(texts, colons, strict=True)])
    tail_codes, tails = coded([text[colon + 1 :] for text, colon in zip(texts, colons, strict=True)])
    return _split_halves(Cells(head_codes, heads), Cells(tail_codes, tails))


def stamps_in(cells: Cells) -> Stamps:
    """For each row."""
    spread = [cell_text(cells.cell(row)) for row in range(0, cells.size, 1 + cells.size // 200)]
    if cells.tails and not any(pattern.match(text) for pattern, _ in _RESPELLINGS for text in spread):
        return _split_halves(Cells(cells.codes, cells.texts).labels(), cells.tails.labels())
    whole = cells.as_text()
    found = split_stamps(whole.texts)
    rows = whole.codes
    return Stamps(found.day_codes[rows], found.days, found.clocks[rows], found.zone_codes[rows], found.zones)


def _split_halves(up_to_colon: Cells, after_colon: Cells) -> Stamps:
    head_codes = up_to_colon.codes
    tail_codes = after_colon.codes
    tails = after_colon.texts
    rest_codes, rests = coded([tail[2:] for tail in tails])

    day_texts, hour_list = zip(*map(_day_and_hour, up_to_colon.texts), strict=True)
    second_list, half_list, zone_texts = zip(*map(_after_minutes, rests), strict=True)
    minutes = np.array([int(tail[:2]) if re.match(r"[0-5]\d", tail) else np.inf for tail in tails])
    hours = np.array(hour_list)[head_codes]
    if not np.isnan(half_list).all():
        halves = np.array(half_list)[rest_codes][tail_codes]
        hours = np.where(np.isnan(halves), hours, np.where(hours >= 12, hours - 12, hours) + halves)
    clocks = 3600 * hours + (60 * minutes + np.array(second_list)[rest_codes])[tail_codes]
    day_codes, days = coded(day_texts)
    zone_codes, zones = coded(zone_texts)
    return Stamps(day_codes[head_codes], days, clocks, zone_codes[rest_codes][tail_codes], zones)


def _day_and_hour(head: str) -> tuple[str, float]:
    text = cell_text(head[:_LONGEST_STAMP])
    if not text.endswith(":"):
        return text, np.nan
    found = _DAY_THEN_HOUR.fullmatch(text[:-1])
    return (found[1] or "", float(found[2])) if found and int(found[2]) <= 24 else (text, np.inf)


def _after_minutes(rest: str) -> tuple[float, float, str]:
    """The seconds, the hours that am or pm adds (nan for neither), and the zone."""
    if not (found := _AFTER_MINUTES.fullmatch(cell_text(rest))):
        return np.inf, np.nan, ""
    seconds = float(re.sub("[,:]", ".", found[1] or "0"))
    return seconds, 12.0 * (found[2].lower() == "p") if found[2] else np.nan, found[3] or ""


def date_in(text: str) -> tuple[str, bool]:
    """The date in one stamp, and whether a time of day follows it."""
    for pattern, plain in _RESPELLINGS:
        text = pattern.sub(plain, text)
    head, colon, _ = text.partition(":")
    return _day_and_hour(head + colon)[0], bool(colon)


def is_date(text: str) -> bool:
    if not 6 <= len(text) <= _LONGEST_STAMP or re.fullmatch(r"-?\d{1,7}([.,]\d+)?", text):
        return False
    day = date_in(text)[0]
    return any(day_start(day, order) is not None for order in ORDERS)


def day_start(text: str, order: str) -> float | None:
    """Seconds from 1970 to a date's midnight; None if it is no date in this order. Some dates fit every order."""
    if len(text) > _LONGEST_STAMP:
        return None
    return _day_start(text, YEAR_FIRST if text[:4].isdigit() else order)


@lru_cache(maxsize=4096)
def _day_start(text: str, order: str) -> float | None:
    try:
        numeric = _NUMERIC_DATE.fullmatch(text)
        date = _numeric_date(numeric, order) if numeric else _named_date(text)
    except (ValueError, OverflowError):
        return None
    return (date - EPOCH).total_seconds() if date and 1900 <= date.year < 2200 else None


def _numeric_date(numeric: re.Match[str], order: str) -> dt.datetime | None:
    first, joint, second, third = numeric.groups()
    if len(first) == 4:
        order = YEAR_FIRST
    elif len(third) == 1 or (order == YEAR_FIRST and (joint != "-" or len(third) == 4)):
        return None
    date = _PARSER.parse(f"{first}/{second}/{third}", EPOCH, dayfirst=order == DAY_FIRST, yearfirst=order == YEAR_FIRST)
    # Where the order does not fit, dateutil quietly tries another.
    day, month = {DAY_FIRST: (first, second), MONTH_FIRST: (second, first), YEAR_FIRST: (third, second)}[order]
    return date if (date.day, date.month) == (int(day), int(month)) else None


def _named_date(text: str) -> dt.datetime | None:
    """The month is the last long word. Before it may stand a weekday, which "mar" also is in Spanish."""
    parts = re.findall(r"\d+|[a-z]{3,}", words(text).removesuffix(" a las"))
    names = [part for part in parts if part.isalpha()]
    numbers = [part for part in parts if part.isdigit()]
    if len(numbers) != 2 or not 1 <= len(names) <= 3 or _CALENDAR.month(names[-1]) is None:
        return None
    year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
    date = _PARSER.parse(f"{day} {names[-1]} {year}", EPOCH, dayfirst=True)
    return date if date.day == int(day) else None


def clock_parts(text: str) -> list[float] | None:
    """The two or three numbers of "12:30", "1:02:30 pm" or "1 day, 2:30". There are two only if it may be mm:ss."""
    days = 0.0
    text = _HOUR_ALONE.sub(r"\1:00 \2", _MARKED_HOURS.sub(r"\1:00", text))
    if counted := _DAYS_THEN_CLOCK.fullmatch(text):
        days = float(counted[1])
        text = counted[2]
    elif "1900" in text and (days := _days_from_1900(text)):
        text = re.sub(r"^\S+\s*", "", text) or "0:00"
    if not (found := _CLOCK.fullmatch(text)):
        return None
    parts = [float(part.replace(",", ".")) for part in found.groups()[:3] if part]
    if found[4]:
        parts[0] = parts[0] % 12 + 12 * (found[4].lower() == "p")
    parts[0] += 24 * days
    return [*parts, 0.0][:3] if days or counted or found[4] else parts


def _days_from_1900(text: str) -> float:
    """A spreadsheet takes 25 hours for 1 am on 1 January 1900. It also counts a 29 February in that year."""
    starts = [start for order in ORDERS if (start := day_start(date_in(text)[0][:50], order)) is not None]
    if not starts or moment(min(starts)).year > 1900:
        return 0.0
    days = (moment(min(starts)) - dt.datetime(1899, 12, 31)).days
    return days + (days >= 60)


def with_colons(text: str) -> str:
    """A time in a column of its own may be an hour, or lack its colons: "6", "0630", "063000" or "6h30".

    A period, such as "6:00 - 7:00", counts from its start.
    """
    text = re.sub(r"^(\d\d?:\d\d) (?:[-–a]|to|às) \d\d?:\d\d$", r"\1", text)
    if re.fullmatch(r"\d\d?", text):
        return f"{text}:00"
    return re.sub(r"^(\d\d?)[h.]?(\d\d)\.?(\d\d)?$", lambda found: ":".join(filter(None, found.groups())), text)


def is_clock(text: str) -> bool:
    return clock_parts(text) is not None


def moment(seconds: float) -> dt.datetime:
    return EPOCH + dt.timedelta(seconds=round(seconds))
