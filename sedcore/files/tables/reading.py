"""Reads the numbers of each column that has a role, against its times."""

from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from ...model.concentration import SPECIFIC_GRAVITY, WATER_DENSITY, Floats, concentration_unit
from ...model.errors import InputError, Problem, shorten
from ...model.numbers import parse_number
from .clock_change import clock_changes
from .combining import combined
from .layout import Column, Table, cell_text
from .mapping import Mapping, Use, uses
from .questions import Dialogue
from .raw_signals import from_raw
from .roles import CONCENTRATION, Purpose, Role
from .times import DATE, DATED, EXCEL_DATE, has_offsets, read_times
from .values import read_numbers

SLURRY_DENSITY = "kg/m3 of slurry"


@dataclass(frozen=True, eq=False)
class Series:
    """One column in its own unit, with nan for each blank or bad cell. `bad` counts the latter by their text.

    `use` is what the column was read with. Its `add` is already in the values.
    """

    role: str
    heading: str
    unit: str
    times: Floats
    values: Floats
    lines: NDArray[np.intp]
    bad: dict[str, int]
    use: Use = field(default_factory=Use)


@dataclass(frozen=True, eq=False)
class Reading:
    """If `dated`, times count from 1970 on the file's clock."""

    series: list[Series]
    dated: bool
    dialogue: Dialogue = field(repr=False)

    def of(self, role: str) -> Series | None:
        return next((series for series in self.series if series.role == role), None)


def interpret(table: Table, purpose: Purpose, mapping: Mapping | None = None) -> Reading:
    """Raises Question where the file is ambiguous, and InputError where it or the mapping is wrong."""
    mapping = mapping or Mapping()
    dialogue = Dialogue(mapping.answers, dict(table.dialogue.settled), list(table.dialogue.notes))
    pairs = zip(table.columns, uses(table, purpose, mapping), strict=True)
    used = [(column, use, role) for column, use in pairs if (role := purpose.role(use.role or ""))]
    _check(table, purpose, used)
    if unused := [f'"{shorten(each.heading)}"' for each in table.columns if all(each is not u[0] for u in used)]:
        dialogue.note(f"Not used: {', '.join(unused[:15])}{' and more' * (len(unused) > 15)}.")
    clocks = [(column, use.unit or "") for column, use, role in used if role.key == "time"]
    if len({unit in DATED for _, unit in clocks}) > 1:
        raise InputError.at((), "One time column holds dates and another does not. Leave one of them out.")
    read = {column: read_times(table, column, unit, dialogue) for column, unit in clocks}
    series, clock = [], clocks[0][0] if clocks else None
    for column, use, role in used:
        if role.key == "time":
            clock = column  # side by side, each column goes with the times to its left
        else:
            times = read[clock][column.rows] if clock else np.zeros(column.rows.size)
            series.append(_series(table, purpose, column, use, role, times, clock, dialogue))
    if clocks and clocks[0][1] in (DATE, EXCEL_DATE) and not has_offsets(clocks[0][0]):
        for change in clock_changes(max((each.times for each in series), key=len), dialogue):
            for each in series:
                each.times[:] += change.shifts(each.times)
    series = combined(series, purpose, dialogue)
    return Reading(series, bool(clocks) and clocks[0][1] in DATED, dialogue)


def _check(table: Table, purpose: Purpose, used: list[tuple[Column, Use, Role]]) -> None:
    problems, counts = [], Counter(role.key for _, _, role in used)
    for keys in purpose.needs:
        if not any(counts[key] for key in keys):
            labels = " or ".join(role.label.lower() for key in keys[:4] if (role := purpose.role(key)))
            headings = ", ".join(f'"{shorten(column.heading)}"' for column in table.columns[:20])
            problems.append(f"No column is marked as {labels}. The columns are {headings}.")
    for column, use, role in used:
        try:
            if counts[role.key] > 1 and not role.repeats:
                raise ValueError(f"Only one column can be the {role.label.lower()}.")
            role.quantity.check(use.unit or "")
            parse_number(use.add or 0)
        except ValueError as error:
            problems.append(f'Column "{shorten(column.heading)}": {error}')
    if problems:
        raise InputError(Problem((), message) for message in problems)


def _series(
    table: Table,
    purpose: Purpose,
    column: Column,
    use: Use,
    role: Role,
    times: Floats,
    clock: Column | None,
    dialogue: Dialogue,
) -> Series:
    unit = use.unit or ""
    values = read_numbers(table, column, unit, dialogue) + parse_number(use.add or 0)
    unread = [index for index in np.flatnonzero(np.isnan(values)).tolist() if cell_text(column.cells[index])]
    timeless = np.flatnonzero(np.isnan(times) & ~np.isnan(values))
    if purpose.strict and unread:
        cause = f'"{shorten(column.cells[unread[0]])}" is not a number. Correct it, or leave it blank.'
        raise InputError.at((), f"{table.place(column, unread[0])}: {cause}")
    if clock and timeless.size:
        row = int(column.rows[timeless[0]])
        text = shorten(cell_text(clock.cells[row]))
        cause = f"{table.place(clock, row)}: " + (f'"{text}" is not a time.' if text else "the time is missing.")
        if purpose.strict or timeless.size > 0.2 * values.size:
            raise InputError.at((), cause)
        dialogue.note(f"{cause} Rows without a time are left out.")
    values, unit = from_raw(values, use, role, column.heading)
    if role.quantity is CONCENTRATION:
        values, unit = _concentration(table, column, values, unit, dialogue)
    kept = np.flatnonzero(~np.isnan(times))
    steps = np.diff(times[kept])
    if purpose.strict and (steps < 0).any():
        line = table.lines[column.rows[kept[np.argmax(steps < 0) + 1]]]
        dialogue.note(f"Line {line} is earlier than the line above it. The rows are put in order of time.")
    elif np.sign(steps).sum() < 0:
        kept = kept[::-1]  # newest first
    bad = Counter(shorten(cell_text(column.cells[index])) for index in unread)
    lines = table.lines[column.rows[kept]]
    return Series(role.key, column.heading, unit, times[kept], values[kept], lines, dict(bad), use)


def _concentration(table: Table, column: Column, values: Floats, unit: str, dialogue: Dialogue) -> tuple[Floats, str]:
    if unit in ("kg/m3", "t/m3", "g/cm3", "g/mL", "kg/L") and np.nanmedian(values) >= (
        980 if unit == "kg/m3" else 0.98
    ):
        text = f'Is "{column.heading}" the density of the slurry, or the mass of solids in a volume of it?'
        if (
            dialogue.ask("density", text, {"slurry": "Density of the slurry", "solids": "Solids per volume"})
            == "slurry"
        ):
            return (values / WATER_DENSITY if unit == "kg/m3" else values), SPECIFIC_GRAVITY
    if unit == SLURRY_DENSITY:
        return values / WATER_DENSITY, SPECIFIC_GRAVITY
    if unit.startswith("%") and not table.separator and np.nanmax(values) < 1:
        # A cell formatted as per cent shows 30 % and holds 0.3.
        top = float(np.nanmax(values))
        text = f'"{column.heading}" is never above {top:.3g}. Are its cells formatted as per cent?'
        if dialogue.ask("percent", text, {"yes": f"Yes: {100 * top:.3g} %", "no": f"No: {top:.3g} %"}) == "yes":
            values = 100 * values
    return values, concentration_unit(unit)


def side_by_side(readings: list[Reading], names: list[str]) -> Reading:
    """Several files as one, with their names in the headings. A dated series counts from its own first reading."""
    series = [
        replace(
            each,
            heading=f"{name}: {each.heading}" if len(readings) > 1 else each.heading,
            times=each.times - each.times[~np.isnan(each.values)].min() if reading.dated else each.times,
        )
        for reading, name in zip(readings, names, strict=True)
        for each in reading.series
    ]
    return Reading(series, False, Dialogue(notes=[note for reading in readings for note in reading.dialogue.notes]))
