"""From bytes to rows of cells. A cell is text, or a float where a workbook holds a number."""

import csv
import datetime as dt
import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook

from ...model.errors import InputError
from ..text import plain_text
from .questions import Dialogue

Cell = str | float
Rows = list[list[Cell]]

MOST_BYTES = 64 * 2**20
MOST_UNPACKED_BYTES = 256 * 2**20
MOST_COLUMNS = 200
MOST_CELLS = 8_000_000
_SAMPLE_LINES = 300
_ADVICE = "Save it as CSV or xlsx."
_SPACES = " "
_DAMAGED = (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OverflowError)


def read_cells(content: bytes | str, dialogue: Dialogue, separator: str | None = None) -> tuple[Rows, str]:
    """Every row, blank ones too, so that an index gives a line number; and the separator, "" for a workbook."""
    if len(content) > MOST_BYTES:
        raise InputError.at((), f"The file is larger than the limit of {MOST_BYTES // 2**20} MB.")
    if isinstance(content, bytes):
        if content.startswith(b"PK\x03\x04"):
            return _workbook(content, dialogue), ""
        if content.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError.at((), f"This is an old .xls workbook, or one with a password. {_ADVICE}")
    text = plain_text(content, _ADVICE)
    if declared := re.match(r'"?sep=(.)"?[ \t,;]*(?=\n)', text, re.I):
        separator, text = declared[1], text[declared.end() :]
    separator = separator or _separator(text)
    _check_size(text.count("\n") + text.count(separator) * (separator != _SPACES), 1)
    try:
        rows: Rows = list(_reader(text, separator))
    except csv.Error:
        raise InputError.at((), "This is not a table: a quotation mark is never closed, or a cell is huge.") from None
    _check_size(len(rows), max(map(len, rows), default=0))
    return rows, separator


def _check_size(rows: int, columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise InputError.at((), f"The table has {columns:,} columns; the limit is {MOST_COLUMNS}.")
    if rows * columns > MOST_CELLS:
        raise InputError.at((), f"The table has more than the limit of {MOST_CELLS:,} cells. Export a shorter period.")


def _reader(text: str, separator: str) -> Iterator[list[Any]]:
    if separator == _SPACES:
        # A unit in brackets belongs to the word before it, and a time of day to its date.
        text = re.sub(r"(?m)^ +| +$", "", text)
        text, separator = re.sub(r" +(?![ (\[]|\d\d?:\d\d|[AP]M\b)", "\t", text), "\t"
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _separator(text: str) -> str:
    """The first that splits most lines with a digit evenly. The comma comes late: it is also a decimal mark."""
    sample = text[:100_000]
    for separator in "\t;|,":
        try:
            widths = [len(row) for row in islice(_reader(sample, separator), _SAMPLE_LINES) if _has_digit(row)]
        except csv.Error:
            continue
        if Counter(width > 1 for width in widths)[True] * 2 > len(widths):
            return separator
    return _SPACES if re.search(r"\d +[-\d]", sample) else ","


def _has_digit(row: list[str]) -> bool:
    return re.search(r"\d", "".join(row)) is not None


def _workbook(content: bytes, dialogue: Dialogue) -> Rows:
    try:
        _check_workbook(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
        # A cover sheet or a page of notes has no rows of numbers.
        tables = [name for name, sheet in sheets.items() if sheet.height > 1 and _has_values(sheet.to_python(nrows=80))]
        name = (tables or list(sheets))[0]
        if len(tables) > 1:
            name = dialogue.ask("sheet", "Which sheet holds the table?", {name: name for name in tables})
        elif len(sheets) > 1:
            dialogue.note(f'The sheet "{name}" is read; no other holds a table of numbers.')
        rows = sheets[name].to_python(skip_empty_area=False)
    except (*_DAMAGED, IndexError):
        raise InputError.at((), f"This is not a workbook, or it is damaged. {_ADVICE}") from None
    return [[cell if isinstance(cell, float | str) else _plain(cell) for cell in row] for row in rows]


def _has_values(rows: list[list[Any]]) -> bool:
    return sum(sum(bool(re.match(r"\s*-?\d", str(cell))) for cell in row) > 1 for row in rows) > 1


def _check_workbook(content: bytes) -> None:
    """A sheet is loaded as a full rectangle, so one stray cell far away would take all the memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError.at(
                (), f"The workbook unpacks to more than {MOST_UNPACKED_BYTES // 2**20} MB. Save as CSV."
            )
        if "xl/workbook.xml" not in archive.namelist():
            raise zipfile.BadZipFile
        cells = 0
        for name in archive.namelist():
            if "worksheets/" in name:
                sheet = archive.read(name)
                filled = rb"""[^<>/]{0,80}>"""
                letters = set(re.findall(rb""" r=["']([A-Z]+)\d+["']""" + filled, sheet))
                rows = max(map(int, set(re.findall(rb""" r=["'][A-Z]+(\d{1,9})["']""" + filled, sheet))), default=0)
                columns = max((sum((c - 64) * 26**i for i, c in enumerate(n[::-1])) for n in letters), default=0)
                _check_size(rows, columns)
                cells += rows * columns
        _check_size(cells, 1)


def _plain(cell: object) -> Cell:
    if isinstance(cell, dt.datetime):
        return (cell + dt.timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(cell, dt.time):
        cell = dt.datetime.combine(dt.date.min, cell) - dt.datetime.min
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return float(cell) if type(cell) is int else str(cell)
