"""What the trainee's and the instructor's pages share, the debrief above all."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from ..shell.parts import attributes, card, field, graph, select


def choice(name: str, title: str, labels: Mapping[str, str] | None = None, **settings: Any) -> Component:
    return field(name, title, control=select(labels, id=name, **settings), kind="broad")


def scrolling(name: str, label: str) -> Component:
    """The keyboard can scroll it."""
    return html.Div(id=name, className="scrolling", tabIndex=0, role="group", **attributes(aria_label=label))


def word_table(headings: Sequence[str], rows: Sequence[Sequence[Any]]) -> Component:
    """A cell that starts with "▲" is marked as abnormal."""

    def cell(content: Any) -> Component:
        return html.Td(content, className="alert" if isinstance(content, str) and content.startswith("▲") else "")

    head = html.Thead(html.Tr([html.Th(heading) for heading in headings]))
    return html.Table([head, html.Tbody([html.Tr([*map(cell, row)]) for row in rows])], className="table words")


def debrief(name: str, *tools: Any) -> list[Any]:
    """callbacks/training/debriefs.py fills it."""
    truth = card(
        "True against indicated",
        graph(f"{name}-truth", 560),
        hint="Where the lines part, an instrument misled you. Point at the time line to read an event; "
        "upright dotted lines mark faults.",
    )
    responses = card(
        "Beside other responses",
        graph(f"{name}-responses", 560),
        hint="True values, with the same faults at the same moments. The reference sees only what the console shows.",
    )
    iso = card(
        "Inside the vessel",
        graph(f"{name}-iso", 340),
        hint="Each line joins points of equal concentration, over time and height. Darker is thicker.",
    )
    return [
        html.Div(id=f"{name}-answer"),
        *tools,
        card("The score, line by line", scrolling(f"{name}-score", "Score"), hint="A pass needs every line."),
        html.Div([truth, responses], className="halves"),
        iso,
        html.Div(
            [
                card("What happened", scrolling(f"{name}-events", "Events")),
                card("What the reference response did", scrolling(f"{name}-reference", "Actions")),
            ],
            className="halves",
        ),
    ]
