"""The number in one cell or heading, with either decimal mark and every way of grouping thousands."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from ....model.quantities.numbers import split_number
from ..headings import known_unit
from .storage import Cell, cell_text

POINT = "."
COMMA = ","

_SAMPLE = 3000
_DIGITS = re.compile(r"([-+]?[\d.,]*\d(?:[ '’_]\d{3}(?!\d)[\d.,]*)*\.?(?:[eE][-+]?\d+)?)\s*(.*)", re.S)
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
# In India, 1,20,000 is a hundred and twenty thousand.
_GROUPED = {POINT: r"[1-9]\d{0,2}([ '’_,]\d{3})+|[1-9]\d?(,\d\d)+,\d{3}", COMMA: r"[1-9]\d{0,2}([ '’_.]\d{3})+"}
_WELL_FORMED = {
    mark: re.compile(rf"[-+]?(\d*|{grouped})(\{mark}\d*)?([eE][-+]?\d+)?") for mark, grouped in _GROUPED.items()
}


def digits_and_rest(cell: str) -> tuple[str, str]:
    """The number as it is written, or "" if there is none, and what follows it."""
    text = cell_text(cell).replace("−", "-").replace("–", "-").lstrip("'")
    text = text[2:-1] if text.startswith('="') and text.endswith('"') else text
    if negative := re.fullmatch(r"\(([\d., ]+)\)|([\d., ]+)-", text):
        text = f"-{negative[1] or negative[2]}"
    found = _DIGITS.fullmatch(text) if len(text) < 60 else None
    return (found[1], found[2]) if found else ("", text)


def is_doubtful(digits: str) -> bool:
    """Whether it reads either way, as 1,234 does."""
    return _EITHER.fullmatch(digits) is not None


def marks_proven(cells: Sequence[Cell]) -> set[str]:
    """The decimal marks that the cells prove."""
    proven = set()
    for cell in set(cells[:: 1 + len(cells) // _SAMPLE]):
        if isinstance(cell, str) and not cell.isdigit():
            digits, rest = digits_and_rest(cell)
            fitting = [mark for mark, form in _WELL_FORMED.items() if form.fullmatch(digits)]
            if len(fitting) == 1 and (not rest or known_unit(rest)):
                proven.add(fitting[0])
    return proven


def number_of(digits: str, mark: str | None) -> float:
    """Without a mark, the digits have to be clear by themselves. What is no number gives nan."""
    with suppress(ValueError):
        if mark and _WELL_FORMED[mark].fullmatch(digits):
            return float(re.sub(f"[ '’_{COMMA if mark == POINT else POINT}]", "", digits).replace(COMMA, POINT))
        if not mark or not is_doubtful(digits):
            number, rest = split_number(digits.replace("_", " "))
            return np.nan if rest else number
    return np.nan


def unit_in_cells(texts: Iterable[str]) -> str:
    endings = (re.fullmatch(r"[-+\d.,' ]*\d\s*([^\d\s.,].*)", text) for text in texts)
    return next((unit for found in endings if found and (unit := known_unit(found[1]))), "")
