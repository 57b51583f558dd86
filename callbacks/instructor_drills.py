"""The drill editor. The fields and tables hold the draft; a store keeps a copy of it across a reload."""

import base64
import json
import time
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, html, no_update
from dash.exceptions import PreventUpdate

from sedcore import InputError, Scenario
from sedcore.model.errors import Problem
from sedcore.service.drills import Drills
from sedcore.service.jobs import JobQueue
from sedcore.service.shelf import Shelf
from sedcore.training.drafts import FIELDS, OWN_PLANT, TABLES, Draft, draft_of, text_of, with_plant, with_upload

from . import layouts
from .browser import owner
from .jobs import register_job

_BUTTONS = ("save", "try", "download")


def _placed(problems: tuple[Problem, ...]) -> dict[str, Any]:
    """Each problem at its field, or at its cell and under its table."""
    fields: dict[str, str | None] = dict.fromkeys(FIELDS)
    tables, cells, others = dict.fromkeys(TABLES, ""), list[Any](), list[str]()
    for problem in problems:
        match problem.place:
            case (str(table), int(row), str(key)) if table in tables:
                heading, _ = layouts.drill_editor.TABLES[table].columns.get(key, (key, 0))
                tables[table] += f"Row {row + 1}, {heading}: {problem.message}\n"
                cells.append((table, row, key))
            case (str(table), *_) if table in tables:
                tables[table] += f"{problem.message}\n"
            case (str(key), *_) if key in fields:
                fields[key] = problem.message
            case _:
                others.append(f"▲ {problem}")
    status = " ".join(others) or f"▲ Mend {len(problems)} marked {'entry' if len(problems) == 1 else 'entries'} below."
    return {
        "fields": fields,
        "tables": tables,
        "cells": cells,
        "status": status if problems else "This is a valid drill.",
    }


def _plants(draft: Draft) -> list[dict[str, Any]]:
    own = {OWN_PLANT: f"{plant.get('name') or 'Untitled'} (your copy)"} if (plant := draft["own_plant"]) else {}
    return layouts.controls.options(own | layouts.drill_editor.preset_plants())


def _trial(scores: dict[str, list[dict[str, Any]]]) -> Any:
    rows, sound = [], True
    for name, tries in scores.items():
        passes = sum(score["passed"] for score in tries)
        right = passes == (len(tries) if name.startswith("Reference") else 0)
        missed = {index: line for score in tries for index, line in enumerate(score["lines"]) if not line["met"]}
        listed = [html.Div(f"{line['asked']}. {line['found']}.") for line in missed.values()]
        rows.append([name, f"{'✓' if right else '▲'} {passes} of {len(tries)}", listed or "None"])
        sound &= right
    title = "The drill is sound: only the reference response passes" if sound else "▲ The drill needs work"
    table = layouts.training_parts.word_table(("Response", "Passes", "Marks missed"), rows)
    return layouts.parts.card(title, table, hint="Each try has the faults start at other moments.")


def register(app: Dash, queue: JobQueue) -> None:
    def drills() -> Drills:
        return Drills(Shelf(queue.engine, owner()))

    @app.callback(
        output={
            "fields": {key: Output(f"drill-{key}", "value") for key in FIELDS},
            "tables": {key: Output(f"drill-{key}", "rowData") for key in TABLES},
            "opened": Output("drill-opened", "data"),
            "upload": Output("drill-upload", "data"),
            "plants": Output("drill-plant", "options"),
        },
        inputs={
            "page": Input("page", "data"),
            "upload": Input("drill-upload", "data"),
            "_": [Input("drill-open", "n_clicks"), Input("drill-take", "n_clicks")],
            "key": State("drill-source", "value"),
            "kept": State("drill-draft", "data"),
            "opened": State("drill-opened", "data"),
            "scenario": State("scenario", "data"),
        },
    )
    def open_drill(
        page: str, upload: Any, _: object, key: str | None, kept: Draft | None, opened: Any, scenario: Any
    ) -> Any:
        asked = ctx.triggered_id in ("drill-open", "drill-upload", "drill-take")
        if page != "instructor" or (opened and not asked):
            raise PreventUpdate
        draft, problem = kept or draft_of(drills().text(next(iter(drills().names())))), ""
        try:
            if upload:
                draft = with_upload(draft, base64.b64decode(upload["content"]))
            elif ctx.triggered_id == "drill-take":
                if not scenario:
                    raise InputError.at((), "The open scenario has marked fields. Correct them on the Simulate page.")
                draft = with_plant(draft, Scenario.from_dict(scenario))
            elif asked:
                draft = draft_of(drills().text(key)) | {"key": key}
        except InputError as error:
            problem = f"▲ Nothing was opened. {error}"
        opened = {"key": draft.get("key"), "own_plant": draft["own_plant"], "problem": problem, "at": time.time()}
        shown = {"fields": draft["fields"], "tables": {key: draft[key] for key in TABLES}, "plants": _plants(draft)}
        return shown | {"opened": opened, "upload": None}

    @app.callback(
        output={
            "draft": Output("drill-draft", "data"),
            "fields": {key: Output(f"drill-{key}-field", "data-problem") for key in FIELDS},
            "tables": {key: Output(f"drill-{key}-problems", "children") for key in TABLES},
            "cells": Output("drill-marked", "data"),
            "status": Output("drill-status", "children"),
            "saved": Output("drill-saved", "data"),
            "trial": Output("drill-trial-request", "data"),
            "file": Output("drill-file", "data"),
        },
        inputs={
            "fields": {key: Input(f"drill-{key}", "value") for key in FIELDS},
            "tables": {key: Input(f"drill-{key}", "rowData") for key in TABLES},
            "opened": Input("drill-opened", "data"),
            "_": [Input(f"drill-{name}", "n_clicks") for name in _BUTTONS]
            + [Input(f"drill-{key}", "cellValueChanged") for key in TABLES]
            + [Input("drill-delete", "submit_n_clicks")],
            "source": State("drill-source", "value"),
            "kept": State("drill-draft", "data"),
            "units": State("units", "value"),
        },
        prevent_initial_call=True,
    )
    def check(
        fields: Any, tables: Any, opened: Any, _: object, source: str | None, kept: Draft | None, units: str
    ) -> Any:
        if not opened:
            raise PreventUpdate
        pressed = set(ctx.triggered_prop_ids.values())
        key = (opened if "drill-opened" in pressed else kept or opened)["key"]
        draft = {"fields": fields, "own_plant": opened["own_plant"], "key": key, **tables}
        shown = {"draft": draft, "saved": no_update, "trial": no_update, "file": no_update} | _placed(())
        try:
            if "drill-delete" in pressed:
                drills().remove(source)
                return shown | {"saved": {"key": None, "at": time.time()}, "status": "Deleted."}
            text = text_of(draft)
            if "drill-save" in pressed:
                draft["key"] = drills().save(text, key)
                shown["saved"] = {"key": draft["key"], "at": time.time()}
                shown["status"] = f"Saved “{fields['name']}”. A class can now use it."
            elif "drill-try" in pressed:
                shown["trial"] = {"text": text, "units": units, "tag": time.time()}
            elif "drill-download" in pressed:
                shown["file"] = {"content": text, "filename": "drill.toml"}
        except InputError as error:
            shown |= _placed(error.problems)
        return shown | ({"status": opened["problem"]} if opened["problem"] and "drill-opened" in pressed else {})

    @app.callback(
        Output("drill-source", "options"),
        Output("drill-source", "value"),
        Input("page", "data"),
        Input("drill-saved", "data"),
    )
    def list_drills(page: str, saved: dict[str, Any] | None) -> Any:
        if page != "instructor":
            raise PreventUpdate
        names = drills().names()
        return layouts.controls.options(names), (saved or {}).get("key") or next(iter(names))

    register_job(app, queue, "drill-trial", "try-drill", lambda request: json.dumps(request).encode())

    @app.callback(
        Output("drill-trial", "children"),
        Input("drill-trial-done", "data"),
        Input("drill-draft", "data"),
        State("drill-trial-request", "data"),
        prevent_initial_call=True,
    )
    def show_trial(job: dict[str, Any] | None, draft: Draft, request: dict[str, Any] | None) -> Any:
        """A trial is shown for as long as the draft is the one that was tried."""
        try:
            if job and request and job["tag"] == request["tag"] and text_of(draft) == request["text"]:
                return _trial(json.loads(queue.result(owner(), job["id"]) or b"{}"))
        except InputError:
            pass  # the draft's problems are shown at their fields
        return None

    app.clientside_callback(ClientsideFunction("drillEditor", "markCells"), Input("drill-marked", "data"))
    app.clientside_callback(ClientsideFunction("drillEditor", "showTrial"), Input("drill-trial-done", "data"))
    app.clientside_callback(
        ClientsideFunction("drillEditor", "isShipped"),
        Output("drill-delete-box", "hidden"),
        Input("drill-source", "value"),
    )
    for key in TABLES:
        app.clientside_callback(
            ClientsideFunction("drillEditor", "changeRows"),
            Output(f"drill-{key}", "rowData", allow_duplicate=True),
            Input(f"drill-{key}-add", "n_clicks"),
            Input(f"drill-{key}", "cellClicked"),
            State(f"drill-{key}", "rowData"),
            prevent_initial_call=True,
        )
