"""A drill's rows as its editor shows them: choices in plant language, and a condition as a quantity and its bounds.

A choice that takes a second one, such as a sample of the bed level, is a single key here: "sample bed_level".
"""

import re
from contextlib import suppress
from typing import Any

from ...model.errors import InputError
from ...model.quantities.numbers import parse_number
from ..actions import FACEPLATES, MODES
from ..faults import FAULTS
from ..instruments import INSTRUMENTS, QUANTITIES, SAMPLE, SAMPLES

Row = dict[str, Any]

_PLATES = {name: f"the {title.lower()}" for name, title in FACEPLATES.items()}
_SAMPLING = {f"sample {key}": f"Sample the {QUANTITIES[key].title.lower()}" for key in SAMPLES}
_DIAGNOSING = {f"diagnose {key}": f"Diagnose: {kind.title.lower()}" for key, kind in FAULTS.items()}
_READINGS = {key: QUANTITIES[key].title for key in INSTRUMENTS}
_RESULTS = {SAMPLE + key: f"Sampled {QUANTITIES[key].title.lower()}" for key in SAMPLES}
_MARKS = {
    "hold": "Keep a quantity in bounds",
    "respond": "Get it in bounds after the fault",
    "discharge": "Limit what is discharged while…",
    "overflow": "Limit the solids lost over the weir",
    **_SAMPLING,
    **_DIAGNOSING,
    **{f"manual {name}": f"End with {plate} in manual" for name, plate in _PLATES.items()},
}
_ACTIONS = {
    **{name: f"Set {plate} to…" for name, plate in _PLATES.items()},
    **{f"{name}_setpoint": f"Set {_PLATES[name]}'s setpoint to…" for name in ("pump", "flocculant")},
    **{f"{name}_mode {mode}": f"Put {plate} in {mode}" for name, plate in _PLATES.items() for mode in MODES},
    **{f"dosing_pump {pump}": f"Start dosing pump {pump}" for pump in "AB"},
    "acknowledge all": "Acknowledge all alarms",
    **_SAMPLING,
    **_DIAGNOSING,
}
# For each table, the columns that are a choice, with the words for each key.
CHOICES: dict[str, dict[str, dict[str, str]]] = {
    "faults": {"kind": {key: kind.title for key, kind in FAULTS.items()}},
    "marks": {"kind": _MARKS, "quantity": {key: each.title for key, each in QUANTITIES.items()}},
    "reference": {"quantity": _READINGS | _RESULTS, "action": _ACTIONS},
    "alarms": {"quantity": _READINGS},
}
_CONDITION_KEYS = {"marks": "what", "reference": "when", "alarms": "when"}
_PAIRS = {"marks": ("kind", "what"), "reference": ("action", "value")}
_SIGNS = {"under": "<", "below": "<", "above": ">", "over": ">"}


def plain_row(table: str, row: Row) -> Row:
    """A row of a valid drill, as the editor's cells."""
    cells = {key: f"{value:g}" if isinstance(value, float) else str(value) for key, value in row.items()}
    first, second = _PAIRS.get(table, ("", ""))
    if first and (joined := f"{cells[first]} {cells.get(second)}") in CHOICES[table][first]:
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
            raise InputError.at((key,), "This choice takes no value here.")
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
        raise InputError.at(("quantity",), "Choose a quantity.")
    if not (match := re.fullmatch(r"(under|below|above|over|[<>])\s*(.+)|(?:from )?(.+ to .+)", bounds[:200], re.I)):
        raise InputError.at(("bounds",), 'Write, for example, "under 3.5 m", "above 2 m" or "from 55 to 59 %w/w".')
    return (
        f"{quantity} from {match[3]}" if match[3] else f"{quantity} {_SIGNS.get(match[1].lower(), match[1])} {match[2]}"
    )
