"""How the vessel is run, and how the run is solved."""

import math
import re
from datetime import datetime
from functools import lru_cache
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import PlainValidator, ValidationInfo, model_validator

from ...language import N_, gettext
from ..errors import InputError, shorten
from ..quantities.concentration import Floats
from ..quantities.values import WHOLE, Concentration, Duration, between
from ..section import Section
from .initial import Initial, read_initial
from .row import Row
from .schedule import Columns, place_clock_times, read_schedule

DEFAULT_REPORTS = 500
MOST_REPORTS = 100_000
MOST_CELLS = 20_000
Scheme = Literal["adaptive", "explicit", "muscl", "semi-implicit"]
# As they stand inside a sentence.
SCHEME_NAMES = {
    "adaptive": N_("adaptive"),
    "explicit": N_("explicit"),
    "muscl": "MUSCL",
    "semi-implicit": N_("semi-implicit"),
}

_ROUND_INTERVALS = [count * unit for unit in (1, 60) for count in (1, 2, 3, 5, 10, 15, 20, 30)]
_ROUND_INTERVALS += [hours * 3600 for hours in (1, 2, 3, 6, 12, 24, 48)]


def _read_start(value: Any) -> str:
    """A date and time on the plant's own clock. Only year-month-day is read, since 01/02 could be either."""
    text = str(value).strip()
    if not re.fullmatch(r"(19|2\d)\d\d-\d\d-\d\d([ T]\d\d:\d\d(:\d\d(\.\d+)?)?)?", text):
        cause = gettext(
            '"{text}" is not a start. Write, for example, "2026-01-05 22:00", with no time zone.', text=shorten(text)
        )
        raise ValueError(cause)
    try:
        datetime.fromisoformat(text)
    except ValueError as error:
        raise ValueError(gettext('"{text}" is not on the calendar: {cause}.', text=text, cause=error)) from None
    return text


def _read_placed_schedule(data: Any, info: ValidationInfo) -> tuple[Row, ...] | Columns:
    schedule = read_schedule(data)
    # A start that was refused has its own message.
    if isinstance(schedule, Columns) or "start" not in info.data:
        return schedule
    start = info.data["start"]
    return place_clock_times(schedule, datetime.fromisoformat(start) if start else None)


class Operation(Section):
    start: Annotated[str, PlainValidator(_read_start)] | None = None
    duration: Duration
    report_every: Duration | None = None
    initial: Annotated[Initial, PlainValidator(read_initial)] = Concentration.parse(0)
    interface_threshold: Concentration | None = None
    # The load at which the rake index reads 1, in Pa·m³; a continued run inherits it.
    rake_reference: Annotated[float, between(1e-30, 1e30)] | None = None
    schedule: Annotated[tuple[Row, ...] | Columns, PlainValidator(_read_placed_schedule)] = ()

    @property
    def start_time(self) -> datetime | None:
        return datetime.fromisoformat(self.start) if self.start else None

    @property
    def has_clock_times(self) -> bool:
        return bool(self.start) and isinstance(self.schedule, tuple) and any(row.clock_times for row in self.schedule)

    def to_dict(self) -> dict[str, Any]:
        document = super().to_dict()
        if isinstance(self.schedule, tuple) and self.has_clock_times:
            document["schedule"] = [row.as_typed() for row in self.schedule]
        return document

    def report_times(self) -> Floats:
        """0, each multiple of the interval, and the end."""
        interval = self.report_every or round_interval(self.duration / DEFAULT_REPORTS)
        count = math.ceil(self.duration / interval * (1 - 1e-12))
        return np.append(np.arange(count) * float(interval), self.duration)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.report_every and (count := self.duration / self.report_every) > MOST_REPORTS:
            cause = gettext(
                "This gives {count} reports; the limit is {most}. Report less often.",
                count=f"{count:,.0f}",
                most=f"{MOST_REPORTS:,}",
            )
            raise InputError.at(("report_every",), cause)
        return self


@lru_cache
def round_interval(seconds: float) -> float:
    if not _ROUND_INTERVALS[0] <= seconds <= _ROUND_INTERVALS[-1]:
        return seconds
    return min(_ROUND_INTERVALS, key=lambda interval: abs(math.log(interval / seconds)))


class SolverSettings(Section):
    scheme: Scheme = "adaptive"
    cells: Annotated[int, between(4, MOST_CELLS), WHOLE] | None = None
    theta: Annotated[float, between(0, 2)] = 1.0
    tolerance: Annotated[float, between(1e-9, 0.1)] = 1e-4
    time_step: Duration | None = None
