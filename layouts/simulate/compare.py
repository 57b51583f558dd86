"""This tab's recent runs, up to four on the same charts."""

from typing import Any

from dash import dcc, html

from sedcore.language import N_, gettext

from ..shell.answers import live
from ..shell.controls import Checklist
from ..shell.parts import Page, attributes, card, graph, switch
from ..shell.places import SIMULATE
from . import ids


def _content() -> list[Any]:
    runs = card(
        gettext("Recent runs"),
        Checklist(id=ids.COMPARE_RUNS, options=[], value=[], **attributes(aria_label=gettext("Runs to compare"))),
        hint=gettext(
            "Tick up to four. The list has the run on show, and those that you opened, pinned or kept with Run."
        ),
    )
    slider = dcc.Input(id=ids.COMPARE_TIME, type="range", min=0, max=100, step=1, value=100)
    profiles = card(
        gettext("Profiles"),
        graph(ids.COMPARE_PROFILES, 320),
        tools=[html.Label([gettext("Time"), " ", slider], className="inline-field compare-time")],
        hint=gettext("Concentration against height, at one time. A run that has ended is shown at its end."),
    )
    figures = card(
        gettext("Key figures"), html.Div(id=ids.COMPARE_FIGURES), hint=gettext("Each covers the whole of its own run.")
    )
    trends = card(
        gettext("Trends"),
        graph(ids.COMPARE_TRENDS, 340),
        tools=[switch(ids.COMPARE_VIEW, {"main": gettext("Main"), "all": gettext("All")}, gettext("Trends shown"))],
        hint=gettext("One line for each run. Drag in a panel to zoom them all."),
    )
    worth = card(
        gettext("Water and money"),
        html.Div(id=ids.COMPARE_WORTH),
        tools=[html.Button(gettext("Report"), id=ids.COMPARE_REPORT, className="button small")],
        hint=gettext("Each run against the first, as if every day were like them."),
    )
    body = [
        worth,
        trends,
        html.Div([figures, profiles], className="charts"),
        card(
            gettext("Inputs that differ"),
            html.Div(id=ids.COMPARE_INPUTS),
            hint=gettext("A dash is an input that the run does not set."),
        ),
    ]
    return [
        live(ids.COMPARE_ANSWER),
        runs,
        html.Div(body, id=ids.COMPARE_BODY, className="stack", hidden=True),
        dcc.Store(id=ids.COMPARE_TICKED, storage_type="session"),
        dcc.Store(id=ids.COMPARE_SUBJECT),
        dcc.Download(id=ids.COMPARE_FILE),
    ]


PAGE = Page(ids.COMPARE_PAGE.name, N_("Compare runs"), SIMULATE, 20, _content)
