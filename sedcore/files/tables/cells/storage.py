"""A cell is text, or a float where a number needs no reading. `Cells` holds a whole column of them compactly."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ....language import gettext
from ....model.errors import InputError
from ....model.quantities.concentration import Floats

Cell = str | float
Row = list[Cell]
Rows = list[Row]
Indices = NDArray[np.intp]
Codes = NDArray[np.int32]
Flags = NDArray[np.bool_]

MOST_BYTES = 256 * 2**20
MOST_COLUMNS = 200
MOST_ROWS = 8_000_000
# Of a workbook, which is loaded whole.
MOST_CELLS = 8_000_000
# In place of a decimal mark: the column holds dates with times.
STAMPS = "stamps"


def check_bytes(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError.at((), gettext("The file is larger than the limit of {limit} MB.", limit=MOST_BYTES // 2**20))


def check_size(rows: int, columns: int) -> None:
    if columns > MOST_COLUMNS:
        cause = gettext(
            "The table has {count} columns; the limit is {limit}.", count=f"{columns:,}", limit=MOST_COLUMNS
        )
        raise InputError.at((), cause)
    if rows * columns > MOST_CELLS:
        cause = gettext(
            "The table has more than the limit of {limit} cells. Save it as CSV, or export a shorter period.",
            limit=f"{MOST_CELLS:,}",
        )
        raise InputError.at((), cause)


def cell_text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else unicodedata.normalize("NFKC", cell).strip()


def cell_at(row: Row, place: int) -> Cell:
    return row[place] if place < len(row) else ""


def coded(texts: Iterable[str]) -> tuple[Codes, list[str]]:
    """Each text's index among the distinct ones, and those. The blank text is always the first."""
    index = {"": 0}
    codes = np.array([index.setdefault(text, len(index)) for text in texts], np.int32)
    return codes, list(index)


@dataclass(frozen=True, eq=False)
class Cells:
    """`codes` points into `texts`, whose first is blank, so that a text is read once however often it comes.

    `numbers` is nan wherever a cell is text or blank, and None if all are. `mark` is the decimal mark with which
    they were taken from text. Stamps all differ, so a large file's are cut after the hour: `tails` has the rest.
    """

    codes: Codes
    texts: list[str]
    numbers: Floats | None = None
    mark: str | None = None
    tails: "Cells | None" = None

    @classmethod
    def of(cls, cells: Sequence[Cell]) -> "Cells":
        numbers = np.array([cell if isinstance(cell, float) else np.nan for cell in cells], float)
        codes, texts = coded(cell if isinstance(cell, str) else "" for cell in cells)
        return cls(codes, texts, None if np.isnan(numbers).all() else numbers)

    @classmethod
    def blank(cls, size: int) -> "Cells":
        return cls(np.zeros(size, np.int32), [""])

    @classmethod
    def joined(cls, pieces: Sequence["Cells"]) -> "Cells":
        """One piece after another. A text that is in several pieces is listed for each."""
        codes = []
        texts = [""]
        for piece in pieces:
            codes.append(np.where(piece.codes > 0, piece.codes + np.int32(len(texts) - 1), np.int32(0)))
            texts += piece.texts[1:]
        if any(piece.tails for piece in pieces):
            tails = cls.joined([piece.tails or cls.blank(piece.size) for piece in pieces])
            return cls(np.concatenate(codes), texts, tails=tails)
        if all(piece.numbers is None for piece in pieces):
            return cls(np.concatenate(codes), texts)
        mark = next((piece.mark for piece in pieces if piece.mark), None)
        return cls(np.concatenate(codes), texts, np.concatenate([piece.floats() for piece in pieces]), mark)

    @property
    def size(self) -> int:
        return self.codes.size

    def floats(self) -> Floats:
        return np.full(self.size, np.nan) if self.numbers is None else self.numbers

    def filled(self) -> Flags:
        has_text: Flags = np.array([bool(text.strip()) for text in self.texts])[self.codes]
        return has_text if self.numbers is None else has_text | ~np.isnan(self.numbers)

    def cell(self, index: int) -> Cell:
        if self.numbers is None or np.isnan(self.numbers[index]):
            return self.texts[int(self.codes[index])] + (str(self.tails.cell(index)) if self.tails else "")
        return float(self.numbers[index])

    def take(self, indices: Indices) -> "Cells":
        codes = self.codes[indices]
        in_use = np.zeros(len(self.texts), bool)
        in_use[0] = in_use[codes] = True
        texts = [self.texts[code] for code in np.flatnonzero(in_use).tolist()]
        numbers = None if self.numbers is None else self.numbers[indices]
        tails = self.tails.take(indices) if self.tails else None
        return Cells((np.cumsum(in_use, dtype=np.int32) - 1)[codes], texts, numbers, self.mark, tails)

    def as_text(self) -> "Cells":
        """With any numbers written out, and stamps whole."""
        if self.tails:
            count = len(self.tails.texts)
            pairs, slots = np.unique(self.codes * np.int64(count) + self.tails.codes, return_inverse=True)
            codes, texts = coded(self.texts[pair // count] + self.tails.texts[pair % count] for pair in pairs.tolist())
            return Cells(codes[slots], texts)
        if self.numbers is None:
            return self
        given = ~np.isnan(self.numbers)
        distinct, slots = np.unique(self.numbers[given], return_inverse=True)
        codes = self.codes.copy()
        codes[given] = slots + len(self.texts)
        return Cells(codes, self.texts + [cell_text(number) for number in distinct.tolist()])

    def labels(self) -> "Cells":
        """As tidy text, each listed once. For tags, units and quality codes."""
        written = self.as_text()
        codes, texts = coded(map(cell_text, written.texts))
        return Cells(codes[written.codes], texts)
