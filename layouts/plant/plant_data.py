"""A historian's export: its quality first, then the replay, then a what-if from any moment."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.analysis.calibration.plant.quality import Quality
from sedcore.analysis.calibration.replay.findings import ReplayReport

from ..editor.importer import importer
from ..shell.answers import answer, finding, live
from ..shell.parts import KEPT, Page, card, field, graph, job_controls, text_table, titled_switch, unit
from .calibration import outcome, patient_button, saver, starter

WELCOME = (
    "Replay your plant's history.",
    "Bring a historian's export. It runs in the editor's vessel and material, beside what the plant measured.",
)
_STALE = "The file, the options or the scenario have changed since this replay. Press Replay to update it."
_CHART_HEIGHT = 400
_PANEL_HEIGHT = 110
_METERS = {"none": "None", "feed": "Feed meter", "underflow": "Underflow meter"}
_FACTORS = {"fit": "Fit them", "keep": "Material as it is"}
_FLOWS = {"recorded": "As recorded", "held": "Held"}


def _results() -> Component:
    what_if = [
        field("replay-branch-moment", "From", placeholder="end", **KEPT),
        field("replay-branch-pump", "Pump at", unit(id="replay-branch-pump-unit"), placeholder="no change", **KEPT),
        titled_switch("replay-branch-flows", "Other flows", _FLOWS),
        patient_button("Open a what-if", "replay-branch-start"),
        job_controls("replay-branch"),
        dcc.Store(id="replay-branch-pump-typed-in", storage_type="session"),
    ]
    download = html.Button("Download as CSV", id="replay-download", className="button small")
    content = [
        card(
            "Measured and modelled",
            graph("replay-chart", _CHART_HEIGHT),
            tools=[download],
            hint="Judge the model on the part that it was not fitted on. Click a moment to start a what-if from it.",
        ),
        card(
            "What if",
            html.Div(what_if, className="options"),
            hint="Runs a day from that moment's bed. Open one with no change and one with another rate, then Compare.",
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
    form = html.Div(
        [html.Div(options, className="options"), starter("replay", "Replay")], id="replay-form", className="stack"
    )
    return [
        outcome("replay", _STALE, live("replay-story"), live("replay-answer"), _results()),
        card("Historian export", importer("replay", {"synthetic-historian.csv": "Synthetic example"})),
        html.Div(card("Data quality", html.Div(id="replay-quality"), form), id="replay-quality-box", hidden=True),
        *(dcc.Store(id=name) for name in ("replay-basis", "replay-branch-draft")),
        dcc.Download(id="replay-file"),
    ]


def chart_style(panels: int) -> dict[str, str]:
    return {"height": f"{max(_CHART_HEIGHT, panels * _PANEL_HEIGHT)}px"}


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
    return answer(report.headline, report.factors, not report.good, label, report.notices)


PAGE = Page("plant-data", "Plant data", 60, _content, follows_editor=True)
