"""The instructor's station: classes, every trainee at a glance, injected faults and the records."""

import time
from collections.abc import Iterator
from datetime import datetime
from functools import partial
from typing import Any

import flask
from dash import ClientsideFunction, Dash, Input, Output, State, html, no_update
from dash.exceptions import PreventUpdate

from sedcore.language import N_, gettext, local_number, paragraph
from sedcore.model.quantities.dates import day_text
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.storage.owner_storage import OwnerStorage
from sedcore.service.training.attempt import Attempt
from sedcore.service.training.attempts import Attempts
from sedcore.service.training.class_glance import GLANCE_HEADINGS, glance_rows
from sedcore.service.training.class_records import numbered, progress_text
from sedcore.service.training.classes import Class, Classes
from sedcore.service.training.drills import Drills
from sedcore.service.training.progress import PROGRESS_HEADINGS, progress_of
from sedcore.training.clock import span_text
from sedcore.training.console.prose import in_shown_units
from sedcore.training.drill import read_drill
from sedcore.training.faults import FAULTS
from sedcore.training.text.signs import abnormal

from .. import layouts
from ..shell.browser import owner, site
from ..shell.once_only import OnceOnly
from .debriefs import debrief_of, debrief_outputs, register_planner
from .instructor_commands import EVERYONE, Station

ids = layouts.training.ids

ROLE = layouts.training.instructor.PAGE.role

_POLL_MS = 2000
_BUTTONS = {
    "freeze": N_("Freeze"),
    "unfreeze": N_("Unfreeze"),
    "close": N_("Close the class"),
    "reopen": N_("Reopen the class"),
}
_DRILL_LISTS = (ids.FIRST_DRILL, ids.FOLLOWING_DRILL)


def _label(group: Class) -> str:
    day = day_text(datetime.fromtimestamp(group.started_at))
    label = f"{group.name}, {day}"
    if not group.open:
        label = gettext("{label} (closed)", label=label)
    return label if group.owner == owner() else gettext("{label} (no instructor)", label=label)


def _headline(group: Class, prefix: str) -> list[Any]:
    if not group.open:
        kept = paragraph(f"{group.name}.", gettext("Its records are kept."))
        return [html.H2(gettext("Closed to joining"), className="headline"), html.P(kept)]
    if site().on_loopback and not site().sign_in:
        where = gettext("Only this computer can reach the server, so each trainee needs a browser of their own here.")
    else:
        address = f"{flask.request.host_url.rstrip('/')}{prefix}{ids.TRAINEE_PAGE.name}"
        where = gettext("Trainees open {address} and type their name and the code.", address=address)
    code = html.H2([gettext("Join code"), " ", html.Span(group.shown_code, id=ids.CLASS_CODE)], className="headline")
    frozen = html.Strong([abnormal(gettext("The class is frozen.")), " "]) if group.frozen else None
    return [code, html.P([frozen, paragraph(f"{group.name}.", where)])]


def _tables(group: Class, records: list[Attempt], units: str) -> list[Any]:
    """One for each drill that the class has had."""
    ended = {each.id for each in records if each.score}
    button = layouts.training.instructor.debrief_button
    parts = []
    headings = [*map(gettext, GLANCE_HEADINGS), gettext("Open")]
    for drill, glances in glance_rows(group, records, time.time(), units).items():
        rows = [[*row, button(key, *row[:2]) if key in ended else ""] for key, row in glances.items()]
        heading = html.H3(f"{gettext(read_drill(drill).name)}. {progress_text(drill, records)}")
        parts += [heading, layouts.training.parts.word_table(headings, rows) if rows else None]
    return parts


def _progress(records: list[Attempt], in_all_classes: list[Attempt], units: str) -> Any:
    names = {each.owner: each.name for _, each in numbered(records)}
    rows = [
        [names[each.last.owner], *each.row(units)] for each in progress_of(in_all_classes) if each.last.owner in names
    ]
    headings = [gettext(heading) for heading in (N_("Trainee"), *PROGRESS_HEADINGS)]
    table = layouts.training.parts.word_table(headings, sorted(rows, key=lambda row: row[0].casefold()))
    hint = gettext(
        "For a trainee with an account, it includes your other classes. Their own practice is theirs to see."
    )
    return layouts.shell.parts.card(gettext("Progress"), table, hint=hint) if rows else None


def _guide(drills: Drills, units: str) -> Any:
    rows = []
    for key, name in drills.names().items():
        drill = read_drill(drills.text(key))
        lesson = in_shown_units(drill.debrief, drill.display(units))
        rows.append([name, gettext(drill.title), span_text(drill.duration), lesson])
    return layouts.training.parts.word_table(
        (gettext("Drill"), gettext("Its title for trainees"), gettext("Shift"), gettext("What it teaches")), rows
    )


def register(app: Dash, queue: JobQueue) -> None:
    classes = Classes(queue.engine)
    attempts = Attempts(queue.engine)
    once = OnceOnly()

    def drills() -> Drills:
        return Drills(OwnerStorage(queue.engine, owner()))

    @app.callback(
        output={
            "options": [Output(name, "options") for name in _DRILL_LISTS],
            "values": [Output(name, "value") for name in _DRILL_LISTS],
            "guide": Output(ids.GUIDE, "children"),
        },
        inputs={
            "page": Input(layouts.shell.ids.PAGE, "data"),
            "units": Input(layouts.shell.ids.UNITS, "value"),
            "_": Input(ids.DRILL_SAVED, "data"),
            "chosen": [State(name, "value") for name in _DRILL_LISTS],
            "listed": State(ids.FIRST_DRILL, "options"),
        },
    )
    def list_drills(
        page: str, units: str, _: object, chosen: list[str | None], listed: list[dict[str, str]] | None
    ) -> Any:
        if page != ids.INSTRUCTOR_PAGE.name:
            raise PreventUpdate
        names = drills().names()
        newest = next(iter(names))
        values = [no_update if key in names else usual for key, usual in zip(chosen, names, strict=False)]
        # A drill that has just been made is the one that is wanted.
        is_new = listed and newest not in (option["value"] for option in listed)
        return {
            "options": [layouts.shell.controls.options(names)] * len(chosen),
            "values": [newest] * len(chosen) if is_new else values,
            "guide": _guide(drills(), units),
        }

    @app.callback(
        output={
            "reply": Output(ids.CLASS_LINE.reply, "data"),
            "file": Output(ids.RECORDS_FILE, "data"),
            "classes": Output(ids.CHOSEN_CLASS, "options"),
            "chosen": Output(ids.CHOSEN_CLASS, "value"),
            "hidden": [Output(ids.RUNNING_CLASS, "hidden"), Output(ids.NO_CLASS, "hidden")],
            "table": Output(ids.CLASS_TABLE, "children"),
            "progress": Output(ids.CLASS_PROGRESS, "children"),
            "head": [Output(name, "children") for name in (ids.CLASS_ANSWER, ids.FREEZE, ids.CLOSE_CLASS)],
            "commands": [Output(name, "data-command") for name in (ids.FREEZE, ids.CLOSE_CLASS)],
            "targets": Output(ids.INJECT_TARGET, "options"),
            "undeletable": Output(ids.DELETE_CLASS, "hidden"),
        },
        inputs=[Input(ids.CLASS_LINE.request, "data")],
        state=[
            State(ids.CHOSEN_CLASS, "value"),
            State(ids.KEPT_CLASS, "data"),
            State(layouts.shell.ids.UNITS, "value"),
        ],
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
        shown: dict[str, Any] = dict.fromkeys(("classes", "table", "progress", "targets", "undeletable"), no_update)
        shown |= {"reply": reply, "file": reply.pop("file", no_update), "head": [no_update] * 3}
        shown["commands"] = [no_update] * 2
        shown |= {"chosen": no_update if class_id == chosen else class_id, "hidden": [not class_id, bool(class_id)]}
        if not class_id:
            return shown | {"classes": []}
        group = mine[class_id]
        records = attempts.in_class(group)
        targets = {EVERYONE: gettext("Everyone")} | {
            each.id: each.name for _, each in numbered(records) if not each.score
        }
        reply["shown"] = {"id": group.id, "name": group.name}
        ended = sum(bool(each.score) for each in records)
        # Redrawing these on every poll would close an open list, and undo a selection of the code.
        reply |= {
            "stamp": str(hash(repr((group.id, group.frozen, labels, targets, ended, units)))),
            "everyMs": _POLL_MS,
        }
        if reply["stamp"] != request.get("stamp"):
            # A button asks for a state and not for a change, so that pressing it twice undoes nothing.
            shown["commands"] = ["unfreeze" if group.frozen else "freeze", "close" if group.open else "reopen"]
            buttons = [gettext(_BUTTONS[command]) for command in shown["commands"]]
            shown["head"] = [_headline(group, app.config.url_base_pathname), *buttons]
            shown |= {
                "classes": layouts.shell.controls.options(labels),
                "targets": layouts.shell.controls.options(targets),
            }
            shown["undeletable"] = group.open
            shown["progress"] = _progress(records, attempts.with_instructor(group, mine.values()), units)
        return shown | {"table": _tables(group, records, units)}

    @app.callback(
        output={"hidden": Output(ids.INSTRUCTOR_DEBRIEF.box, "hidden"), **debrief_outputs(ids.INSTRUCTOR_DEBRIEF)},
        inputs=[Input(ids.DEBRIEFED, "data"), Input(layouts.shell.ids.UNITS, "value")],
        state=[State(ids.CHOSEN_CLASS, "value")],
        prevent_initial_call=True,
    )
    def show_debrief(attempt_id: str | None, units: str, chosen: str | None) -> Any:
        mine = classes.of(owner()) if attempt_id else []
        group = next((each for each in mine if each.id == chosen), None)
        for _, attempt in numbered(attempts.in_class(group) if group else ()):
            if group and attempt.id == attempt_id and attempt.score:
                return debrief_of(attempt, attempts.with_instructor(group, mine), units) | {"hidden": False}
        return dict.fromkeys(debrief_outputs(ids.INSTRUCTOR_DEBRIEF), no_update) | {"hidden": True}

    def in_my_classes() -> Iterator[Attempt]:
        return (attempt for group in classes.of(owner()) for attempt in attempts.in_class(group))

    register_planner(app, queue, ids.INSTRUCTOR_DEBRIEF, in_my_classes)

    @app.callback(
        Output(ids.INJECT_SIZE_TITLE, "children"),
        Output(ids.INJECT_SIZE, "placeholder"),
        Output(ids.INJECT_SIZE, "disabled"),
        Input(ids.INJECT_KIND, "value"),
        Input(layouts.shell.ids.PAGE, "data"),
    )
    def explain_size(key: str, page: str) -> Any:
        if page != ids.INSTRUCTOR_PAGE.name or not (kind := FAULTS.get(key)):
            raise PreventUpdate
        if not kind.size_unit:
            return gettext("Size"), gettext("all or nothing"), True
        return gettext("Size, {unit}", unit=gettext(kind.size_unit)), local_number(f"{kind.usual:g}"), False

    app.clientside_callback(ClientsideFunction("station", "answered"), Input(ids.CLASS_LINE.reply, "data"))
    app.clientside_callback(
        ClientsideFunction("station", "wake"),
        Input(ids.CHOSEN_CLASS, "value"),
        Input(ids.INSTRUCTOR_PAGE.shown, "data"),
    )
    app.clientside_callback(
        ClientsideFunction("station", "showDebrief"), Input(ids.INSTRUCTOR_DEBRIEF.answer, "children")
    )
    app.clientside_callback(
        ClientsideFunction("station", "showTab"),
        Output(ids.STATION, "hidden"),
        Output(ids.OWN_PLANT, "hidden"),
        Output(ids.DRILL_EDITOR, "hidden"),
        Input(ids.INSTRUCTOR_TAB, "value"),
    )
