"""What the thickener settles down to: the answer, the flux plot, the operating chart and the inverse questions."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from .forms import Entry, Form, live, opener
from .parts import Page, attributes, button, card, graph

DUTY = Form(
    "steady",
    (
        Entry("feed_solids", "Feed solids", "solids_rate"),
        Entry("underflow", "Underflow pump", "flow"),
        Entry("height", "Flux plot at height", "length"),
    ),
)
ASK = Form(
    "ask",
    (
        Entry("underflow_concentration", "Target density", "concentration"),
        Entry("feed_solids", "Throughput", "solids_rate"),
        Entry("bed_limit", "Bed limit", "length"),
        Entry("bed_level", "Measured bed level", "length"),
    ),
)
QUESTIONS = {
    "pump": "What pump rate gives the target density?",
    "throughput": "What is the most we can feed at that density?",
    "density": "What is the highest density at this throughput?",
    "bed": "What state has the measured bed level?",
}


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
    answers = [html.Div([html.H3(title), live(f"ask-{name}")]) for name, title in QUESTIONS.items()]
    questions = card(
        "Ask",
        ASK.fields(),
        html.Div(answers, className="questions"),
        hint="A blank field takes the grey value. The bed limit applies to the first three questions.",
    )
    body = [
        html.Div([html.Div(id="steady-tiles", className="tiles"), controls], className="duty-bar"),
        html.Div([flux, profiles], className="charts"),
        html.P(id="steady-notice", className="notice", hidden=True),
        chart,
        questions,
    ]
    return [
        live("steady-answer", html.H2("Solving…", className="headline")),
        html.Div(body, id="steady-body", className="stack", hidden=True),
        DUTY.store(),
        *(dcc.Store(id=f"steady-{name}") for name in ("shown", "positions", "chart")),
    ]


PAGE = Page("steady", "Steady state", 10, _content)
