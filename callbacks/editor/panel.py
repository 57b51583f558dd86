"""The scenario editor. assets/editor/editor.js holds the draft and sends it here with each batch of actions."""

from dataclasses import asdict
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, no_update

from sedcore import InputError, dumps, preset
from sedcore.editing.actions import PROSE, Editor
from sedcore.editing.draft import draft_of, fingerprint
from sedcore.editing.form import dose_form, form, solver_form
from sedcore.editing.review import preview, review
from sedcore.figures import response_figure
from sedcore.service.auth.accounts import ENGINEER
from sedcore.service.jobs.queue import JobQueue

from .. import layouts
from ..simulate.downloads import file_name

ROLE = ENGINEER


def _edit(request: dict[str, Any]) -> dict[str, Any]:
    editor = Editor(request["draft"], request["units"], request["freeProfile"], request.get("spare", {}))
    message = ""
    if not isinstance(editor.draft, dict):
        editor.open(draft_of(preset()))
    for action in request["actions"]:
        try:
            editor.apply(action)
        except InputError as error:
            message = str(error)
    draft, context, tab = editor.draft, editor.context, request["tab"]
    scenario, marks = review(draft)
    figure, caption = preview(scenario, context, tab)
    props: dict[str, Any] = {
        "problems": {"children": layouts.editor.panel.problem_list(marks)},
        "preview-box": {"hidden": figure is None},
        "preview-caption": {"children": caption},
    }
    if figure is not None:
        # Each panel of a schedule has a title, which would run into the panel above if they shared too little room.
        panels = len(figure.layout.annotations) if tab == "schedule" else 1
        props["preview"] = {"figure": figure, "style": layouts.editor.panel.preview_style(panels)}
    props["dose-preview-box"] = {"hidden": figure is None or tab != "material"}
    if not props["dose-preview-box"]["hidden"]:
        props["dose-preview"] = {"figure": response_figure(context.scenario, editor.units)}
    reply = {
        "sequence": request["sequence"],
        "draft": draft,
        "fingerprint": fingerprint(draft),
        "freeProfile": editor.free_profile,
        "spare": editor.spare,
        "opened": editor.opened,
        "runs": editor.runs,
        "refusal": message,
        "notes": editor.notes,
        "rewritten": editor.rewritten,
        "prose": {key: draft.get(key, "") for key in PROSE},
        "marks": [asdict(mark) for mark in marks],
        "props": props,
    }
    if request["render"] or message:
        reply["form"] = {
            "form": {
                "children": [
                    layouts.editor.panel.group(group) for group in form(draft, context, tab, editor.free_profile)
                ]
            },
            "dose-form": {
                "children": layouts.editor.panel.group(dose_form(draft, context)) if tab == "material" else None
            },
            "solver-form": {"children": layouts.editor.panel.group(solver_form(draft, context))},
        }
    return reply


def _download(request: dict[str, Any]) -> Any:
    scenario, _ = review(request["draft"])
    return {"content": dumps(scenario), "filename": file_name(scenario, ".toml")} if scenario else no_update


def register(app: Dash, queue: JobQueue) -> None:
    app.callback(Output("presets", "children"), Input("open-gallery", "n_clicks"), prevent_initial_call=True)(
        lambda _: layouts.editor.panel.presets()
    )
    app.callback(Output("edit-reply", "data"), Input("edit-request", "data"), prevent_initial_call=True)(_edit)
    app.callback(Output("scenario-file", "data"), Input("download-request", "data"), prevent_initial_call=True)(
        _download
    )
    app.clientside_callback(
        ClientsideFunction("editor", "receive"), Input("edit-reply", "data"), prevent_initial_call=True
    )
    app.clientside_callback(
        ClientsideFunction("editor", "view"),
        Input("tab", "value"),
        Input("units", "value"),
        State("run-done", "data"),
        State("run-job", "data"),
    )
    app.clientside_callback(ClientsideFunction("editor", "ran"), Input("run-done", "data"))
