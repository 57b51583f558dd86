"""The schedule as its author writes it: rows, or columns with one unit each."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import PlainValidator, TypeAdapter, model_validator

from ..errors import InputError, shorten
from ..materials.dosing import Factor
from ..quantities.concentration import Floats
from ..quantities.values import Concentration, Dose, Duration, Flow, SolidsRate, Time
from ..section import Section
from .conditions import Condition
from .control import Mode, Setpoint

MOST_ROWS = 50_000
MOST_COLUMN_ROWS = 1_000_000


class Row(Section):
    """A change of operation. Keys that it does not name hold their values."""

    at: Time | None = None
    when: Annotated[Condition, PlainValidator(Condition.parse)] | None = None
    feed_solids: SolidsRate | None = None
    feed_flow: Flow | None = None
    feed_concentration: Concentration | None = None
    top_concentration: Concentration | None = None
    underflow: Flow | None = None
    recirculation: Flow | None = None
    flocculant: Dose | None = None
    settling_factor: Factor | None = None
    pump_mode: Mode | None = None
    pump_setpoint: Setpoint | None = None
    flocculant_mode: Mode | None = None
    flocculant_setpoint: Setpoint | None = None
    ramp: Time | None = None
    repeat_every: Duration | None = None
    repeat_until: Time | None = None


def _read_values(values: Any) -> Floats:
    if isinstance(values, np.ndarray):
        values = values.tolist()
    if not isinstance(values, list | tuple):
        raise ValueError("Expected a list of numbers in square brackets.")
    if len(values) > MOST_COLUMN_ROWS:
        raise ValueError(f"A column may have at most {MOST_COLUMN_ROWS:,} values; this has {len(values):,}.")
    for index, value in enumerate(values):
        if value is not None and (isinstance(value, bool) or not isinstance(value, int | float) or abs(value) > 1e300):
            raise InputError.at((index,), f'"{shorten(value)}" is not a number. Write nan to hold the value before.')
    return np.array(values, dtype=np.float64)


class Column(Section):
    """Numbers in one unit. nan marks a row that does not name this key."""

    unit: str = ""
    values: Annotated[Floats, PlainValidator(_read_values)]

    def text(self, index: int) -> str:
        """One value as it would stand in a row."""
        return f"{float(self.values[index])!r} {self.unit}".strip()


class Columns(Section):
    at: Column
    feed_solids: Column | None = None
    feed_flow: Column | None = None
    feed_concentration: Column | None = None
    top_concentration: Column | None = None
    underflow: Column | None = None
    recirculation: Column | None = None
    flocculant: Column | None = None
    settling_factor: Column | None = None
    ramp: Column | None = None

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
                raise InputError.at((key,), f'This column has {len(column.values)} values, but "at" has {len(self)}.')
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
            raise ValueError('Expected a list of rows, or columns such as at = { unit = "h", values = [0, 1] }.')
        return Columns.model_validate(data)
    if isinstance(data, list | tuple) and len(data) > MOST_ROWS:
        raise ValueError(f"A schedule may have at most {MOST_ROWS:,} rows. Write a longer one in columns.")
    return _ROWS.validate_python(data)
