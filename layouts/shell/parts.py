"""Pieces that several pages use."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.figures.style import PLOT_CONFIG
from sedcore.language import gettext
from sedcore.service.auth.accounts import ENGINEER

from .controls import Select, Switch, TextBox, options
from .ids import FieldIds, JobIds, PageIds
from .places import Place

# Settings that keep a control's value through a reload.
KEPT: Any = {"persistence": True, "persistence_type": "session"}

_BLANK = {"layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}


@dataclass(frozen=True)
class Page:
    """A module of layouts/ with a PAGE joins its `place`, for `role` and those above. A place opens on its first page
    in `order`, and the first place is home.

    Its store `ids.shown` is told of the `units` while the page is in view. If it `follows_editor`, the store also has
    the editor's `draft`, which is None while it has errors; if not, it has a number that changes at each `visit`. The
    `title` is marked with N_.
    """

    slug: str
    title: str
    place: Place
    order: int
    content: Callable[[], Any]
    follows_editor: bool = False
    role: str = ENGINEER
    # Whether it takes a draft with several units whole. If not, it gets that of the unit which the editor has chosen.
    of_plant: bool = False

    @property
    def ids(self) -> PageIds:
        return PageIds(self.slug)


def attributes(**named: Any) -> Any:
    """HTML attributes with hyphens in their names, such as data-action and aria-label."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def button(label: str, action: str, kind: str = "", **settings: Any) -> Component:
    """A button that a script handles, by its key in `sedcore.actions`."""
    return html.Button(label, className=f"button {kind}", **attributes(data_action=action), **settings)


def switch(name: str, labels: Mapping[str, str], label: str, kind: str = "switch", **settings: Any) -> Component:
    named = attributes(aria_label=label)
    return Switch(id=name, options=options(labels), value=next(iter(labels)), className=kind, **named, **settings)


def titled_switch(name: str, title: str, labels: Mapping[str, str]) -> Component:
    """A switch that stands among fields."""
    return html.Div([html.Span(title, className="field-name"), switch(name, labels, title, **KEPT)])


def select(labels: Mapping[str, str] | None = None, **settings: Any) -> Component:
    return Select(options=options(labels or {}), **settings)


def text_box(name: Any, longest: int = 200, debounce: bool = False, **settings: Any) -> Component:
    """Never a number input, which would read "2,5" as 25. With `debounce`, its value waits for Enter or a click."""
    if debounce:
        return TextBox(id=name, maxLength=longest, **settings)
    return dcc.Input(id=name, type="text", autoComplete="off", maxLength=longest, **settings)


def unit(text: str = "", **settings: Any) -> Component:
    return html.Span(text, className="unit", **settings)


def field(
    name: Any, title: Any, *after: Any, control: Any = None, kind: str = "", below: Any = None, **settings: Any
) -> Component:
    """A labelled text box, followed by `after`, or another `control`.

    The data-problem of the element `name`-field shows under it. If `name` is a pattern, that element has "field" added.
    """
    if control is None:
        control = html.Span([text_box(name, **settings), *after], className="entry")
    label = html.Label([html.Span(title, className="field-name"), control])
    marked = FieldIds(name).field if isinstance(name, str) else name | {"field": True}
    marks = attributes(data_problem=None, data_own_unit=None)
    return html.Div([label, below], id=marked, className=f"field {kind}", **marks)


def graph(name: str, height: int, tools: bool = True, figure: Any = _BLANK) -> Component:
    config: Any = PLOT_CONFIG | ({} if tools else {"displayModeBar": False})
    return dcc.Graph(id=name, figure=figure, config=config, responsive=True, style={"height": f"{height}px"})


def card(title: Any, *content: Any, hint: Any = "", tools: Sequence[Any] = (), **settings: Any) -> Component:
    head = html.Div([html.H2(title), *tools], className="card-head")
    return html.Section([head, *content, html.P(hint, className="hint")], className="card", **settings)


def tile(name: str, value: str, its_unit: str) -> Component:
    figure = html.Div([html.Span(value, className="tile-value"), " ", html.Span(its_unit, className="tile-unit")])
    return html.Div([html.Div(name, className="tile-name"), figure], className="tile")


def text_table(rows: Sequence[Sequence[str]]) -> Component:
    """The first row is the headings."""
    head = html.Thead(html.Tr([html.Th(cell) if cell else html.Td() for cell in rows[0]]))
    return html.Table(
        [head, html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in rows[1:]])], className="table"
    )


def job_controls(name: str) -> Component:
    """Progress, Cancel and the stores behind one kind of background job; see callbacks/shell/jobs.py."""
    ids = JobIds(name)
    progress = html.Progress(id=ids.progress, max="1", **attributes(aria_label=gettext("Progress")))
    cancel = html.Button(gettext("Cancel"), id=ids.cancel, className="button")
    return html.Div(
        [
            html.Div([progress, cancel], id=ids.busy, className="busy", hidden=True),
            html.Span(id=ids.status, className="job-status", role="status"),
            dcc.Store(id=ids.request),
            dcc.Store(id=ids.job, storage_type="session"),
            dcc.Store(id=ids.done, storage_type="session"),
            dcc.Interval(id=ids.poll, interval=60, max_intervals=0),
        ],
        className="job",
    )
