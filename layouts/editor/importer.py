"""Choosing a table, and the preview in which its columns and units are corrected. See assets/editor/importer.js."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.files.tables import MOST_BYTES, Purpose, Question, Use
from sedcore.files.tables.layout.table import Column
from sedcore.files.tables.roles.raw_signals import COMMAND_ADVICE, DATUM, Setting, datum_of, settings_for
from sedcore.model.columns.quantities import DILUTION_RATIO, SPEEDS
from sedcore.model.columns.role import Role
from sedcore.model.display import pretty_unit
from sedcore.model.errors import shorten
from sedcore.service.tasks.previews import Preview

from ..shell.answers import problem
from ..shell.controls import TextBox
from ..shell.parts import attributes, button, select

_CELLS_SHOWN = 3


def importer(name: str, examples: Mapping[str, str] | None = None, several: bool = False) -> Component:
    """The store `name`-ready lists the files that are read, each with its mapping."""
    tools = [button("Choose a file", "choose-table", title="CSV, TSV or xlsx")]
    tools += [button("Add another file", "add-table", id=f"{name}-add", hidden=True)] * several
    paste = html.Textarea(placeholder="or paste cells here", rows=1, **attributes(aria_label="Paste cells here"))
    samples = [
        button(label, "example-table", "small", **attributes(data_example=file))
        for file, label in (examples or {}).items()
    ]
    content = [
        html.Div([*tools, paste, *samples], className="tools"),
        html.P(id=f"{name}-upload-status", className="message", role="status"),
        html.Div(id=f"{name}-preview"),
        *(dcc.Store(id=f"{name}-{part}") for part in ("choices", "ready")),
        dcc.Interval(id=f"{name}-reading", interval=100, max_intervals=0),
    ]
    return html.Div(content, className="importer", **attributes(data_importer=name, data_limit=MOST_BYTES))


def import_dialog() -> Component:
    head = html.Div(
        [html.H2("Import a table", id="import-title"), button("Close", "close-dialog")], className="card-head"
    )
    foot = [
        html.Button(
            "Replace the table",
            id="import-apply",
            className="button primary",
            disabled=True,
            **attributes(data_waits="yes"),
        ),
        html.Span(id="import-hint", className="hint"),
    ]
    content = [head, importer("import"), problem(id="import-problem"), html.Div(foot, className="tools")]
    content.append(dcc.Store(id="import-action"))
    return html.Dialog(content, id="import-dialog", **attributes(aria_label="Import a table"))


def _keys(*keys: str) -> Any:
    return attributes(data_keys=json.dumps(keys))


def _select(options: Mapping[str, str], value: str, label: str, *keys: str) -> Component:
    return select(options, value=value, **attributes(aria_label=label), **_keys(*keys))


def _row(column: Column, use: Use, purpose: Purpose, can_add: bool) -> Component:
    roles = {"": "Not used"} | {role.key: role.label for role in purpose.roles}
    place, role, unit = ("columns", column.heading), purpose.role(use.role or ""), use.unit or ""
    cells: list[Any] = [
        html.Td(column.heading, title=column.heading),
        html.Td(" · ".join(map(shorten, column.sample(_CELLS_SHOWN))), className="sample"),
        html.Td(_select(roles, use.role or "", f"{column.heading} is", *place, "role")),
    ]
    menu = add = None
    if role and role.quantity.offered != ("",):
        units = {each: pretty_unit(each) for each in role.quantity.offered}
        units |= {each: _raw_label(each, role) for each in role.quantity.raw}
        known = unit in units or (bool(unit) and unit != "%" and role.quantity.takes(unit))
        units = units | {unit: units.get(unit, pretty_unit(unit))} if known else {"": "Choose…"} | units
        menu = _select(units, unit if known else "", f"Unit of {column.heading}", *place, "unit")
    if role and role.key != "time":
        box = TextBox(value=use.add, placeholder="0")
        label = html.Span(f"Add to {column.heading}", className="unseen")
        add = html.Label([label, box], className="inline-field", **_keys(*place, "add"))
    return html.Tr([*cells, html.Td(menu), *[html.Td(add)] * can_add], className="" if role else "unused")


def _raw_label(unit: str, role: Role) -> str:
    if unit == DILUTION_RATIO:
        return "kg water/kg solids"
    return f"{unit} of pump speed" if role.quantity.raw == SPEEDS else f"{unit} of span"


def _setting(setting: Setting, column: Column, use: Use) -> Component:
    value = datum_of(use, column.heading) if setting is DATUM else getattr(use, setting.key) or ""
    place = ("columns", column.heading, setting.key)
    kind = "inline-field" + " needed" * bool(setting.needed and not value)
    if setting.choices:
        blank = {"": "Choose…"} if setting.needed else {"": "Judge from the vessel"}
        options = setting.choices if setting.needed and value else blank | setting.choices
        menu = _select(options, value, f"{setting.label}: {column.heading}", *place)
        return html.Label([html.Span(setting.label), menu], className=kind)
    box = TextBox(value=value, placeholder=f"such as {setting.example}", maxLength=400)
    label = html.Span([setting.label, html.Span(f": {column.heading}", className="unseen")])
    return html.Label([label, box], className=kind, **_keys(*place))


def _settings_rows(column: Column, use: Use, purpose: Purpose) -> list[Component]:
    """Under a raw signal, what converts it. An ordinary column has no such row."""
    role = purpose.role(use.role or "")
    if not (settings := settings_for(role, use, column.heading) if role else []):
        return []
    fields = html.Div([_setting(setting, column, use) for setting in settings], className="tools")
    return [html.Tr([html.Td(), html.Td(fields, colSpan=4)], className="settings")]


def _question(question: Question, answer: str | None) -> Component:
    buttons = [
        button(
            label,
            "answer-table",
            "small",
            **attributes(data_answer=option, aria_pressed=str(option == answer).lower()),
            **_keys("answers", question.key),
        )
        for option, label in question.options.items()
    ]
    return html.Div([html.Span(question.text), *buttons], className="tools asked" + " open" * (answer is None))


def preview(name: str, found: Preview, purpose: Purpose, earlier: Sequence[str]) -> list[Any]:
    rows = f", {found.table.lines.size:,} rows" if found.table else ""
    with_others = f" Read together with {', '.join(earlier)}." if earlier else ""
    remembered = " Your earlier choices for these headings are applied." * found.remembered
    content: list[Any] = [
        html.P([html.Strong(shorten(name)), f"{rows}.{with_others}{remembered}"], className="finding")
    ]
    if found.question:
        content.append(_question(found.question, None))
    content.append(problem(found.problem.partition(COMMAND_ADVICE)[0]))
    if found.table and found.uses:
        can_add = purpose.key in ("historian", "schedule")
        head = html.Tr([html.Th(text) for text in ("Column", "Starts with", "Is", "Unit", *["Add"] * can_add)])
        body = [
            row
            for column, use in zip(found.table.columns, found.uses, strict=True)
            for row in (_row(column, use, purpose, can_add), *_settings_rows(column, use, purpose))
        ]
        content.append(
            html.Div(html.Table([html.Thead(head), html.Tbody(body)], className="table"), className="columns")
        )
    if dialogue := found.reading.dialogue if found.reading else found.table.dialogue if found.table else None:
        content += [
            _question(question, found.mapping.answers.get(key) or next(iter(question.options)))
            for key, question in dialogue.settled.items()
        ]
        content += [html.P(note.partition(COMMAND_ADVICE)[0], className="hint") for note in dialogue.notes]
    return content
