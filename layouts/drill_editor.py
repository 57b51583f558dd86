"""The drill editor, on the instructor's page. assets/instructor-drills.js changes its rows and marks its cells."""

from functools import cache
from typing import Any, NamedTuple

import dash_ag_grid as dag
from dash import dcc, html
from dash.development.base_component import Component

from sedcore import preset, preset_names
from sedcore.training.drill import MOST_BYTES
from sedcore.training.faults import FAULTS
from sedcore.training.plain_rows import CHOICES

from .answers import problem
from .parts import attributes, button, card, field, job_controls
from .training_parts import callback_button, choice, confirmed_button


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
        | {"wrapHeaderText": True},
        dashGridOptions={"domLayout": "autoHeight", "rowHeight": 28, "headerHeight": 32, "singleClickEdit": True}
        | {"stopEditingWhenCellsLoseFocus": True, "suppressNoRowsOverlay": True}
        | {"popupParent": {"function": "pageBody()"}},
        style={"height": None},
    )
    problems = problem(id=f"drill-{name}-problems")
    return card(title, grid, problems, tools=[callback_button("Add a row", f"drill-{name}-add", "small")], hint=hint)


def drill_editor() -> list[Any]:
    files = [
        choice("drill-source", "Start from"),
        callback_button("Open", "drill-open"),
        confirmed_button("Delete", "drill-delete", "Delete this drill of yours? Its classes keep their records."),
        html.Span(className="spacer"),
        button("Upload", "upload-drill", **attributes(data_limit=MOST_BYTES)),
        callback_button("Download", "drill-download"),
    ]
    verdict = [html.P(id="drill-status", role="status"), job_controls("drill-trial")]
    verdict += [callback_button("Try it out", "drill-try"), callback_button("Save", "drill-save", "primary")]
    names = [
        field("drill-name", "Name, for instructors and the debrief", debounce=True),
        field("drill-title", "Title, which must not give the fault away", debounce=True),
        field("drill-briefing", "Briefing", control=dcc.Textarea(id="drill-briefing")),
        field("drill-debrief", "What the debrief should teach", control=dcc.Textarea(id="drill-debrief")),
    ]
    plant = [choice("drill-plant", "Plant", preset_plants()), callback_button("Use the open scenario", "drill-take")]
    start = [
        choice("drill-pump_mode", "Pump loop at the start", {"manual": "Manual", "auto": "Auto"}),
        *(field(f"drill-{key}", name, placeholder=hint, debounce=True) for key, (name, hint) in _START_FIELDS.items()),
    ]
    return [
        html.Div(files, className="card row"),
        html.Div(verdict, id="drill-verdict", className="answer row"),
        html.Div(id="drill-trial"),
        card("Words", html.Div(names, className="halves")),
        card(
            "Start state",
            html.Div(plant, className="row"),
            html.Div(start, className="fields"),
            hint="The open scenario is the one on the Simulate page. Type each value with its unit.",
        ),
        *map(_table, TABLES),
        dcc.Download(id="drill-file"),
        dcc.Store(id="drill-draft", storage_type="session"),
        *(dcc.Store(id=f"drill-{name}") for name in ("opened", "saved", "marked", "upload")),
    ]
