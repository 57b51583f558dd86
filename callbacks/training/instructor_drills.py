"""The drill editor. instructor-drills.js holds the draft, and sends it to be checked, tried and saved."""

import base64
import json
import time
from functools import partial
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, html, no_update

from sedcore import InputError, Scenario
from sedcore.language import N_, gettext, ngettext, paragraph, pgettext
from sedcore.model.errors import Problem
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.storage.owner_storage import OwnerStorage
from sedcore.service.tasks.drill_trials import pass_warning
from sedcore.service.training.drills import Drills
from sedcore.training.authoring.drafts import FIELDS, TABLES, draft_of, scenario_in, text_of, with_plant
from sedcore.training.drill import read_drill
from sedcore.training.scoring import REFERENCE_RESPONSE
from sedcore.training.text.marks import line_text
from sedcore.training.text.signs import abnormal, achieved

from .. import layouts
from ..shell.browser import owner
from ..shell.jobs import register_job
from ..shell.once_only import OnceOnly, Outcome

ids = layouts.training.ids

ROLE = layouts.training.instructor.PAGE.role

_NOT_DONE = {"save": N_("Not saved."), "try": N_("Not tried."), "download": N_("Not downloaded.")}


def _placed(problems: tuple[Problem, ...]) -> dict[str, Any]:
    """Each problem at its field, or at its cell and under its table."""
    fields: dict[str, str | None] = dict.fromkeys(FIELDS)
    tables = dict.fromkeys(TABLES, "")
    cells = []
    others = []
    for problem in problems:
        match problem.place:
            case (str(table), int(row), str(key)) if table in tables:
                heading, _ = layouts.training.drill_editor.TABLES[table].columns.get(key, (key, 0))
                located = gettext(
                    "Row {row}, {column}: {problem}", row=row + 1, column=gettext(heading), problem=problem.message
                )
                tables[table] += f"{located}\n"
                cells.append((table, row, key))
            case (str(table), *_) if table in tables:
                tables[table] += f"{problem.message}\n"
            case (str(key), *_) if key in fields:
                fields[key] = problem.message
            case _:
                others.append(abnormal(str(problem)))
    to_mend = ngettext("Mend {count} marked entry below.", "Mend {count} marked entries below.", len(problems))
    status = paragraph(*others) or abnormal(to_mend)
    return {
        "fields": fields,
        "tables": tables,
        "cells": cells,
        "status": status if problems else gettext("This is a valid drill."),
        "valid": not problems,
    }


def _trial(scores: dict[str, list[dict[str, Any]]]) -> Any:
    rows = []
    sound = True
    for name, tries in scores.items():
        passes = sum(score["passed"] for score in tries)
        right = passes == (len(tries) if name == REFERENCE_RESPONSE else 0)
        missed = {index: line for score in tries for index, line in enumerate(score["lines"]) if not line["met"]}
        listed = [html.Div(line_text(line["asked"], line["found"])) for line in missed.values()]
        tally = gettext("{passes} of {tries}", passes=passes, tries=len(tries))
        rows.append([gettext(name), achieved(tally) if right else abnormal(tally), listed or pgettext("marks", "None")])
        sound &= right
    title = (
        gettext("The drill is sound: only the reference response passes")
        if sound
        else abnormal(gettext("The drill needs work"))
    )
    table = layouts.training.parts.word_table((gettext("Response"), gettext("Passes"), gettext("Marks missed")), rows)
    return layouts.shell.parts.card(title, table, hint=gettext("Each try has the faults start at other moments."))


def _with_draft(drills: Drills, request: dict[str, Any], units: str) -> Outcome:
    """Check the draft, and then do the command if there is one."""
    command = request.get("command", "")
    try:
        text = text_of(request["draft"])
        done: Outcome = {"finding": _placed(())}
        if command == "save":
            warning = pass_warning(text, units)
            done["saved"] = drills.save(text, request["origin"].get("key"))
            saved = gettext("Saved “{name}”.", name=read_drill(text).name)
            done["outcome"] = paragraph(saved, warning or gettext("A class can now use it."))
        elif command == "try":
            done["trying"] = {"text": text, "units": units, "tag": time.time()}
        elif command == "download":
            done["file"] = {"content": text, "filename": "drill.toml"}
    except InputError as error:
        outcome = abnormal(gettext(_NOT_DONE[command])) if command in _NOT_DONE else None
        return {"finding": _placed(error.problems), "outcome": outcome}
    return done


def _bring(drills: Drills, request: dict[str, Any]) -> Outcome:
    """A drill to be `opened`, or a `plant` with the start state that goes with it."""
    try:
        if request["command"] == "open":
            key = request.get("source") or next(iter(drills.names()))
            return {"opened": draft_of(drills.text(key)), "key": key}
        if request["command"] == "upload":
            content = base64.b64decode(request["content"])
            if not (scenario := scenario_in(content)):
                return {"opened": draft_of(content), "key": None}
        elif request.get("scenario"):
            scenario = Scenario.from_dict(request["scenario"])
        else:
            raise InputError.at((), gettext("The open scenario has marked fields. Correct them on the Simulate page."))
        return {"plant": with_plant({"fields": {}}, scenario)}
    except InputError as error:
        return {"outcome": abnormal(paragraph(gettext("Nothing was opened."), str(error)))}


def _delete(drills: Drills, key: str) -> Outcome:
    try:
        drills.remove(key)
    except InputError as error:
        return {"outcome": abnormal(error.problems[0].message)}
    return {"deleted": key, "outcome": gettext("Deleted.")}


def register(app: Dash, queue: JobQueue) -> None:
    once = OnceOnly()

    @app.callback(
        Output(ids.DRILL_LINE.reply, "data"),
        Output(ids.TRIAL.request, "data"),
        Output(ids.DRILL_FILE, "data"),
        Input(ids.DRILL_LINE.request, "data"),
        State(layouts.shell.ids.UNITS, "value"),
        prevent_initial_call=True,
    )
    def respond(request: dict[str, Any], units: str) -> Any:
        drills = Drills(OwnerStorage(queue.engine, owner()))
        reply: dict[str, Any] = {"sequence": request.get("sequence")}
        match request.get("command"):
            case "open" | "upload" | "take":
                reply |= _bring(drills, request)
            case "delete":
                reply |= once.outcome(request, partial(_delete, drills, request["source"]))
            case "save":
                reply |= once.outcome(request, partial(_with_draft, drills, request, units))
            case _ if request.get("draft"):
                reply |= _with_draft(drills, request, units)
        file = reply.pop("file", no_update)
        return reply | {"sources": layouts.shell.controls.options(drills.names())}, reply.get("trying", no_update), file

    register_job(app, queue, ids.TRIAL.name, "try-drill", lambda request: json.dumps(request).encode())

    @app.callback(
        Output(ids.TRIAL_RESULT, "children"),
        Input(ids.TRIAL.done, "data"),
        State(ids.TRIAL.request, "data"),
        prevent_initial_call=True,
    )
    def show_trial(job: dict[str, Any] | None, request: dict[str, Any] | None) -> Any:
        if job and request and job["tag"] == request["tag"] and (result := queue.result(owner(), job["id"])):
            return _trial(json.loads(result))
        return None

    for name, inputs in {
        "answered": [Input(ids.DRILL_LINE.reply, "data")],
        "removeRow": [Input(ids.TableIds(key).grid, "cellClicked") for key in TABLES],
        "showTrial": [Input(ids.TRIAL.done, "data")],
    }.items():
        app.clientside_callback(ClientsideFunction("drillEditor", name), *inputs, prevent_initial_call=True)
    app.clientside_callback(
        ClientsideFunction("drillEditor", "start"),
        Input(ids.INSTRUCTOR_TAB, "value"),
        Input(ids.INSTRUCTOR_PAGE.shown, "data"),
    )
    app.clientside_callback(
        ClientsideFunction("drillEditor", "isShipped"),
        Output(ids.DELETE_DRILL, "hidden"),
        Input(ids.DRILL_SOURCE, "value"),
    )
