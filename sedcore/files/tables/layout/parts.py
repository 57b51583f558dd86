"""The rows of data in a grid. Exports that were joined end to end repeat their headings, and may change them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from ....language import gettext
from ....model.errors import InputError
from ....simulation.simulation import Progress
from ..cells.grid import Grid, first_rows
from ..cells.storage import Cell, Cells, Codes, Indices, Row, Rows, cell_at, cell_text, check_size, coded
from ..headings import known_unit, split_heading, words
from ..questions import Dialogue
from ..wording import quoted
from .header import (
    HEAD_ROWS,
    are_units,
    find_headings,
    find_start,
    headed_but_empty,
    is_content,
    is_plain_number,
    is_time,
    is_value,
    names_time,
)

MOST_ARRANGEMENTS = 50
_SUMMARY = re.compile(
    r"(grand )?(totals?|totales|sum|summe|suma|soma|gesamt|average|avg|mean|promedio|m[eé]dia"
    r"|m[ií]n|m[aá]x|minimum|maximum|m[ií]nimo|m[aá]ximo|count|median|mediana"
    r"|std\.? ?dev|standard deviation|desv\w*\.? (est[aá]ndar|padr[aã]o))( general| geral)?\W*",
    re.I,
)


@dataclass
class Arrangement:
    """How the rows under one heading are laid out: the place and the unit of each of the body's slots."""

    width: int
    places: dict[int, int] = field(default_factory=dict)
    units: dict[int, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Body:
    """A slot is one signal, wherever each heading puts it. `arranged` gives the arrangement of each of `rows`."""

    grid: Grid
    rows: Indices
    arranged: Codes
    arrangements: list[Arrangement]

    def load(self, marks: Mapping[int, str | None], progress: Progress) -> dict[int, Cells]:
        pieces: dict[int, list[Cells]] = {slot: [] for slot in marks}
        for number, arrangement in enumerate(self.arrangements):
            rows = self.rows[self.arranged == number]
            if not rows.size:
                continue
            by_place = {arrangement.places[slot]: mark for slot, mark in marks.items() if slot in arrangement.places}
            beyond = [arrangement.width] if _commas_can_shift(self.grid, arrangement.width) else []
            share = _part_of(progress, float(np.mean(self.arranged < number)), rows.size / self.rows.size)
            cells = self.grid.cells(rows, by_place | dict.fromkeys(beyond or [0] * (not by_place)), share)
            if beyond and (shifted := cells[arrangement.width].filled()).any():
                raise _too_wide(int(rows[np.argmax(shifted)]), arrangement.width)
            blank = Cells.blank(rows.size)
            for slot in marks:
                pieces[slot].append(cells[arrangement.places[slot]] if slot in arrangement.places else blank)
        if not self.arranged.any():
            return {slot: only for slot, (only,) in pieces.items()}
        in_file_order = np.argsort(np.argsort(self.arranged, kind="stable"))
        return {slot: Cells.joined(pieces.pop(slot)).take(in_file_order) for slot in marks}

    def units(self, slot: int) -> Cells | None:
        """The unit above each row, if the headings differ in it."""
        codes, units = coded(arrangement.units.get(slot, "") for arrangement in self.arrangements)
        return Cells(codes[self.arranged], units) if len(set(codes.tolist())) > 1 else None


def _part_of(progress: Progress, start: float, size: float) -> Progress:
    return lambda share: progress(start + size * share)


def _commas_can_shift(grid: Grid, width: int) -> bool:
    """A comma inside an unquoted number shifts every cell after it."""
    return grid.separator == "," and width > 1


def _too_wide(index: int, width: int) -> InputError:
    cause = gettext(
        "Line {line} has more cells than the {count} headings. Is a comma also used inside the numbers? "
        "Save the file with semicolons or tabs, or give every column a heading.",
        line=index + 1,
        count=width,
    )
    return InputError.at((), cause)


def find_body(grid: Grid, dialogue: Dialogue) -> tuple[Body, list[str], list[list[Cell]]]:
    """The body, and for each of its slots the heading and the cells to judge it by."""
    top = first_rows(grid, HEAD_ROWS)
    start, key = find_start(top)
    above = top[:start]
    rows, arranged, later_headings = _data_rows(grid, above, key, len(top[start]), dialogue)
    headings: list[str] = []
    arrangements: list[Arrangement] = []
    sampled: dict[int, tuple[Arrangement, Row]] = {}
    for number, (line, heading_rows) in enumerate([(start, above), *later_headings]):
        arrangement = Arrangement(max(map(len, heading_rows), default=0))
        arrangements.append(arrangement)
        sample = _sample(grid, rows[arranged == number], heading_rows)
        if _commas_can_shift(grid, arrangement.width):
            for index in (index for index, row in sample.items() if any(row[arrangement.width :])):
                raise _too_wide(index, arrangement.width)
        filled = _filled_places(list(sample.values()))
        own = find_headings(heading_rows, filled) if filled else []
        if number == 0 and (empty := headed_but_empty(above, filled)):
            dialogue.note(gettext("No values, and not used: {headings}.", headings=", ".join(empty[:15])))
        slots = _slots(own, headings, line, dialogue) if number else list(range(len(own)))
        headings += [heading for heading, slot in zip(own, slots, strict=True) if slot >= len(headings)]
        arrangement.places = dict(zip(slots, filled, strict=True))
        arrangement.units = {slot: split_heading(heading)[1] for slot, heading in zip(slots, own, strict=True)}
        sampled |= {index: (arrangement, row) for index, row in sample.items()}
    check_size(1, len(headings))
    in_order = [sampled[index] for index in sorted(sampled)]
    heads = [
        [cell_at(row, under.places[slot]) if slot in under.places else "" for under, row in in_order]
        for slot in range(len(headings))
    ]
    return Body(grid, rows, arranged, arrangements), headings, heads


def _filled_places(rows: Rows) -> list[int]:
    width = max(map(len, rows), default=0)
    return [place for place in range(width) if any(cell_text(cell_at(row, place)) for row in rows)]


def _sample(grid: Grid, rows: Indices, heading_rows: Rows) -> dict[int, Row]:
    """Rows to judge the columns by, among them some of each column that is blank for most of a large file."""
    chosen = grid.sampled(rows)
    if chosen.size < rows.size:
        headed = _filled_places(heading_rows)
        if blank := set(headed) - set(_filled_places(grid.rows(chosen))):
            for cells in grid.cells(rows, dict.fromkeys(blank), lambda share: None).values():
                chosen = np.union1d(chosen, rows[cells.filled()][:50])
    return dict(zip(chosen.tolist(), grid.rows(chosen), strict=True))


def _slots(own: list[str], known: list[str], line: int, dialogue: Dialogue) -> list[int]:
    """The slot of each of a later heading's columns: that of the same heading, or name, or else a new one."""
    found: dict[int, int] = {}
    for likeness in (str.casefold, _name, names_time):
        for position, heading in enumerate(own):
            free = (slot for slot in range(len(known)) if slot not in found.values())
            same = (slot for slot in free if likeness(heading) and likeness(known[slot]) == likeness(heading))
            if position not in found and (slot := next(same, None)) is not None:
                found[position] = slot
    new = [position for position in range(len(own)) if position not in found]
    if new:
        names = ", ".join(quoted(own[position]) for position in new[:15])
        note = gettext(
            "The headings at line {line} bring new columns, which are kept apart from the others: {headings}.",
            line=line,
            headings=names,
        )
        dialogue.note(note)
    if any(known[slot] != own[position] or slot != position for position, slot in found.items()):
        note = gettext(
            "The headings change at line {line}. The rows under them are read in their own order and units.", line=line
        )
        dialogue.note(note)
    found |= {position: len(known) + count for count, position in enumerate(new)}
    return [found[position] for position in range(len(own))]


def _name(heading: str) -> str:
    name = split_heading(heading)[0]
    return words(name) if name.isascii() else name.casefold()


def _data_rows(
    grid: Grid, above: Rows, key: int, width: int, dialogue: Dialogue
) -> tuple[Indices, Codes, list[tuple[int, Rows]]]:
    """The rows of data, the arrangement of each, and the line and the rows of each heading that differs."""
    start = len(above)
    is_data = np.arange(grid.size) >= start
    first = [texts for row in above if any(texts := _texts(row))]
    names = {_name(text) for texts in first[-3:] if sum(map(bool, texts)) > 1 for text in texts if text}
    name_rows = [texts for texts in first if not are_units(texts)][-1:]
    numbers: dict[str, int] = {}
    later: list[tuple[int, Rows]] = []
    changes = {0: 0}
    for run in _runs_of_words(grid, start, key, width, names, is_data):
        headed = [position for position, (_, texts) in enumerate(run) if _is_heading(texts, names)]
        if not headed:
            continue
        block = run[: headed[-1] + 1]
        is_data[[index for index, _ in block]] = False
        own = [run[position][1] for position in headed]
        if all(texts in first for texts in own):
            changes[block[-1][0]] = 0
            name_rows = [texts for texts in first if not are_units(texts)][-1:]
            continue
        # A row of units by itself keeps the names above it.
        name_rows = [texts for texts in own if not are_units(texts)][-1:] or name_rows
        if repr(name_rows + own) not in numbers:
            rows = name_rows + own if all(map(are_units, own)) else [texts for _, texts in block]
            later.append((run[headed[0]][0] + 1, [list(texts) for texts in rows]))
            numbers[repr(name_rows + own)] = len(later)
            if len(later) >= MOST_ARRANGEMENTS:
                cause = gettext(
                    "The file has more than the limit of {limit} different headings.", limit=MOST_ARRANGEMENTS
                )
                raise InputError.at((), cause)
        changes[block[-1][0]] = numbers[repr(name_rows + own)]
    rows_of_data = np.flatnonzero(is_data)
    while rows_of_data.size > 1 and _is_summary(_texts(grid.rows(rows_of_data[-1:])[0])):
        dialogue.note(gettext("Line {line} is a summary, and is left out.", line=rows_of_data[-1] + 1))
        rows_of_data = rows_of_data[:-1]
    if not rows_of_data.size:
        raise InputError.at((), gettext("The table has no rows of numbers."))
    arranged = np.array(list(changes.values()), np.int32)[np.searchsorted(list(changes), rows_of_data, "right") - 1]
    return rows_of_data, arranged, later


def _texts(row: Row) -> list[str]:
    return [cell_text(cell) for cell in row]


def _is_summary(texts: list[str]) -> bool:
    return any(map(_SUMMARY.fullmatch, texts[:2]))


def _runs_of_words(
    grid: Grid, start: int, key: int, width: int, names: set[str], is_data: np.ndarray
) -> Iterator[list[tuple[int, list[str]]]]:
    """Neighbouring rows that may be titles and headings. Blank rows and comments are struck from `is_data`."""
    run: list[tuple[int, list[str]]] = []
    previous = start
    for index, row in grid.odd_rows(start, key):
        if run and index > previous + 1:
            yield run
            run = []
        previous = index
        if not is_content(row):
            is_data[index] = False
        elif _may_be_words(texts := _texts(row), key, width, names):
            run = [*run[-20:], (index, texts)]
        elif run:
            yield run
            run = []
    yield run


def _may_be_words(texts: list[str], key: int, width: int, names: set[str]) -> bool:
    leading = texts[key] if key < len(texts) else ""
    given = [text for text in texts if text]
    if is_value(leading):
        return False
    if all(_name(text) in names or not is_value(text) for text in given):
        return True
    # A title such as "Exported, 2026-01-05", a total, or a heading with new numbers for tags.
    return bool(leading) and (len(given) < width or _is_summary(texts) or _name(leading) in names)


def _is_heading(texts: list[str], names: set[str]) -> bool:
    given = [text for text in texts if text]
    if any(map(is_time, given)):
        return False
    known = sum(_name(text) in names for text in given)
    if 2 * sum(bool(known_unit(text)) for text in given) >= len(given) and not any(map(is_plain_number, given)):
        return len(given) > 1 or not texts[0]
    has_units = any(known_unit(split_heading(text)[1]) for text in given)
    return len(given) > 1 and (2 * known > len(given) or has_units or (known > 0 and any(map(names_time, given))))
