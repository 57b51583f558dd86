"""Pieces that several pages use."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.figures.style import PLOT_CONFIG

_BLANK = {"layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}


@dataclass(frozen=True)
class Page:
    """A file layouts/page_*.py with a PAGE joins the navigation. The first in `order` is the home page."""

    slug: str
    title: str
    order: int
    content: Callable[[], Any]


def attributes(**named: Any) -> Any:
    """HTML attributes with hyphens in their names, such as data-action and aria-label."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def button(label: str, action: str, kind: str = "", **settings: Any) -> Component:
    """A button that assets/editor.js handles, by its action."""
    return html.Button(label, className=f"button {kind}", **attributes(data_action=action), **settings)


def switch(name: str, options: dict[str, str], label: str, kind: str = "switch", **settings: Any) -> Component:
    choices: Any = [{"label": text, "value": value} for value, text in options.items()]
    radio = dcc.RadioItems(choices, next(iter(options)), id=name, inline=True, **settings)
    return html.Div(radio, className=kind, role="group", **attributes(aria_label=label))


def graph(name: str, height: int, tools: bool = True) -> Component:
    config: Any = PLOT_CONFIG | ({} if tools else {"displayModeBar": False})
    return dcc.Graph(id=name, figure=_BLANK, config=config, responsive=True, style={"height": f"{height}px"})


def card(title: Any, *content: Any, hint: Any = "", tools: Sequence[Any] = (), **settings: Any) -> Component:
    head = html.Div([html.H2(title), *tools], className="card-head")
    return html.Section([head, *content, html.P(hint, className="hint")], className="card", **settings)


def tile(name: str, value: str, unit: str) -> Component:
    figure = html.Div([html.Span(value, className="tile-value"), " ", html.Span(unit, className="tile-unit")])
    return html.Div([html.Div(name, className="tile-name"), figure], className="tile")


def text_table(rows: Sequence[Sequence[str]]) -> Component:
    """The first row is the headings."""
    head = html.Thead(html.Tr([html.Th(cell) for cell in rows[0]]))
    return html.Table(
        [head, html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in rows[1:]])], className="table"
    )


def job_controls(name: str) -> Component:
    """Progress, Cancel and the stores behind one kind of background job; see callbacks/jobs.py."""
    progress = html.Progress(id=f"{name}-progress", max="1", **attributes(aria_label="Progress"))
    cancel = html.Button("Cancel", id=f"{name}-cancel", className="button")
    return html.Div(
        [
            html.Div([progress, cancel], id=f"{name}-busy", className="busy", hidden=True),
            html.Span(id=f"{name}-status", className="job-status", role="status"),
            dcc.Store(id=f"{name}-request"),
            dcc.Store(id=f"{name}-job", storage_type="session"),
            dcc.Store(id=f"{name}-done", storage_type="session"),
            dcc.Interval(id=f"{name}-poll", interval=60, max_intervals=0),
        ],
        className="job",
    )


def finding(title: str, good: bool, text: str) -> list[Any]:
    return [html.Strong(title, className="badge" if good else "badge abnormal"), " ", text]
