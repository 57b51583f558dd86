"""What the trainee's and the instructor's pages share, the debrief above all."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from sedcore.language import gettext
from sedcore.training.text.signs import ABNORMAL

from ..shell.parts import attributes, card, field, graph, job_controls, select
from .ids import DebriefIds


def choice(name: str, title: str, labels: Mapping[str, str] | None = None, **settings: Any) -> Component:
    return field(name, title, control=select(labels, id=name, **settings), kind="broad")


def mode_names() -> dict[str, str]:
    return {"auto": gettext("Auto"), "manual": gettext("Manual")}


def scrolling(name: str, label: str) -> Component:
    """The keyboard can scroll it."""
    return html.Div(id=name, className="scrolling", tabIndex=0, role="group", **attributes(aria_label=label))


def word_table(headings: Sequence[str], rows: Sequence[Sequence[Any]]) -> Component:
    """A cell that starts with "▲" is marked as abnormal."""

    def cell(content: Any) -> Component:
        return html.Td(content, className="alert" if isinstance(content, str) and content.startswith(ABNORMAL) else "")

    head = html.Thead(html.Tr([html.Th(heading) for heading in headings]))
    return html.Table([head, html.Tbody([html.Tr([*map(cell, row)]) for row in rows])], className="table words")


def debrief(ids: DebriefIds, *tools: Any) -> list[Any]:
    """callbacks/training/debriefs.py fills it."""
    truth = card(
        gettext("True against indicated"),
        graph(ids.truth, 560),
        hint=gettext(
            "Where the lines part, an instrument misled you. Point at the time line to read an event; "
            "upright dotted lines mark faults."
        ),
    )
    responses = card(
        gettext("Beside other responses"),
        graph(ids.responses, 560),
        hint=gettext(
            "True values, with the same faults at the same moments. The reference sees only what the console shows."
        ),
    )
    iso = card(
        gettext("Inside the vessel"),
        graph(ids.iso, 340),
        hint=gettext("Each line joins points of equal concentration, over time and height. Darker is thicker."),
    )
    reference = card(gettext("What the reference response did"), scrolling(ids.reference, gettext("Actions")))
    planner = card(
        gettext("What the planner would do"),
        job_controls(ids.planning),
        scrolling(ids.planner, gettext("Planner")),
        hint=gettext(
            "It knows the true state and the whole course of the trouble, as no operator does. It sets the pump and "
            "the dose, and takes no samples."
        ),
    )
    return [
        html.Div(id=ids.answer),
        *tools,
        card(
            gettext("The score, line by line"),
            scrolling(ids.score, gettext("Score")),
            hint=gettext("A pass needs every line."),
        ),
        html.Div([truth, responses], className="halves"),
        iso,
        html.Div(
            [
                card(gettext("What happened"), scrolling(ids.events, gettext("Events"))),
                html.Div([reference, planner], className="stage"),
            ],
            className="halves",
        ),
    ]
