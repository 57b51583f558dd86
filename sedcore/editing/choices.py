"""The editor's drop-down choices, which swap one part of the draft for another."""

import copy
from typing import Any

from ..language import gettext
from ..model.errors import InputError
from ..model.materials.compression import CompressionLaw
from ..model.materials.settling import SettlingLaw
from ..model.section import Law
from .control_form import NO_LOOP, new_loop
from .draft import Context, get, put
from .equipment_form import YIELD_STRESS
from .form import INITIAL, start_of
from .material_form import NO_COMPRESSION
from .own_unit import CHOSEN
from .plant_choices import choose_basin, choose_count
from .plant_form import BASIN, UNITS
from .state import EditorState
from .stress_tables import COMPRESSION, MEASURED, answer_which_stress, ask_which_stress, choose_vane_table
from .tank import is_usual_tank, profile_of, tank_like

LAWS: dict[str, type[Law]] = {"material.settling": SettlingLaw, "material.compression": CompressionLaw}
LOOPS = ("control.pump", "control.flocculant")
# These belong to what a loop measures. Its other keys belong to the pump or the dosing plant.
_TUNING = ("measure", "setpoint", "gain", "integral_time")


def choose(editor: EditorState, path: str, choice: str) -> None:
    if path == "vessel":
        _choose_form_of_vessel(editor, choice == "profile")
    elif path == CHOSEN:
        editor.spare[CHOSEN] = choice
    elif path == UNITS:
        choose_count(editor, int(choice))
    elif path == BASIN:
        choose_basin(editor, choice == BASIN)
    elif path == MEASURED:
        answer_which_stress(editor, choice)
    elif path == YIELD_STRESS:
        choose_vane_table(editor, choice)
    elif path == INITIAL or path in LAWS or path in LOOPS:
        _swap(editor, path, choice)
    else:
        put(editor.draft, path, {"on": True, "off": None}.get(choice, choice))


def known_vessel(editor: EditorState) -> Context:
    """A context whose vessel is the draft's, and not a stand-in."""
    context = editor.context
    if "vessel" not in context.valid:
        raise InputError.at((), gettext("Correct the marked vessel fields first, or undo."))
    return context


def _choose_form_of_vessel(editor: EditorState, free_profile: bool) -> None:
    old = editor.draft.get("vessel")
    if (get(old, "tank") is None) != free_profile:
        context = known_vessel(editor)
        shape = context.scenario.vessel.shape
        source, result = editor.spare.get("vessel", (None, None))
        converted = (profile_of if free_profile else tank_like)(shape, context.display)
        editor.draft["vessel"] = source if result == old else converted
        editor.spare["vessel"] = copy.deepcopy([old, editor.draft["vessel"]])
        if result != old and not is_usual_tank(shape):
            editor.notes.append(gettext("The usual tank keeps only the profile's widest diameter, floor and height."))
    editor.free_profile = free_profile


def _swap(editor: EditorState, path: str, choice: str) -> None:
    old = get(editor.draft, path)
    old_choice = start_of(editor.draft) if path == INITIAL else get(old, "law") or get(old, "measure")
    if choice == old_choice:
        return
    spare = editor.spare.setdefault(path, {})
    if old_choice:
        spare[old_choice] = old
    is_new = spare.get(choice) is None
    if choice in (NO_LOOP, NO_COMPRESSION):
        new = None
    elif spare.get(choice) is not None:
        new = spare.pop(choice)
    elif path == INITIAL:
        new = _new_start(editor.context, choice)
    elif path in LAWS:
        new = _new_law(LAWS[path].registry[choice], choice, old or {})
        editor.notes.append(
            gettext("This law starts from example values. Choose the old law again to get its values back.")
        )
    else:
        new = new_loop(editor.draft, editor.context, choice, editor.unit or 0)
        if old and old.keys() & {"gain", "integral_time"}:
            editor.notes.append(gettext("The gain and the integral time are automatic again, for the new measurement."))
    if new and old and path in LOOPS:
        new = {key: value for key, value in new.items() if key in _TUNING}
        new |= {key: value for key, value in old.items() if key not in _TUNING}
    if old_choice == "snapshot":
        editor.notes.append(gettext("The run no longer starts from the saved moment."))
    put(editor.draft, path, new)
    if path == COMPRESSION and choice == "table" and is_new:
        ask_which_stress(editor, old)


def _new_law(law: Any, name: str, old: dict[str, Any]) -> dict[str, Any]:
    """The gel point and the packing limit belong to the slurry, so they stay, unless the example depends on its own."""
    new = {"law": name, **copy.deepcopy(law.example)}
    if "points" in new:
        return new
    fields = law.model_fields
    shared = [key for key in ("gel_point", "u_max") if key in old and key in fields]
    return new | {key: old[key] for key in shared if key == "gel_point" or not fields[key].is_required()}


def _new_start(context: Context, choice: str) -> Any:
    material = context.scenario.material
    display = context.display
    gel = min(material.gel_point, 0.2 * material.settling.range_end(material.densities))
    if choice == "profile":
        third = context.scenario.vessel.shape.height / 3
        rows = [(0.0, 1.3 * gel), (third, gel), (third, 0.0)]
        return [
            {"height": display.typed("length", height, 3), "concentration": display.typed("concentration", u, 3)}
            for height, u in rows
        ]
    return {"water": 0, "steady": "steady", "uniform": display.typed("concentration", gel / 2, 2)}[choice]
