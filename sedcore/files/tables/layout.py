"""Finds the table in rows of cells: where the data start, the headings, and the tags of a tall export."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import pairwise, zip_longest

import numpy as np
from numpy.typing import NDArray

from ...model.errors import InputError, shorten
from ...model.numbers import split_number
from .cells import MOST_COLUMNS, Cell, Rows, read_cells
from .headings import known_unit, split_heading, words
from .questions import Dialogue
from .stamps import is_clock, is_date

_SAMPLE_ROWS = 200
_SUMMARY = re.compile(r"(grand )?(totals?|sum|summe|gesamt|average|avg|mean|min|max|minimum|maximum)\W*", re.I)
_RULE = re.compile(r"[-=_+|:\s]*|\s*(#|```).*", re.S)
_TAG = re.compile(r"\b(tag|tagname|point|item|name|signal|variable|sensor|parameter)\b")
_VALUE = re.compile(r"\b(value|val|wert|valor|valeur|reading)\b")
_QUALITY = re.compile(r"\b(quality|status|qualitat|calidad|qualite)\b")
_GOOD = re.compile(r"(good|ok|gut|buen[oa]|bon|boa)\b.*|(19[2-9]|2[01]\d)(\.0+)?|", re.I)


@dataclass(frozen=True, eq=False)
class Column:
    """`heading` is unique in its table. `rows` places each cell among the table's rows."""

    heading: str
    name: str
    unit: str
    cells: NDArray[np.object_]
    rows: NDArray[np.intp]

    def sample(self, count: int = 50) -> list[str]:
        """The first cells that are not blank, as text."""
        return [text for cell in self.cells[: 20 * count] if (text := cell_text(cell))][:count]


@dataclass(frozen=True, eq=False)
class Table:
    """`lines` holds each row's line in the file. In a tall export each tag has become a column."""

    columns: list[Column]
    lines: NDArray[np.intp]
    separator: str
    dialogue: Dialogue = field(repr=False)

    def place(self, column: Column, index: int) -> str:
        return f'Line {self.lines[column.rows[index]]}, column "{shorten(column.heading)}"'


def cell_text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else unicodedata.normalize("NFKC", cell).strip()


def is_value(cell: Cell) -> bool:
    """Whether a cell holds a number, with or without a unit, a date or a time."""
    text = cell_text(cell)
    if re.fullmatch(r"[-+−(]?[\d.,' ]*\d[.,]?([eE][-+]?\d+)?[-)]?", text) or is_clock(text) or is_date(text):
        return True
    try:
        return bool(known_unit(split_number(text)[1]))
    except ValueError:
        return False


def read_table(content: bytes | str, answers: dict[str, str] | None = None) -> Table:
    """Raises Question if a workbook has several tables and `answers` names no "sheet"."""
    dialogue = Dialogue(dict(answers or {}))
    rows, separator = read_cells(content, dialogue)
    start = _first_data_row(rows)
    kept = [index for index in range(start, len(rows)) if _is_data(rows[index], rows[start - 1] if start else None)]
    while len(kept) > 1 and any(_SUMMARY.fullmatch(cell_text(cell)) for cell in rows[kept[-1]][:2]):
        dialogue.note(f"Line {kept.pop() + 1} is a summary, and is left out.")
    by_column = list(zip_longest(*(rows[index] for index in kept), fillvalue=""))
    filled = [index for index, cells in enumerate(by_column) if any(map(cell_text, cells))]
    headings = _headings(rows[:start], filled)
    if empty := _headed_but_empty(rows[:start], filled):
        dialogue.note(f"No values, and not used: {', '.join(empty[:15])}.")
    if separator == "," and start:
        _check_widths(rows, kept, max(len(row) for row in rows[:start]))
    every_row = np.arange(len(kept))
    columns = [
        _column(heading, np.array(by_column[index], dtype=object), every_row)
        for heading, index in zip(headings, filled, strict=True)
    ]
    columns = _join_date_and_time(columns)
    tags = _tags(columns, dialogue)
    return Table(_unique(tags or columns), np.array(kept) + 1, separator, dialogue)


def _is_data(row: list[Cell], heading: list[Cell] | None) -> bool:
    first = row[0] if row else ""
    if isinstance(first, float) or first[:1].isdigit():
        return True
    return row != heading and not _RULE.fullmatch(re.sub("^#(?=[A-Z/]+[!?0]?)", "x", "".join(map(cell_text, row))))


def _check_widths(rows: Rows, kept: list[int], width: int) -> None:
    """A comma inside an unquoted number shifts every cell after it."""
    if width > 1 and (wide := next((index for index in kept if any(rows[index][width:])), None)) is not None:
        cause = f"Line {wide + 1} has more cells than the {width} headings. Is a comma also used inside the numbers?"
        raise InputError.at((), f"{cause} Save the file with semicolons or tabs, or give every column a heading.")


def _first_data_row(rows: Rows) -> int:
    sample = [(index, row) for index, row in enumerate(rows[:_SAMPLE_ROWS]) if _is_data(row, None)]
    values = [{place for place, cell in enumerate(row) if is_value(cell)} for _, row in sample]
    counts = Counter(place for places in values for place in places)
    if not counts:
        raise InputError.at((), "The table has no rows of numbers." if sample else "The file is empty.")
    columns = {place for place, count in counts.items() if count > max(counts.values()) / 2}
    widths = [sum(bool(cell_text(cell)) for cell in row) for _, row in sample]
    least_width = min(2, max(widths))
    for position, (index, row) in enumerate(sample):
        if min(columns) not in values[position] or widths[position] < least_width:
            continue
        # "Exported, 2026-01-05" above the headings, or headings such as "100 g/L", are not the first data.
        below = range(position + 1, min(position + 8, len(sample) - 1))
        headed = any(not values[later] and widths[later] >= max(len(columns), 2) for later in below)
        if not (headed and not columns <= values[position]) and not _names_tests(row):
            # A row of numbers straight under the headings is data, even if its first cell is bad.
            spoilt = position > 1 and values[position - 1] and not values[position - 2]
            if spoilt and widths[position - 2] >= len(columns) and _has_plain_numbers(sample[position - 1][1]):
                return sample[position - 1][0]
            return index
    raise InputError.at((), "The table has no rows of numbers.")


def _has_plain_numbers(row: list[Cell]) -> bool:
    texts = [cell_text(cell) for cell in row]
    return any(re.fullmatch(r"[-\d.,]*\d", text) for text in texts) and not re.match("time|t$", words(texts[0]))


def _names_tests(row: list[Cell]) -> bool:
    texts = [text for cell in row if (text := cell_text(cell))]
    return all(re.search(r"\d\s*(g/[lt]|%\s*w/w)$", text, re.I) for text in texts)


def _headings(above: Rows, filled: list[int]) -> list[str]:
    """The row of names, with any row of units under it and any rows of groups or tags over it."""
    rows = [[cell_text(row[index]) if index < len(row) else "" for index in filled] for row in above]
    rows = [row for row in rows if sum(map(bool, row)) >= min(2, len(filled)) or are_units(row) or any(row[1:])]
    rows = [row for row in rows if not re.fullmatch(r"[-=_+|:\s]*", "".join(row))]
    units = rows.pop() if len(rows) > 1 and are_units(rows[-1]) else [""] * len(filled)
    names = rows.pop() if rows else [""] * len(filled)
    for upper in reversed(rows[-2:]):
        repeated = len(set(names)) < len(names) or not all(names)
        repeated |= len(upper) > 3 and any(upper[2:]) and not any(upper[1::2])  # one title over each pair
        if upper[0].endswith(":") or not (repeated or (len(upper) > 2 and all(upper[1:]))):
            break
        spread = [next(filter(None, upper[index::-1]), "") for index in range(len(upper))] if repeated else upper
        names = [f"{group} {name}".strip() for group, name in zip(spread, names, strict=True)]
    names = [" ".join(name.split())[:120] or f"Column {index + 1}" for name, index in zip(names, filled, strict=True)]
    units = [unit.strip("()[]- ") for unit in units]
    return [f"{name} ({unit})" if unit else name for name, unit in zip(names, units, strict=True)]


def _headed_but_empty(above: Rows, filled: list[int]) -> list[str]:
    """The names that stand over no values, in the last row that names most of the columns."""
    for row in reversed([[cell_text(cell) for cell in row] for row in above]):
        if 2 * sum(bool(text) for index, text in enumerate(row) if index in filled) > len(filled) and not are_units(
            row
        ):
            return [f'"{shorten(text)}"' for index, text in enumerate(row) if text and index not in filled]
    return []


def are_units(row: list[str]) -> bool:
    given = [text for text in row if text.strip("- ")]
    return 2 * sum(bool(known_unit(text)) or text[0] in "([" for text in given) >= len(given) > 0


def _column(heading: str, cells: NDArray[np.object_], rows: NDArray[np.intp]) -> Column:
    column = Column(heading, *split_heading(heading), cells, rows)
    if not column.unit:
        endings = (re.fullmatch(r"[-+\d.,' ]*\d\s*([^\d\s.,].*)", text) for text in column.sample(10))
        return replace(column, unit=next((unit for found in endings if found and (unit := known_unit(found[1]))), ""))
    return column


def _unique(columns: list[Column]) -> list[Column]:
    seen: set[str] = set()
    for index, column in enumerate(columns):
        while columns[index].heading in seen:
            columns[index] = replace(column, heading=f"{columns[index].heading} #{index + 1}")
        seen.add(columns[index].heading)
    return columns


def _join_date_and_time(columns: list[Column]) -> list[Column]:
    for index, (day, clock) in enumerate(pairwise(columns)):
        days, clocks = day.sample(), clock.sample()
        if days and clocks and all(is_date(text) and ":" not in text for text in days) and all(map(is_clock, clocks)):
            cells = np.array(
                [f"{a} {b}" if a and b else "" for a, b in zip(day.cells, clock.cells, strict=True)], object
            )
            heading = f"{day.name} {clock.name}"
            return [*columns[:index], Column(heading, heading, "", cells, day.rows), *columns[index + 2 :]]
    return columns


def _tags(columns: list[Column], dialogue: Dialogue) -> list[Column]:
    """A tall export as its time column and one column a tag; nothing if the table is wide."""

    def named(pattern: re.Pattern[str], among: list[Column]) -> Column | None:
        return next((column for column in among if pattern.search(words(column.name))), None)

    texts = [column for column in columns if not any(map(is_value, column.sample()))]
    tag, value, quality = named(_TAG, texts), named(_VALUE, columns), named(_QUALITY, columns)
    others = [column for column in columns if column not in (*texts, value, quality)]
    time = next((column for column in others if any(map(is_date, column.sample()))), others[0] if others else None)
    if time and not (tag and value) and len(texts) == 1 and texts[0] is not quality and len(columns) in (3, 4):
        # Without known headings, the sign of a tall export is that its stamps repeat or start again.
        rest = [column for column in columns if column not in (time, texts[0])]
        if len(set(time.cells)) <= 0.6 * time.cells.size and len(set(texts[0].cells)) > 1:
            tag, value, quality = texts[0], rest[0], rest[1] if rest[1:] and {*rest[1].sample()} & {"192"} else None
    if not (tag and value and time):
        return []
    cells = value.cells.copy()
    if quality:
        for code in set(quality.cells):
            if not _GOOD.fullmatch(cell_text(code)):
                cells[quality.cells == code] = f"quality {cell_text(code)}"
    units = named(re.compile(r"\b(units?|uom|eng ?units?)\b"), columns)
    rows_of: dict[str, list[int]] = {}
    names = {cell: cell_text(cell) for cell in set(tag.cells)}
    for row, cell in enumerate(tag.cells):
        rows_of.setdefault(names[cell], []).append(row)
    if len(rows_of) > MOST_COLUMNS:
        raise InputError.at((), f"The export has {len(rows_of):,} tags; the limit is {MOST_COLUMNS}.")
    dialogue.note(
        f"A tall export with {len(rows_of)} tags." + " Only quality 192 to 219 or Good counts." * bool(quality)
    )
    found = [time]
    for name, rows in rows_of.items():
        unit = cell_text(units.cells[rows[0]]) if units else ""
        found.append(_column(f"{name} ({unit})" if unit else name or "No tag", cells[rows], np.array(rows)))
    return found
