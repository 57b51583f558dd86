"""The running plant, for a control room's screen."""

from collections.abc import Mapping
from typing import Any

from dash import dcc, html

from sedcore.language import N_, gettext
from sedcore.service.auth.accounts import OPERATOR

from ..shell.answers import answer, live
from ..shell.controls import Switch
from ..shell.incidents import incident_controls
from ..shell.parts import Page, attributes, card, field, graph, job_controls, select, unit
from ..shell.places import NOW
from . import ids

_REFRESH_MS = 20_000
_KEPT: Any = {"persistence": True, "persistence_type": "local"}


def _button(label: str, name: str, kind: str = "") -> Any:
    return html.Button(label, id=name, className=f"button {kind}")


def _bar() -> Any:
    return html.Div(
        [
            select(id=ids.PLANT, **attributes(aria_label=gettext("Plant")), **_KEPT),
            Switch(id=ids.UNIT, options=[], className="switch", **attributes(aria_label=gettext("Unit"))),
            html.Span(id=ids.AGE, className="now-age", role="status"),
            _button(gettext("Handover"), ids.HANDOVER),
            _button(gettext("Open in Simulate"), ids.OPENER.button, "for-engineers"),
        ],
        className="tools now-bar",
    )


def _estimate() -> Any:
    moves = Switch(
        id=ids.MOVE, options=[], value="none", className="switch moves", **attributes(aria_label=gettext("What if"))
    )
    advising = [
        card(gettext("What if, from now"), moves, html.P(id=ids.MOVE_ANSWER, className="finding", role="status")),
        card(
            gettext("Advice"),
            html.Div(id=ids.ADVICE, role="status"),
            job_controls(ids.ADVICE_JOB.name),
            tools=[_button(gettext("Plan the next 12 h"), ids.ADVISE)],
        ),
    ]
    state = html.Div([graph(ids.VESSEL, 120, tools=False), html.Div(id=ids.READINGS)], className="now-state")
    chart = card(
        gettext("The last day, and the next 8 hours"), graph(ids.CHART, 430, tools=False), hint=html.Span(id=ids.FLOWS)
    )
    beside = [
        card(gettext("As it is estimated to be"), state),
        html.Div(advising, id=ids.ADVISING, className="stack"),
        html.Div(id=ids.REMARKS),
    ]
    parts = [chart, html.Div(beside, className="stack now-beside"), html.Div(id=ids.SCORES)]
    return html.Div(parts, id=ids.ESTIMATE, className="charts now")


def round_fields(fields: Mapping[str, tuple[str, str]]) -> list[Any]:
    """`fields` has the title and the unit of each role."""
    values = [
        field({"type": ids.ROUND_VALUE, "role": role}, title, unit(shown)) for role, (title, shown) in fields.items()
    ]
    return [
        field({"type": ids.ROUND_VALUE, "role": ids.ROUND_TIME}, gettext("Time"), placeholder=gettext("now")),
        *values,
    ]


def _round() -> Any:
    foot = [
        _button(gettext("Add the readings"), ids.ROUND_ADD, "primary"),
        html.Span(id=ids.ROUND_MESSAGE, role="status"),
    ]
    hint = gettext("Leave out what you did not read. To correct a value, type it again with the same time.")
    body = [
        html.Div(id=ids.ROUND_FIELDS, className="fields"),
        html.Div(foot, className="tools"),
        html.P(hint, className="hint"),
    ]
    return html.Details([html.Summary(gettext("Type a round of readings")), *body], id=ids.ROUND, className="card")


def _incident() -> Any:
    moment = field(ids.INCIDENT_MOMENT, gettext("From"), placeholder=gettext("Tue 22:00"))
    hint = gettext("Up to 12 hours, from the state that was tracked then. Start an hour or two before the trouble.")
    return html.Details(
        [
            html.Summary(gettext("Make a drill of a past shift")),
            *incident_controls(ids.INCIDENT, moment),
            html.P(hint, className="hint"),
        ],
        id=ids.INCIDENT.box,
        className="card",
        hidden=True,
    )


def _content() -> list[Any]:
    invitation = [
        answer(
            gettext("No plant is followed yet."),
            gettext(
                "Now follows a running plant through its readings, and says what its next hours hold. "
                "An engineer adds one under Followed plants."
            ),
        ),
        html.Div(_button(gettext("Show a simulated plant"), ids.SHOW_SIMULATED, "primary")),
    ]
    return [
        html.Div(invitation, id=ids.INVITATION, className="stack", hidden=True),
        html.Div(
            [_bar(), live(ids.ANSWER), _estimate(), _round(), _incident()],
            id=ids.SCREEN,
            className="stack",
            hidden=True,
        ),
        dcc.Interval(id=ids.TICK, interval=_REFRESH_MS),
        *(dcc.Store(id=name) for name in (ids.STORED, ids.ROUND_SUBJECT, ids.OPENER.draft)),
        dcc.Download(id=ids.HANDOVER_FILE),
    ]


PAGE = Page(ids.NOW_PAGE.name, N_("The plant now"), NOW, 10, _content, role=OPERATOR)
