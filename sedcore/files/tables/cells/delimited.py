"""Text as rows of cells: its separator, and its quotation marks."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

from ....language import gettext
from ....model.errors import InputError
from .storage import Rows

SPACES = " "
_SAMPLE_LINES = 300


def find_separator(text: str, given: str | None = None) -> tuple[str, str]:
    """The separator, and the text with any `sep=` line left blank."""
    if declared := re.match(r'"?sep=(.)"?[ \t,;]*(?=\n)', text, re.I):
        return declared[1], text[declared.end() :]
    return given or _likely_separator(text[:100_000]), text


def split_rows(text: str, separator: str) -> Rows:
    """Every row, blank ones too, so that an index gives a line number."""
    try:
        return list(_reader(text, separator))
    except csv.Error:
        raise not_a_table() from None


def not_a_table() -> InputError:
    return InputError.at((), gettext("This is not a table: a quotation mark is never closed, or a cell is huge."))


def spaces_to_tabs(text: str) -> str:
    """A unit in brackets belongs to the word before it, and a time of day to its date."""
    text = re.sub(r"(?m)^ +| +$", "", text)
    return re.sub(r" +(?![ (\[]|\d\d?:\d\d|[AP]M\b)", "\t", text)


def _reader(text: str, separator: str) -> Iterator[list[Any]]:
    if separator == SPACES:
        return _reader(spaces_to_tabs(text), "\t")
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _likely_separator(sample: str) -> str:
    """The first that splits most lines with a digit evenly. The comma comes late: it is also a decimal mark."""
    for separator in "\t;|,":
        try:
            widths = [len(row) for row in islice(_reader(sample, separator), _SAMPLE_LINES) if _has_digit(row)]
        except csv.Error:
            continue
        if Counter(width > 1 for width in widths)[True] * 2 > len(widths):
            return separator
    return SPACES if re.search(r"\d +[-\d]", sample) else ","


def _has_digit(row: list[str]) -> bool:
    return re.search(r"\d", "".join(row)) is not None
