"""Small forms on a page. callbacks/forms.py keeps their values, units and errors."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.model.display import Kind

from .parts import attributes, field, unit


@dataclass(frozen=True)
class Entry:
    """A text field. A bare number in it takes the unit of its `kind`, or else its fixed `unit`."""

    key: str
    title: str
    kind: Kind | None = None
    unit: str = ""


@dataclass(frozen=True)
class Form:
    name: str
    entries: Sequence[Entry]

    def id(self, key: str, part: str = "") -> str:
        return "-".join(filter(None, (self.name, key, part)))

    def field(self, entry: Entry, below: Any = None) -> Component:
        return field(self.id(entry.key), entry.title, unit(id=self.id(entry.key, "unit")), below=below, debounce=True)

    def store(self) -> Component:
        return dcc.Store(id=self.id("typed"), storage_type="session")

    def fields(self) -> Component:
        return html.Div([*map(self.field, self.entries), self.store()], className="fields")


def answer(headline: str, detail: str, abnormal: bool = False, label: str = "") -> Component:
    material = html.Span(f"Material: {label}", className="label") if label else None
    content = [html.H2(headline, className="headline"), html.P([detail, " ", material])]
    return html.Div(content, className="answer abnormal" if abnormal else "answer")


def live(name: str, *content: Any) -> Component:
    return html.Div(list(content), id=name, className="live-answer", **attributes(aria_live="polite"))


def opener(label: str, name: str) -> list[Component]:
    """A button that opens, in the editor, the draft that the store `name`-draft holds."""
    return [html.Button(label, id=f"{name}-open", className="button"), dcc.Store(id=f"{name}-draft")]
