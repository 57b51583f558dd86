"""The scenario editor. assets/editor/editor.js holds the draft and sends it here with each batch of actions."""

from dataclasses import asdict
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, no_update

from sedcore import InputError, Scenario, dumps
from sedcore.editing.actions import PROSE, Editor
from sedcore.editing.draft import Context, draft_of, fingerprint
from sedcore.editing.equipment_form import equipment_form
from sedcore.editing.fields import Group
from sedcore.editing.form import form, solver_form
from sedcore.editing.material_form import dose_form
from sedcore.editing.pictures import picture
from sedcore.editing.plant_form import plant_form, prices_form, unit_choice, whose_tables
from sedcore.editing.review import review
from sedcore.editing.state import EditorState
from sedcore.figures import material_figure, response_figure
from sedcore.language import gettext
from sedcore.model.sludge_words import is_sludge
from sedcore.presets import shown_preset
from sedcore.service.auth.accounts import ENGINEER
from sedcore.service.jobs.queue import JobQueue

from .. import layouts
from ..shell.file_names import file_name

ROLE = ENGINEER

ids = layouts.editor.ids
view = layouts.editor.panel

_UNDER_THE_PICTURE = {"material": dose_form, "vessel": equipment_form}
# The tabs on which a unit can have its own values, and the whole plant's form that each ends with.
_OF_A_UNIT = {"vessel": plant_form, "control": prices_form}


def _edit(request: dict[str, Any]) -> dict[str, Any]:
    editor = Editor(request["draft"], request["units"], request["freeProfile"], request.get("spare", {}))
    refusal = ""
    if not isinstance(editor.draft, dict):
        editor.open(draft_of(shown_preset()))
    for action in request["actions"]:
        try:
            editor.apply(action)
        except InputError as error:
            refusal = str(error)
    draft = editor.draft
    shown = editor.as_shown() if request["tab"] in _OF_A_UNIT else editor
    context = shown.context
    scenario, marks = review(draft, editor.unit)
    drawn, caption = picture(shown, scenario, context, request["tab"])
    props = {ids.PROBLEMS: {"children": view.problem_list(marks)}, ids.PREVIEW_CAPTION: {"children": caption}}
    choice = unit_choice(draft, editor.unit)
    props[ids.UNIT_CHOICE] = {"children": view.group(Group("", choice)) if choice else None}
    reply = {
        "sequence": request["sequence"],
        "draft": draft,
        "fingerprint": fingerprint(draft),
        "tank": _tank(scenario, editor.unit) if scenario and scenario.units else None,
        "freeProfile": editor.free_profile,
        "spare": editor.spare,
        "opened": editor.opened,
        "runs": editor.runs,
        "refusal": refusal,
        "notes": editor.notes,
        "sludge": is_sludge(context.scenario.material) if "material" in context.valid else None,
        "rewritten": editor.rewritten,
        "prose": {key: draft.get(key, "") for key in PROSE},
        "marks": [asdict(mark) for mark in marks],
        "picture": drawn and asdict(drawn),
        "props": props | _material_figures(context, request["tab"]),
    }
    if request["render"] or refusal:
        reply["form"] = _forms(editor, shown, request["tab"])
    return reply


def _material_figures(context: Context, tab: str) -> dict[str, Any]:
    """Their graphs are on the page only while they are in view."""
    if tab != "material" or tab not in context.valid:
        return {ids.PREVIEW_BOX: {"children": None}, ids.DOSE_PREVIEW_BOX: {"children": None}}
    system = context.display.system
    return view.material_graphs(material_figure(context.scenario, system), response_figure(context.scenario, system))


def _tank(plant: Scenario, index: int | None) -> dict[str, Any]:
    """What the pages for one tank are about."""
    part = plant.parts[index or 0]
    note = gettext("This is unit {name}, at its share of the first row. Choose another in the editor.", name=part.name)
    return {"draft": draft_of(part.scenario), "note": note}


def _forms(editor: Editor, shown: EditorState, tab: str) -> dict[str, Any]:
    draft = shown.draft
    context = shown.context
    groups = form(draft, context, tab, editor.free_profile)
    if tab in _OF_A_UNIT and (whose := whose_tables(editor.draft, editor.unit)):
        groups.insert(0, Group("", [whose]))
    return {
        ids.FORM: {"children": list(map(view.group, groups))},
        ids.PLANT_FORM: {"children": view.group(_OF_A_UNIT[tab](editor.draft, context)) if tab in _OF_A_UNIT else None},
        ids.DOSE_FORM: {
            "children": view.group(_UNDER_THE_PICTURE[tab](draft, context)) if tab in _UNDER_THE_PICTURE else None
        },
        ids.SOLVER_FORM: {"children": view.group(solver_form(draft, context))},
    }


def _download(request: dict[str, Any]) -> Any:
    scenario, _ = review(request["draft"])
    return {"content": dumps(scenario), "filename": file_name(scenario, ".toml")} if scenario else no_update


def register(app: Dash, queue: JobQueue) -> None:
    app.callback(Output(ids.PRESETS, "children"), Input(ids.OPEN_GALLERY, "n_clicks"), prevent_initial_call=True)(
        lambda _: view.presets()
    )
    app.callback(Output(ids.EDITS.reply, "data"), Input(ids.EDITS.request, "data"), prevent_initial_call=True)(_edit)
    app.callback(Output(ids.SCENARIO_FILE, "data"), Input(ids.DOWNLOAD_REQUEST, "data"), prevent_initial_call=True)(
        _download
    )
    app.clientside_callback(
        ClientsideFunction("editor", "receive"), Input(ids.EDITS.reply, "data"), prevent_initial_call=True
    )
    app.clientside_callback(
        ClientsideFunction("editor", "view"),
        Input(ids.TAB, "value"),
        Input(layouts.shell.ids.UNITS, "value"),
    )
