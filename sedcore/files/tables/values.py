"""A column of cells as numbers. A cell that is not a number becomes nan, never zero."""

import re
from contextlib import suppress

import numpy as np

from ...model.concentration import Floats
from ...model.errors import InputError
from ...model.numbers import split_number
from ...model.units import Dimension, dimension_of, si_factor
from .headings import known_unit
from .layout import Column, Table, cell_text
from .questions import Dialogue

POINT, COMMA = ".", ","

_SAMPLE = 3000
_DIGITS = re.compile(r"([-+]?[\d.,]*\d(?:[ '’]\d{3}(?!\d)[\d.,]*)*\.?(?:[eE][-+]?\d+)?)\s*(.*)", re.S)
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_WELL_FORMED = {
    mark: re.compile(rf"[-+]?(\d*|[1-9]\d{{0,2}}([ '’{group}]\d{{3}})+)(\{mark}\d*)?([eE][-+]?\d+)?")
    for mark, group in ((POINT, COMMA), (COMMA, POINT))
}


def _digits_and_rest(cell: str) -> tuple[str, str]:
    text = cell_text(cell).replace("−", "-").replace("–", "-").lstrip("'")
    if negative := re.fullmatch(r"\(([\d., ]+)\)|([\d., ]+)-", text):
        text = f"-{negative[1] or negative[2]}"
    found = _DIGITS.fullmatch(text) if len(text) < 60 else None
    return (found[1], found[2]) if found else ("", text)


def _marks_shown(column: Column) -> tuple[set[str], int | None]:
    """The decimal marks that a column's cells prove, and the first cell that could be read either way."""
    proven, doubtful = set(), None
    for index in range(0, column.cells.size, 1 + column.cells.size // _SAMPLE):
        if isinstance(cell := column.cells[index], str):
            digits, rest = _digits_and_rest(cell)
            if not digits or (rest and not known_unit(rest)):
                continue
            fitting = [mark for mark, form in _WELL_FORMED.items() if form.fullmatch(digits)]
            if len(fitting) == 1:
                proven.add(fitting[0])
            elif doubtful is None and _EITHER.fullmatch(digits):
                doubtful = index
    return proven, doubtful


def _decimal_mark(table: Table, column: Column, dialogue: Dialogue) -> str | None:
    """None where the column uses both marks, or neither: each cell then has to be clear by itself."""
    proven, doubtful = _marks_shown(column)
    if doubtful is None or len(proven) == 1:
        return proven.pop() if len(proven) == 1 else None
    digits = _digits_and_rest(column.cells[doubtful])[0]
    proven = proven.union(*(_marks_shown(other)[0] for other in table.columns))
    if len(proven) == 1 and (proven == {POINT}) == (POINT in digits):
        return proven.pop()
    if POINT in digits and COMMA not in proven and table.separator != ";":
        return POINT
    return _ask_mark(table, column, doubtful, dialogue)


def _ask_mark(table: Table, column: Column, index: int, dialogue: Dialogue) -> str:
    digits = _digits_and_rest(column.cells[index])[0]
    labels = {name: f"Decimal {name}: {_number(digits, mark):g}" for name, mark in (("point", POINT), ("comma", COMMA))}
    text = f'{table.place(column, index)}: "{digits}" is ambiguous. Is the decimal mark a point or a comma?'
    return POINT if dialogue.ask("decimal", text, labels) == "point" else COMMA


def _number(digits: str, mark: str | None) -> float:
    with suppress(ValueError):
        if mark and _WELL_FORMED[mark].fullmatch(digits):
            return float(re.sub(f"[ '’{COMMA if mark == POINT else POINT}]", "", digits).replace(COMMA, POINT))
        if not mark or not _EITHER.fullmatch(digits):
            return split_number(digits)[0]
    return np.nan


def _scale(written: str, unit: str) -> float:
    """What a cell's own unit is worth in the column's; nan if it is some other text."""
    own = known_unit(written)
    if own and (own == unit or (own == "%" and unit.startswith("%"))):
        return 1.0
    try:
        dimension_of(own, (Dimension("", unit, ""),))
    except ValueError:
        return np.nan
    return si_factor(own) / si_factor(unit)


def read_numbers(table: Table, column: Column, unit: str, dialogue: Dialogue) -> Floats:
    mark = _decimal_mark(table, column, dialogue)
    known: dict[str | float, float] = {}
    plain = re.compile(rf"-?\d+(\{mark}\d+)?" if mark else r"-?\d+").fullmatch
    for cell in dict.fromkeys(column.cells.tolist()):
        if isinstance(cell, float):
            known[cell] = cell
        elif plain(cell):
            known[cell] = float(cell.replace(COMMA, POINT))
        else:
            digits, rest = _digits_and_rest(cell)
            own_mark = mark
            if not mark and _EITHER.fullmatch(digits):
                own_mark = _ask_mark(table, column, int(np.argmax(column.cells == cell)), dialogue)
            known[cell] = _number(digits, own_mark) * (_scale(rest, unit) if rest else 1.0) if digits else np.nan
    values = np.array([known[cell] for cell in column.cells.tolist()], dtype=float)
    values[~(np.abs(values) < 1e30)] = np.nan  # historians mark a lost sample with the largest float
    if np.isnan(values).all():
        found = next(iter(column.sample(1)), "")
        raise InputError.at((), f'{table.place(column, 0)}: this column holds no numbers; it starts "{found[:40]}".')
    return values
