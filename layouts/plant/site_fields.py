"""The controls of the Set-up page's form, as plain elements that assets/plant/site-form.js draws.

Each has its path in the draft as data-site, and its value as data-value.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from dash import html
from dash.development.base_component import Component

from sedcore.editing.draft import with_unit
from sedcore.editing.fields import Choice, Column, Item, Table, Text
from sedcore.language import gettext
from sedcore.model.display import pretty_unit

from ..shell.parts import attributes, button, unit

_LONGEST_ENTRY = 200


def element(tag: str, children: Any = None, **named: Any) -> Any:
    """Dash has no component for an input. An attribute that is None is left out."""
    given = attributes(**{name: value for name, value in named.items() if value is not None})
    return {"type": tag, "props": {"children": children, **given}}


def path_button(label: str, action: str, path: str, kind: str = "small", **named: Any) -> Component:
    return button(label, action, kind, **attributes(data_path=path, **named))


def menu(path: str, options: Mapping[str, str], value: str, label: str) -> Any:
    listed = [html.Option(text, value=key) for key, text in options.items()]
    return element("select", listed, data_site=path, data_value=value, aria_label=label)


@dataclass
class Fields:
    """Each takes its message out of `problems`, by path, so that what is left belongs to no field."""

    problems: dict[str, str] = field(default_factory=dict)

    def marked(self, path: str) -> Any:
        return attributes(data_problem=self.problems.pop(path)) if path in self.problems else {}

    def group(self, items: Iterable[Item], **settings: Any) -> Component:
        return html.Div([self._item(item) for item in items], className="fields", **settings)

    def _item(self, item: Item) -> Component:
        if isinstance(item, Text):
            return self.text(item)
        if isinstance(item, Choice):
            control = menu(item.path, item.options, item.value, item.label)
            return html.Label([html.Span(item.label, className="field-name"), control], className="field")
        return self.table(item) if isinstance(item, Table) else html.P(item, className="hint wide")

    def switch(self, item: Choice) -> Component:
        marks = {"name": item.path, "data_site": item.path, "data_value": item.value}
        choices = [
            html.Label([element("input", type="radio", value=key, **marks), text]) for key, text in item.options.items()
        ]
        return html.Div(choices, className="switch", role="radiogroup", **attributes(aria_label=item.label))

    def _box(self, path: str, text: str, its_unit: str, **named: Any) -> Any:
        return element(
            "input",
            type="text",
            autocomplete="off",
            maxlength=_LONGEST_ENTRY,
            data_site=path,
            data_value=text,
            data_unit=its_unit or None,
            aria_invalid="true" if path in self.problems else None,
            **named,
        )

    def text(self, item: Text) -> Component:
        box = self._box(item.path, item.text, item.unit, placeholder=item.blank)
        shown = item.text.strip() or (item.blank if item.blank[:1].isdigit() else "0")
        names_a_unit = with_unit(shown, item.unit) == shown or shown.endswith("%")
        entry = html.Span([box, unit("" if names_a_unit else pretty_unit(item.unit))], className="entry")
        label = html.Label([html.Span(item.label, className="field-name", title=item.label), entry])
        return html.Div(label, className="field", **self.marked(item.path))

    def table(self, item: Table) -> Component:
        """An empty one is only its button."""
        add = path_button(gettext("Add a row"), "site-add-row", item.path, aria_description=item.label)
        clear = path_button(gettext("Remove all"), "site-remove", item.path, aria_description=item.label)
        head = html.Div([html.H3(item.label), add, clear if item.rows else None], className="table-head")
        headings = [html.Th([each.label, html.Br(), unit(pretty_unit(each.unit))]) for each in item.columns]
        rows = [self._row(item, index) for index in range(len(item.rows))]
        table = html.Table([html.Thead(html.Tr([*headings, html.Td()])), html.Tbody(rows)], className="site-rows")
        return html.Div([head, table if rows else None], className="wide", **self.marked(item.path))

    def _row(self, table: Table, index: int) -> Component:
        label = gettext("Remove row {number}", number=index + 1)
        remove = path_button("×", "site-remove", f"{table.path}.{index}", aria_label=label)
        cells = [self._cell(table, index, column) for column in table.columns]
        return html.Tr([*cells, html.Td(remove)], **attributes(data_row_of=table.path))

    def _cell(self, table: Table, index: int, column: Column) -> Component:
        path = f"{table.path}.{index}.{column.key}"
        label = gettext("{column}, row {number}", column=column.label, number=index + 1)
        box = self._box(path, table.rows[index][column.key], column.unit, aria_label=label)
        return html.Td(html.Span([box], className="entry"), **self.marked(path))
