"""A historian's export: its quality first, then the replay, then a what-if from any moment."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.analysis.plant_quality import Quality
from sedcore.analysis.replay_report import ReplayReport

from .importer import importer
from .page_lab import answer, saver, stale_note
from .parts import KEPT, Page, attributes, card, field, finding, graph, job_controls, text_table, titled_switch, unit

WELCOME = (
    "Replay your plant's history.",
    "Bring a historian's export. It runs in the vessel and material on the left, beside what the plant measured.",
)
_METERS = {"none": "None", "feed": "Feed meter", "underflow": "Underflow meter"}
_FACTORS = {"fit": "Fit them", "keep": "Material as it is"}
_FEEDS = {"held": "Held", "recorded": "As recorded"}


def _results() -> Component:
    what_if = [
        field("replay-branch-moment", "From", placeholder="end", **KEPT),
        titled_switch("replay-branch-feed", "Feed afterwards", _FEEDS),
        html.Button("Open a what-if", id="replay-branch-start", className="button"),
        job_controls("replay-branch"),
    ]
    download = html.Button("Download as CSV", id="replay-download", className="button small")
    content = [
        card(
            "Measured and modelled",
            graph("replay-chart", 400),
            tools=[download],
            hint="Judge the model on the part that it was not fitted on. Click a moment to branch from it.",
        ),
        card(
            "What happens next?",
            html.Div(what_if, className="options"),
            hint="Opens a day from that moment's bed in the editor, with the pump held. Add a row to change it.",
        ),
        html.Div(
            card(
                "Errors",
                html.Div(id="replay-scores"),
                html.Div(saver("replay"), id="replay-saver"),
                hint="Settling velocity and bed strength can stand in for each other, so trust them as a pair.",
            ),
            id="replay-scores-box",
        ),
    ]
    return html.Div(content, id="replay-results", className="stack", hidden=True)


def _content() -> list[Any]:
    options = [
        titled_switch("replay-meter", "Meter correction", _METERS),
        titled_switch("replay-factors", "Plant factors", _FACTORS),
        field("replay-share", "Fit on the first", unit("% of the time"), placeholder="50", **KEPT),
    ]
    start = html.Div(
        [html.Button("Replay", id="replay-start", className="button primary"), job_controls("replay")],
        className="run-bar",
    )
    form = html.Div([html.Div(options, className="options"), start], id="replay-form", className="stack")
    return [
        stale_note(
            "replay", "The file, the options or the scenario have changed since this replay. Press Replay to update it."
        ),
        html.Div(id="replay-answer", className="live-answer", **attributes(aria_live="polite")),
        _results(),
        card("Historian export", importer("replay", {"synthetic-historian.csv": "Synthetic example"})),
        html.Div(card("Data quality", html.Div(id="replay-quality"), form), id="replay-quality-box", hidden=True),
        *(dcc.Store(id=name) for name in ("replay-shown", "replay-basis", "replay-plan", "replay-branch-draft")),
        dcc.Download(id="replay-file"),
    ]


def quality_report(quality: Quality) -> list[Any]:
    return [
        html.P(
            finding("Unbalanced" if quality.worrying else "Checked", not quality.worrying, quality.headline),
            className="finding",
        ),
        text_table(quality.table),
        html.Ul([html.Li(text) for text in quality.findings], className="findings"),
    ]


def replay_answer(report: ReplayReport, label: str) -> Component:
    material = html.Span(f"Material: {label}", className="label")
    return answer(report.headline, report.notices, not report.good, report.factors, " ", material)


def problem(text: str) -> Component:
    return html.P(text, className="message", role="alert")


PAGE = Page("plant-data", "Plant data", 60, _content)
