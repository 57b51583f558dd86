"""How the vessel is run, and how the run is solved."""

import math
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import PlainValidator, TypeAdapter, model_validator

from .concentration import Floats
from .errors import InputError
from .schedule import Columns, Row, read_schedule
from .section import Section
from .values import WHOLE, Concentration, Duration, Height, between

DEFAULT_REPORTS = 500
MOST_REPORTS = 100_000
MOST_CELLS = 20_000
Scheme = Literal["adaptive", "explicit", "muscl", "semi-implicit"]

_ROUND_INTERVALS = (
    1,
    2,
    5,
    10,
    15,
    30,
    60,
    120,
    180,
    300,
    600,
    900,
    1200,
    1800,
    3600,
    7200,
    10800,
    21600,
    43200,
    86400,
)


class InitialRow(Section):
    height: Height
    concentration: Concentration


Initial = Concentration | Literal["steady"] | tuple[InitialRow, ...]
_INITIAL_ROWS: TypeAdapter[tuple[InitialRow, ...]] = TypeAdapter(tuple[InitialRow, ...])


def _read_initial(data: Any) -> Initial:
    if isinstance(data, str) and data.strip()[:1].isalpha():
        if data.strip().lower() == "steady":
            return "steady"
        raise ValueError('Expected a concentration, "steady", or rows of height and concentration.')
    if not isinstance(data, list | tuple):
        return Concentration.parse(data)
    if not 1 <= len(data) <= MOST_CELLS + 1:
        raise ValueError(f"An initial profile needs from 1 to {MOST_CELLS + 1:,} rows.")
    rows = _INITIAL_ROWS.validate_python(data)
    for index in range(1, len(rows)):
        if rows[index].height < rows[index - 1].height:
            raise InputError.at((index, "height"), "This is lower than the row before. Rows go upward.")
    return rows


class Operation(Section):
    duration: Duration
    report_every: Duration | None = None
    initial: Annotated[Initial, PlainValidator(_read_initial)] = Concentration.parse(0)
    interface_threshold: Concentration | None = None
    schedule: Annotated[tuple[Row, ...] | Columns, PlainValidator(read_schedule)] = ()

    def report_times(self) -> Floats:
        """0, each multiple of the interval, and the end."""
        interval = self.report_every or _round_interval(self.duration / DEFAULT_REPORTS)
        count = math.ceil(self.duration / interval * (1 - 1e-12))
        return np.append(np.arange(count) * float(interval), self.duration)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.report_every and (count := self.duration / self.report_every) > MOST_REPORTS:
            cause = f"This gives {count:,.0f} reports; the limit is {MOST_REPORTS:,}. Report less often."
            raise InputError.at(("report_every",), cause)
        return self


def _round_interval(seconds: float) -> float:
    if not _ROUND_INTERVALS[0] <= seconds <= _ROUND_INTERVALS[-1]:
        return seconds
    return min(_ROUND_INTERVALS, key=lambda interval: abs(math.log(interval / seconds)))


class SolverSettings(Section):
    scheme: Scheme = "adaptive"
    cells: Annotated[int, between(4, MOST_CELLS), WHOLE] | None = None
    theta: Annotated[float, between(0, 2)] = 1.0
    tolerance: Annotated[float, between(1e-9, 0.1)] = 1e-4
    time_step: Duration | None = None
