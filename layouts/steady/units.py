"""What units in parallel can take: together, and with one out."""

from typing import Any

from dash import dcc, html

from sedcore.language import N_, gettext

from ..shell.answers import live, of_valid_scenario
from ..shell.forms import Entry, Form
from ..shell.parts import Page, attributes, card
from ..shell.places import STEADY_STATE
from . import ids

ASK = Form(
    "units-ask",
    (
        Entry("underflow_concentration", N_("Target density"), "concentration"),
        Entry("bed_limit", N_("Bed limit"), "length"),
    ),
)


def _content() -> list[Any]:
    report = html.Button(
        gettext("Report"), id=ids.UNITS_REPORT, className="button small", **attributes(data_waits="yes")
    )
    body = [
        card(
            gettext("Targets"),
            ASK.fields(),
            hint=gettext("Blank fields take today's density, and each unit's own limit."),
        ),
        card(gettext("Each unit"), html.Div(id=ids.UNITS_TABLE), tools=[report]),
    ]
    outcome = html.Div(body, id=ids.UNITS_OUTCOME, className="stack", hidden=True)
    return of_valid_scenario(live(ids.UNITS_ANSWER, gettext("Solving…")), outcome, dcc.Download(id=ids.UNITS_FILE))


PAGE = Page(ids.UNITS_PAGE.name, N_("One unit out"), STEADY_STATE, 25, _content, follows_editor=True, of_plant=True)
