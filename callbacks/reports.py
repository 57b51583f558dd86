"""The report and the workbook of the run on the Simulate page."""

import base64
from typing import Any

from dash import Dash, Input, Output, State, ctx

from sedcore import report_html, workbook_bytes
from sedcore.service.jobs import JobQueue

from .editor import file_name
from .results import Job, result_of


def register(app: Dash, queue: JobQueue) -> None:
    @app.callback(
        Output("report-file", "data"),
        Input("download-report", "n_clicks"),
        Input("download-workbook", "n_clicks"),
        State("run-done", "data"),
        State("units", "value"),
        running=[(Output(f"download-{name}", "disabled"), True, False) for name in ("report", "workbook")],
        prevent_initial_call=True,
    )
    def download(_report: int, _workbook: int, done: Job, units: str) -> Any:
        result = result_of(queue, done)
        if ctx.triggered_id == "download-workbook":
            content = base64.b64encode(workbook_bytes(result, units)).decode()
            return {"content": content, "base64": True, "filename": file_name(result.scenario, ".xlsx")}
        return {"content": report_html(result, units), "filename": file_name(result.scenario, ".html")}
