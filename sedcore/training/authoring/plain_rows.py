"""A drill's rows as its editor holds them: a pair of choices as one, and a condition as a quantity and its bounds."""

import re
from contextlib import suppress
from typing import Any

from ...language import gettext
from ...model.errors import InputError
from ...model.quantities.numbers import parse_number
from .choices import choices

Row = dict[str, Any]

_CONDITION_KEYS = {"marks": "what", "reference": "when", "alarms": "when"}
_PAIRS = {"marks": ("kind", "what"), "reference": ("action", "value")}
_SIGNS = {"under": "<", "below": "<", "above": ">", "over": ">"}


def plain_row(table: str, row: Row) -> Row:
    """A row of a valid drill, as the editor's cells."""
    cells = {key: f"{value:g}" if isinstance(value, float) else str(value) for key, value in row.items()}
    first, second = _PAIRS.get(table, ("", ""))
    if first and (joined := f"{cells[first]} {cells.get(second)}") in choices()[table][first]:
        cells[first] = joined
        del cells[second]
    if match := re.fullmatch(
        r"([\w.]+)\s*(?:([<>])=?)?(.+)", cells.pop(_CONDITION_KEYS.get(table, ""), "").strip(), re.S
    ):
        word = {"<": "under", ">": "above"}.get(match[2], "")
        cells |= {"quantity": match[1], "bounds": f"{word} {match[3].strip()}".strip()}
    if "share" in row:
        cells["share"] = f"{100 * row['share']:g} %"
    return cells


def drill_row(table: str, cells: Row) -> Row:
    """The editor's cells as a drill's row, without the blank ones. Raises InputError, by column."""
    row: Row = {key: text for key, value in cells.items() if (text := str(value or "").strip())}
    first, second = _PAIRS.get(table, ("", ""))
    if " " in row.get(first, ""):
        for key in sorted(row.keys() & ({"quantity", "bounds"} if table == "marks" else {second})):
            raise InputError.at((key,), gettext("This choice takes no value here."))
        row[first], row[second] = row[first].split(" ", 1)
    if row.keys() & {"quantity", "bounds"}:
        row[_CONDITION_KEYS[table]] = _condition(row.pop("quantity", ""), row.pop("bounds", ""))
    for key in row.keys() & {"size", "share", "points"}:
        per_cent = key == "share" and row[key].endswith("%")
        with suppress(ValueError):  # the drill's own check names the place
            row[key] = parse_number(row[key][:-1]) / 100 if per_cent else parse_number(row[key])
    return row


def column_of(table: str, key: str, cells: Row) -> str:
    """The column to mend, for a problem with this key of a drill's row."""
    if key != _CONDITION_KEYS.get(table):
        return key
    return "bounds" if cells.get("bounds") else "quantity"


def _condition(quantity: str, bounds: str) -> str:
    if not quantity:
        raise InputError.at(("quantity",), gettext("Choose a quantity."))
    if not (match := re.fullmatch(r"(under|below|above|over|[<>])\s*(.+)|(?:from )?(.+ to .+)", bounds[:200], re.I)):
        # untranslated: these words are the syntax
        examples = {"first": "under 3.5 m", "second": "above 2 m", "third": "from 55 to 59 %w/w"}
        raise InputError.at(("bounds",), gettext('Write, for example, "{first}", "{second}" or "{third}".', **examples))
    if match[3]:
        return f"{quantity} from {match[3]}"  # untranslated: syntax
    return f"{quantity} {_SIGNS.get(match[1].lower(), match[1])} {match[2]}"
