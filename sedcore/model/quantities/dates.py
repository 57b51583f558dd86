"""Days and months in the reader's language."""

import re
from contextlib import suppress
from datetime import datetime
from functools import cache

from babel.dates import format_date, get_day_names

from ...language import ENGLISH, LANGUAGES, language_code

_DAY_FIRST = re.compile(r"(\d\d?)([/.-])(\d\d?)\2(\d{4})(?:,?\s+(\d\d?)(:\d\d(?::\d\d)?))?")


def year_first(typed: str) -> str:
    """A date as a file has it, if the reader's language writes the day first. Other text is left alone."""
    if language_code() != ENGLISH and (found := _DAY_FIRST.fullmatch(typed.strip())):
        day, _, month, year, hour, minutes = found.groups()
        with suppress(ValueError):
            date = datetime(int(year), int(month), int(day)).date()
            return f"{date} {int(hour):02}{minutes}" if hour else str(date)
    return typed


def weekday(moment: datetime) -> str:
    """Such as "Thu" or "jue"."""
    return format_date(moment, "EEE", language_code()).rstrip(".")


def day_text(moment: datetime, month: str = "MMM") -> str:
    """Such as "05 Jan 2026". `month` is "MMMM" for its whole name."""
    return format_date(moment, f"dd {month} y", language_code()).replace(".", "")


def clock_text(moment: datetime, with_date: bool) -> str:
    """In a form that a schedule or a replay takes back."""
    if not with_date:
        return f"{weekday(moment)} {moment:%H:%M}"
    return f"{day_text(moment) if language_code() == ENGLISH else moment.date()} {moment:%H:%M}"


@cache
def _weekdays() -> list[tuple[str, int]]:
    names = (each for code in LANGUAGES for each in get_day_names("wide", locale=code).items())
    return [(_plain(name), number) for number, name in names]


def _plain(name: str) -> str:
    return name.lower().translate(str.maketrans("áéç", "aec"))


def weekday_number(name: str) -> int | None:
    """From 0 for Monday, by three letters or more of its name in any of the languages. No two days share three."""
    return next((number for whole, number in _weekdays() if len(name) >= 3 and whole.startswith(_plain(name))), None)
