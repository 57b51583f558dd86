"""The instructor's station: classes, every trainee at a glance, injected faults and the records."""

import time
from functools import partial
from typing import Any

import flask
from dash import ClientsideFunction, Dash, Input, Output, State, html, no_update
from dash.exceptions import PreventUpdate

from sedcore.service.jobs.queue import JobQueue
from sedcore.service.storage.owner_storage import OwnerStorage
from sedcore.service.training.attempts import Attempt, Attempts
from sedcore.service.training.class_records import GLANCE_HEADINGS, glance_rows, numbered, progress_text
from sedcore.service.training.classes import Class, Classes
from sedcore.service.training.drills import Drills
from sedcore.training.clock import span_text
from sedcore.training.console.prose import in_shown_units
from sedcore.training.drill import read_drill
from sedcore.training.faults import FAULTS

from .. import layouts
from ..shell.browser import owner, site
from ..shell.once_only import OnceOnly
from .debriefs import debrief_of, debrief_outputs
from .instructor_commands import EVERYONE, Station

ROLE = layouts.training.instructor.PAGE.role

_POLL_MS = 2000
_BUTTONS = {"freeze": "Freeze", "unfreeze": "Unfreeze", "close": "Close the class", "reopen": "Reopen the class"}
_DRILL_LISTS = ("class-drill", "class-next")


def _label(group: Class) -> str:
    day = time.strftime("%d %b %Y", time.localtime(group.started_at))
    remarks = ("" if group.open else " (closed)") + ("" if group.owner == owner() else " (no instructor)")
    return f"{group.name}, {day}{remarks}"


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
    ended, button, parts = {each.id for each in records if each.score}, layouts.training.instructor.debrief_button, []
    for drill, glances in glance_rows(group, records, time.time(), units).items():
        rows = [[*row, button(key, *row[:2]) if key in ended else ""] for key, row in glances.items()]
        heading = html.H3(f"{read_drill(drill).name}. {progress_text(drill, records)}")
        parts += [heading, layouts.training.parts.word_table((*GLANCE_HEADINGS, "Open"), rows) if rows else None]
    return parts


def _guide(drills: Drills, units: str) -> Any:
    rows = []
    for key, name in drills.names().items():
        drill = read_drill(drills.text(key))
        lesson = in_shown_units(drill.debrief, drill.display(units))
        rows.append([name, drill.title, span_text(drill.duration), lesson])
    return layouts.training.parts.word_table(("Drill", "Its title for trainees", "Shift", "What it teaches"), rows)


def register(app: Dash, queue: JobQueue) -> None:
    classes, attempts = Classes(queue.engine), Attempts(queue.engine)
    once = OnceOnly()

    def drills() -> Drills:
        return Drills(OwnerStorage(queue.engine, owner()))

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
            "options": [layouts.shell.controls.options(names)] * len(chosen),
            "values": [no_update if key in names else usual for key, usual in zip(chosen, names, strict=False)],
            "guide": _guide(drills(), units),
        }

    @app.callback(
        output={
            "reply": Output("class-reply", "data"),
            "file": Output("class-download", "data"),
            "classes": Output("class-chosen", "options"),
            "chosen": Output("class-chosen", "value"),
            "hidden": [Output("class-running", "hidden"), Output("class-none", "hidden")],
            "table": Output("class-table", "children"),
            "head": [Output(f"class-{name}", "children") for name in ("answer", "freeze", "close")],
            "commands": [Output(f"class-{name}", "data-command") for name in ("freeze", "close")],
            "targets": Output("inject-target", "options"),
            "undeletable": Output("class-delete", "hidden"),
        },
        inputs=[Input("class-request", "data")],
        state=[State("class-chosen", "value"), State("class-kept", "data"), State("units", "value")],
        prevent_initial_call=True,
    )
    def watch(request: dict[str, Any], chosen: str | None, kept: str | None, units: str) -> Any:
        """assets/training/instructor.js sends one request at a time: a poll, or a command that is also a poll."""
        obey = partial(Station(classes, attempts, drills(), units).obey, request)
        reply: dict[str, Any] = {"sequence": request.get("sequence"), "shown": {}}
        if request.get("command"):
            # An export changes nothing, and is too large to remember.
            reply |= obey() if request["command"] == "export" else once.outcome(request, obey)
        mine = {group.id: group for group in classes.of(owner())}
        class_id = next((key for key in (reply.get("started"), chosen, kept, *mine) if key in mine), None)
        labels = {key: _label(group) for key, group in mine.items()}
        shown: dict[str, Any] = dict.fromkeys(("classes", "table", "targets", "undeletable"), no_update)
        shown |= {"reply": reply, "file": reply.pop("file", no_update), "head": [no_update] * 3}
        shown["commands"] = [no_update] * 2
        shown |= {"chosen": no_update if class_id == chosen else class_id, "hidden": [not class_id, bool(class_id)]}
        if not class_id:
            return shown | {"classes": []}
        group = mine[class_id]
        records = attempts.in_class(group)
        targets = {EVERYONE: "Everyone"} | {each.id: each.name for _, each in numbered(records) if not each.score}
        reply["shown"] = {"id": group.id, "name": group.name}
        # Redrawing these on every poll would close an open list, and undo a selection of the code.
        reply |= {"stamp": str(hash(repr((group.id, group.frozen, labels, targets)))), "everyMs": _POLL_MS}
        if reply["stamp"] != request.get("stamp"):
            # A button asks for a state and not for a change, so that pressing it twice undoes nothing.
            shown["commands"] = ["unfreeze" if group.frozen else "freeze", "close" if group.open else "reopen"]
            shown["head"] = [_headline(group, app.config.url_base_pathname), *map(_BUTTONS.get, shown["commands"])]
            shown |= {
                "classes": layouts.shell.controls.options(labels),
                "targets": layouts.shell.controls.options(targets),
            }
            shown["undeletable"] = group.open
        return shown | {"table": _tables(group, records, units)}

    @app.callback(
        output={"hidden": Output("instructor-debrief", "hidden"), **debrief_outputs("instructor")},
        inputs=[Input("class-debriefed", "data"), Input("units", "value")],
        state=[State("class-chosen", "value")],
        prevent_initial_call=True,
    )
    def show_debrief(attempt_id: str | None, units: str, chosen: str | None) -> Any:
        group = next((each for each in classes.of(owner()) if each.id == chosen), None) if attempt_id else None
        for _, attempt in numbered(attempts.in_class(group) if group else ()):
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
