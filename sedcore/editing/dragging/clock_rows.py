"""A clock time means the first such from the row above on, so rows are rearranged by their times since the start."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ...model.operating.clock import ClockTime, elapsed_text
from ...model.quantities.units import TIME
from ...model.quantities.values import Measure
from ..clock_times import keep_moments, moments_of
from ..draft import Draft


class _ForTheClock(str):
    """A time since the start, which is to be written as a clock time in the form of `example`."""

    example: str


def seconds_of(text: str) -> float:
    return float(Measure.parse(text, TIME))


def in_the_form_of(elapsed: str, other: Any) -> str:
    """Within `by_elapsed_time`: a time that will be a clock time if the other one is."""
    return _for_the_clock(elapsed, other.example) if isinstance(other, _ForTheClock) else elapsed


def for_a_new_row(elapsed: str, rows: list[dict[str, Any]]) -> str:
    """Within `by_elapsed_time`: a time that will be a clock time if any row starts at one."""
    return in_the_form_of(elapsed, next((row["at"] for row in rows if isinstance(row.get("at"), _ForTheClock)), None))


def _for_the_clock(elapsed: str, example: str) -> str:
    time = _ForTheClock(elapsed)
    time.example = example
    return time


@contextmanager
def by_elapsed_time(operation: Draft) -> Iterator[list[dict[str, Any]]]:
    """Gives the rows with no clock time in them. Afterwards each is a clock time again, for the same moment."""
    rows = operation.setdefault("schedule", [])
    for (index, key), seconds in moments_of(operation).items():
        if ClockTime.read(rows[index][key]):
            rows[index][key] = _for_the_clock(elapsed_text(seconds), rows[index][key])
    yield rows
    moments = {}
    for index, row in enumerate(rows):
        for key, time in row.items():
            if isinstance(time, _ForTheClock):
                moments[index, key] = round(seconds_of(time), 3)
                row[key] = time.example
    keep_moments(operation, moments)
    if not rows:
        del operation["schedule"]
