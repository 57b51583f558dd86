"""Small forms on a page. callbacks/shell/forms.py keeps their values, units and errors."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.model.display import Kind

from .ids import FieldIds
from .parts import field, unit
from .wording import either_wording


@dataclass(frozen=True)
class Entry:
    """A text field. A bare number in it takes the unit of its `kind`, or else its fixed `unit`.

    The `title` is marked with N_.
    """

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

    def field_ids(self, key: str) -> FieldIds:
        return FieldIds(self.id(key))

    def field(self, entry: Entry, below: Any = None) -> Component:
        ids = self.field_ids(entry.key)
        return field(ids.box, either_wording(entry.title), unit(id=ids.unit), below=below, debounce=True)

    def store(self) -> Component:
        return dcc.Store(id=self.id("typed"), storage_type="session")

    def fields(self) -> Component:
        return html.Div([*map(self.field, self.entries), self.store()], className="fields")
