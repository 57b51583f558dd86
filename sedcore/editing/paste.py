"""Cells pasted from a spreadsheet into one of the editor's tables. They stay text, so each is checked in its cell."""

import re
from typing import Any

from ..files.tables import PROFILE, SCHEDULE
from ..files.tables.grid import text_rows
from ..files.tables.headings import split_heading, words
from ..files.tables.layout import are_units
from ..model.errors import InputError, shorten
from .draft import MOST_TABLE_ROWS, with_unit
from .fields import Column


def paste(rows: list[dict[str, Any]], columns: list[Column], first_row: int, first_key: str, text: str) -> None:
    """Overwrite cells from one cell on, adding rows as needed. A row of headings places its columns by name."""
    # Without tabs or headings, a comma is a decimal mark.
    headed_text = "\t" not in text and "\n" in text.strip() and re.match(r"[^\d\n<>≥≤]+[,;]", text.lstrip())
    cells, _ = text_rows(text.rstrip(), None if headed_text else "\t")
    lines = [[str(cell) for cell in line] for line in cells if len(line) > 1 or (line and str(line[0]).strip())]
    _check_decimal_marks([cell.strip() for line in lines for cell in line])
    filled = [sum(bool(cell.strip()) for cell in line) for line in lines]
    headed = next((index for index, count in enumerate(filled) if count > 1), 0)
    if headed and _is_wordy(lines[headed]):
        del lines[:headed]  # titles
    keys = [column.key for column in columns]
    targets = columns[keys.index(first_key) :]
    if len(lines) > 1 and _is_wordy(lines[0]) and any(lines[0]):
        headings = lines.pop(0)
        while len(headings) > 1 and not headings[-1].strip():
            headings.pop()
        if len(lines) > 1 and _is_wordy(lines[0]) and are_units(lines[0]):
            units = [unit.strip("()[] ") for unit in lines.pop(0)] + [""] * len(headings)
            headings = [
                f"{split_heading(name)[0]} ({unit})" if unit else name
                for name, unit in zip(headings, units, strict=False)
            ]
        targets = [_named(heading, columns) for heading in headings]
    widest = max(map(len, lines), default=0)
    if any(any(cell.strip() for cell in line[len(targets) :]) for line in lines):
        raise InputError.at((), f"The pasted cells are {widest} columns wide, and only {len(targets)} fit from there.")
    if first_row + len(lines) > MOST_TABLE_ROWS:
        raise InputError.at((), f"A paste takes {MOST_TABLE_ROWS:,} rows. Use Import for a longer table.")
    rows.extend({} for _ in range(first_row + len(lines) - len(rows)))
    for row, line in zip(rows[first_row:], lines, strict=False):
        for column, cell in zip(targets, line + [""] * (widest - len(line)), strict=False):
            row.pop(column.key, None)
            if (value := with_unit(cell, column.unit)) is not None:
                row[column.key] = value


def _check_decimal_marks(cells: list[str]) -> None:
    """Among decimal commas, "1.200" is probably not 1.2, which is how its cell alone would be read."""
    doubtful = next((cell for cell in cells if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cell)), None)
    if doubtful and any(re.fullmatch(r"[\d.]*\d,(\d\d?|\d{4,})", cell) for cell in cells):
        cause = f'"{doubtful}" is ambiguous beside decimal commas. Nothing was pasted. Use Import, which asks.'
        raise InputError.at((), cause)


def _is_wordy(line: list[str]) -> bool:
    return not any(re.match(r"\s*[-+−.,]?\d", cell) or re.search("[<>≥≤]", cell) for cell in line)


def _named(heading: str, columns: list[Column]) -> Column:
    """The column that a heading such as "Underflow (gal/min)" names, in the heading's unit if it has one."""
    name, unit = split_heading(heading)
    by_key = {column.key: column for column in columns}
    role = (SCHEDULE if "at" in by_key else PROFILE).guess(name, unit)
    exact = (column for column in columns if {words(name), words(heading)} & {words(column.key), words(column.label)})
    if column := next(exact, None) or (role and by_key.get("at" if role.key == "time" else role.key)):
        own = unit and words(heading) != words(column.label) and not (unit == "%" and column.unit.startswith("%"))
        return Column(column.key, column.label, unit if own else column.unit)
    names = ", ".join(column.label for column in columns)
    cause = f'Nothing was pasted: no column is called "{shorten(heading)}". The columns are {names}.'
    raise InputError.at((), f"{cause} Import lets you choose among a table's columns.")
