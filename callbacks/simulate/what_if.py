"""One-click upsets, and continuing from the cursor. what-if.js asks, and opens the answer in the editor."""

import json
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State
from dash.exceptions import PreventUpdate

from sedcore import InputError, Scenario
from sedcore.editing.draft import draft_of, with_unit
from sedcore.model.display import Display
from sedcore.model.quantities.units import LENGTH
from sedcore.model.quantities.values import Measure
from sedcore.service.jobs.queue import JobQueue

from .. import layouts
from ..shell.browser import owner
from ..shell.jobs import register_job

ROLE = layouts.simulate.results.PAGE.role


def _payload(request: dict[str, Any]) -> bytes:
    asked = {"name": request["name"], "units": request["units"]}
    # The draft, not the scenario that was run: the user may have edited it since.
    scenario = Scenario.from_dict(request["draft"])
    if request["from"] == "cursor":
        asked["time"] = request["cursor"]["time"]
    if request["from"] == "bed":
        typed = with_unit(request["bed"], Display.of(scenario, request["units"]).units["length"])
        try:
            asked["bed_level"] = float(Measure.parse(typed or "", LENGTH))
        except ValueError as error:
            raise InputError.at((), f"Bed level: {error}") from None
    return json.dumps({"scenario": scenario.to_dict(), **asked}).encode()


def register(app: Dash, queue: JobQueue) -> None:
    register_job(app, queue, "what-if", "what-if", _payload)

    @app.callback(Output("what-if-draft", "data"), Input("what-if-done", "data"), prevent_initial_call=True)
    def fetch(done: dict[str, Any] | None) -> dict[str, Any]:
        if not done or not (content := queue.result(owner(), done["id"])):
            raise PreventUpdate
        return {"tag": done["tag"], "draft": draft_of(Scenario.from_dict(json.loads(content)))}

    app.clientside_callback(
        ClientsideFunction("whatIf", "open"), Input("what-if-draft", "data"), prevent_initial_call=True
    )
    app.clientside_callback(
        ClientsideFunction("whatIf", "convertBed"),
        Output("what-if-bed", "value"),
        Output("what-if-bed-unit", "children"),
        Output("what-if-bed-typed-in", "data"),
        Input("units", "value"),
        State("what-if-bed", "value"),
        State("what-if-bed-typed-in", "data"),
    )
