"""One-click upsets, and continuing from the cursor. what-if.js asks, and opens the answer in the editor."""

import json
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State
from dash.exceptions import PreventUpdate

from sedcore import InputError, Scenario
from sedcore.editing.draft import draft_of, with_unit
from sedcore.language import gettext
from sedcore.model.display import Display
from sedcore.model.quantities.units import LENGTH
from sedcore.model.quantities.values import Measure
from sedcore.service.jobs.queue import JobQueue

from .. import layouts
from ..shell.browser import owner
from ..shell.jobs import register_job

ROLE = layouts.simulate.results.PAGE.role

ids = layouts.simulate.ids


def _payload(request: dict[str, Any]) -> bytes:
    options = {"name": request["name"], "units": request["units"]}
    # The draft, not the scenario that was run: the user may have edited it since.
    scenario = Scenario.from_dict(request["draft"])
    if request["from"] == "cursor":
        options["time"] = request["cursor"]["time"]
    if request["from"] == "bed":
        typed = with_unit(request["bed"], Display.of(scenario, request["units"]).units["length"])
        try:
            options["bed_level"] = float(Measure.parse(typed or "", LENGTH))
        except ValueError as error:
            raise InputError.at((), gettext("Bed level: {problem}", problem=error)) from None
    return json.dumps({"scenario": scenario.to_dict(), **options}).encode()


def register(app: Dash, queue: JobQueue) -> None:
    register_job(app, queue, ids.WHAT_IF_JOB.name, "what-if", _payload)

    @app.callback(Output(ids.WHAT_IF_DRAFT, "data"), Input(ids.WHAT_IF_JOB.done, "data"), prevent_initial_call=True)
    def fetch(done: dict[str, Any] | None) -> dict[str, Any]:
        if not done or not (content := queue.result(owner(), done["id"])):
            raise PreventUpdate
        return {"tag": done["tag"], "draft": draft_of(Scenario.from_dict(json.loads(content)))}

    app.clientside_callback(
        ClientsideFunction("whatIf", "open"), Input(ids.WHAT_IF_DRAFT, "data"), prevent_initial_call=True
    )
    app.clientside_callback(
        ClientsideFunction("whatIf", "convertBed"),
        Output(ids.WHAT_IF_BED, "value"),
        Output(ids.WHAT_IF_BED_UNIT, "children"),
        Output(ids.WHAT_IF_BED_TYPED_IN, "data"),
        Input(layouts.shell.ids.UNITS, "value"),
        State(ids.WHAT_IF_BED, "value"),
        State(ids.WHAT_IF_BED_TYPED_IN, "data"),
    )
