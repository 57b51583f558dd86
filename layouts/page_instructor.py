"""The instructor's station, and the drill editor."""

from typing import Any

import dash_ag_grid as dag
from dash import dcc, html
from dash.development.base_component import Component

from sedcore import preset, preset_names
from sedcore.training.drafts import OWN_PLANT
from sedcore.training.drill import MARK_KEYS, MOST_BYTES
from sedcore.training.faults import FAULTS
from sedcore.training.instruments import INSTRUMENTS, QUANTITIES, SAMPLES

from .parts import KEPT, Page, card, field, job_controls, select, switch
from .training_parts import debrief

_START_FIELDS = {
    "duration": ("Length of the shift", "12 h"),
    "initial": ("In the vessel", "steady"),
    "feed_solids": ("Feed solids", "the plant's"),
    "feed_flow": ("or feed flow", "the plant's"),
    "feed_concentration": ("Feed density", "the plant's"),
    "underflow": ("Underflow pump", "the plant's"),
    "pump_setpoint": ("Pump loop's setpoint", "57 %w/w"),
    "flocculant": ("Flocculant dose", "none"),
    "flocculant_setpoint": ("Flocculant loop's setpoint", "a level"),
}
_SIZES = "; ".join(f"{key}, {kind.meaning}" for key, kind in FAULTS.items() if kind.meaning)
# Each table's title, its columns with their headings and shares of the width, and its help.
TABLES: dict[str, tuple[str, dict[str, tuple[str, int]], str]] = {
    "faults": (
        "Hidden faults",
        {"kind": ("Fault", 2), "size": ("Size", 1), "earliest": ("Earliest", 1), "latest": ("Latest", 1)}
        | {"ramp": ("Grows over", 1), "lasts": ("Lasts", 1)},
        f"Each starts at a random moment between its earliest and latest, such as 30 min and 2 h. Sizes: {_SIZES}.",
    ),
    "marks": (
        "Pass marks",
        {"kind": ("Kind", 1), "what": ("What", 4), "share": ("Share of time", 1), "since": ("From", 1)}
        | {"within": ("Within", 1), "most": ("At most", 1), "points": ("Points", 1)},
        "hold: a condition such as bed_level < 3.5 m stays true. respond: it comes true soon after the fault. sample, "
        "diagnose, manual: name a quantity, a fault or a faceplate. discharge: tonnes sent out while a condition "
        f"holds. overflow: tonnes over the weir. Quantities: {', '.join(QUANTITIES)}.",
    ),
    "reference": (
        "Reference response",
        {"when": ("When the console shows", 4), "wait": ("Wait", 1), "action": ("Action", 2), "value": ("Value", 2)},
        "The steps run in order. A condition names an instrument, or a result such as sample.bed_level. A mode is "
        f"auto or manual, a dosing pump A or B, a diagnosis a fault, and a sample one of {', '.join(SAMPLES)}.",
    ),
    "alarms": (
        "Alarms",
        {"when": ("When an instrument reads", 1), "text": ("Text", 1)},
        f"Instruments: {', '.join(INSTRUMENTS)}.",
    ),
}
_ACTIONS = ["feed", "feed_mode", "pump", "pump_mode", "pump_setpoint", "flocculant", "flocculant_mode"]
_ACTIONS += ["flocculant_setpoint", "dosing_pump", "sample", "diagnose"]
_LISTS = {("faults", "kind"): list(FAULTS), ("marks", "kind"): list(MARK_KEYS), ("reference", "action"): _ACTIONS}


def _button(label: str, name: str, kind: str = "") -> Component:
    return html.Button(label, id=name, className=f"button {kind}")


def _choose(name: str, title: str, labels: Any = None, **settings: Any) -> Component:
    return field(name, title, control=select(labels, id=name, **settings), kind="broad")


def _confirmed(label: str, name: str, question: str) -> Component:
    return dcc.ConfirmDialogProvider(html.Button(label, className="button"), id=name, message=question)


def _station() -> list[Any]:
    starting = [
        field("class-name", "Class name, which trainees see", placeholder="Tuesday, B shift", **KEPT),
        _choose("class-drill", "Drill"),
        _button("Start a class", "class-start", "primary"),
        html.Span(className="spacer"),
        _choose("class-chosen", "Your classes", placeholder="None yet"),
    ]
    tools = [_button("Freeze", "class-freeze"), _button("Close the class", "class-close")]
    tools += [_button("Export records", "class-export"), dcc.Download(id="class-download")]
    tools.append(_confirmed("Delete", "class-delete", "Delete this class and all its records?"))
    injecting = [
        _choose("inject-kind", "Fault", {key: kind.title for key, kind in FAULTS.items()}, value="feed-change"),
        field("inject-size", html.Span(id="inject-meaning"), kind="broad", **KEPT),
        field("inject-lasts", "Lasts, such as 2 h", placeholder="to the end", **KEPT),
        _choose("inject-target", "For"),
        _button("Inject now", "class-inject"),
    ]
    running = [
        html.Div([html.Div(id="class-answer", className="spacer"), *tools], className="answer row"),
        card(
            "Trainees", html.Div(id="class-table"), hint="True values and hidden faults: keep this off the projector."
        ),
        card("Inject a fault", html.Div(injecting, className="row"), html.P(id="inject-done", role="status")),
        card("Debrief", _choose("class-debriefed", "Finished attempt", placeholder="Choose one")),
        html.Div(debrief("instructor"), id="instructor-debrief", className="stage", hidden=True),
    ]
    return [
        html.Div(starting, className="card row"),
        html.P(id="class-message", className="message", role="alert"),
        html.P("Start a class, then give its join code to your trainees.", id="class-none", className="answer"),
        html.Div(running, id="class-running", className="stage", hidden=True),
        *(dcc.Store(id=f"class-{name}") for name in ("request", "reply", "changed")),
        dcc.Store(id="class-kept", storage_type="session"),
    ]


def _table(name: str) -> Component:
    title, headings, hint = TABLES[name]
    number = {"valueGetter": {"function": "params.node.rowIndex + 1"}, "cellClass": "row-number", "headerName": ""}
    fixed = {"editable": False, "width": 34, "resizable": False}
    columns: list[dict[str, Any]] = [number | fixed]
    for key, (heading, share) in headings.items():
        columns.append({"field": key, "headerName": heading, "flex": share})
        if (name, key) in _LISTS:
            columns[-1] |= {"cellEditor": "agSelectCellEditor", "cellEditorParams": {"values": _LISTS[name, key]}}
    remove = {"colId": "remove", "valueGetter": {"function": "'×'"}, "cellClass": "remove-row", "headerName": ""}
    grid = dag.AgGrid(
        id=f"drill-{name}",
        columnDefs=[*columns, remove | fixed],
        rowData=[],
        defaultColDef={"editable": True, "cellDataType": False, "sortable": False, "suppressMovable": True},
        dashGridOptions={"domLayout": "autoHeight", "rowHeight": 26, "headerHeight": 26, "singleClickEdit": True}
        | {"stopEditingWhenCellsLoseFocus": True, "suppressNoRowsOverlay": True},
        style={"height": None},
    )
    problems = html.P(id=f"drill-{name}-problems", className="message", role="alert")
    return card(title, grid, problems, tools=[_button("Add a row", f"drill-{name}-add", "small")], hint=hint)


def _editor() -> list[Any]:
    upload = dcc.Upload(html.Button("Upload", className="button"), id="drill-upload", max_size=50 * MOST_BYTES)
    tools = [
        _choose("drill-source", "Start from"),
        _button("Open", "drill-open"),
        _confirmed("Delete", "drill-delete", "Delete this drill of yours? Its classes keep their records."),
        html.Span(className="spacer"),
        upload,
        _button("Download", "drill-download"),
        _button("Try it out", "drill-try"),
        _button("Save", "drill-save", "primary"),
    ]
    plants = {name: preset(name).name for name in preset_names("plant")} | {OWN_PLANT: "The uploaded scenario"}
    words = [
        field("drill-name", "Name, for instructors and the debrief", debounce=True),
        field("drill-title", "Title, which must not give the fault away", debounce=True),
        field("drill-briefing", "Briefing", control=dcc.Textarea(id="drill-briefing")),
        field("drill-debrief", "What the debrief should teach", control=dcc.Textarea(id="drill-debrief")),
    ]
    start = [
        _choose("drill-plant", "Plant", plants),
        _choose("drill-pump_mode", "Pump loop at the start", {"manual": "Manual", "auto": "Auto"}),
        *(field(f"drill-{key}", name, placeholder=hint, debounce=True) for key, (name, hint) in _START_FIELDS.items()),
    ]
    return [
        html.Div(tools, className="card row"),
        html.Div([html.P(id="drill-status", role="status"), job_controls("drill-trial")], className="answer row"),
        html.Div(id="drill-trial"),
        card("Words", html.Div(words, className="halves")),
        card(
            "Start state",
            html.Div(start, className="fields"),
            hint="Type each value with its unit. Upload a scenario file to train on your own plant.",
        ),
        *map(_table, TABLES),
        dcc.Download(id="drill-file"),
        dcc.Store(id="drill-draft", storage_type="session"),
        *(dcc.Store(id=f"drill-{name}") for name in ("opened", "saved")),
    ]


def _content() -> list[Any]:
    return [
        switch("instructor-tab", {"station": "Classes", "editor": "Drill editor"}, "Instructor", "tabs", **KEPT),
        html.Div(_station(), id="instructor-station", className="stage"),
        html.Div(_editor(), id="instructor-editor", className="stage", hidden=True),
    ]


PAGE = Page("instructor", "Instructor", 80, _content)
