"""Changing the number of units, and putting a basin in or taking it out. Each rewrites the schedule to suit."""

import copy
from contextlib import suppress
from string import ascii_uppercase
from typing import Any

from ..language import gettext
from ..model.errors import InputError
from ..model.operating.plan import to_si
from ..model.operating.row import BASIN_KEYS, SET_BY_BASIN, Row
from ..model.plant.parts import SHARED_KEYS
from ..model.plant.unit import MOST_UNITS
from ..model.quantities.numbers import split_number
from .draft import Context, Draft, get, put
from .form import SCHEDULE
from .own_unit import CHOSEN, unit_names
from .plant_form import BASIN, UNITS
from .state import EditorState

Rows = list[dict[str, Any]]


def choose_count(editor: EditorState, count: int) -> None:
    if not 1 <= count <= MOST_UNITS:
        raise LookupError(count)
    draft = editor.draft
    names = unit_names(draft)
    free = [name for name in ascii_uppercase if name not in names]
    units = [*(get(draft, UNITS) or []), *({"name": name} for name in free)][:count]
    put(draft, UNITS, units if count > 1 else None)
    if isinstance(rows := get(draft, SCHEDULE), list):
        kept = [row for row in rows if "unit" not in row or str(row["unit"]) in unit_names(draft)]
        kept = [{key: value for key, value in row.items() if key != "split"} for row in kept]
        if kept != rows:
            editor.notes.append(
                gettext("The splits are taken out of the schedule, and the rows of units that are gone.")
            )
        put(draft, SCHEDULE, kept)
    if count != (before := len(names) or 1) and isinstance(rows, list):
        put(draft, SCHEDULE, [_with_flows_scaled(row, count / before) for row in get(draft, SCHEDULE)])
        editor.notes.append(
            gettext("Each unit keeps its load, so the schedule's flows are now those of {count}.", count=count)
        )
    elif count != before:
        editor.notes.append(
            gettext("The schedule's flows are now shared by {count} units. Raise them if need be.", count=count)
        )


def _with_flows_scaled(row: dict[str, Any], factor: float) -> dict[str, Any]:
    """A row that names a unit has that unit's own flows. A cell that is half typed is left for the editor to mark."""
    scaled = dict(row)
    for key in row.keys() & SHARED_KEYS if "unit" not in row else ():
        with suppress(ValueError):
            number, unit = split_number(str(row[key]))
            scaled[key] = f"{number * factor:.6g} {unit}".strip()
    return scaled


def follow_unit_names(editor: EditorState, before: Draft) -> None:
    """Rows go on naming a unit as it is renamed, letter by letter."""
    old, new = unit_names(before), unit_names(editor.draft)
    renamed = {
        was: now for was, now in zip(old, new, strict=False) if was != now and was and now and new.count(now) == 1
    }
    if len(old) != len(new) or not isinstance(rows := get(editor.draft, SCHEDULE), list):
        return
    for row in rows:
        if str(row.get("unit")) in renamed.keys() - set(new):
            row["unit"] = renamed[str(row["unit"])]
    if editor.spare.get(CHOSEN) in renamed:
        editor.spare[CHOSEN] = renamed[editor.spare[CHOSEN]]


def choose_basin(editor: EditorState, wanted: bool) -> None:
    """Going back with no edit between brings the old rows back, as they were."""
    draft = editor.draft
    context = editor.context
    present = [get(draft, BASIN), get(draft, SCHEDULE, [])]
    if wanted == (present[0] is not None):
        return
    if len(context.valid) < 2 or not isinstance(present[1], list):
        raise InputError.at((), gettext("This needs a valid material and vessel, and a schedule in rows."))
    source, result = editor.spare.get(BASIN, (None, None))
    if result == present:
        basin, rows = source
    elif wanted:
        basin, rows = _with_basin(present[1], context)
        editor.notes.append(gettext("The rows now give the influent and the return. Give the basin's volume."))
    else:
        basin, rows = None, _without_basin(present[1], get(draft, "basin.initial", 0), context)
        editor.notes.append(gettext("The rows now give the clarifier's own flows, with the MLSS held."))
    editor.spare[BASIN] = copy.deepcopy([present, [basin, rows]])
    put(draft, BASIN, basin)
    put(draft, SCHEDULE, rows)


def _in_si(row: dict[str, Any], keys: tuple[str, ...], context: Context) -> dict[str, float]:
    read = Row.from_dict({key: row[key] for key in keys if key in row})
    scenario = context.scenario
    return {key: to_si(getattr(read, key), scenario.material, scenario.vessel.shape) for key in read.model_fields_set}


def _flow(rate: float, context: Context) -> str:
    return context.display.typed("flow", max(rate, 0.0))


def _with_basin(rows: Rows, context: Context) -> tuple[dict[str, Any], Rows]:
    basin: dict[str, Any] = {}
    held = {"feed_flow": 0.0, "underflow": 0.0, "feed_concentration": 0.0}
    influent = None
    changed = []
    for row in rows:
        given = _in_si(row, SET_BY_BASIN, context)
        new = {key: value for key, value in row.items() if key not in SET_BY_BASIN}
        new |= {"return_flow": row["underflow"]} if "underflow" in row else {}
        if "feed_concentration" in row:
            basin.setdefault("initial", row["feed_concentration"])
        held |= {} if "unit" in row else given
        if "feed_solids" in given and held["feed_concentration"]:
            held["feed_flow"] = given["feed_solids"] / held["feed_concentration"]
        if (now := _flow(held["feed_flow"] - held["underflow"], context)) != influent and given.keys() & {
            "feed_flow",
            "feed_solids",
        }:
            new["influent"] = influent = now
        changed.append(new)
    return basin, changed


def _without_basin(rows: Rows, mlss: Any, context: Context) -> Rows:
    held = dict.fromkeys(BASIN_KEYS, 0.0)
    by_ratio = False
    changed: Rows = []
    for row in rows:
        given = _in_si(row, BASIN_KEYS, context)
        new = {key: value for key, value in row.items() if key not in BASIN_KEYS}
        if row.keys() & {"unit", "service"}:
            new |= {"underflow": row["return_flow"]} if "return_flow" in row else {}
        elif given:
            held |= given
            by_ratio = "return_ratio" in given or (by_ratio and "return_flow" not in given)
            returned = held["return_ratio"] * held["influent"] if by_ratio else held["return_flow"]
            new |= {
                "feed_flow": _flow(held["influent"] + returned, context),
                "underflow": _flow(returned + held["waste"], context),
            }
        changed.append(new if changed else new | {"feed_concentration": mlss})
    return changed
