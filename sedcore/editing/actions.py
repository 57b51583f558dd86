"""The editor's actions. The browser queues them and keeps the draft; the server applies them and keeps nothing."""

import base64
import copy
import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..files.scenario_file import loads
from ..files.scenario_tables import profile_rows, put_profile, put_schedule, scheduled_operation
from ..files.tables import PROFILE, Purpose, Reading
from ..model.compression import CompressionLaw
from ..model.dosing import DEFAULT_RESPONSE
from ..model.errors import InputError, naming, shorten
from ..model.settling import SettlingLaw
from ..presets import preset
from .control_form import NO_LOOP, new_loop
from .draft import MOST_TABLE_ROWS, Context, Draft, draft_of, get, put, with_unit
from .fields import Column
from .form import DOSE_RESPONSE, INITIAL, NO_COMPRESSION, SCHEDULE
from .paste import paste
from .tank import profile_of, tank_like

# The draft lives in the browser's storage, which holds about 5 MB.
MOST_UPLOAD_BYTES = 2 * 2**20

Action = dict[str, Any]


@dataclass
class Editor:
    draft: Draft
    units: str
    free_profile: bool = False
    # Set when a whole scenario is opened, which is then run at once.
    opened: bool = False

    @property
    def context(self) -> Context:
        return Context.of(self.draft, self.units)

    def apply(self, action: Action) -> None:
        """Raises InputError, and leaves the draft as it was, if the action cannot be done."""
        before = copy.deepcopy(self.draft)
        try:
            _ACTIONS[action["op"]](self, action)
        except InputError:
            self.draft = before
            raise
        except (LookupError, TypeError, ValueError, AttributeError):
            self.draft = before
            raise InputError.at((), "That edit was for a field that is no longer there.") from None

    def open(self, draft: Draft) -> None:
        self.draft, self.free_profile, self.opened = draft, False, True


def _set(editor: Editor, action: Action) -> None:
    path, text = action["path"], action["text"]
    if path.startswith("vessel.tank.") and get(editor.draft, "vessel.tank") is None:
        context = editor.context
        editor.draft["vessel"] = tank_like(context.scenario.vessel.shape, context.display)
    if path.startswith(DOSE_RESPONSE):
        _rows(editor, {"path": DOSE_RESPONSE})
    value = text if path == "name" else with_unit(text, action["unit"])
    # A blank here must not turn the choice of a uniform start back into clear water.
    put(editor.draft, path, "" if value is None and path == INITIAL else value)
    if value is not None and path.startswith("vessel.profile.") and not path.endswith(".height"):
        row, _, key = path.rpartition(".")
        put(editor.draft, f"{row}.{'area' if key == 'diameter' else 'diameter'}", None)


def _choose(editor: Editor, action: Action) -> None:
    path, choice, draft = action["path"], action["value"], editor.draft
    context = editor.context
    if path == "vessel":
        editor.free_profile = choice == "profile"
        if (get(draft, "vessel.tank") is None) == editor.free_profile:
            return
        if "vessel" not in context.valid:
            raise InputError.at((), "Correct the marked vessel fields first, or undo.")
        convert = profile_of if editor.free_profile else tank_like
        draft["vessel"] = convert(context.scenario.vessel.shape, context.display)
    elif path == INITIAL:
        put(draft, path, _start(choice, context))
    elif path in ("material.settling", "material.compression"):
        family = SettlingLaw if path.endswith("settling") else CompressionLaw
        law = None if choice == NO_COMPRESSION else {"law": choice, **copy.deepcopy(family.registry[choice].example)}
        if law and "points" not in law and (gel_point := get(draft, f"{path}.gel_point")):
            law["gel_point"] = gel_point
        put(draft, path, law)
    elif path in ("control.pump", "control.flocculant"):
        put(draft, path, None if choice == NO_LOOP else new_loop(draft, context, choice))
    else:
        put(draft, path, {"on": True, "off": None}.get(choice, choice))


def _start(choice: str, context: Context) -> Any:
    material, display = context.scenario.material, context.display
    gel = min(material.gel_point, 0.2 * material.settling.range_end(material.densities))
    if choice == "profile":
        third = context.scenario.vessel.shape.height / 3
        rows = [(0.0, 1.3 * gel), (third, gel), (third, 0.0)]
        return [
            {"height": display.typed("length", height, 3), "concentration": display.typed("concentration", u, 3)}
            for height, u in rows
        ]
    return {"water": 0, "steady": "steady", "uniform": display.typed("concentration", gel / 2, 2)}[choice]


def _rows(editor: Editor, action: Action) -> list[dict[str, Any]]:
    if get(editor.draft, action["path"]) is None:
        # Until it is edited, the dose table shows the default curve.
        put(editor.draft, action["path"], copy.deepcopy(DEFAULT_RESPONSE) if action["path"] == DOSE_RESPONSE else [])
    rows: list[dict[str, Any]] = get(editor.draft, action["path"])
    return rows


def _add_row(editor: Editor, action: Action) -> None:
    rows = _rows(editor, action)
    if len(rows) >= MOST_TABLE_ROWS:
        raise InputError.at((), f"A table takes {MOST_TABLE_ROWS:,} rows here.")
    first_of_schedule = not rows and action["path"] == SCHEDULE
    rows.insert(action["row"], {"at": editor.context.display.typed("time", 0)} if first_of_schedule else {})


def _delete_row(editor: Editor, action: Action) -> None:
    del _rows(editor, action)[action["row"]]


def _paste(editor: Editor, action: Action) -> None:
    columns = [Column(**column) for column in action["columns"]]
    paste(_rows(editor, action), columns, action["row"], action["key"], action["text"])


def _upload(editor: Editor, action: Action) -> None:
    with naming(shorten(action["name"])):
        if action["size"] > MOST_UPLOAD_BYTES or len(action["content"]) > 2 * MOST_UPLOAD_BYTES:
            cause = f"The page takes files up to {MOST_UPLOAD_BYTES // 2**20} MB. Run a larger one with `sedcore run`."
            raise InputError.at((), cause)
        editor.open(draft_of(loads(base64.b64decode(action["content"]))))


def import_action(reading: Reading, purpose: Purpose) -> Action:
    """The action that puts an imported table into the draft."""
    if purpose is PROFILE:
        return {"op": "import-profile", "rows": profile_rows(reading)}
    action = {"op": "import-schedule", "operation": scheduled_operation(reading)}
    if len(json.dumps(action)) > MOST_UPLOAD_BYTES // 2:
        cause = "This table is too long for the editor. Replay it on the Plant data page, or use `sedcore import`."
        raise InputError.at((), cause)
    return action


def _import_profile(editor: Editor, action: Action) -> None:
    vessel = editor.draft.get("vessel", {})
    put_profile(
        editor.draft, action["rows"], editor.context.scenario.vessel.shape.feed_height if "tank" in vessel else None
    )
    put(editor.draft, "vessel.feed_height", vessel.get("feed_height") or get(editor.draft, "vessel.feed_height"))
    editor.free_profile = True


_ACTIONS: dict[str, Callable[[Editor, Action], None]] = {
    "set": _set,
    "choose": _choose,
    "add-row": _add_row,
    "delete-row": _delete_row,
    "paste": _paste,
    "upload": _upload,
    "import-profile": _import_profile,
    "import-schedule": lambda editor, action: put_schedule(editor.draft, action["operation"], MOST_TABLE_ROWS),
    "material": lambda editor, action: editor.open(editor.draft | {"material": action["material"]}),
    "preset": lambda editor, action: editor.open(draft_of(preset(action["name"]))),
    "open": lambda editor, action: editor.open(action["draft"]),
}
