"""Two stresses are tabled against concentration, and a vane's is many times less than the compressive one.

So a table that is entered as a compression law does not run until the user has said which it is.
"""

import copy
from typing import Any

from ..language import gettext
from ..model.materials.compression import PowerStress
from ..model.materials.tabulated import SHEAR, UNSTATED, TabulatedStress
from .draft import get, put
from .equipment_form import NEED_THE_TABLE, NO_TABLE, YIELD_STRESS
from .state import EditorState

COMPRESSION = "material.compression"
STRESS_POINTS = f"{COMPRESSION}.points"
MEASURED = f"{COMPRESSION}.measured"
# Among the spares: the law that was in force before the table.
_LAW_BEFORE = f"{COMPRESSION}.before"


def ask_which_stress(editor: EditorState, law_before: dict[str, Any] | None) -> None:
    is_unanswered = get(law_before, "measured") == UNSTATED or _is_example(get(law_before, "points"))
    if not (is_unanswered and _LAW_BEFORE in editor.spare):
        editor.spare[_LAW_BEFORE] = copy.deepcopy(law_before)
    put(editor.draft, MEASURED, UNSTATED)


def _is_example(rows: Any) -> bool:
    return bool(rows == TabulatedStress.example["points"])


def answer_which_stress(editor: EditorState, answer: str) -> None:
    if get(editor.draft, f"{COMPRESSION}.law") != "table":
        raise LookupError(MEASURED)
    if answer != SHEAR:
        put(editor.draft, MEASURED, answer)
        return
    rows = get(editor.draft, STRESS_POINTS)
    if rows and not _is_example(rows):
        if get(editor.draft, YIELD_STRESS):
            editor.notes.append(gettext("These rows replace the earlier vane tests."))
        put(editor.draft, YIELD_STRESS, rows)
        editor.notes.append(gettext("The rows are now the vane tests, under Equipment on the Vessel tab."))
    else:
        editor.notes.append(gettext("A vane's table goes under Equipment on the Vessel tab."))
    law = editor.spare.pop(_LAW_BEFORE, {"measured": UNSTATED})
    if get(law, "measured") == UNSTATED:
        law = {"law": "power", **PowerStress.example, "gel_point": get(editor.draft, f"{COMPRESSION}.gel_point")}
        editor.notes.append(gettext("The compression law now has example values. Give it your own."))
    else:
        editor.notes.append(gettext("The compression law is as it was before."))
    put(editor.draft, COMPRESSION, law)


def choose_vane_table(editor: EditorState, choice: str) -> None:
    """Taking the table away takes what depends on it too, and choosing it again brings all of that back."""
    paths = (YIELD_STRESS, *NEED_THE_TABLE)
    if (choice == NO_TABLE) == (get(editor.draft, YIELD_STRESS) is None):
        return
    if choice == NO_TABLE:
        editor.spare[YIELD_STRESS] = {path: get(editor.draft, path) for path in paths}
        values: dict[str, Any] = dict.fromkeys(paths)
    else:
        values = editor.spare.pop(YIELD_STRESS, {YIELD_STRESS: [{}, {}]})
    for path, value in values.items():
        put(editor.draft, path, value)
