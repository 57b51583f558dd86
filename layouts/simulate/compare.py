"""This tab's recent runs, up to four on the same charts."""

from typing import Any

from dash import dcc, html

from ..shell.answers import live
from ..shell.controls import Checklist
from ..shell.parts import Page, attributes, card, graph, switch


def _content() -> list[Any]:
    runs = card(
        "Recent runs",
        Checklist(id="compare-runs", options=[], value=[], **attributes(aria_label="Runs to compare")),
        hint="Tick up to four. These are the last six runs of this tab.",
    )
    slider = dcc.Input(id="compare-time", type="range", min=0, max=100, step=1, value=100)
    profiles = card(
        "Profiles",
        graph("compare-profiles", 320),
        tools=[html.Label(["Time ", slider], className="inline-field compare-time")],
        hint="Concentration against height, at one time. A run that has ended is shown at its end.",
    )
    figures = card("Key figures", html.Div(id="compare-figures"), hint="Each covers the whole of its own run.")
    trends = card(
        "Trends",
        graph("compare-trends", 340),
        tools=[switch("compare-view", {"main": "Main", "all": "All"}, "Trends shown")],
        hint="One line for each run. Drag in a panel to zoom them all.",
    )
    body = [
        trends,
        html.Div([figures, profiles], className="charts"),
        card("Inputs that differ", html.Div(id="compare-inputs"), hint="A dash is an input that the run does not set."),
    ]
    return [
        live("compare-answer"),
        runs,
        html.Div(body, id="compare-body", className="stack", hidden=True),
        *(dcc.Store(id=f"compare-{name}", storage_type="session") for name in ("recent", "ticked")),
        dcc.Store(id="compare-subject"),
    ]


PAGE = Page("compare", "Compare", 20, _content)
