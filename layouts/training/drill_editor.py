"""The drill editor, on the instructor's page. assets/training/instructor-drills.js holds its draft."""

from typing import Any, NamedTuple

from dash import dcc, html
from dash.development.base_component import Component

from sedcore import preset, preset_names
from sedcore.language import N_, cache_by_language, gettext
from sedcore.training.authoring.choices import choices
from sedcore.training.drill import MOST_BYTES
from sedcore.training.faults import FAULTS

from ..shell.answers import problem
from ..shell.controls import Grid
from ..shell.parts import attributes, button, card, field, job_controls
from . import ids
from .parts import choice, mode_names


class Table(NamedTuple):
    """Each of the `columns` has a heading and a share of the width."""

    title: str
    columns: dict[str, tuple[str, int]]
    hint: str


_PLANTS_OWN = N_("the plant's")
# Each has a title and an example.
_START_FIELDS = {
    "duration": (N_("Length of the shift"), "12 h"),
    "initial": (N_("In the vessel"), "steady"),
    "feed_solids": (N_("Feed solids"), _PLANTS_OWN),
    "feed_flow": (N_("or feed flow"), _PLANTS_OWN),
    "feed_concentration": (N_("Feed density"), _PLANTS_OWN),
    "underflow": (N_("Underflow pump"), _PLANTS_OWN),
    "pump_setpoint": (N_("Pump loop's setpoint"), "57 %w/w"),
    "flocculant": (N_("Flocculant dose"), _PLANTS_OWN),
    "flocculant_setpoint": (N_("Flocculant loop's setpoint"), N_("a level")),
}
TABLES = {
    "faults": Table(
        N_("Hidden faults"),
        {
            "kind": (N_("Fault"), 4),
            "size": (N_("Size"), 1),
            "meaning": (N_("Size is in"), 3),
            "earliest": (N_("Earliest"), 1),
        }
        | {"latest": (N_("Latest"), 1), "ramp": (N_("Grows over"), 1), "lasts": (N_("Lasts"), 1)},
        N_("Each starts at a random moment between its earliest and latest, such as 30 min and 2 h."),
    ),
    "marks": Table(
        N_("Pass marks"),
        {"kind": (N_("The trainee must"), 4), "quantity": (N_("Quantity"), 2), "bounds": (N_("Bounds"), 3)}
        | {
            "share": (N_("Share of time"), 1),
            "since": (N_("From"), 1),
            "within": (N_("Within"), 1),
            "most": (N_("At most"), 1),
        }
        | {"points": (N_("Points"), 1)},
        N_(
            "Judged on true values. Bounds read “under 3.5 m”, “above 2 m” or “from 55 to 59 %w/w”. "
            "Share of time and From go with keeping in bounds. Within counts from the fault. "
            "At most is the mass that a limit allows."
        ),
    ),
    "reference": Table(
        N_("Reference response"),
        {"quantity": (N_("Once the console shows"), 3), "bounds": (N_("Reading"), 2), "wait": (N_("Wait"), 1)}
        | {"action": (N_("Then"), 4), "value": (N_("Value"), 2)},
        N_(
            "What a good operator would do, step by step. With no reading to wait for, a step follows the last at once."
        ),
    ),
    "alarms": Table(
        N_("Alarms"),
        {"quantity": (N_("Instrument"), 1), "bounds": (N_("Reading"), 1), "text": (N_("Alarm text"), 1)},
        N_("Click a cell to change it."),
    ),
}
_PIXELS_PER_SHARE = 58


@cache_by_language
def preset_plants() -> dict[str, str]:
    return {name: gettext(preset(name).name) for name in preset_names("plant")}


def _column(table: str, key: str, heading: str, share: int) -> dict[str, Any]:
    column = {"field": key, "headerName": gettext(heading), "flex": share, "minWidth": _PIXELS_PER_SHARE * share}
    if key == "meaning":
        size_units = {name: gettext(kind.size_unit) for name, kind in FAULTS.items()}
        return column | {"field": "kind", "colId": key, "refData": size_units, "editable": False, "cellClass": "told"}
    if words := choices()[table].get(key):
        values = ["", *words] if key == "quantity" else [*words]
        editor = {"cellEditor": "agSelectCellEditor", "cellEditorParams": {"values": values, "valueListMaxHeight": 280}}
        return column | editor | {"refData": words, "cellClass": "listed"}
    return column


def _table(name: str) -> Component:
    title, headings, hint = TABLES[name]
    table_ids = ids.TableIds(name)
    number = {
        "valueGetter": {"function": "params.node.rowIndex + 1"},
        "cellClass": "row-number",
        "headerName": gettext("Row"),
    }
    remove = {
        "colId": "remove",
        "valueGetter": {"function": "'×'"},
        "cellClass": "remove-row",
        "headerName": gettext("Remove"),
    }
    fixed = {"editable": False, "resizable": False}
    columns = [_column(name, key, *heading) for key, heading in headings.items()]
    grid = Grid(
        id=table_ids.grid,
        columnDefs=[number | fixed | {"width": 40}, *columns, remove | fixed | {"width": 60}],
        rowData=[],
        defaultColDef={"editable": True, "cellDataType": False, "sortable": False, "suppressMovable": True}
        | {"wrapHeaderText": True, "valueSetter": {"function": f"setDrillCell('{name}', params)"}},
        dashGridOptions={"domLayout": "autoHeight", "rowHeight": 28, "headerHeight": 32, "singleClickEdit": True}
        | {"stopEditingWhenCellsLoseFocus": True, "suppressNoRowsOverlay": True}
        | {"popupParent": {"function": "pageBody()"}},
        style={"height": None},
    )
    problems = problem(id=table_ids.problems)
    add = button(gettext("Add a row"), "add-drill-row", "small", id=table_ids.add, **attributes(data_rows=name))
    return card(gettext(title), grid, problems, tools=[add], hint=gettext(hint))


def _with_draft(label: str, command: str, name: str, kind: str = "") -> Component:
    return button(label, "send-drill", kind, id=name, **attributes(data_command=command))


def drill_editor() -> list[Any]:
    files = [
        choice(ids.DRILL_SOURCE, gettext("Start from")),
        button(gettext("Open"), "open-drill", id=ids.OPEN_DRILL),
        button(gettext("Delete"), "delete-drill", id=ids.DELETE_DRILL, hidden=True),
        html.Span(className="spacer"),
        button(gettext("Upload"), "upload-drill", **attributes(data_limit=MOST_BYTES)),
        _with_draft(gettext("Download"), "download", ids.DOWNLOAD_DRILL),
    ]
    verdict = [
        html.P(gettext("Opening a drill…"), id=ids.DRILL_STATUS, role="status"),
        job_controls(ids.TRIAL.name),
        html.Span(gettext("Unsaved"), id=ids.DRILL_UNSAVED, className="badge", hidden=True),
        _with_draft(gettext("Try it out"), "try", ids.TRY_DRILL),
        _with_draft(gettext("Save"), "save", ids.SAVE_DRILL, "primary"),
    ]
    names = [
        field(ids.drill_field("name"), gettext("Name, for instructors and the debrief")),
        field(ids.drill_field("title"), gettext("Title, which must not give the fault away")),
        field(ids.drill_field("briefing"), gettext("Briefing"), control=dcc.Textarea(id=ids.drill_field("briefing"))),
        field(
            ids.drill_field("debrief"),
            gettext("What the debrief should teach"),
            control=dcc.Textarea(id=ids.drill_field("debrief")),
        ),
    ]
    plant = [
        choice(ids.DRILL_PLANT, gettext("Plant"), preset_plants()),
        button(gettext("Use the open scenario"), "take-scenario"),
    ]
    start = [
        choice(ids.drill_field("pump_mode"), gettext("Pump loop at the start"), dict(reversed(mode_names().items()))),
        *(
            field(ids.drill_field(key), gettext(name), placeholder=gettext(hint))
            for key, (name, hint) in _START_FIELDS.items()
        ),
    ]
    form = [
        card(gettext("Words"), html.Div(names, className="halves")),
        card(
            gettext("Start state"),
            html.Div(plant, className="row"),
            html.Div(start, className="fields"),
            hint=gettext("The open scenario is the one on the Simulate page. Type each value with its unit."),
        ),
        *map(_table, TABLES),
    ]
    return [
        html.Div(files, className="card row"),
        html.Div(verdict, id=ids.DRILL_VERDICT, className="answer row"),
        html.Div(id=ids.TRIAL_RESULT),
        html.Div(form, id=ids.DRILL_FORM, className="stage", hidden=True),
        dcc.Download(id=ids.DRILL_FILE),
        *(dcc.Store(id=name) for name in (ids.DRILL_LINE.request, ids.DRILL_LINE.reply, ids.DRILL_SAVED)),
    ]
