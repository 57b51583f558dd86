"""Editing one of several units. The forms see its tables as if they were the scenario's."""

import copy
from typing import Any

from ..model.plant.unit import OWN_TABLES
from ..model.trends import PLANT_LIMITS
from .draft import Draft

# In the editor's spare parts: the name of the unit that is chosen.
CHOSEN = "unit"
# The tables that a unit can have.
TABLES = (*OWN_TABLES, "limits")


def unit_names(draft: Draft) -> list[str]:
    return [str(unit.get("name", "")).strip() for unit in draft.get("units") or []]


def chosen_index(draft: Draft, spare: dict[str, Any]) -> int | None:
    names = unit_names(draft)
    return names.index(spare[CHOSEN]) if spare.get(CHOSEN) and spare[CHOSEN] in names else None


def as_seen_by(draft: Draft, index: int) -> Draft:
    """A copy, with this unit's own tables in place of the plant's."""
    seen = copy.deepcopy(draft)
    unit = seen["units"][index]
    seen |= {table: unit.pop(table) for table in OWN_TABLES if table in unit}
    seen["limits"] = seen.get("limits", {}) | unit.pop("limits", {})
    return seen


def take_back(draft: Draft, index: int, seen: Draft) -> None:
    """Give the unit whatever in `seen` differs from the plant. A limit that is the whole plant's stays so."""
    unit = draft["units"][index]
    limits = {key: value for key, value in draft.get("limits", {}).items() if key not in PLANT_LIMITS}
    draft["limits"] = limits | {key: value for key, value in seen["limits"].items() if key in PLANT_LIMITS}
    own = {table: seen.get(table, {}) for table in OWN_TABLES if seen.get(table, {}) != draft.get(table, {})}
    if differing := {key: value for key, value in seen["limits"].items() if value != draft["limits"].get(key)}:
        own["limits"] = differing
    for table in TABLES:
        unit.pop(table, None)
    unit |= own
