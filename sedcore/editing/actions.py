"""The editor's actions. The browser queues them and keeps the draft; the server applies them and keeps nothing."""

import base64
import copy
import json
from collections.abc import Callable
from typing import Any

from ..files.scenario_file import loads
from ..files.scenario_tables import profile_rows, put_profile, put_schedule, scheduled_operation
from ..files.tables import PROFILE, Purpose, Reading
from ..language import N_, gettext
from ..model.errors import InputError, naming, shorten
from ..model.materials.dosing import DEFAULT_RESPONSE
from ..presets import shown_preset
from .choices import LAWS, LOOPS, choose, known_vessel
from .clock_cells import delete_schedule_row, follow_clock_time, follow_start
from .consequences import follow_material, follow_vessel
from .draft import MOST_TABLE_ROWS, Draft, draft_of, get, put, with_unit
from .dragging import outline, steps
from .fields import Column
from .form import INITIAL, SCHEDULE, schedule_titles
from .material_form import DOSE_RESPONSE
from .own_unit import TABLES, as_seen_by, take_back
from .paste import paste
from .plant_choices import follow_unit_names
from .review import review
from .state import EditorState
from .stress_tables import COMPRESSION, STRESS_POINTS, ask_which_stress
from .tank import tank_like

# The draft lives in the browser's storage, which holds about 5 MB.
MOST_UPLOAD_BYTES = 2 * 2**20
PROSE = ("name", "description", "source")
_ON_THE_VESSEL = ("move-point", "add-point", "remove-point", "move-feed", "import-profile")
_CHANGED_BY_IMPORT = {"duration": N_("Run for is now {value}."), "start": N_("Date and time is now {value}.")}

Action = dict[str, Any]


class Editor(EditorState):
    def apply(self, action: Action) -> None:
        """Raises InputError, and leaves the draft as it was, if the action cannot be done."""
        before = copy.deepcopy(self.draft)
        spare = copy.deepcopy(self.spare)
        try:
            if self.unit is not None and _is_of_one_tank(action):
                self._apply_to_unit(self.unit, action)
            else:
                _ACTIONS[action["op"]](self, action)
            if not self.runs:
                follow_unit_names(self, before)
                follow_material(self, before)
                follow_vessel(self, before)
                follow_start(self, before)
        except (InputError, LookupError, TypeError, ValueError, AttributeError) as error:
            self.draft = before
            self.spare = spare
            self.notes.clear()
            if isinstance(error, InputError):
                raise
            raise InputError.at((), gettext("That edit was for a field that is no longer there.")) from None

    def _apply_to_unit(self, index: int, action: Action) -> None:
        plant = self.draft
        self.draft = as_seen_by(plant, index)
        _ACTIONS[action["op"]](self, action)
        take_back(plant, index, self.draft)
        self.draft = plant


def _is_of_one_tank(action: Action) -> bool:
    return action["op"] in _ON_THE_VESSEL or action.get("path", "").partition(".")[0] in TABLES


def after_gesture(draft: Draft, action: Action, units: str) -> Draft:
    """The draft as a gesture on one of the pictures would leave it. Raises InputError if the gesture is refused."""
    if action.get("op") not in _GESTURES:
        raise InputError.at((), gettext("That edit was for a field that is no longer there."))
    editor = Editor(copy.deepcopy(draft), units)
    editor.apply(action)
    return editor.draft


def _set(editor: Editor, action: Action) -> None:
    path = action["path"]
    text = action["text"]
    if not _is_field(editor.draft, path):
        raise LookupError(path)
    if path.startswith("vessel.tank.") and get(editor.draft, "vessel.tank") is None:
        context = known_vessel(editor)
        editor.draft["vessel"] = tank_like(context.scenario.vessel.shape, context.display)
    if path.startswith(DOSE_RESPONSE):
        _rows(editor, {"path": DOSE_RESPONSE})
    value = text if path in PROSE else with_unit(text, action["unit"])
    # A blank here must not turn the choice of a uniform start back into clear water.
    put(editor.draft, path, "" if value is None and path == INITIAL else value)
    follow_clock_time(editor, path)
    if value is not None and path.startswith("vessel.profile.") and not path.endswith(".height"):
        profile_row, _, key = path.rpartition(".")
        put(editor.draft, f"{profile_row}.{'area' if key == 'diameter' else 'diameter'}", None)


def _is_field(draft: Draft, path: str) -> bool:
    """On a slow connection, a form can be typed in after a choice has replaced it."""
    owner, _, key = path.rpartition(".")
    if owner in LAWS:
        return key in LAWS[owner].registry[get(draft, f"{owner}.law")].model_fields
    if owner in (*LOOPS, "basin"):
        return get(draft, owner) is not None
    return owner != "vessel" or get(draft, "vessel.tank") is None


def _rows(editor: Editor, action: Action) -> list[dict[str, Any]]:
    if get(editor.draft, action["path"]) is None:
        # Until it is edited, the dose table shows the default curve.
        put(editor.draft, action["path"], copy.deepcopy(DEFAULT_RESPONSE) if action["path"] == DOSE_RESPONSE else [])
    rows: list[dict[str, Any]] = get(editor.draft, action["path"])
    return rows


def _add_row(editor: Editor, action: Action) -> None:
    rows = _rows(editor, action)
    if len(rows) >= MOST_TABLE_ROWS:
        raise InputError.at((), gettext("A table takes {limit} rows here.", limit=f"{MOST_TABLE_ROWS:,}"))
    first_of_schedule = not rows and action["path"] == SCHEDULE
    rows.insert(action["row"], {"at": editor.context.display.typed("time", 0)} if first_of_schedule else {})


def _delete_row(editor: Editor, action: Action) -> None:
    if action["path"] == SCHEDULE:
        delete_schedule_row(editor, action["row"])
    else:
        del _rows(editor, action)[action["row"]]


def _paste(editor: Editor, action: Action) -> None:
    columns = [Column(**column) for column in action["columns"]]
    rows = _rows(editor, action)
    if action["path"] == STRESS_POINTS:
        ask_which_stress(editor, get(editor.draft, COMPRESSION))
    editor.notes += paste(rows, columns, action["row"], action["key"], action["text"], editor.draft.get("operation"))


def _upload(editor: Editor, action: Action) -> None:
    with naming(shorten(action["name"])):
        if action["size"] > MOST_UPLOAD_BYTES or len(action["content"]) > 2 * MOST_UPLOAD_BYTES:
            cause = gettext(
                "The page takes files up to {limit} MB. Run a larger one with `sedcore run`.",
                limit=MOST_UPLOAD_BYTES // 2**20,
            )
            raise InputError.at((), cause)
        editor.open(draft_of(loads(base64.b64decode(action["content"]))))


def import_action(reading: Reading, purpose: Purpose) -> Action:
    """The action that puts an imported table into the draft."""
    if purpose is PROFILE:
        return {"op": "import-profile", "rows": profile_rows(reading)}
    action = {"op": "import-schedule", "operation": scheduled_operation(reading)}
    if len(json.dumps(action)) > MOST_UPLOAD_BYTES // 2:
        cause = gettext("This table is too long for the editor. Replay it under My plant, or use `sedcore import`.")
        raise InputError.at((), cause)
    return action


def _import_profile(editor: Editor, action: Action) -> None:
    feed_height = get(editor.draft, "vessel.feed_height")
    if get(editor.draft, "vessel.tank.feedwell_depth") is not None:
        context = known_vessel(editor)
        height = context.scenario.vessel.shape.feed_height or 0.0
        feed_height = f"{height:.10g} m"
        shown = context.display.text("length", height)
        editor.notes.append(gettext("The feed stays {height} above the outlet.", height=shown))
    put_profile(editor.draft, action["rows"], None)
    put(editor.draft, "vessel.feed_height", feed_height)
    editor.free_profile = True


def _import_schedule(editor: Editor, action: Action) -> None:
    before = copy.deepcopy(editor.draft.get("operation", {}))
    put_schedule(editor.draft, action["operation"], MOST_TABLE_ROWS)
    after = editor.draft["operation"]
    editor.notes.append(gettext("The imported rows replace the schedule."))
    if get(editor.draft, "basin") is not None:
        editor.notes.append(gettext("With a basin, the flows are read as the influent and the return."))
    if lost := _keys_in(before.get("schedule", [])) - _keys_in(after["schedule"]):
        titles = schedule_titles(editor.draft, editor.context)
        columns = ", ".join(titles[key][0] for key in titles if key in lost)
        editor.notes.append(gettext("No longer in it: {columns}.", columns=columns))
    for key, note in _CHANGED_BY_IMPORT.items():
        if key in after and before.get(key) != after[key]:
            editor.notes.append(gettext(note, value=after[key]))
    if "report_every" in before and "report_every" not in after:
        editor.notes.append(gettext("Report every is now automatic."))


def _keys_in(schedule: Any) -> set[str]:
    return set(schedule) if isinstance(schedule, dict) else set().union(*schedule)


def _use_material(editor: Editor, action: Action) -> None:
    """The scenario stays the one that it was, and so keeps its place in the library."""
    old = editor.draft.get("material", {})
    new = action["material"]
    editor.draft["material"] = new
    editor.spare = {path: part for path, part in editor.spare.items() if not path.startswith("material")}
    editor.runs = True
    if old != new:
        editor.notes.append(gettext("The scenario's material is replaced."))
    if old.get("dose_response") and not new.get("dose_response"):
        editor.notes.append(gettext("The new one has no dose response of its own, so the illustrative curve applies."))


def _gesture(editor: Editor, action: Action) -> None:
    """Typing passes through errors on its way, but a gesture never makes one."""
    before = copy.deepcopy(editor.draft)
    _GESTURES[action["op"]](editor, action)
    _, marks = review(editor.draft)
    if not marks:
        return
    _, old_marks = review(before)
    if new := [mark for mark in marks if mark not in old_marks]:
        raise InputError.at((), gettext("That was not done. {cause}", cause=new[0].message))


_GESTURES: dict[str, Callable[[Editor, Action], None]] = {
    "move-step": steps.move_step,
    "add-step": steps.add_step,
    "remove-step": steps.remove_step,
    "move-point": outline.move_point,
    "add-point": outline.add_point,
    "remove-point": outline.remove_point,
    "move-feed": outline.move_feed,
}
_ACTIONS: dict[str, Callable[[Editor, Action], None]] = {
    **dict.fromkeys(_GESTURES, _gesture),
    "set": _set,
    "choose": lambda editor, action: choose(editor, action["path"], action["value"]),
    "add-row": _add_row,
    "delete-row": _delete_row,
    "paste": _paste,
    "upload": _upload,
    "import-profile": _import_profile,
    "import-schedule": _import_schedule,
    "material": _use_material,
    "preset": lambda editor, action: editor.open(draft_of(shown_preset(action["name"]))),
    "open": lambda editor, action: editor.open(action["draft"]),
}
