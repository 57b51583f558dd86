"""Where a table's data start, and the headings in the rows above them."""

import re
from collections import Counter

from ....language import gettext
from ....model.errors import InputError
from ....model.quantities.numbers import split_number
from ..cells.stamps import is_clock, is_date
from ..cells.storage import Cell, Row, Rows, cell_at, cell_text
from ..headings import known_unit, split_heading, words
from ..wording import quoted

HEAD_ROWS = 200
_RULE = re.compile(r"[-=_+|:\s]*|\s*(#|```).*", re.S)
# PI DataLink writes this and a number between each tag and its values.
_COUNT = re.compile(r"(number of values|n[uú]mero de valores):?", re.I)
_STATISTIC = re.compile(r"min|max|minimum|maximum|average|m[ií]nimo|m[aá]ximo|promedio", re.I)
_TIME_NAME = re.compile(r"(time|date|zeit|datum|fecha|hora|tiempo|temp[so]|data|stamp|elapsed).*|t|day|dia")


def is_value(cell: Cell) -> bool:
    """Whether a cell holds a number, with or without a unit, a date or a time."""
    text = cell_text(cell)
    if re.fullmatch(r"[-+−(]?[\d.,' ]*\d[.,]?([eE][-+]?\d+)?[-)]?", text) or is_clock(text) or is_date(text):
        return True
    try:
        return bool(known_unit(split_number(text)[1]))
    except ValueError:
        return False


def is_time(text: str) -> bool:
    return is_clock(text) or is_date(text)


def names_time(text: str) -> bool:
    return _TIME_NAME.fullmatch(words(text)) is not None


def is_plain_number(text: str) -> bool:
    return re.fullmatch(r"[-\d.,]*\d", text) is not None


def is_content(row: Row) -> bool:
    """Not a blank row, a rule or a comment. An error such as #N/A is content."""
    first = cell_at(row, 0)
    if isinstance(first, float) or first[:1].isdigit():
        return True
    return not _RULE.fullmatch(re.sub("^#(?=[A-Z/]+[!?0]?)", "x", "".join(map(cell_text, row))))


def find_start(rows: Rows) -> tuple[int, int]:
    """The first row of data, and the first place at which most rows hold a value."""
    sample = [(index, row) for index, row in enumerate(rows) if is_content(row)]
    values = [{place for place, cell in enumerate(row) if is_value(cell)} for _, row in sample]
    widths = [sum(bool(cell_text(cell)) for cell in row) for _, row in sample]
    # A date on a row of its own says nothing of the columns.
    full = [places for places, width in zip(values, widths, strict=True) if places and width > 1]
    counts = Counter(place for places in full or values for place in places)
    if not counts:
        raise InputError.at(
            (), gettext("The table has no rows of numbers.") if sample else gettext("The file is empty.")
        )
    columns = {place for place, count in counts.items() if count > max(counts.values()) / 2}
    key = min(columns)
    least_width = min(2, max(widths))
    for position, (index, row) in enumerate(sample):
        if key not in values[position] or widths[position] < least_width:
            continue
        # "Exported, 2026-01-05" above the headings, or headings such as "100 g/L", are not the first data.
        below = range(position + 1, min(position + 8, len(sample) - 1))
        headed = any(not values[later] and widths[later] >= max(len(columns), 2) for later in below)
        is_first = all(width < least_width or width < len(columns) for width in widths[:position])
        if (headed and not columns <= values[position]) or _names_tests(row):
            continue
        if is_first and _numbers_as_headings(row, [each for _, each in sample[position + 1 : position + 9]]):
            continue
        if position > 1 and values[position - 1] and not values[position - 2] and widths[position - 2] >= len(columns):
            earlier_index, earlier = sample[position - 1]
            if _is_spoilt_data(earlier) or (widths[position - 1] == 1 and is_date(cell_text(earlier[0]))):
                return earlier_index, key
        return index, key
    raise InputError.at((), gettext("The table has no rows of numbers."))


def _is_spoilt_data(row: Row) -> bool:
    """A row of numbers straight under the headings is data, even if its first cell is bad."""
    texts = [cell_text(cell) for cell in row]
    return any(map(is_plain_number, texts)) and not any(map(names_time, texts[:2]))


def _numbers_as_headings(row: Row, below: Rows) -> bool:
    """Tags can be numbers. Such a row counts its columns, or has no time where the rows below have one."""
    texts = [text for cell in row if (text := cell_text(cell))]
    if len(texts) > 2 and any(texts == list(map(str, range(first, first + len(texts)))) for first in (0, 1)):
        return len(below) > 0
    return len(below) > 0 and any(
        not is_time(cell_text(cell))
        for place, cell in enumerate(row)
        if all(is_date(cell_text(cell_at(other, place))) for other in below)
    )


def _names_tests(row: list[Cell]) -> bool:
    texts = [text for cell in row if (text := cell_text(cell))]
    return all(re.search(r"\d\s*(g/[lt]|%\s*w/w)$", text, re.I) for text in texts)


def find_headings(above: Rows, filled: list[int]) -> list[str]:
    """The row of names, with any row of units under it and any rows of groups or tags over it."""
    rows = [[cell_text(row[index]) if index < len(row) else "" for index in filled] for row in above]
    rows = [row for row in rows if sum(map(bool, row)) >= min(2, len(filled)) or are_units(row) or any(row[1:])]
    rows = [row for row in rows if not re.fullmatch(r"[-=_+|:\s]*", "".join(row))]
    rows = [row for row in rows if not any(map(_COUNT.fullmatch, row))]
    if sum(map(_is_statistic, rows)) > 1:  # one alone may be "min" for minutes, beside numbered tests
        rows = [row for row in rows if not _is_statistic(row)]
    if len(rows) > 2 and are_units(rows[-2]) and not are_units(rows[-1]):
        rows.append(rows.pop(-2))  # tags under the units
    units = rows.pop() if len(rows) > 1 and are_units(rows[-1]) else [""] * len(filled)
    names = rows.pop() if rows else [""] * len(filled)
    for upper in reversed(rows[-2:]):
        repeated = len(set(names)) < len(names) or not all(names)
        repeated |= len(upper) > 3 and any(upper[2:]) and not any(upper[1::2])  # one title over each pair
        if upper[0].endswith(":") or not (repeated or (len(upper) > 2 and all(upper[1:]))):
            break
        spread = [next(filter(None, upper[index::-1]), "") for index in range(len(upper))] if repeated else upper
        names = [f"{group} {name}".strip() for group, name in zip(spread, names, strict=True)]
    # untranslated: mappings are stored by heading
    names = [" ".join(name.split())[:120] or f"Column {index + 1}" for name, index in zip(names, filled, strict=True)]
    units = [_unit_under(name, unit.strip("()[]- ")) for name, unit in zip(names, units, strict=True)]
    return [f"{name} ({unit})" if unit else name for name, unit in zip(names, units, strict=True)]


def _is_statistic(row: list[str]) -> bool:
    return len(row) > 1 and bool(_STATISTIC.fullmatch(row[0])) and all(map(is_plain_number, row[1:]))


def _unit_under(name: str, unit: str) -> str:
    """A name with a unit of its own is not spoilt by a vaguer one under it."""
    return "" if known_unit(split_heading(name)[1]) and known_unit(unit) in ("", "%") else unit


def headed_but_empty(above: Rows, filled: list[int]) -> list[str]:
    """The names that stand over no values, in the last row that names most of the columns."""
    for row in reversed([[cell_text(cell) for cell in row] for row in above]):
        named = sum(bool(text) for index, text in enumerate(row) if index in filled)
        if 2 * named > len(filled) and not are_units(row):
            return [quoted(text) for index, text in enumerate(row) if text and index not in filled]
    return []


def are_units(row: list[str]) -> bool:
    given = [text for text in row if text.strip("- ")]
    return 2 * sum(bool(known_unit(text)) or text[0] in "([" for text in given) >= len(given) > 0
