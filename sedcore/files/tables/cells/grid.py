"""From bytes to a grid of cells. A small file or a workbook is held as rows, and a large one as blocks of text."""

import gzip
import io
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ....language import N_, gettext
from ....model.errors import InputError
from ....simulation.simulation import Progress
from ...text import END_MARKS, open_text, plain_text
from ..questions import Dialogue
from .blocks import BlockGrid
from .delimited import find_separator, split_rows
from .sheets import is_workbook, sheet_rows
from .storage import MOST_BYTES, Cells, Indices, Row, Rows, cell_at, check_bytes, check_size

LARGEST_IN_ROWS = 2**20
GZIP_START = b"\x1f\x8b\x08"
_NOT_TEXT = N_("This is not a text file. Save it as CSV or xlsx.")


class Grid(Protocol):
    """Rows count from 0, blank ones too, so that an index gives a line number. A place counts cells in a row."""

    @property
    def separator(self) -> str:
        """Blank for a workbook."""

    @property
    def size(self) -> int: ...

    def rows(self, indices: Indices) -> Rows: ...

    def sampled(self, indices: Indices) -> Indices:
        """Those among these rows that are enough to judge a column by."""

    def odd_rows(self, start: int, place: int) -> Iterator[tuple[int, Row]]:
        """At least every row from `start` on that has no number or time at this place."""

    def cells(self, indices: Indices, marks: Mapping[int, str | None], progress: Progress) -> dict[int, Cells]:
        """The cells at some places. Where a decimal mark is given, plain numbers may be taken from text with it."""


@dataclass(frozen=True, eq=False)
class RowGrid:
    all_rows: Rows
    separator: str

    @property
    def size(self) -> int:
        return len(self.all_rows)

    def rows(self, indices: Indices) -> Rows:
        return [self.all_rows[index] for index in indices.tolist()]

    def sampled(self, indices: Indices) -> Indices:
        return indices

    def odd_rows(self, start: int, place: int) -> Iterator[tuple[int, Row]]:
        for index, row in enumerate(self.all_rows[start:], start):
            cell = cell_at(row, place)
            if isinstance(cell, str) and (not cell[:1].isdigit() or str(row[0]).startswith("#")):
                yield index, row

    def cells(self, indices: Indices, marks: Mapping[int, str | None], progress: Progress) -> dict[int, Cells]:
        rows = self.rows(indices)
        found = {}
        for place in marks:
            found[place] = Cells.of([cell_at(row, place) for row in rows])
            progress(len(found) / len(marks))
        return found


def open_grid(content: bytes | str, dialogue: Dialogue, progress: Progress) -> Grid:
    check_bytes(len(content))
    if isinstance(content, bytes):
        if content.startswith(GZIP_START):
            content = _unzipped(content)
        if is_workbook(content):
            return RowGrid(sheet_rows(content, dialogue), "")
        if content.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError.at(
                (), gettext("This is an old .xls workbook, or one with a password. Save it as CSV or xlsx.")
            )
    if len(content) > LARGEST_IN_ROWS:
        return BlockGrid(open_text(content, _NOT_TEXT), len(content), progress)
    return RowGrid(*text_rows(content))


def _unzipped(content: bytes) -> bytes:
    try:
        with gzip.open(io.BytesIO(content)) as file:
            unzipped = file.read(MOST_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError.at((), gettext("This compressed file is damaged. Save it as CSV or xlsx.")) from None
    check_bytes(len(unzipped))
    return unzipped


def text_rows(content: bytes | str, separator: str | None = None) -> tuple[Rows, str]:
    """Every row of a short text, and its separator."""
    # Files that were joined end to end keep their byte order marks.
    text = plain_text(content, _NOT_TEXT).replace("\ufeff", "").replace(END_MARKS[0], "")
    separator, text = find_separator(text, separator)
    check_size(text.count("\n") + text.count(separator), 1)
    rows = split_rows(text, separator)
    check_size(len(rows), max(map(len, rows), default=0))
    return rows, separator


def first_rows(grid: Grid, count: int) -> Rows:
    return grid.rows(np.arange(min(count, grid.size)))
