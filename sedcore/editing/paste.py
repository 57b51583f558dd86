"""Cells pasted from a spreadsheet into one of the editor's tables."""

import csv
import io
import re
from typing import Any

from ..model.errors import InputError, shorten
from ..model.units import plain_unit
from .draft import MOST_TABLE_ROWS, with_unit
from .form import Column

_NAME_AND_UNIT = re.compile(r"([^(\[,]*)[(\[,]?([^)\]]*)[)\]]?\s*")
_OTHER_NAMES = {"time": "at", "feed concentration": "feed_concentration", "pump": "underflow"}


def paste(rows: list[dict[str, Any]], columns: list[Column], first_row: int, first_key: str, text: str) -> None:
    """Overwrite cells from one cell on, adding rows as needed. A row of headings places its columns by name."""
    try:
        lines = list(csv.reader(io.StringIO(text.lstrip("\ufeff").rstrip(), newline=""), delimiter="\t"))
    except csv.Error:
        raise InputError.at((), "The pasted text is not a table of cells. Nothing was pasted.") from None
    lines = [line for line in lines if line]
    keys = [column.key for column in columns]
    targets = columns[keys.index(first_key) :]
    if len(lines) > 1 and not any(re.match(r"\s*[-+−.,]?\d", cell) or re.search("[<>≥≤]", cell) for cell in lines[0]):
        targets = [_named(heading, columns) for heading in lines.pop(0)] if any(lines[0]) else targets
    if any(any(cell.strip() for cell in line[len(targets) :]) for line in lines):
        widest = max(map(len, lines))
        raise InputError.at((), f"The pasted cells are {widest} columns wide, and only {len(targets)} fit from there.")
    if first_row + len(lines) > MOST_TABLE_ROWS:
        raise InputError.at((), f"A table takes {MOST_TABLE_ROWS:,} rows here. Put a longer one in a scenario file.")
    rows.extend({} for _ in range(first_row + len(lines) - len(rows)))
    for row, line in zip(rows[first_row:], lines, strict=False):
        for column, cell in zip(
            targets, line + [""] * len(targets) if len(line) < max(map(len, lines)) else line, strict=False
        ):
            row.pop(column.key, None)
            if (value := with_unit(cell, column.unit)) is not None:
                row[column.key] = value


def _named(heading: str, columns: list[Column]) -> Column:
    """The column that a heading such as "Underflow (gal/min)" names, in the heading's unit if it has one."""
    match = _NAME_AND_UNIT.fullmatch(heading)
    name, unit = (match[1].strip().lower(), match[2].strip()) if match else ("", "")
    for column in columns:
        if (
            name in (column.key, column.key.replace("_", " "), column.label.lower())
            or _OTHER_NAMES.get(name) == column.key
        ):
            return Column(column.key, column.label, (unit if "%" in unit else plain_unit(unit)) or column.unit)
    names = ", ".join(column.label for column in columns)
    raise InputError.at((), f'Nothing was pasted: no column is called "{shorten(heading)}". The columns are {names}.')
