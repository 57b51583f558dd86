"""The drill editor, on the instructor's page. assets/training/instructor-drills.js holds its draft."""

from functools import cache
from typing import Any, NamedTuple

import dash_ag_grid as dag
from dash import dcc, html
from dash.development.base_component import Component

from sedcore import preset, preset_names
from sedcore.training.authoring.plain_rows import CHOICES
from sedcore.training.drill import MOST_BYTES
from sedcore.training.faults import FAULTS

from ..shell.answers import problem
from ..shell.parts import attributes, button, card, field, job_controls
from .parts import choice


class Table(NamedTuple):
    """Each of the `columns` has a heading and a share of the width."""

    title: str
    columns: dict[str, tuple[str, int]]
    hint: str


_START_FIELDS = {
    "duration": ("Length of the shift", "12 h"),
    "initial": ("In the vessel", "steady"),
    "feed_solids": ("Feed solids", "the plant's"),
    "feed_flow": ("or feed flow", "the plant's"),
    "feed_concentration": ("Feed density", "the plant's"),
    "underflow": ("Underflow pump", "the plant's"),
    "pump_setpoint": ("Pump loop's setpoint", "57 %w/w"),
    "flocculant": ("Flocculant dose", "the plant's"),
    "flocculant_setpoint": ("Flocculant loop's setpoint", "a level"),
}
TABLES = {
    "faults": Table(
        "Hidden faults",
        {"kind": ("Fault", 4), "size": ("Size", 1), "meaning": ("Size is in", 3), "earliest": ("Earliest", 1)}
        | {"latest": ("Latest", 1), "ramp": ("Grows over", 1), "lasts": ("Lasts", 1)},
        "Each starts at a random moment between its earliest and latest, such as 30 min and 2 h.",
    ),
    "marks": Table(
        "Pass marks",
        {"kind": ("The trainee must", 4), "quantity": ("Quantity", 2), "bounds": ("Bounds", 3)}
        | {"share": ("Share of time", 1), "since": ("From", 1), "within": ("Within", 1), "most": ("At most", 1)}
        | {"points": ("Points", 1)},
        "Judged on true values. Bounds read “under 3.5 m”, “above 2 m” or “from 55 to 59 %w/w”. Share of time and From "
        "go with keeping in bounds. Within counts from the fault. At most is the mass that a limit allows.",
    ),
    "reference": Table(
        "Reference response",
        {"quantity": ("Once the console shows", 3), "bounds": ("Reading", 2), "wait": ("Wait", 1)}
        | {"action": ("Then", 4), "value": ("Value", 2)},
        "What a good operator would do, step by step. With no reading to wait for, a step follows the last at once.",
    ),
    "alarms": Table(
        "Alarms",
        {"quantity": ("Instrument", 1), "bounds": ("Reading", 1), "text": ("Alarm text", 1)},
        "Click a cell to change it.",
    ),
}
_MEANINGS = {key: kind.meaning for key, kind in FAULTS.items()}
_PIXELS_PER_SHARE = 58


@cache
def preset_plants() -> dict[str, str]:
    return {name: preset(name).name for name in preset_names("plant")}


def _column(table: str, key: str, heading: str, share: int) -> dict[str, Any]:
    column = {"field": key, "headerName": heading, "flex": share, "minWidth": _PIXELS_PER_SHARE * share}
    if key == "meaning":
        return column | {"field": "kind", "colId": key, "refData": _MEANINGS, "editable": False, "cellClass": "told"}
    if words := CHOICES[table].get(key):
        values = ["", *words] if key == "quantity" else [*words]
        editor = {"cellEditor": "agSelectCellEditor", "cellEditorParams": {"values": values, "valueListMaxHeight": 280}}
        return column | editor | {"refData": words, "cellClass": "listed"}
    return column


def _table(name: str) -> Component:
    title, headings, hint = TABLES[name]
    number = {"valueGetter": {"function": "params.node.rowIndex + 1"}, "cellClass": "row-number", "headerName": "Row"}
    remove = {"colId": "remove", "valueGetter": {"function": "'×'"}, "cellClass": "remove-row", "headerName": "Remove"}
    fixed = {"editable": False, "resizable": False}
    columns = [_column(name, key, *heading) for key, heading in headings.items()]
    grid = dag.AgGrid(
        id=f"drill-{name}",
        columnDefs=[number | fixed | {"width": 40}, *columns, remove | fixed | {"width": 60}],
        rowData=[],
        defaultColDef={"editable": True, "cellDataType": False, "sortable": False, "suppressMovable": True}
        | {"wrapHeaderText": True, "valueSetter": {"function": f"setDrillCell('{name}', params)"}},
        dashGridOptions={"domLayout": "autoHeight", "rowHeight": 28, "headerHeight": 32, "singleClickEdit": True}
        | {"stopEditingWhenCellsLoseFocus": True, "suppressNoRowsOverlay": True}
        | {"popupParent": {"function": "pageBody()"}},
        style={"height": None},
    )
    problems = problem(id=f"drill-{name}-problems")
    add = button("Add a row", "add-drill-row", "small", id=f"drill-{name}-add", **attributes(data_rows=name))
    return card(title, grid, problems, tools=[add], hint=hint)


def _with_draft(label: str, command: str, kind: str = "") -> Component:
    return button(label, "send-drill", kind, id=f"drill-{command}", **attributes(data_command=command))


def drill_editor() -> list[Any]:
    files = [
        choice("drill-source", "Start from"),
        button("Open", "open-drill", id="drill-open"),
        button("Delete", "delete-drill", id="drill-delete", hidden=True),
        html.Span(className="spacer"),
        button("Upload", "upload-drill", **attributes(data_limit=MOST_BYTES)),
        _with_draft("Download", "download"),
    ]
    verdict = [
        html.P("Opening a drill…", id="drill-status", role="status"),
        job_controls("drill-trial"),
        html.Span("Unsaved", id="drill-unsaved", className="badge", hidden=True),
        _with_draft("Try it out", "try"),
        _with_draft("Save", "save", "primary"),
    ]
    names = [
        field("drill-name", "Name, for instructors and the debrief"),
        field("drill-title", "Title, which must not give the fault away"),
        field("drill-briefing", "Briefing", control=dcc.Textarea(id="drill-briefing")),
        field("drill-debrief", "What the debrief should teach", control=dcc.Textarea(id="drill-debrief")),
    ]
    plant = [choice("drill-plant", "Plant", preset_plants()), button("Use the open scenario", "take-scenario")]
    start = [
        choice("drill-pump_mode", "Pump loop at the start", {"manual": "Manual", "auto": "Auto"}),
        *(field(f"drill-{key}", name, placeholder=hint) for key, (name, hint) in _START_FIELDS.items()),
    ]
    form = [
        card("Words", html.Div(names, className="halves")),
        card(
            "Start state",
            html.Div(plant, className="row"),
            html.Div(start, className="fields"),
            hint="The open scenario is the one on the Simulate page. Type each value with its unit.",
        ),
        *map(_table, TABLES),
    ]
    return [
        html.Div(files, className="card row"),
        html.Div(verdict, id="drill-verdict", className="answer row"),
        html.Div(id="drill-trial"),
        html.Div(form, id="drill-form", className="stage", hidden=True),
        dcc.Download(id="drill-file"),
        *(dcc.Store(id=f"drill-{name}") for name in ("request", "reply", "saved")),
    ]
