"""The results of a run: the answer first, then key figures, then charts."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore import Result
from sedcore.analysis.runs.accuracy import AccuracyCheck
from sedcore.analysis.studies.upsets import UPSETS
from sedcore.model.display import Display
from sedcore.text.runs.accuracy import accuracy_rows
from sedcore.text.runs.verdict import Verdict

from ..shell.answers import answer, finding, live, problem, stale_note
from ..shell.parts import KEPT, Page, button, card, graph, job_controls, select, switch, text_box, text_table

VIEWS = {"lines": "Lines", "surface": "Surface", "exact": "Exact"}
VIEW_HINTS = {
    "lines": "Darker is thicker{bed}. Click to move the cursor.",
    "surface": "The same concentrations as a surface. Drag to turn it.",
    "exact": "The exact fronts and characteristics, over the computed solution.",
}
SHOWN = ("run", "iso", "trends", "flux")
TREND_VIEWS = {"main": "Main", "load": "Load", "duty": "Duty", "settings": "Settings"}
TREND_HINTS = {
    "main": "The bed is compacted solids; the interface is the top of the cloud.",
    "load": "The rake load is an index from the bed's stress, 1 in normal running. It is not a torque.",
    "duty": "Loading and rise rate are per area of the widest cross-section.",
    "settings": "The feed, pump and dose as they were run, loops included.",
}


def view_hint(view: str, compresses: bool) -> str:
    return VIEW_HINTS[view].format(bed="; the bed lies under the gel point" * compresses)


def _content() -> list[Any]:
    stale = stale_note("The inputs have changed since this run. Press Run to update it.", id="run-stale")
    results = html.Div(
        [_what_if(), _cursor(), html.Div(_charts(), className="charts"), _checks()],
        id="results",
        className="stack",
        hidden=True,
    )
    return [
        stale,
        live("verdict", "Solving…"),
        results,
        *(dcc.Store(id=f"{name}-shown") for name in SHOWN),
        dcc.Store(id="cursor-time-asked"),
    ]


def _what_if() -> Component:
    starts = {"steady": "running steadily", "bed": "today's bed level", "cursor": "the cursor"}
    start = select(starts, id="what-if-from", value="steady")
    bed = text_box("what-if-bed", **KEPT)
    unit = [html.Span("Bed level", className="unseen"), bed, html.Span(id="what-if-bed-unit")]
    content = [
        html.Label([html.Strong("What if"), "from", start], className="inline-field"),
        html.Label(unit, className="inline-field bed-entry"),
        button("Continue", "continue", "small", title="Go on from this moment, with the rest of the schedule to edit"),
        *(button(upset.title, "upset", "small", name=name) for name, upset in UPSETS.items()),
        job_controls("what-if"),
        dcc.Store(id="what-if-draft"),
        dcc.Store(id="what-if-bed-typed-in", storage_type="session"),
    ]
    return html.Div(content, id="what-if", className="tools what-if")


def _cursor() -> Component:
    slider = dcc.Input(id="cursor", type="range", min=0, max=1, step=1, value=1)
    label = html.Label([html.Span("Time cursor", className="unseen"), slider], className="cursor-slider")
    bar = html.Div([button("Play", "play", id="play"), label, html.Output(id="cursor-time")], className="cursor-bar")
    return html.Div([html.Div(id="tiles", className="tiles"), bar], className="cursor")


def _charts() -> list[Component]:
    levels = text_box("levels", debounce=True, placeholder="automatic")
    tools = [html.Label(["Levels ", levels], className="inline-field"), switch("iso-view", VIEWS, "View")]
    return [
        card(
            "Iso-concentration",
            problem(id="levels-problem"),
            graph("iso", 350),
            tools=tools,
            hint=html.Span(id="iso-hint"),
        ),
        card(
            "At the cursor",
            graph("vessel", 130, tools=False),
            graph("profile", 220),
            hint="The vessel to scale, and its profile.",
        ),
        card(
            "Trends",
            graph("trends", 400),
            tools=[switch("trend-view", TREND_VIEWS, "Trends shown")],
            hint=html.Span(id="trends-hint"),
        ),
        card(
            "If the flows at the cursor held",
            html.P(id="flux-verdict", className="finding"),
            graph("flux", 290),
            hint=html.Span(id="flux-hint"),
        ),
    ]


def _checks() -> Component:
    tools = [
        html.Button("Report", id="download-report", className="button", title="One HTML file, to print or send"),
        html.Button("Excel workbook", id="download-workbook", className="button"),
        dcc.Download(id="run-file"),
        html.Button("Trends as CSV", id="download-trends", className="button"),
        html.Button("Profiles as CSV", id="download-profiles", className="button"),
        html.Button("Check accuracy", id="check-accuracy", className="button"),
        job_controls("accuracy"),
    ]
    return card("This run", html.Div(tools, className="tools"), html.Div(id="accuracy"), hint=html.Span(id="run-facts"))


def run_answer(verdict: Verdict, result: Result) -> Component:
    notices = [notice.text for notice in result.record.notices]
    return answer(verdict.headline, verdict.detail, verdict.abnormal, result.scenario.material.label, notices)


def accuracy(check: AccuracyCheck, display: Display) -> list[Component]:
    conclusion = finding("Settled" if check.settled else "Still moving", check.settled, check.conclusion)
    return [html.P(conclusion, className="finding"), text_table(accuracy_rows(check, display))]


PAGE = Page("simulate", "Simulate", 0, _content)
