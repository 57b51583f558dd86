"""What the thickener settles down to: the answer, the flux plot and the operating chart."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.language import N_, gettext

from ..shell.answers import live, of_valid_scenario, opener
from ..shell.forms import Entry, Form
from ..shell.parts import Page, attributes, button, card, graph
from ..shell.places import STEADY_STATE
from ..shell.wording import either_wording
from . import ids

DUTY = Form(
    ids.DUTY.name,
    (
        Entry("feed_solids", N_("Feed solids"), "solids_rate"),
        Entry("underflow", N_("Underflow pump"), "flow"),
        Entry("height", N_("Flux plot at height"), "length"),
    ),
)
_SLIDER_NAMES = {
    "feed_solids": N_("Feed solids slider"),
    "underflow": N_("Underflow pump slider"),
    "height": N_("Flux plot at height slider"),
}


def _slider(entry: Entry) -> Component:
    slider = dcc.Input(id=ids.SLIDERS.members()[entry.key], type="range", min=0, max=1, step="any", value=0)
    name = html.Span(either_wording(_SLIDER_NAMES[entry.key]), className="unseen")
    return DUTY.field(entry, html.Label([name, slider], **attributes(data_slides=DUTY.field_ids(entry.key).box)))


def _content() -> list[Any]:
    buttons = [
        button(gettext("Back to today"), "steady-today"),
        *opener(gettext("Start a what-if from here"), ids.STATE_WHAT_IF.name),
    ]
    controls = html.Div([*map(_slider, DUTY.entries), html.Div(buttons, className="duty-buttons")], className="duty")
    flux = card(gettext("Flux plot"), graph(ids.FLUX, 310), hint=html.Span(id=ids.FLUX_HINT))
    profiles = card(
        gettext("Profiles"),
        graph(ids.VESSEL, 100, tools=False),
        graph(ids.PROFILES, 210),
        hint=gettext("The bold line is this duty; the thin ones match the flux plot's admissible lines."),
    )
    chart = card(
        gettext("Operating chart"),
        html.P(id=ids.CHART_CHOICE, className="finding"),
        html.Div([graph(ids.OPERATING_CHART, 360), graph(ids.CHART_PROFILE, 360)], className="chart-pair"),
        tools=opener(gettext("Start a what-if from this point"), ids.CHART_WHAT_IF.name),
        hint=either_wording(
            N_("Each point is a steady state at today's feed density. Click one to see its profile; the ring marks it.")
        ),
    )
    body = [
        html.Div([html.Div(id=ids.STATE_TILES, className="tiles"), controls], className="duty-bar"),
        html.Div([flux, profiles], className="charts"),
        html.P(id=ids.ASSUMPTION, className="notice", hidden=True),
        chart,
    ]
    return [
        *of_valid_scenario(live(ids.STATE_ANSWER, gettext("Solving…")), *body),
        DUTY.store(),
        dcc.Store(id=ids.POSITIONS),
        dcc.Store(id=ids.CHART_DATA),
    ]


PAGE = Page(ids.STATE_PAGE.name, N_("Operating point"), STEADY_STATE, 10, _content, follows_editor=True)
