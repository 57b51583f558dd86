"""Questions that take many runs: find a setting, and sweep one or two inputs."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.text.runs.verdict import Verdict

from ..shell.answers import answer, live, opener
from ..shell.forms import Entry, Form
from ..shell.parts import KEPT, Page, attributes, button, card, field, graph, job_controls, select, switch

FIND = Form("find", (Entry("from", "Change it from", "time"), Entry("until", "Until", "time")))
AXES = tuple(
    Form(f"sweep-{name}", (Entry("from", "From"), Entry("to", "To"), Entry("count", "Values"))) for name in "xy"
)
NO_INPUT = "none"


def _earlier_question() -> Component:
    return html.P("The question has changed since this answer.", className="notice earlier-question")


def _find() -> Component:
    controls = [
        switch("find-lever", {"pump": "Pump rate", "feed": "Feed cut"}, "What to change", **KEPT),
        *map(FIND.field, FIND.entries),
        button("Find a setting", "find", "primary"),
        job_controls("find"),
        FIND.store(),
    ]
    return card(
        "Find a setting",
        html.Div(controls, className="study-row", **attributes(data_question="find")),
        _earlier_question(),
        live("find-answer"),
        html.Div(opener("Run this setting", "find"), id="find-opener", hidden=True),
        hint="The least change that keeps the editor's scenario inside its limits. It scales all rates alike.",
    )


def _choice(name: str, title: str) -> Component:
    return field(name, title, control=select(id=name), kind="study-choice")


def _sweep() -> Component:
    rows = [
        html.Div(
            [
                _choice(form.id("input"), label),
                html.Div(list(map(form.field, form.entries)), id=form.id("range")),
                form.store(),
            ],
            className="study-row",
            **attributes(data_question="sweep"),
        )
        for form, label in zip(AXES, ("Vary", "And vary"), strict=True)
    ]
    start = html.Div([button("Sweep", "sweep", "primary"), job_controls("sweep")], className="study-row")
    return card("Sweep", *rows, start, hint="One run for each value, or each pair. A blank field takes the grey value.")


def _outcome() -> Component:
    tools = [
        _choice("sweep-figure", "Show"),
        html.Div(switch("sweep-view", {"map": "Map", "curves": "Curves"}, "View"), id="sweep-views"),
        html.Button("Runs as CSV", id="sweep-download", className="button"),
    ]
    chosen = html.Div([*opener("Open this run", "sweep"), html.Span(id="sweep-chosen")], className="tools")
    return card(
        "Outcome",
        graph("sweep-chart", 380),
        chosen,
        tools=tools,
        hint="Each mark is a run; click one to choose it. Runs with no value are blank, or lie along the bottom edge.",
        id="sweep-outcome",
        hidden=True,
    )


def _content() -> list[Any]:
    limits = html.Div([html.Span(id="study-limits"), button("Set limits", "show-limits", "small")], className="tools")
    intro = html.Div(
        [html.H2("Search many runs for one that works.", className="headline"), limits], className="answer"
    )
    body = html.Div(
        [intro, _find(), _sweep(), _earlier_question(), live("sweep-answer"), _outcome()], className="stack"
    )
    stores = [dcc.Store(id=name) for name in ("find-asked", "sweep-asked")]
    return [body, *stores, dcc.Download(id="sweep-file")]


def study_answer(verdict: Verdict, label: str, stale: bool) -> Component:
    notices = ["The inputs have changed since this answer."] * stale
    return answer(verdict.headline, verdict.detail, verdict.abnormal, label, notices)


PAGE = Page("study", "Study", 30, _content, follows_editor=True)
