"""The files of the run on the Simulate page."""

import base64
from contextlib import suppress
from typing import Any

import flask
from dash import Dash, Input, Output, State
from dash.exceptions import PreventUpdate

from sedcore import Result, report_html, workbook_bytes
from sedcore.analysis.runs.judgement import tank_in_question
from sedcore.files.outputs.run import profiles_csv_pieces, trends_csv
from sedcore.language import gettext
from sedcore.service.jobs.live import NoWorker, Turn
from sedcore.service.jobs.queue import JobQueue

from .. import layouts
from ..shell.browser import owner
from ..shell.file_names import file_name
from ..shell.ranges import Ranges
from ..shell.results import GONE, result_of

ROLE = layouts.simulate.results.PAGE.role

ids = layouts.simulate.ids

_ENDINGS = {ids.DOWNLOAD_REPORT: ".html", ids.DOWNLOAD_WORKBOOK: ".xlsx", ids.DOWNLOAD_TRENDS: "-trends.csv"}


def _content(button: str, result: Result, units: str) -> dict[str, Any]:
    if button == ids.DOWNLOAD_WORKBOOK:
        return {"content": base64.b64encode(workbook_bytes(result, units)).decode(), "base64": True}
    if button == ids.DOWNLOAD_REPORT:
        return {"content": report_html(result, units)}
    return {"content": trends_csv(result, units), "type": "text/csv"}


def register(app: Dash, queue: JobQueue) -> None:
    @app.callback(
        Output(ids.RUN_FILE, "data"),
        Input(ids.RUN_FILE_REQUEST, "data"),
        State(layouts.shell.ids.UNITS, "value"),
        running=[(Output(button, "disabled"), True, False) for button in _ENDINGS],
        prevent_initial_call=True,
    )
    def download(request: dict[str, Any], units: str) -> Any:
        result = result_of(queue, request["run"])
        button = request["button"]
        if button != ids.DOWNLOAD_TRENDS:
            with suppress(NoWorker):  # the file then says that it has no range
                result = Ranges(queue, Turn(owner())).of_run(result)
        return _content(button, result, units) | {"filename": file_name(result.scenario, _ENDINGS[button])}

    def run_profiles(job: str) -> flask.Response:
        """Sent as it is made: it can be hundreds of megabytes, which a callback's reply would hold several times."""
        try:
            result = result_of(queue, {"id": job})
        except PreventUpdate:
            flask.abort(404, gettext(GONE))
        result = result.units.get(flask.request.args.get("unit", "")) or tank_in_question(result)
        response = flask.Response(profiles_csv_pieces(result), mimetype="text/csv")
        response.headers.set("Content-Disposition", "attachment", filename=file_name(result.scenario, "-profiles.csv"))
        return response

    app.server.add_url_rule(f"{app.config.url_base_pathname}run-profiles/<job>", view_func=run_profiles)
