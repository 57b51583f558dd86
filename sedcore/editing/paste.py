"""Cells pasted from a spreadsheet into one of the editor's tables. They stay text, so each is checked in its cell."""

import re
from contextlib import suppress
from typing import Any, get_args

from ..files.scenario_tables import FEEDS
from ..files.tables import PROFILE, SCHEDULE
from ..files.tables.cells.grid import text_rows
from ..files.tables.headings import CLOCK_FORMS, MINUTES_SECONDS, is_like, known_unit, split_heading, words
from ..files.tables.layout.finding import are_units
from ..files.tables.vocabulary import mentions
from ..language import gettext
from ..model.errors import InputError, shorten
from ..model.operating.clock import elapsed_text
from ..model.operating.control import Mode
from ..model.operating.row import RETURN_KEYS, ROW_KEYS
from ..model.quantities.numbers import split_number
from .clock_times import from_the_first, from_the_start, is_clock_time, keep_moments, latest_above, start_of
from .draft import MOST_TABLE_ROWS, Draft, with_unit
from .fields import Column

Row = dict[str, Any]
Cells = dict[Column, list[str]]

# A row gives one key of each set, so a value for one takes the place of the others.
_ALTERNATIVES = ({"diameter", "area"}, FEEDS, set(RETURN_KEYS))
# When a row starts is its own affair. Its other values hold until they are changed.
_TIMING = {"when"} | {key for key, declared in ROW_KEYS.items() if declared.kind == "time" and not declared.is_input}


def paste(
    rows: list[Row], columns: list[Column], first_row: int, first_key: str, text: str, operation: Draft | None = None
) -> list[str]:
    """Put a block of cells in a table, and return notes on what became of it. `operation` is the schedule's owner.

    A whole table takes the place of the old one. Any other block overwrites cells from one cell on.
    """
    lines = _lines(text)
    headings = _take_headings(lines)
    width = max(map(len, [headings, *lines]))
    block = [[line[index] if index < len(line) else "" for line in lines] for index in range(width)]
    if headings:
        cells, notes = _by_heading(block, headings, columns)
    else:
        cells, notes = _by_place(block, columns[[column.key for column in columns].index(first_key) :])
    if not cells or not lines:
        raise InputError.at((), gettext("The pasted cells hold no values."))
    leading = next((column for column in cells if column.key == columns[0].key), None)
    from_the_top = first_row == 0 or bool(headings and leading and _is_zero(cells[leading][0]))
    whole = bool(leading) and len(cells) > 1 and len(lines) > 1 and from_the_top
    first_row = 0 if whole else first_row
    if first_row + len(lines) > MOST_TABLE_ROWS:
        cause = gettext("A paste takes {limit} rows. Use Import for a longer table.", limit=f"{MOST_TABLE_ROWS:,}")
        raise InputError.at((), cause)
    operation = operation or {}
    moments: list[float] = []
    if leading and leading.key == "at" and any(map(is_clock_time, cells[leading])):
        times = [f"0:{cell}" if leading.unit == MINUTES_SECONDS else cell for cell in cells[leading]]
        if whole:
            seconds, note = from_the_first(times, operation)
            notes.append(note)
        else:
            seconds = from_the_start(times, operation, latest_above(operation, first_row))
        if start_of(operation) and leading.unit != MINUTES_SECONDS:
            moments = [at for at in seconds if at is not None]
        else:
            cells[leading] = [text if at is None else elapsed_text(at) for text, at in zip(times, seconds, strict=True)]
    changes = _replace(rows, cells, columns) if whole else _overwrite(rows, cells, first_row)
    # A whole table loses its empty rows, so the clock times are found by their order.
    timed = (index for index in range(first_row, len(rows)) if is_clock_time(str(rows[index].get("at"))))
    keep_moments(operation, {(index, "at"): at for at, index in zip(moments, timed, strict=False)})
    return changes + notes


def _replace(rows: list[Row], cells: Cells, columns: list[Column]) -> list[str]:
    """As on import, what a pasted schedule lacks is kept from the old first row."""
    old_count = len(rows)
    pasted = {column.key for column in cells}
    settled = pasted.union(_TIMING, *(keys for keys in _ALTERNATIVES if keys & pasted))
    is_schedule = columns[0].key == "at"
    kept = {key: value for key, value in rows[0].items() if key not in settled} if rows and is_schedule else {}
    rows[:] = [dict(kept)]
    _overwrite(rows, cells, 0)
    rows[:] = filter(None, rows)
    notes = []
    if old_count:
        notes.append(
            gettext("The {count} pasted rows replace the table's {old_count}.", count=len(rows), old_count=old_count)
        )
    if kept:
        names = ", ".join(column.label for column in columns if column.key in kept)
        notes.append(gettext("Kept from the old first row: {columns}.", columns=names))
    return notes


def _overwrite(rows: list[Row], cells: Cells, first_row: int) -> list[str]:
    count = max(map(len, cells.values()))
    pasted = {column.key for column in cells}
    rows.extend({} for _ in range(first_row + count - len(rows)))
    for column, texts in cells.items():
        displaced = set().union(*(keys for keys in _ALTERNATIVES if column.key in keys)) - pasted
        for row, text in zip(rows[first_row:], texts, strict=False):
            row.pop(column.key, None)
            if (value := with_unit(text, "" if column.unit in CLOCK_FORMS else column.unit)) is not None:
                row[column.key] = value
                for key in displaced:
                    row.pop(key, None)
    last = first_row + count
    if count == 1 or last == len(rows):
        return []
    return [
        gettext("Pasted over rows {first} to {last}. The rows below are as they were.", first=first_row + 1, last=last)
    ]


def _lines(text: str) -> list[list[str]]:
    # Without tabs or headings, a comma is a decimal mark.
    headed_text = "\t" not in text and "\n" in text.strip() and re.match(r"[^\d\n<>≥≤]+[,;]", text.lstrip())
    cells, _ = text_rows(text.rstrip(), None if headed_text else "\t")
    lines = [[str(cell).strip() for cell in line] or [""] for line in cells]
    _check_decimal_marks([cell for line in lines for cell in line])
    # In a single column, an empty line is an empty cell.
    if max(map(len, lines), default=0) > 1:
        lines = [line for line in lines if line != [""]]
    return lines


def _take_headings(lines: list[list[str]]) -> list[str]:
    """Remove any titles, headings and row of units. Returns the headings, each with its unit."""
    headed = next((index for index, line in enumerate(lines) if sum(map(bool, line)) > 1), 0)
    if headed and _is_wordy(lines[headed]):
        del lines[:headed]
    if len(lines) < 2 or not _is_wordy(lines[0]) or not any(lines[0]):
        return []
    headings = lines.pop(0)
    if len(lines) > 1 and _is_wordy(lines[0]) and any(lines[0]) and are_units(lines[0]):
        units = [unit.strip("()[] ") for unit in lines.pop(0)] + [""] * len(headings)
        named = zip(headings, units, strict=False)
        return [f"{split_heading(name)[0]} ({unit})" if unit else name for name, unit in named]
    return headings


def _by_heading(block: list[list[str]], headings: list[str], columns: list[Column]) -> tuple[Cells, list[str]]:
    cells: Cells = {}
    notes = []
    for heading, texts in zip(headings + [""] * len(block), block, strict=False):
        column = _named(heading, columns) if heading else None
        if _is_comment(texts) and not (column and _is_called(column, heading)):
            notes.append(_passed_over(heading, texts))
        elif column and any(column.key == taken.key for taken in cells):
            cause = gettext(
                'Nothing was pasted: two columns are read as "{column}". Leave one out.', column=column.label
            )
            raise InputError.at((), cause)
        elif column:
            cells[column] = texts
        elif any(texts):
            names = ", ".join(each.label for each in columns)
            cause = gettext(
                'Nothing was pasted: no column is called "{heading}". The columns are {columns}. '
                "Import lets you choose among a table's columns.",
                heading=shorten(heading),
                columns=names,
            )
            raise InputError.at((), cause)
    return cells, notes


def _by_place(block: list[list[str]], targets: list[Column]) -> tuple[Cells, list[str]]:
    """Comments are looked for at the sides only: passing over one in the middle would shift values sideways."""
    notes = []
    for side in (-1, 0):
        while len(block) > 1 and _is_comment(block[side]):
            notes.append(_passed_over("", block.pop(side)))
    if any(any(texts) for texts in block[len(targets) :]):
        cause = gettext(
            "The pasted cells are {width} columns wide, and only {room} fit from there.",
            width=len(block),
            room=len(targets),
        )
        raise InputError.at((), cause)
    return dict(zip(targets, block, strict=False)), notes


def _passed_over(heading: str, texts: list[str]) -> str:
    name = shorten(heading or next(filter(None, texts)))
    return gettext('The column "{heading}" holds no values, and was passed over.', heading=name)


def _check_decimal_marks(cells: list[str]) -> None:
    """Among decimal commas, "1.200" is probably not 1.2, which is how its cell alone would be read."""
    doubtful = next((cell for cell in cells if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cell)), None)
    if doubtful and any(re.fullmatch(r"[\d.]*\d,(\d\d?|\d{4,})", cell) for cell in cells):
        cause = gettext(
            '"{text}" is ambiguous beside decimal commas. Nothing was pasted. Use Import, which asks.', text=doubtful
        )
        raise InputError.at((), cause)


def _is_value(cell: str) -> bool:
    if cell in get_args(Mode) or re.fullmatch(r"[\w ]+[<>≥≤]=? *[\d.,].*", cell) or is_clock_time(cell):
        return True
    number, _, unit = cell.partition(" ")
    with suppress(ValueError):
        unit = split_number(cell)[1]
    return bool(re.match(r"[-+−.,]?\d", number)) and (not unit or bool(known_unit(unit)))


def _is_comment(texts: list[str]) -> bool:
    return any(texts) and not any(map(_is_value, texts))


def _is_wordy(line: list[str]) -> bool:
    return not any(re.match(r"[-+−.,]?\d", cell) or re.search("[<>≥≤]", cell) or _is_value(cell) for cell in line)


def _is_zero(cell: str) -> bool:
    with suppress(ValueError):
        number, unit = split_number(cell)
        return number == 0 and not unit.startswith(":")
    return False


def _is_called(column: Column, heading: str) -> bool:
    return bool({words(split_heading(heading)[0]), words(heading)} & {words(column.key), words(column.label)})


def _named(heading: str, columns: list[Column]) -> Column | None:
    """The column that a heading such as "Underflow (gal/min)" names, in the heading's unit if it has one."""
    name, unit = split_heading(heading)
    by_key = {column.key: column for column in columns}
    role = (SCHEDULE if "at" in by_key else PROFILE).guess(name, unit)
    guessed = ("at" if role.key == "time" else role.key) if role else ""
    if "stress" in by_key:
        guessed = _stress_table_key(name, unit)
    exact = (column for column in columns if _is_called(column, heading))
    column = next(exact, None) or by_key.get(guessed)
    if not column:
        return None
    own = unit and words(heading) != words(column.label) and not (unit == "%" and column.unit.startswith("%"))
    return Column(column.key, column.label, unit if own else column.unit)


def _stress_table_key(name: str, unit: str) -> str:
    if mentions(words(name), "yield_stress") or is_like(known_unit(unit), "Pa"):
        return "stress"
    return "concentration" if mentions(words(name), "concentration", "solids") else ""
