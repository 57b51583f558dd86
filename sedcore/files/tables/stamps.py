"""One date or time of day, as historians and spreadsheets write them."""

import datetime as dt
import re
from functools import lru_cache

from .headings import words

DAY_FIRST, MONTH_FIRST, YEAR_FIRST = ORDERS = ("day-first", "month-first", "year-first")
EPOCH = dt.datetime(1970, 1, 1)

_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d(?:[.,]\d+)?)(?::([0-5]\d(?:[.,]\d+)?))?\s*(?:([ap])\.?\s?m\.?)?", re.I)
_STAMP = re.compile(
    r"(.{6,30}?)(?:[T\s,_]+(\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?:\s*[ap]\.?\s?m\.?)?)"
    r"\s*(Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?)?)?",
    re.I,
)
_NUMERIC_DATE = re.compile(r"(\d{1,4})([-/.])\s?(\d\d?)\2\s?(\d{4}|\d\d?)\.?")
# English, German, French, Spanish and Portuguese.
_MONTHS = (
    "jan|ene",
    "fe[bv]",
    "mar|mrz",
    "a[pbv]r",
    "ma[yi]",
    "jun|juin",
    "jul|juil",
    "aug|ago|aou",
    "se[pt]",
    "o[ck]t|out",
    "nov",
    "de[cz]|dic",
)


def clock_parts(text: str) -> list[float] | None:
    """The two or three numbers of "12:30" or "1:02:30 pm"."""
    if not (found := _CLOCK.fullmatch(text)):
        return None
    parts = [float(part.replace(",", ".")) for part in found.groups()[:3] if part]
    if found[4]:
        parts[0] = parts[0] % 12 + 12 * (found[4].lower() == "p")
    return parts


def is_clock(text: str) -> bool:
    return clock_parts(text) is not None


def split_stamp(text: str) -> tuple[str, str, str]:
    """The date, the time of day and the offset from UTC; each may be blank."""
    found = _STAMP.fullmatch(text)
    return (found[1], found[2] or "", found[3] or "") if found else ("", "", "")


def is_date(text: str) -> bool:
    return any(day_start(split_stamp(text)[0], order) is not None for order in ORDERS)


@lru_cache(maxsize=4096)
def day_start(text: str, order: str) -> float | None:
    """Seconds from 1970 to a date's midnight; None if it is no date in this order. Some dates fit every order."""
    if numeric := _NUMERIC_DATE.fullmatch(text):
        first, joint, second, third = numeric.groups()
        if len(first) == 4 or (order == YEAR_FIRST and joint == "-" and len(third) == 2):
            year, month, day = first, int(second), third
        elif order == YEAR_FIRST or len(third) == 1:
            return None
        else:
            year, month, day = (third, int(second), first) if order == DAY_FIRST else (third, int(first), second)
    else:
        numbers, names = re.findall(r"\d+", text), re.findall("[a-z]{3,}", words(text))
        months = [index + 1 for index, month in enumerate(_MONTHS) if names and re.match(month, names[-1])]
        if len(numbers) != 2 or not months or len(names) > 2:
            return None
        month = months[0]
        year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
    try:
        full_year = int(year) if len(year) > 2 else int(year) + (2000 if int(year) < 70 else 1900)
        return (dt.datetime(full_year, month, int(day)) - EPOCH).total_seconds() if 1900 <= full_year < 2200 else None
    except (ValueError, OverflowError):
        return None


def time_of_day(text: str) -> float | None:
    parts = clock_parts(text) if text else [0.0]
    if parts is None or parts[0] > 24:
        return None
    return sum(part * size for part, size in zip(parts, (3600, 60, 1), strict=False))


def utc_offset(text: str) -> float:
    found = re.search(r"([+-])(\d\d):?(\d\d)?", text)
    return int(f"{found[1]}1") * (3600.0 * int(found[2]) + 60 * int(found[3] or 0)) if found else 0.0


def moment(seconds: float) -> dt.datetime:
    return EPOCH + dt.timedelta(seconds=round(seconds))
