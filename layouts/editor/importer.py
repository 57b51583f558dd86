"""Choosing a table, and the preview in which its columns and units are corrected. See assets/editor/importer.js."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.files.tables import MOST_BYTES, Purpose, Question, Use
from sedcore.files.tables.layout.table import Column
from sedcore.files.tables.roles.raw_signals import DATUM, Setting, datum_of, settings_for
from sedcore.files.tables.wording import unit_label
from sedcore.language import gettext, paragraph, pgettext, translated
from sedcore.model.columns.quantities import DILUTION_RATIO, SPEEDS
from sedcore.model.columns.role import Role
from sedcore.model.display import pretty_unit
from sedcore.model.errors import shorten
from sedcore.service.tasks.previews import Preview

from ..shell.answers import problem
from ..shell.controls import TextBox
from ..shell.parts import attributes, button, select
from . import ids

_CELLS_SHOWN = 3


def importer(name: str, examples: Mapping[str, str] | None = None, several: bool = False) -> Component:
    """Its store `ready` lists the files that are read, each with its mapping. The `examples` have translated labels."""
    parts = ids.ImporterIds(name)
    tools = [button(gettext("Choose a file"), "choose-table", title=gettext("CSV, TSV or xlsx"))]
    if several:
        tools.append(button(gettext("Add another file"), "add-table", id=parts.add, hidden=True))
    paste = html.Textarea(
        placeholder=gettext("or paste cells here"), rows=1, **attributes(aria_label=gettext("Paste cells here"))
    )
    samples = [
        button(label, "example-table", "small", **attributes(data_example=file))
        for file, label in (examples or {}).items()
    ]
    content = [
        html.Div([*tools, paste, *samples], className="tools"),
        html.P(id=parts.upload_status, className="message", role="status"),
        html.Div(id=parts.preview),
        dcc.Store(id=parts.choices),
        dcc.Store(id=parts.ready),
        dcc.Interval(id=parts.reading, interval=100, max_intervals=0),
    ]
    return html.Div(content, className="importer", **attributes(data_importer=name, data_limit=MOST_BYTES))


def import_dialog() -> Component:
    title = gettext("Import a table")
    head = html.Div(
        [html.H2(title, id=ids.IMPORT_TITLE), button(gettext("Close"), "close-dialog")], className="card-head"
    )
    foot = [
        html.Button(
            gettext("Replace the table"),
            id=ids.IMPORT_APPLY,
            className="button primary",
            disabled=True,
            **attributes(data_waits="yes"),
        ),
        html.Span(id=ids.IMPORT_HINT, className="hint"),
    ]
    content = [
        head,
        importer(ids.DIALOG_IMPORTER.name),
        problem(id=ids.IMPORT_PROBLEM),
        html.Div(foot, className="tools"),
        dcc.Store(id=ids.IMPORT_ACTION),
    ]
    return html.Dialog(content, id=ids.IMPORT_DIALOG, **attributes(aria_label=title))


def _keys(*keys: str) -> Any:
    return attributes(data_keys=json.dumps(keys))


def _select(options: Mapping[str, str], value: str, label: str, *keys: str) -> Component:
    return select(options, value=value, **attributes(aria_label=label), **_keys(*keys))


def _row(column: Column, use: Use, purpose: Purpose, can_add: bool) -> Component:
    roles = {"": gettext("Not used")} | {role.key: gettext(role.label) for role in purpose.offered}
    place = ("columns", column.heading)
    role = purpose.role(use.role or "")
    unit = use.unit or ""
    cells: list[Any] = [
        html.Td(column.heading, title=column.heading),
        html.Td(" · ".join(map(shorten, column.sample(_CELLS_SHOWN))), className="sample"),
        html.Td(_select(roles, use.role or "", gettext("{heading} is", heading=column.heading), *place, "role")),
    ]
    menu = add = None
    if role and role.quantity.offered != ("",):
        units = {each: pretty_unit(unit_label(each)) for each in role.quantity.offered}
        units |= {each: _raw_label(each, role) for each in role.quantity.raw}
        known = unit in units or (bool(unit) and unit != "%" and role.quantity.takes(unit))
        units = units | {unit: units.get(unit, pretty_unit(unit))} if known else {"": gettext("Choose…")} | units
        menu = _select(
            units, unit if known else "", gettext("Unit of {heading}", heading=column.heading), *place, "unit"
        )
    if role and role.key != "time":
        box = TextBox(value=use.add, placeholder="0")
        label = html.Span(gettext("Add to {heading}", heading=column.heading), className="unseen")
        add = html.Label([label, box], className="inline-field", **_keys(*place, "add"))
    return html.Tr([*cells, html.Td(menu), *[html.Td(add)] * can_add], className="" if role else "unused")


def _raw_label(unit: str, role: Role) -> str:
    if unit == DILUTION_RATIO:
        return gettext("kg water/kg solids")
    if role.quantity.raw == SPEEDS:
        return gettext("{unit} of pump speed", unit=unit)
    return gettext("{unit} of span", unit=unit)


def _setting(setting: Setting, column: Column, use: Use) -> Component:
    value = datum_of(use, column.heading) if setting is DATUM else getattr(use, setting.key) or ""
    place = ("columns", column.heading, setting.key)
    kind = "inline-field" + " needed" * bool(setting.needed and not value)
    title = gettext(setting.label)
    if setting.choices:
        choices = translated(setting.choices)
        blank = {"": gettext("Choose…") if setting.needed else gettext("Judge from the vessel")}
        options = choices if setting.needed and value else blank | choices
        menu = _select(options, value, f"{title}: {column.heading}", *place)
        return html.Label([html.Span(title), menu], className=kind)
    box = TextBox(
        value=value, placeholder=gettext("such as {example}", example=gettext(setting.example)), maxLength=400
    )
    label = html.Span([title, html.Span(f": {column.heading}", className="unseen")])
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


def _summary(name: str, found: Preview, earlier: Sequence[str]) -> Component:
    # The name goes in afterwards, so that it can be bold wherever the sentence puts it.
    opening = "{name}."
    if found.table:
        opening = gettext("{name}, {count} rows.", name="{name}", count=f"{found.table.lines.size:,}")
    before, _, after = opening.partition("{name}")
    sentences = [after]
    if earlier:
        sentences.append(gettext("Read together with {files}.", files=", ".join(earlier)))
    if found.remembered:
        sentences.append(gettext("Your earlier choices for these headings are applied."))
    return html.P([before, html.Strong(shorten(name)), paragraph(*sentences)], className="finding")


def preview(name: str, found: Preview, purpose: Purpose, earlier: Sequence[str]) -> list[Any]:
    content: list[Any] = [_summary(name, found, earlier)]
    if found.question:
        content.append(_question(found.question, None))
    content.append(problem(found.problem))
    if found.table and found.uses:
        can_add = purpose.key in ("historian", "schedule")
        headings = [
            gettext("Column"),
            gettext("Starts with"),
            pgettext("heading over the roles of columns", "Is"),
            gettext("Unit"),
        ]
        if can_add:
            headings.append(pgettext("heading over what is added to a column's values", "Add"))
        head = html.Tr([html.Th(text) for text in headings])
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
        content += [html.P(dialogue.on_page.get(note, note), className="hint") for note in dialogue.notes]
    return content
