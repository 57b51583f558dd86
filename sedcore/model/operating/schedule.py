"""The schedule as its author writes it: rows, or columns with one unit each."""

from datetime import datetime
from typing import TYPE_CHECKING, Annotated, Any, Self

import numpy as np
from pydantic import PlainValidator, TypeAdapter, create_model, model_validator

from ...language import gettext
from ..errors import InputError, Problem, shorten
from ..quantities.concentration import Floats
from ..section import Section
from .clock import ClockMoment, RowClock, before_the_start, needs_a_start
from .row import ROW_KEYS, Row

MOST_ROWS = 50_000
MOST_COLUMN_ROWS = 1_000_000


def _read_values(values: Any) -> Floats:
    if isinstance(values, np.ndarray):
        values = values.tolist()
    if not isinstance(values, list | tuple):
        raise ValueError(gettext("Expected a list of numbers in square brackets."))
    if len(values) > MOST_COLUMN_ROWS:
        cause = gettext(
            "A column may have at most {most} values; this has {count}.",
            most=f"{MOST_COLUMN_ROWS:,}",
            count=f"{len(values):,}",
        )
        raise ValueError(cause)
    for index, value in enumerate(values):
        if value is not None and (isinstance(value, bool) or not isinstance(value, int | float) or abs(value) > 1e300):
            cause = gettext('"{text}" is not a number. Write nan to hold the value before.', text=shorten(value))
            raise InputError.at((index,), cause)
    return np.array(values, dtype=np.float64)


class Column(Section):
    """Numbers in one unit. nan marks a row that does not name this key."""

    unit: str = ""
    values: Annotated[Floats, PlainValidator(_read_values)]

    def text(self, index: int) -> str:
        """One value as it would stand in a row."""
        return f"{float(self.values[index])!r} {self.unit}".strip()


class _ColumnKeys(Section):
    at: Column


if not TYPE_CHECKING:
    _OPTIONAL = {key: (Column | None, None) for key, each in ROW_KEYS.items() if each.in_columns and key != "at"}
    _ColumnKeys = create_model("ColumnKeys", __base__=_ColumnKeys, **_OPTIONAL)


class Columns(_ColumnKeys):
    """A column for each row key that can have one."""

    def __len__(self) -> int:
        return len(self.at.values)

    def named(self) -> dict[str, Column]:
        """The columns that hold at least one value."""
        columns: dict[str, Column | None] = {key: getattr(self, key) for key in type(self).model_fields}
        return {key: column for key, column in columns.items() if column and not np.isnan(column.values).all()}

    def row(self, index: int) -> dict[str, str]:
        """One row, as it would be written in the row form."""
        return {key: column.text(index) for key, column in self.named().items() if not np.isnan(column.values[index])}

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key, column in self:
            if column and len(column.values) != len(self):
                cause = gettext(
                    'This column has {count} values, but "at" has {rows}.', count=len(column.values), rows=len(self)
                )
                raise InputError.at((key,), cause)
        for key, column in self.named().items():
            # A column obeys the rules of a row if its two extremes do.
            for index in (int(np.nanargmin(column.values)), int(np.nanargmax(column.values))):
                try:
                    Row.from_dict({key: column.text(index)})
                except InputError as error:
                    raise InputError.at((index, key), error.problems[0].message) from None
        return self


_ROWS: TypeAdapter[tuple[Row, ...]] = TypeAdapter(tuple[Row, ...])


def read_schedule(data: Any) -> tuple[Row, ...] | Columns:
    if isinstance(data, dict):
        if not any(isinstance(column, dict) for column in data.values()):
            raise ValueError(
                gettext('Expected a list of rows, or columns such as at = { unit = "h", values = [0, 1] }.')
            )
        return Columns.model_validate(data)
    if isinstance(data, list | tuple) and len(data) > MOST_ROWS:
        cause = gettext(
            "A schedule may have at most {most} rows. Write a longer one in columns.", most=f"{MOST_ROWS:,}"
        )
        raise ValueError(cause)
    return _ROWS.validate_python(data)


def place_clock_times(rows: tuple[Row, ...], start: datetime | None) -> tuple[Row, ...]:
    """The rows, with each clock time's seconds since the start."""
    cells = [(index, key, clock) for index, row in enumerate(rows) for key, clock in row.clock_times.items()]
    if not cells:
        return rows
    if start is None:
        raise InputError(Problem((index, key), needs_a_start(clock.typed)) for index, key, clock in cells)
    reader = RowClock(start)
    placed = []
    problems = []
    for index, row in enumerate(rows):
        typed = row.as_typed()
        moments = {
            key: ClockMoment.of(clock, reader.seconds(typed, key) or 0.0) for key, clock in row.clock_times.items()
        }
        problems += [
            Problem((index, key), before_the_start(moment.clock.typed, start))
            for key, moment in moments.items()
            if moment < 0
        ]
        placed.append(row.model_copy(update=moments))
        reader.pass_row(typed)
    if problems:
        raise InputError(problems)
    return tuple(placed)
