"""The instructor's station: classes, every trainee at a glance, injected faults and the records."""

import time
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, html, no_update
from dash.exceptions import PreventUpdate

from sedcore import InputError
from sedcore.service.attempts import Attempts
from sedcore.service.class_records import GLANCE_HEADINGS, glance_rows, numbered, records_csv, result_text
from sedcore.service.classes import Class, Classes
from sedcore.service.drills import Drills
from sedcore.service.jobs import JobQueue
from sedcore.service.shelf import Shelf
from sedcore.training.drill import read_drill
from sedcore.training.faults import FAULTS, Fault

from . import layouts
from .browser import owner
from .debriefs import debrief_of, debrief_outputs

_EVERYONE = "all"
_PROBLEM_FIELDS = {"name": "class-name", "drill": "class-drill"} | {
    key: f"inject-{key}" for key in ("kind", "size", "lasts", "target")
}


def options(labels: dict[str, str]) -> list[dict[str, str]]:
    return [{"value": value, "label": label} for value, label in labels.items()]


def _headline(group: Class) -> list[Any]:
    code: Any = ["Join code ", html.Span(group.shown_code, id="class-code")] if group.open else ["Closed to joining"]
    state = " The class is frozen." if group.frozen else ""
    return [html.H2(code, className="headline"), html.P(f"{group.name}: {read_drill(group.drill).name}.{state}")]


def register(app: Dash, queue: JobQueue) -> None:
    classes, attempts = Classes(queue.engine), Attempts(queue.engine)

    def drills() -> Drills:
        return Drills(Shelf(queue.engine, owner()))

    def inject(group: Class, typed: dict[str, Any]) -> str:
        row = {key: text for key in ("kind", "size", "lasts") if (text := (typed[key] or "").strip())}
        if (kind := FAULTS.get(typed["kind"])) and not kind.meaning:
            row.pop("size", None)
        drill, fault = read_drill(group.drill), Fault.from_dict(row)
        drill.check_fault(fault)
        target = None if typed["target"] == _EVERYONE else typed["target"]
        if not (struck := [a for a in attempts.in_class(group) if not a.score and target in (None, a.id)]):
            raise InputError.at(("target",), "Nobody here is in the middle of a shift.")
        classes.inject(owner(), group.id, {"attempt": target, "fault": fault.to_dict()})
        return f"Injected for {struck[0].name if target else 'everyone'}. {fault.text(drill.display())}."

    @app.callback(
        output={
            "kept": Output("class-kept", "data"),
            "changed": Output("class-changed", "data"),
            "message": Output("class-message", "children"),
            "injected": Output("inject-done", "children"),
            "file": Output("class-download", "data"),
            "problems": {key: Output(f"{name}-field", "data-problem") for key, name in _PROBLEM_FIELDS.items()},
        },
        inputs={
            "_": [Input(f"class-{name}", "n_clicks") for name in ("start", "freeze", "close", "inject", "export")]
            + [Input("class-delete", "submit_n_clicks")],
            "chosen": State("class-chosen", "value"),
            "typed": {key: State(name, "value") for key, name in _PROBLEM_FIELDS.items()},
        },
        prevent_initial_call=True,
    )
    def act(_: object, chosen: str | None, typed: dict[str, Any]) -> Any:
        problems: dict[str, str | None] = dict.fromkeys(_PROBLEM_FIELDS)
        done: dict[str, Any] = {"kept": chosen, "changed": time.time(), "file": no_update}
        done |= {"message": "", "injected": ""}
        try:
            if ctx.triggered_id == "class-start":
                done["kept"] = classes.start(owner(), typed["name"], drills().text(typed["drill"])).id
            elif (group := classes.get(owner(), chosen)) and ctx.triggered_id == "class-freeze":
                classes.freeze(owner(), chosen, not group.frozen)
            elif ctx.triggered_id == "class-close":
                classes.set_open(owner(), chosen, not group.open)
            elif ctx.triggered_id == "class-inject":
                done["injected"] = inject(group, typed)
            elif ctx.triggered_id == "class-export":
                content = records_csv(group, attempts.in_class(group))
                done["file"] = {"content": content, "filename": "training-records.csv", "type": "text/csv"}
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
        Output("class-drill", "options"),
        Output("class-drill", "value"),
        Input("page", "data"),
        Input("class-changed", "data"),
        Input("drill-saved", "data"),
        State("class-kept", "data"),
        State("class-drill", "value"),
    )
    def list_choices(page: str, _: object, __: object, kept: str | None, drill: str | None) -> Any:
        if page != "instructor":
            raise PreventUpdate
        mine, names = {group.id: group.name for group in classes.of(owner())}, drills().names()
        chosen = kept if kept in mine else next(iter(mine), None)
        return options(mine), chosen, options(names), drill if drill in names else next(iter(names))

    @app.callback(
        output={
            "reply": Output("class-reply", "data"),
            "hidden": [Output("class-running", "hidden"), Output("class-none", "hidden")],
            "table": Output("class-table", "children"),
            "head": [Output(f"class-{name}", "children") for name in ("answer", "freeze", "close")],
            "lists": [Output("inject-target", "options"), Output("class-debriefed", "options")],
            "target": Output("inject-target", "value"),
        },
        inputs=[Input("class-request", "data")],
        state=[State("class-chosen", "value"), State("inject-target", "value"), State("units", "value")],
        prevent_initial_call=True,
    )
    def watch(request: dict[str, Any], chosen: str | None, target: str | None, units: str) -> Any:
        group = classes.by_id(chosen or "")
        shown: dict[str, Any] = {"reply": {"number": request.get("number")}, "hidden": [True, False]}
        shown |= {"table": no_update, "head": [no_update] * 3, "lists": [no_update] * 2, "target": no_update}
        if not group or group.owner != owner():
            return shown
        records = attempts.in_class(group)
        rows = glance_rows(group, records, time.time(), units)
        table = layouts.training_parts.word_table(GLANCE_HEADINGS, rows) if rows else "Nobody has joined yet."
        targets = {_EVERYONE: "Everyone"} | {each.id: each.name for each in records if not each.score}
        ended = {a.id: f"{a.name}, attempt {number}: {result_text(a)}" for number, a in numbered(records) if a.score}
        # Redrawing the rest on every poll would close an open list, and undo a selection of the code.
        stamp = f"{group.id} {group.open} {group.frozen} {len(targets)} {len(ended)}"
        if stamp != request.get("stamp"):
            labels = ["Unfreeze" if group.frozen else "Freeze", "Close the class" if group.open else "Reopen the class"]
            shown |= {"head": [_headline(group), *labels], "lists": [options(targets), options(ended)]}
            shown["target"] = no_update if target in targets else _EVERYONE if target is None else ""
        return shown | {
            "reply": shown["reply"] | {"stamp": stamp, "live": True},
            "hidden": [False, True],
            "table": table,
        }

    @app.callback(
        output={"hidden": Output("instructor-debrief", "hidden"), **debrief_outputs("instructor")},
        inputs=[Input("class-debriefed", "value"), Input("units", "value")],
        state=[State("class-chosen", "value")],
        prevent_initial_call=True,
    )
    def show_debrief(attempt_id: str | None, units: str, chosen: str | None) -> Any:
        mine = [group for group in classes.of(owner()) if group.id == chosen] if attempt_id else []
        for attempt in attempts.in_class(mine[0]) if mine else ():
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

    app.clientside_callback(ClientsideFunction("training", "classAnswered"), Input("class-reply", "data"))
    app.clientside_callback(
        ClientsideFunction("training", "wakeClass"),
        Input("class-chosen", "value"),
        Input("class-changed", "data"),
        Input("page", "data"),
    )
    app.clientside_callback(
        ClientsideFunction("training", "showTab"),
        Output("instructor-station", "hidden"),
        Output("instructor-editor", "hidden"),
        Input("instructor-tab", "value"),
    )
