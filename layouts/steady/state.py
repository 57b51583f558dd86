"""What the thickener settles down to: the answer, the flux plot and the operating chart."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from ..shell.answers import live, of_valid_scenario, opener
from ..shell.forms import Entry, Form
from ..shell.parts import Page, attributes, button, card, graph

DUTY = Form(
    "steady",
    (
        Entry("feed_solids", "Feed solids", "solids_rate"),
        Entry("underflow", "Underflow pump", "flow"),
        Entry("height", "Flux plot at height", "length"),
    ),
)


def _slider(entry: Entry) -> Component:
    slider = dcc.Input(id=DUTY.id(entry.key, "slider"), type="range", min=0, max=1, step="any", value=0)
    name = html.Span(f"{entry.title} slider", className="unseen")
    return DUTY.field(entry, html.Label([name, slider], **attributes(data_slides=DUTY.id(entry.key))))


def _content() -> list[Any]:
    buttons = [button("Back to today", "steady-today"), *opener("Start a what-if from here", "steady")]
    controls = html.Div([*map(_slider, DUTY.entries), html.Div(buttons, className="duty-buttons")], className="duty")
    flux = card("Flux plot", graph("steady-flux", 310), hint=html.Span(id="steady-flux-hint"))
    profiles = card(
        "Profiles",
        graph("steady-vessel", 100, tools=False),
        graph("steady-profiles", 210),
        hint="The bold line is this duty; the thin ones match the flux plot's admissible lines.",
    )
    chart = card(
        "Operating chart",
        html.P(id="chart-choice", className="finding"),
        html.Div([graph("operating", 360), graph("chart-profile", 360)], className="chart-pair"),
        tools=opener("Start a what-if from this point", "chart"),
        hint="Each point is a steady state at today's feed density. Click one to see its profile; the ring marks it.",
    )
    body = [
        html.Div([html.Div(id="steady-tiles", className="tiles"), controls], className="duty-bar"),
        html.Div([flux, profiles], className="charts"),
        html.P(id="steady-notice", className="notice", hidden=True),
        chart,
    ]
    return [
        *of_valid_scenario(live("steady-answer", "Solving…"), *body),
        DUTY.store(),
        *(dcc.Store(id=f"steady-{name}") for name in ("positions", "chart")),
    ]


PAGE = Page("steady", "Steady state", 10, _content, follows_editor=True)
