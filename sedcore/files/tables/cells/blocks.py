"""A large text as blocks of lines, from which pandas parses only the columns that are asked for."""

import csv
import io
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, TextIO

import numpy as np
from numpy.typing import NDArray

from ....language import gettext
from ....model.errors import InputError
from ....simulation.simulation import Progress
from ...text import END_MARKS
from .delimited import SPACES, find_separator, not_a_table, spaces_to_tabs, split_rows
from .storage import MOST_ROWS, STAMPS, Cells, Indices, Row, Rows, cell_at, check_size, coded

BLOCK_CHARACTERS = 2**22
_LONGEST_LINE = 2**17
_MOST_LINES_IN_A_CELL = 50
_FIRST_SAMPLED = 200
_SPOTS_SAMPLED = 12
_SAMPLED_AT_A_SPOT = 20
_TEXT_TYPES = {None: "category", STAMPS: "S72"}
_SWAP_MARKS = str.maketrans(",.", ".,")


class BlockGrid:
    """Each block is UTF-8 with one row to a line, and a line end before every row."""

    def __init__(self, stream: TextIO, length: int, progress: Progress) -> None:
        self.separator, text = find_separator(_next_block(stream))
        self._delimiter = self.separator if self.separator != SPACES and self.separator.isascii() else "\t"
        self._blocks: list[bytes] = []
        starts = [0]
        while text:
            block, rows = self._one_row_to_a_line(text)
            self._blocks.append(block)
            starts.append(starts[-1] + rows)
            if starts[-1] > MOST_ROWS:
                cause = gettext(
                    "The table has more than the limit of {limit} rows. Export a shorter period, or fewer tags.",
                    limit=f"{MOST_ROWS:,}",
                )
                raise InputError.at((), cause)
            progress(min(len(self._blocks) * BLOCK_CHARACTERS / length, 1.0))
            text = _next_block(stream)
        self._starts = np.array(starts)
        self.size = starts[-1]

    def _one_row_to_a_line(self, text: str) -> tuple[bytes, int]:
        if self.separator != self._delimiter:
            text = spaces_to_tabs(text) if self.separator == SPACES else text.replace(self.separator, "\t")
        block = b"\n" + text.removesuffix("\n").encode(errors="replace")
        line_ends = np.frombuffer(block, np.uint8) == ord("\n")
        if b'"' in block:
            quotes = (np.frombuffer(block, np.uint8) == ord('"')).view(np.uint8)
            if np.bitwise_xor.reduceat(quotes, np.flatnonzero(line_ends)).any():
                rows = [[str(cell).replace("\n", " ") for cell in row] for row in split_rows(text, self._delimiter)]
                written = io.StringIO()
                csv.writer(written, delimiter=self._delimiter, lineterminator="\n").writerows(rows)
                return b"\n" + written.getvalue()[:-1].encode(errors="replace"), len(rows)
        return block, int(np.count_nonzero(line_ends))

    def _by_block(self, indices: Indices) -> Iterator[tuple[bytes, int, Indices]]:
        """Each block that has any of these rows, its number of rows, and their places in it."""
        edges = np.searchsorted(indices, self._starts)
        for number in np.flatnonzero(np.diff(edges)).tolist():
            first, end = self._starts[number : number + 2].tolist()
            yield self._blocks[number], end - first, indices[edges[number] : edges[number + 1]] - first

    def _row(self, line: bytes) -> Row:
        row = next(iter(split_rows(line.decode(), self._delimiter)), [])
        check_size(1, len(row))
        return row

    def rows(self, indices: Indices) -> Rows:
        found = []
        for block, _, inside in self._by_block(indices):
            ends = np.append(np.flatnonzero(np.frombuffer(block, np.uint8) == ord("\n")), len(block))
            found += [self._row(block[ends[index] + 1 : ends[index + 1]]) for index in inside.tolist()]
        return found

    def sampled(self, indices: Indices) -> Indices:
        spots = np.linspace(0, indices.size - _SAMPLED_AT_A_SPOT, _SPOTS_SAMPLED).astype(np.intp)
        chosen = np.union1d(np.arange(_FIRST_SAMPLED), spots[:, None] + np.arange(_SAMPLED_AT_A_SPOT))
        return indices[chosen[(chosen >= 0) & (chosen < indices.size)]]

    def odd_rows(self, start: int, place: int) -> Iterator[tuple[int, Row]]:
        joint = re.escape(self._delimiter)
        before = rf'(?:(?:"[^"\n]*"|[^{joint}\n]*){joint}){{{place}}}' if place else ""
        first = str(cell_at(self.rows(np.array([start]))[0], place))
        value = r"[^\n]{0,40}?\d:\d\d" if first[:1].isalpha() and ":" in first else r'[ "]*\d'
        odd = re.compile(rf"\n(?!(?!#){before}{value})([^\n]*)".encode())
        for block, index in zip(self._blocks, self._starts.tolist(), strict=False):
            counted = 0
            for line in odd.finditer(block):
                index += block.count(b"\n", counted, line.start())
                counted = line.start()
                if index >= start:
                    yield index, self._row(line[1]) if line[1] else []

    def cells(self, indices: Indices, marks: Mapping[int, str | None], progress: Progress) -> dict[int, Cells]:
        pieces: dict[int, list[Cells]] = {place: [] for place in marks}
        decimals = sorted({mark for mark in marks.values() if mark and mark != STAMPS}) or ["."]
        passes = {place: mark if mark in decimals else decimals[0] for place, mark in marks.items()}
        done = 0
        for block, size, inside in self._by_block(indices):
            for decimal in decimals:
                marks_in_pass = {place: mark for place, mark in marks.items() if passes[place] == decimal}
                for place, column in self._parse(block, size, marks_in_pass, decimal).items():
                    cells = _cells(column, marks[place])
                    pieces[place].append(cells if inside.size == cells.size else cells.take(inside))
            done += inside.size
            progress(done / indices.size)
        return {place: Cells.joined(pieces.pop(place)) for place in marks}

    def _parse(self, block: bytes, size: int, marks: Mapping[int, str | None], decimal: str) -> dict[int, Any]:
        import pandas as pd  # small files never need it, and it is slow to load

        # A heading of our own lets rows be shorter or longer than their neighbours. A first row of our own, with a
        # word in each column of text, stops pandas from making numbers of the categories.
        places = range(max(marks) + 1)
        own_rows = (map(str, places), ("" if marks.get(place) else "text" for place in places))
        heading = "\n".join(map(self._delimiter.join, own_rows)).encode()
        try:
            frame = pd.read_csv(
                io.BytesIO(b"".join((heading, block, b"\n"))),
                sep=self._delimiter,
                decimal=decimal,
                usecols=list(marks),
                dtype={str(place): _TEXT_TYPES[mark] for place, mark in marks.items() if mark in _TEXT_TYPES},
                index_col=False,
                keep_default_na=False,
                na_values=[""],
                skip_blank_lines=False,
                skipinitialspace=True,
                low_memory=False,
            )
        except pd.errors.ParserError:
            raise not_a_table() from None
        if len(frame) - 1 != size:
            raise not_a_table()
        return {place: frame[str(place)].iloc[1:] for place in marks}


def _next_block(stream: TextIO) -> str:
    """Whole lines, and no end inside a quoted cell."""
    text = stream.read(BLOCK_CHARACTERS)
    for _ in range(_MOST_LINES_IN_A_CELL):
        rest = stream.readline(_LONGEST_LINE)
        if len(rest) == _LONGEST_LINE:
            raise not_a_table()
        text += rest
        last_lines = text.rfind("\n", 0, max(len(text) - _LONGEST_LINE, 0)) + 1
        if text.count('"', last_lines) % 2 == 0:
            break
    for mark in ("\ufeff", *END_MARKS):
        if mark in text:  # far quicker than a replacement that finds nothing
            text = text.replace(mark, "")
    return text


def _distinct(texts: NDArray[np.bytes_]) -> Cells:
    """Told apart eight bytes at a time, without making a Python string of each."""
    import pandas as pd

    width = -(-max(texts.itemsize, 1) // 8)
    codes = np.zeros(texts.size, np.int64)
    for word in texts.astype(f"S{8 * width}").view(np.uint64).reshape(-1, width).T:
        codes = pd.factorize(codes * texts.size + pd.factorize(word)[0])[0]
    firsts = np.zeros(codes.max() + 1, np.intp)
    firsts[codes] = np.arange(codes.size)
    text_codes, distinct = coded(text.decode(errors="replace") for text in texts[firsts].tolist())
    return Cells(text_codes[codes], distinct)


def _cells(column: Any, mark: str | None) -> Cells:
    """A parsed column is numbers, or categories, or text where some of its cells are not plain numbers."""
    import pandas as pd

    if mark == STAMPS:
        stamps = np.asarray(column, _TEXT_TYPES[STAMPS])
        used = np.flatnonzero(np.bitwise_or.reduce(stamps.view(np.uint64).reshape(stamps.size, -1)))
        hours, colons, rests = np.strings.partition(stamps.astype(f"S{8 * used.max(initial=0) + 8}"), b":")
        return replace(_distinct(np.strings.add(hours, colons)), tails=_distinct(rests))
    if not mark:
        codes = column.cat.codes.to_numpy(np.int32) + 1
        return Cells(codes, ["", *column.cat.categories.tolist()]).take(np.arange(codes.size))
    if column.dtype.kind in "iuf":
        return Cells(np.zeros(len(column), np.int32), [""], column.to_numpy(float), mark)
    slots, distinct = pd.factorize(column)
    texts = ["", *map(str, distinct.tolist())]
    with_points = texts if mark == "." else "\n".join(texts).translate(_SWAP_MARKS).split("\n")
    numbers = pd.to_numeric(np.array(with_points, object), errors="coerce").astype(float)
    is_text = np.isnan(numbers)
    codes = np.where(is_text, np.cumsum(is_text) - 1, 0).astype(np.int32)
    return Cells(codes[slots + 1], [texts[slot] for slot in np.flatnonzero(is_text)], numbers[slots + 1], mark)
