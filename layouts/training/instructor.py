"""The instructor's page: the station from which classes are run, and a tab for the drill editor."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.service.auth.accounts import INSTRUCTOR
from sedcore.training.faults import FAULTS

from ..shell.parts import KEPT, Page, attributes, button, card, field, switch
from .drill_editor import drill_editor
from .parts import choice, debrief, scrolling


def debrief_button(attempt_id: str, name: str, number: str) -> Component:
    return button(
        "Debrief",
        "class-debrief",
        "small",
        **attributes(data_attempt=attempt_id, aria_label=f"Debrief of {name}, attempt {number}"),
    )


def _command(label: str, name: str, kind: str = "") -> Component:
    return button(label, "class-command", kind, id=f"class-{name}", **attributes(data_command=name))


def _outcome(name: str) -> Component:
    return html.P(id=name, className="outcome", role="status")


def _running() -> list[Any]:
    tools = [_command("Freeze", "freeze"), _command("Close the class", "close"), _command("Export records", "export")]
    tools += [_command("Delete", "delete"), dcc.Download(id="class-download")]
    trainees = card(
        "Trainees",
        scrolling("class-table", "Trainees"),
        hint="True values and hidden faults: keep this off the projector.",
    )
    following = card(
        "Go on to another drill",
        html.Div([choice("class-next", "Next drill"), _command("Set the drill", "set")], className="row"),
        _outcome("class-set-done"),
        hint="Each trainee is offered it once their shift has ended. The code stays the same.",
    )
    injecting = [
        choice("inject-kind", "Fault", {key: kind.title for key, kind in FAULTS.items()}, value="feed-change"),
        field("inject-size", html.Span(id="inject-meaning"), kind="broad"),
        field("inject-lasts", "Lasts, such as 2 h", placeholder="to the end"),
        choice("inject-target", "For", value="all", placeholder="Choose…"),
        _command("Inject now", "inject"),
    ]
    return [
        html.Div([html.Div(id="class-answer", className="spacer"), *tools], className="answer row"),
        trainees,
        following,
        card("Inject a fault", html.Div(injecting, className="row"), _outcome("inject-done")),
    ]


def _station() -> list[Any]:
    starting = [
        field("class-name", "Class name, which trainees see", placeholder="Tuesday, B shift", **KEPT),
        choice("class-drill", "First drill"),
        _command("Start a class", "start", "primary"),
        html.Span(className="spacer"),
        choice("class-chosen", "Your classes", placeholder="None yet"),
    ]
    guide = [html.Summary("Which drill is which"), scrolling("class-guide", "Drills")]
    tools = [button("Print", "print-debrief"), button("Close the debrief", "class-debrief")]
    debriefed = debrief("instructor", html.Div(tools, className="row unprinted"))
    return [
        html.Div(starting, className="card row unprinted"),
        _outcome("class-message"),
        html.P(
            "Start a class, then give its join code to your trainees.", id="class-none", className="answer", hidden=True
        ),
        html.Div(_running(), id="class-running", className="stage unprinted", hidden=True),
        html.Div(debriefed, id="instructor-debrief", className="stage", hidden=True),
        html.Details(guide, id="class-guide-box", className="card unprinted"),
        *(dcc.Store(id=f"class-{name}") for name in ("request", "reply", "debriefed")),
        dcc.Store(id="class-kept", storage_type="session"),
    ]


def _content() -> list[Any]:
    return [
        switch("instructor-tab", {"station": "Classes", "editor": "Drill editor"}, "Instructor", "tabs", **KEPT),
        html.Div(_station(), id="instructor-station", className="stage"),
        html.Div(drill_editor(), id="instructor-editor", className="stage", hidden=True),
    ]


PAGE = Page("instructor", "Instructor", 80, _content, role=INSTRUCTOR)
