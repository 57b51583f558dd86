"""The instructor's station: classes, every trainee at a glance, injected faults and the records."""

import re
import time
from typing import Any

import flask
from dash import ClientsideFunction, Dash, Input, Output, State, ctx, html, no_update
from dash.exceptions import PreventUpdate

from sedcore import InputError
from sedcore.service.attempts import Attempt, Attempts
from sedcore.service.class_records import GLANCE_HEADINGS, glance_rows, numbered, progress_text, records_csv
from sedcore.service.classes import Class, Classes
from sedcore.service.drills import Drills
from sedcore.service.jobs import JobQueue
from sedcore.service.shelf import Shelf
from sedcore.training.clock import span_text
from sedcore.training.drill import read_drill
from sedcore.training.faults import FAULTS, Fault
from sedcore.training.prose import in_shown_units

from . import layouts
from .browser import owner, site
from .debriefs import debrief_of, debrief_outputs

_EVERYONE = "all"
_POLL_MS = 2000
_DRILL_LISTS = ("class-drill", "class-next")
_PROBLEM_FIELDS = {key: f"class-{key}" for key in ("name", "drill", "next")} | {
    key: f"inject-{key}" for key in ("kind", "size", "lasts", "target")
}


def _label(group: Class) -> str:
    day = time.strftime("%d %b %Y", time.localtime(group.started_at))
    return f"{group.name}, {day}" + ("" if group.open else " (closed)")


def _headline(group: Class, prefix: str) -> list[Any]:
    if not group.open:
        return [html.H2("Closed to joining", className="headline"), html.P(f"{group.name}. Its records are kept.")]
    if site().on_loopback and not site().sign_in:
        where = "Only this computer can reach the server, so each trainee needs a browser of their own here."
    else:
        where = f"Trainees open {flask.request.host_url.rstrip('/')}{prefix}training and type their name and the code."
    code = html.H2(["Join code ", html.Span(group.shown_code, id="class-code")], className="headline")
    frozen = html.Strong("▲ The class is frozen. ") if group.frozen else None
    return [code, html.P([frozen, f"{group.name}. {where}"])]


def _tables(group: Class, records: list[Attempt], units: str) -> list[Any]:
    """One for each drill that the class has had."""
    ended, button, parts = {each.id for each in records if each.score}, layouts.page_instructor.debrief_button, []
    for drill, glances in glance_rows(group, records, time.time(), units).items():
        rows = [[*row, button(key, *row[:2]) if key in ended else ""] for key, row in glances.items()]
        heading = html.H3(f"{read_drill(drill).name}. {progress_text(drill, records)}")
        parts += [heading, layouts.training_parts.word_table((*GLANCE_HEADINGS, "Open"), rows) if rows else None]
    return parts


def _guide(drills: Drills, units: str) -> Any:
    rows = []
    for key, name in drills.names().items():
        drill = read_drill(drills.text(key))
        lesson = in_shown_units(drill.debrief, drill.display(units))
        rows.append([name, drill.title, span_text(drill.duration), lesson])
    return layouts.training_parts.word_table(("Drill", "Its title for trainees", "Shift", "What it teaches"), rows)


def register(app: Dash, queue: JobQueue) -> None:
    classes, attempts = Classes(queue.engine), Attempts(queue.engine)

    def drills() -> Drills:
        return Drills(Shelf(queue.engine, owner()))

    def inject(group: Class, typed: dict[str, Any]) -> str:
        row = {key: text for key in ("kind", "size", "lasts") if (text := (typed[key] or "").strip())}
        if (kind := FAULTS.get(typed["kind"])) and not kind.meaning:
            row.pop("size", None)
        fault, target = Fault.from_dict(row), None if typed["target"] == _EVERYONE else typed["target"]
        if not (struck := [a for a in attempts.in_class(group) if not a.score and target in (None, a.id)]):
            raise InputError.at(("target",), "Nobody here is in the middle of a shift.")
        for each in struck:
            (drill := read_drill(each.drill)).check_fault(fault)
        classes.inject(owner(), group.id, {"attempt": target, "fault": fault.to_dict()})
        return f"Injected for {struck[0].name if target else 'everyone'}. {fault.text(drill.display())}."

    @app.callback(
        output={
            "kept": Output("class-kept", "data"),
            "changed": Output("class-changed", "data"),
            "message": Output("class-message", "children"),
            "injected": Output("inject-done", "children"),
            "file": Output("class-download", "data"),
            "name": Output("class-name", "value"),
            "problems": {key: Output(f"{name}-field", "data-problem") for key, name in _PROBLEM_FIELDS.items()},
        },
        inputs={
            "_": [
                Input(f"class-{name}", "n_clicks") for name in ("start", "set", "freeze", "close", "inject", "export")
            ]
            + [Input("class-delete", "submit_n_clicks")],
            "chosen": State("class-chosen", "value"),
            "typed": {key: State(name, "value") for key, name in _PROBLEM_FIELDS.items()},
        },
        prevent_initial_call=True,
    )
    def act(_: object, chosen: str | None, typed: dict[str, Any]) -> Any:
        problems: dict[str, str | None] = dict.fromkeys(_PROBLEM_FIELDS)
        done: dict[str, Any] = {"kept": chosen, "changed": time.time(), "file": no_update, "name": no_update}
        done |= {"message": "", "injected": ""}
        try:
            if ctx.triggered_id == "class-start":
                done["kept"] = classes.start(owner(), typed["name"], drills().text(typed["drill"])).id
                done["name"] = ""
            elif (group := classes.get(owner(), chosen)) and ctx.triggered_id == "class-freeze":
                classes.freeze(owner(), chosen, not group.frozen)
            elif ctx.triggered_id == "class-set":
                classes.set_drill(owner(), chosen, drills().text(typed["next"]))
            elif ctx.triggered_id == "class-close":
                classes.set_open(owner(), chosen, not group.open)
            elif ctx.triggered_id == "class-inject":
                done["injected"] = inject(group, typed)
            elif ctx.triggered_id == "class-export":
                content = records_csv(group, attempts.in_class(group))
                name = "-".join(["records", *re.findall(r"[^\W_]+", group.name.lower())])
                done["file"] = {"content": content, "filename": f"{name}.csv", "type": "text/csv"}
            else:
                classes.delete(owner(), chosen)
        except InputError as error:
            for problem in error.problems:
                if problem.place and problem.place[0] in problems:
                    problems[str(problem.place[0])] = problem.message
                else:
                    done["message"] = str(problem)
        return done | {"problems": problems}

    @app.callback(
        Output("class-chosen", "options"),
        Output("class-chosen", "value"),
        Input("page", "data"),
        Input("class-changed", "data"),
        State("class-kept", "data"),
    )
    def list_classes(page: str, _: object, kept: str | None) -> Any:
        if page != "instructor":
            raise PreventUpdate
        mine = {group.id: _label(group) for group in classes.of(owner())}
        return layouts.controls.options(mine), kept if kept in mine else next(iter(mine), None)

    @app.callback(
        output={
            "options": [Output(name, "options") for name in _DRILL_LISTS],
            "values": [Output(name, "value") for name in _DRILL_LISTS],
            "guide": Output("class-guide", "children"),
        },
        inputs={
            "page": Input("page", "data"),
            "units": Input("units", "value"),
            "_": Input("drill-saved", "data"),
            "chosen": [State(name, "value") for name in _DRILL_LISTS],
        },
    )
    def list_drills(page: str, units: str, _: object, chosen: list[str | None]) -> Any:
        if page != "instructor":
            raise PreventUpdate
        names = drills().names()
        return {
            "options": [layouts.controls.options(names)] * len(chosen),
            "values": [key if key in names else usual for key, usual in zip(chosen, names, strict=False)],
            "guide": _guide(drills(), units),
        }

    @app.callback(
        output={
            "reply": Output("class-reply", "data"),
            "hidden": [Output("class-running", "hidden"), Output("class-none", "hidden")],
            "table": Output("class-table", "children"),
            "head": [Output(f"class-{name}", "children") for name in ("answer", "freeze", "close")],
            "targets": Output("inject-target", "options"),
            "target": Output("inject-target", "value"),
            "undeletable": Output("class-delete-box", "hidden"),
        },
        inputs=[Input("class-request", "data")],
        state=[State("class-chosen", "value"), State("inject-target", "value"), State("units", "value")],
        prevent_initial_call=True,
    )
    def watch(request: dict[str, Any], chosen: str | None, target: str | None, units: str) -> Any:
        group = classes.by_id(chosen or "")
        shown: dict[str, Any] = dict.fromkeys(("table", "targets", "target", "undeletable"), no_update)
        shown |= {"reply": {"number": request.get("number")}, "hidden": [True, False], "head": [no_update] * 3}
        if not group or group.owner != owner():
            return shown
        records = attempts.in_class(group)
        targets = {_EVERYONE: "Everyone"} | {each.id: each.name for _, each in numbered(records) if not each.score}
        # Redrawing these on every poll would close an open list, and undo a selection of the code.
        stamp = f"{group.id} {group.open} {group.frozen} {len(targets)} {len(records)}"
        if stamp != request.get("stamp"):
            labels = ["Unfreeze" if group.frozen else "Freeze", "Close the class" if group.open else "Reopen the class"]
            shown["head"] = [_headline(group, app.config.url_base_pathname), *labels]
            shown |= {"targets": layouts.controls.options(targets), "undeletable": group.open}
            shown["target"] = no_update if target in targets else _EVERYONE if target is None else ""
        return shown | {
            "reply": shown["reply"] | {"stamp": stamp, "everyMs": _POLL_MS},
            "hidden": [False, True],
            "table": _tables(group, records, units),
        }

    @app.callback(
        output={"hidden": Output("instructor-debrief", "hidden"), **debrief_outputs("instructor")},
        inputs=[Input("class-debriefed", "data"), Input("units", "value")],
        state=[State("class-chosen", "value")],
        prevent_initial_call=True,
    )
    def show_debrief(attempt_id: str | None, units: str, chosen: str | None) -> Any:
        group = classes.by_id(chosen or "") if attempt_id else None
        for _, attempt in numbered(attempts.in_class(group) if group and group.owner == owner() else ()):
            if attempt.id == attempt_id and attempt.score:
                return debrief_of(attempt, units) | {"hidden": False}
        return dict.fromkeys(debrief_outputs("instructor"), no_update) | {"hidden": True}

    @app.callback(
        Output("inject-meaning", "children"),
        Output("inject-size", "placeholder"),
        Output("inject-size", "disabled"),
        Input("inject-kind", "value"),
        Input("page", "data"),
    )
    def explain_size(key: str, page: str) -> Any:
        if page != "instructor" or not (kind := FAULTS.get(key)):
            raise PreventUpdate
        return (f"Size, {kind.meaning}", f"{kind.usual:g}", False) if kind.meaning else ("Size", "all or nothing", True)

    app.clientside_callback(ClientsideFunction("station", "answered"), Input("class-reply", "data"))
    app.clientside_callback(
        ClientsideFunction("station", "wake"),
        Input("class-chosen", "value"),
        Input("class-changed", "data"),
        Input("page", "data"),
        Input("units", "value"),
    )
    app.clientside_callback(ClientsideFunction("station", "showDebrief"), Input("instructor-answer", "children"))
    app.clientside_callback(
        ClientsideFunction("station", "showTab"),
        Output("instructor-station", "hidden"),
        Output("instructor-editor", "hidden"),
        Input("instructor-tab", "value"),
    )
