"""The scenario editor, which stands beside every page."""

import json
import math
from dataclasses import asdict
from typing import Any

import plotly.graph_objects as go
from dash import dcc, html
from dash.development.base_component import Component

from sedcore.editing.actions import MOST_UPLOAD_BYTES
from sedcore.editing.fields import Choice, Column, Group, Item, Table, Text
from sedcore.editing.form import TABS
from sedcore.editing.review import Mark
from sedcore.language import gettext, translated
from sedcore.model.display import pretty_unit
from sedcore.presets import GROUPS, preset, preset_names

from ..shell.controls import Grid
from ..shell.ids import SCENARIO
from ..shell.parts import KEPT, attributes, button, graph, job_controls, select, switch, text_box
from . import ids
from .importer import import_dialog
from .library import dialogs

_ROW_HEIGHT = 26
_HEADER_HEIGHT = 50
_MOST_ROWS_IN_VIEW = 7
_CELL_PADDING = 16
_DIGIT_WIDTH = 7.4
_HEADING_LETTER_WIDTH = 5.7
_USUAL_LENGTHS = {"when": 30, "unit": 4, "service": 6}
_MOST_MARKS_LISTED = 3


def editor_panel() -> Component:
    name = text_box(ids.SCENARIO_NAME, placeholder=gettext("Untitled"))
    tools = [
        button(gettext("Gallery"), "gallery", id=ids.OPEN_GALLERY),
        button(gettext("Library"), "library"),
        button(gettext("Upload"), "upload", **attributes(data_limit=MOST_UPLOAD_BYTES)),
        button(gettext("Download"), "download"),
        button(gettext("Undo"), "undo", title="Ctrl+Z"),
        button(gettext("Redo"), "redo", title="Ctrl+Y"),
    ]
    title = [
        html.Label(
            [html.Span(gettext("Scenario name"), className="unseen"), name],
            className="name",
            **attributes(data_path="name"),
        ),
        html.Span(id=ids.SAVED_STATE, className="hint", role="status"),
        button(gettext("Save"), "save", title=gettext("Save in the library (Ctrl+S)")),
    ]
    head = [
        html.Div(title, className="name-row"),
        html.Div(tools, className="tools"),
        html.Div(id=ids.UNIT_CHOICE),
        switch(
            ids.TAB,
            translated(TABS),
            gettext("Part of the scenario"),
            "tabs",
            **KEPT,
        ),
    ]
    body = [
        html.Div(id=ids.FORM),
        html.Div(id=ids.PICTURE, className="picture", role="group", hidden=True),  # assets/editor/picture.js fills it
        html.Div(id=ids.PREVIEW_BOX),
        html.P(id=ids.PREVIEW_CAPTION, className="hint"),
        html.Div(id=ids.DOSE_FORM),
        html.Div(id=ids.DOSE_PREVIEW_BOX),
        html.Div(id=ids.PLANT_FORM),
        _prose(ids.SCENARIO_DESCRIPTION, "description", gettext("Description"), 4000),
        _prose(ids.SCENARIO_SOURCE, "source", gettext("Source of the values"), 1000),
        html.Div(id=ids.SOLVER_FORM),
    ]
    jumps = [button(gettext("Answer ↑"), "show-answer", "jump"), button(gettext("Inputs ↓"), "show-editor", "jump")]
    foot = [
        html.Div(id=ids.SET_ASIDE, role="status"),
        html.Div(id=ids.NOTES, role="status"),
        html.Div(id=ids.MESSAGE, className="message", role="alert"),
        html.Div(id=ids.PROBLEMS, role="alert"),
        html.Div(
            [
                button(gettext("Run"), "run", "primary", id=ids.RUN_BUTTON, title=gettext("Ctrl+Enter")),
                job_controls(ids.RUN.name),
                button(gettext("Set up your plant"), "set-up", "quiet"),
                *jumps,
            ],
            className="run-bar",
        ),
    ]
    stores = [dcc.Store(id=name) for name in (ids.EDITS.request, ids.EDITS.reply, SCENARIO, ids.DOWNLOAD_REQUEST)]
    parts = [
        html.Div(part, className=f"editor-{place}") for place, part in (("head", head), ("body", body), ("foot", foot))
    ]
    return html.Aside(
        [*parts, _gallery(), *dialogs(), import_dialog(), dcc.Download(id=ids.SCENARIO_FILE), *stores],
        className="editor",
    )


def material_graphs(flux: go.Figure, dose: go.Figure) -> dict[str, dict[str, Component]]:
    """The content of the two boxes on the Material tab."""
    return {
        ids.PREVIEW_BOX: {"children": graph(ids.PREVIEW, 220, tools=False, figure=flux)},
        ids.DOSE_PREVIEW_BOX: {"children": graph(ids.DOSE_PREVIEW, 150, tools=False, figure=dose)},
    }


def _prose(name: str, key: str, title: str, longest: int) -> Component:
    """assets/editor/form.js fills it."""
    box = html.Textarea(id=name, placeholder=title, maxLength=longest, **attributes(aria_label=title))
    return html.Div(box, className="prose", **attributes(data_path=key))


def _gallery() -> Component:
    head = html.Div([html.H2(gettext("Gallery")), button(gettext("Close"), "close-dialog")], className="card-head")
    return html.Dialog(
        [head, html.Div(id=ids.PRESETS)], id=ids.GALLERY, **attributes(aria_label=gettext("Gallery of scenarios"))
    )


def presets() -> list[Component]:
    """Sent when the gallery is opened: every component on the page slows each update of it."""
    content: list[Component] = []
    for group, title in GROUPS.items():
        entries = [
            html.Button(
                [html.Strong(gettext(preset(name).name)), html.Span(gettext(preset(name).description))],
                className="preset",
                **attributes(data_action="preset", data_name=name),
            )
            for name in preset_names(group)
        ]
        content += [html.H3(gettext(title)), html.Div(entries, className="presets")]
    return content


def group(described: Group) -> Component:
    fields = html.Div([_item(item) for item in described.items], className="fields")
    if not described.folded:
        return fields
    # Its first field names it, since its title can change.
    name = next(item.path for item in described.items if not isinstance(item, str))
    return html.Details([html.Summary(described.title), fields], open=None, **attributes(data_fold=name))


def problem_list(marks: list[Mark]) -> list[Component]:
    listed: list[Component] = [
        html.Button(
            [html.Strong(f"{mark.where}: "), mark.message],
            className="problem",
            **attributes(data_action="show-problem", data_tab=mark.tab, data_place=mark.path),
        )
        for mark in marks[:_MOST_MARKS_LISTED]
    ]
    more = len(marks) - len(listed)
    return [*listed, html.P(gettext("and {count} more", count=more), className="hint")] if more else listed


def _item(item: Item) -> Component:
    if isinstance(item, Text):
        return _text(item)
    if isinstance(item, Choice):
        return _choice(item)
    return _table(item) if isinstance(item, Table) else html.P(item, className="hint wide")


def _text(item: Text) -> Component:
    entry = dcc.Input(id=ids.field(item.path), value=item.text, placeholder=item.blank, autoComplete="off")
    box = html.Div([entry, html.Span(pretty_unit(item.unit), className="unit")], className="entry")
    label = html.Span(item.label, className="field-name", title=item.label)
    return html.Label([label, box], className="field", **attributes(data_path=item.path, data_unit=item.unit))


def _choice(item: Choice) -> Component:
    label = html.Span(item.label, className="field-name")
    return html.Label(
        [label, select(item.options, id=ids.choice(item.path), value=item.value)],
        className="field",
        **attributes(data_choice=item.path),
    )


def _width(column: Column, rows: list[dict[str, str]]) -> int:
    """Room for the longest value, since a number that is cut off reads as another, and for each word of the heading."""
    usual = _USUAL_LENGTHS.get(column.key, len("0.00012345") if column.unit == "m/s" else 7)
    longest = max([usual, *(len(row.get(column.key, "")) for row in rows)])
    longest_word = max(map(len, column.label.split()), default=0)
    return _CELL_PADDING + math.ceil(max(_DIGIT_WIDTH * min(longest, 30), _HEADING_LETTER_WIDTH * longest_word))


def _table(item: Table) -> Component:
    number = {"valueGetter": {"function": "params.node.rowIndex + 1"}, "headerName": "#", "colId": "#"}
    fixed = {"width": 30, "minWidth": 30, "flex": 0, "editable": False, "pinned": "left", "cellClass": "row-number"}
    columns: list[dict[str, Any]] = [number | fixed | {"suppressNavigable": True}]
    for column in item.columns:
        heading = f"{column.label}\n{pretty_unit(column.unit)}"
        width = _width(column, item.rows)
        columns.append({"field": column.key, "headerName": heading, "minWidth": width, "context": column.unit})
    # assets/editor/form.js sets --rows when it adds or deletes one.
    rows_in_view = f"clamp(1, var(--rows, {len(item.rows)}), {_MOST_ROWS_IN_VIEW})"
    grid = Grid(
        id=ids.table(item.path),
        columnDefs=columns,
        rowData=item.rows,
        defaultColDef={
            "editable": item.editable and {"function": "isCurrent()"},
            "cellDataType": False,  # a number cell would read "2,5" as 25
            "sortable": False,
            "suppressMovable": True,
            "flex": 1,
            "wrapHeaderText": True,
            "valueSetter": {"function": "setCell(params)"},
            "cellClassRules": {"cell-problem": "cellProblem(params)"},
            "tooltipValueGetter": {"function": "cellProblem(params)"},
        },
        dashGridOptions={
            # Dash's own handler sets all the rows anew soon after an edit, which ends the edit of the next cell.
            "onCellValueChanged": None,
            "context": {"path": item.path},
            "rowHeight": _ROW_HEIGHT,
            "headerHeight": _HEADER_HEIGHT,
            "stopEditingWhenCellsLoseFocus": True,
            "enterNavigatesVerticallyAfterEdit": True,
            "suppressColumnVirtualisation": True,
            "suppressNoRowsOverlay": True,
            "animateRows": False,
            "tooltipShowDelay": 200,
        },
        style={"height": f"calc({_HEADER_HEIGHT + 20}px + {_ROW_HEIGHT}px * {rows_in_view})"},
    )
    tools = (
        [button(gettext("Add row"), "add-row", "small"), button(gettext("Delete row"), "delete-row", "small")]
        if item.editable
        else []
    )
    tools += [button(gettext("Import"), "import-table", "small")] * (
        item.path in ("operation.schedule", "vessel.profile")
    )
    head = html.Div([html.Span(item.label, className="field-name"), *tools], className="table-head")
    described = attributes(data_table=item.path, data_columns=json.dumps([asdict(column) for column in item.columns]))
    return html.Div([head, grid], className="wide grid", **described)
