"""The instructor's page: the station from which classes are run, and tabs for making drills."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.language import N_, gettext
from sedcore.service.auth.accounts import INSTRUCTOR
from sedcore.training.faults import fault_titles

from ..shell.parts import KEPT, Page, attributes, button, card, field, switch
from ..shell.places import TRAINING
from . import ids
from .drill_editor import drill_editor
from .own_plant import own_plant
from .parts import choice, debrief, scrolling


def debrief_button(attempt_id: str, name: str, number: str) -> Component:
    spoken = gettext("Debrief of {name}, attempt {number}", name=name, number=number)
    return button(
        gettext("Debrief"), "class-debrief", "small", **attributes(data_attempt=attempt_id, aria_label=spoken)
    )


def _command(label: str, command: str, name: str, kind: str = "") -> Component:
    return button(label, "class-command", kind, id=name, **attributes(data_command=command))


def _outcome(name: str) -> Component:
    return html.P(id=name, className="outcome", role="status")


def _running() -> list[Any]:
    tools = [
        _command(gettext("Freeze"), "freeze", ids.FREEZE),
        _command(gettext("Close the class"), "close", ids.CLOSE_CLASS),
        _command(gettext("Export records"), "export", ids.EXPORT),
        _command(gettext("Delete"), "delete", ids.DELETE_CLASS),
        dcc.Download(id=ids.RECORDS_FILE),
    ]
    trainees = card(
        gettext("Trainees"),
        scrolling(ids.CLASS_TABLE, gettext("Trainees")),
        hint=gettext("True values and hidden faults: keep this off the projector."),
    )
    following = card(
        gettext("Go on to another drill"),
        html.Div(
            [
                choice(ids.FOLLOWING_DRILL, gettext("Next drill")),
                _command(gettext("Set the drill"), "set", ids.SET_DRILL),
            ],
            className="row",
        ),
        _outcome(ids.SET_DONE),
        hint=gettext("Each trainee is offered it once their shift has ended. The code stays the same."),
    )
    injecting = [
        choice(ids.INJECT_KIND, gettext("Fault"), fault_titles(), value="feed-change"),
        field(ids.INJECT_SIZE, html.Span(id=ids.INJECT_SIZE_TITLE), kind="broad"),
        field(ids.INJECT_LASTS, gettext("Lasts, such as 2 h"), placeholder=gettext("to the end")),
        choice(ids.INJECT_TARGET, gettext("Who gets it"), value="all", placeholder=gettext("Choose a trainee.")),
        _command(gettext("Inject now"), "inject", ids.INJECT),
    ]
    return [
        html.Div([html.Div(id=ids.CLASS_ANSWER, className="spacer"), *tools], className="answer row"),
        trainees,
        html.Div(id=ids.CLASS_PROGRESS),
        following,
        card(gettext("Inject a fault"), html.Div(injecting, className="row"), _outcome(ids.INJECT_DONE)),
    ]


def _station() -> list[Any]:
    starting = [
        field(
            ids.CLASS_NAME, gettext("Class name, which trainees see"), placeholder=gettext("Tuesday, B shift"), **KEPT
        ),
        choice(ids.FIRST_DRILL, gettext("First drill")),
        _command(gettext("Start a class"), "start", ids.START_CLASS, "primary"),
        html.Span(className="spacer"),
        choice(ids.CHOSEN_CLASS, gettext("Your classes"), placeholder=gettext("None yet")),
    ]
    guide = [html.Summary(gettext("Which drill is which")), scrolling(ids.GUIDE, gettext("Drills"))]
    tools = [button(gettext("Print"), "print-debrief"), button(gettext("Close the debrief"), "class-debrief")]
    debriefed = debrief(ids.INSTRUCTOR_DEBRIEF, html.Div(tools, className="row unprinted"))
    return [
        html.Div(starting, className="card row unprinted"),
        _outcome(ids.CLASS_MESSAGE),
        html.P(
            gettext("Start a class, then give its join code to your trainees."),
            id=ids.NO_CLASS,
            className="answer",
            hidden=True,
        ),
        html.Div(_running(), id=ids.RUNNING_CLASS, className="stage unprinted", hidden=True),
        html.Div(debriefed, id=ids.INSTRUCTOR_DEBRIEF.box, className="stage", hidden=True),
        html.Details(guide, id=ids.GUIDE_BOX, className="card unprinted"),
        *(dcc.Store(id=name) for name in (ids.CLASS_LINE.request, ids.CLASS_LINE.reply, ids.DEBRIEFED)),
        dcc.Store(id=ids.KEPT_CLASS, storage_type="session"),
    ]


def _content() -> list[Any]:
    tabs = {"station": gettext("Classes"), "plant": gettext("Your plant"), "editor": gettext("Drill editor")}
    return [
        switch(ids.INSTRUCTOR_TAB, tabs, gettext("Instructor"), "tabs", **KEPT),
        html.Div(_station(), id=ids.STATION, className="stage"),
        html.Div(own_plant(), id=ids.OWN_PLANT, className="stage", hidden=True),
        html.Div(drill_editor(), id=ids.DRILL_EDITOR, className="stage", hidden=True),
    ]


PAGE = Page(ids.INSTRUCTOR_PAGE.name, N_("Instructor's desk"), TRAINING, 20, _content, role=INSTRUCTOR)
