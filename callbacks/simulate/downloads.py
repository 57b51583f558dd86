"""The files of the run on the Simulate page, and the names of downloads."""

import base64
import re
from typing import Any

import flask
from dash import Dash, Input, Output, State, ctx
from dash.exceptions import PreventUpdate

from sedcore import Result, Scenario, report_html, workbook_bytes
from sedcore.files.outputs.run import profiles_csv_pieces, trends_csv
from sedcore.service.jobs.queue import JobQueue

from .. import layouts
from ..shell.results import GONE, Job, result_of

ROLE = layouts.simulate.results.PAGE.role

_ENDINGS = {"report": ".html", "workbook": ".xlsx", "trends": "-trends.csv"}
_FETCH_PROFILES = """(_, done) => {
    if (done) Object.assign(document.createElement("a"), {href: `run-profiles/${done.id}`, download: ""}).click();
}"""


def file_name(scenario: Scenario, ending: str) -> str:
    return (re.sub(r"[^a-z0-9]+", "-", scenario.name.lower())[:60].strip("-") or "scenario") + ending


def _content(kind: str, result: Result, units: str) -> dict[str, Any]:
    if kind == "workbook":
        return {"content": base64.b64encode(workbook_bytes(result, units)).decode(), "base64": True}
    if kind == "report":
        return {"content": report_html(result, units)}
    return {"content": trends_csv(result, units), "type": "text/csv"}


def register(app: Dash, queue: JobQueue) -> None:
    @app.callback(
        Output("run-file", "data"),
        State("run-done", "data"),
        State("units", "value"),
        *(Input(f"download-{kind}", "n_clicks") for kind in _ENDINGS),
        running=[(Output(f"download-{kind}", "disabled"), True, False) for kind in _ENDINGS],
        prevent_initial_call=True,
    )
    def download(done: Job, units: str, *_clicks: int) -> Any:
        result, kind = result_of(queue, done), str(ctx.triggered_id).removeprefix("download-")
        return _content(kind, result, units) | {"filename": file_name(result.scenario, _ENDINGS[kind])}

    def run_profiles(job: str) -> flask.Response:
        """Sent as it is made: it can be hundreds of megabytes, which a callback's reply would hold several times."""
        try:
            result = result_of(queue, {"id": job})
        except PreventUpdate:
            flask.abort(404, GONE)
        response = flask.Response(profiles_csv_pieces(result), mimetype="text/csv")
        response.headers.set("Content-Disposition", "attachment", filename=file_name(result.scenario, "-profiles.csv"))
        return response

    app.server.add_url_rule(f"{app.config.url_base_pathname}run-profiles/<job>", view_func=run_profiles)
    app.clientside_callback(
        _FETCH_PROFILES, Input("download-profiles", "n_clicks"), State("run-done", "data"), prevent_initial_call=True
    )
