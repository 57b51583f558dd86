"""The instructor's page: the station from which classes are run, and a tab for the drill editor."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.training.faults import FAULTS

from .answers import problem
from .drill_editor import drill_editor
from .parts import KEPT, Page, attributes, button, card, field, switch
from .training_parts import callback_button, choice, confirmed_button, debrief, scrolling


def debrief_button(attempt_id: str, name: str, number: str) -> Component:
    return button(
        "Debrief",
        "class-debrief",
        "small",
        **attributes(data_attempt=attempt_id, aria_label=f"Debrief of {name}, attempt {number}"),
    )


def _running() -> list[Any]:
    tools = [callback_button("Freeze", "class-freeze"), callback_button("Close the class", "class-close")]
    tools += [callback_button("Export records", "class-export"), dcc.Download(id="class-download")]
    tools.append(confirmed_button("Delete", "class-delete", "Delete this class and all its records?"))
    trainees = card(
        "Trainees",
        scrolling("class-table", "Trainees"),
        hint="True values and hidden faults: keep this off the projector.",
    )
    following = card(
        "Go on to another drill",
        html.Div([choice("class-next", "Next drill"), callback_button("Set the drill", "class-set")], className="row"),
        hint="Each trainee is offered it once their shift has ended. The code stays the same.",
    )
    injecting = [
        choice("inject-kind", "Fault", {key: kind.title for key, kind in FAULTS.items()}, value="feed-change"),
        field("inject-size", html.Span(id="inject-meaning"), kind="broad"),
        field("inject-lasts", "Lasts, such as 2 h", placeholder="to the end"),
        choice("inject-target", "For"),
        callback_button("Inject now", "class-inject"),
    ]
    return [
        html.Div([html.Div(id="class-answer", className="spacer"), *tools], className="answer row"),
        trainees,
        following,
        card("Inject a fault", html.Div(injecting, className="row"), html.P(id="inject-done", role="status")),
    ]


def _station() -> list[Any]:
    starting = [
        field("class-name", "Class name, which trainees see", placeholder="Tuesday, B shift", **KEPT),
        choice("class-drill", "First drill"),
        callback_button("Start a class", "class-start", "primary"),
        html.Span(className="spacer"),
        choice("class-chosen", "Your classes", placeholder="None yet"),
    ]
    guide = [html.Summary("Which drill is which"), html.Div(id="class-guide")]
    tools = [button("Print", "print-debrief"), button("Close the debrief", "class-debrief")]
    debriefed = debrief("instructor", html.Div(tools, className="row unprinted"))
    return [
        html.Div(starting, className="card row unprinted"),
        problem(id="class-message"),
        html.P("Start a class, then give its join code to your trainees.", id="class-none", className="answer"),
        html.Div(_running(), id="class-running", className="stage unprinted", hidden=True),
        html.Div(debriefed, id="instructor-debrief", className="stage", hidden=True),
        html.Details(guide, id="class-guide-box", className="card unprinted"),
        *(dcc.Store(id=f"class-{name}") for name in ("request", "reply", "changed", "debriefed")),
        dcc.Store(id="class-kept", storage_type="session"),
    ]


def _content() -> list[Any]:
    return [
        switch("instructor-tab", {"station": "Classes", "editor": "Drill editor"}, "Instructor", "tabs", **KEPT),
        html.Div(_station(), id="instructor-station", className="stage"),
        html.Div(drill_editor(), id="instructor-editor", className="stage", hidden=True),
    ]


PAGE = Page("instructor", "Instructor", 80, _content)
