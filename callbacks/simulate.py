"""The results page."""

import json
import re
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

from sedcore import InputError, figures, steady_state, verdict
from sedcore.analysis.accuracy import AccuracyCheck, Shift
from sedcore.analysis.admissibility import REGIME_NAMES, reason
from sedcore.analysis.exact import has_exact_solution
from sedcore.analysis.readings import readings
from sedcore.figures.flux import flux_hint
from sedcore.figures.frames import frames
from sedcore.figures.iso import MOST_LEVELS
from sedcore.figures.trends import trend_views
from sedcore.files.outputs import profiles_csv, trends_csv
from sedcore.model.display import Display
from sedcore.model.numbers import parse_number
from sedcore.service.jobs import JobQueue

from . import layouts
from .browser import owner
from .editor import file_name
from .jobs import register_job
from .results import GONE, Job, result_of

page = layouts.page_simulate


def _levels(text: str | None) -> list[float] | None:
    """Numbers apart by spaces, semicolons, or commas with a space; a comma between digits is a decimal mark."""
    parts = [part for part in re.split(r"[;\s]+|,(?:\s+|$)", text or "") if part]
    if len(parts) > MOST_LEVELS:
        raise ValueError(f"At most {MOST_LEVELS} levels can be drawn.")
    return [parse_number(part) for part in parts] or None


def register(app: Dash, queue: JobQueue) -> None:
    register_job(app, queue, "run", "run", lambda request: json.dumps(request["draft"]).encode())
    _register_charts(app, queue)
    _register_checks(app, queue)
    app.clientside_callback(ClientsideFunction("cursor", "load"), Input("frames", "data"), prevent_initial_call=True)
    app.clientside_callback(ClientsideFunction("cursor", "move"), Input("cursor", "value"), prevent_initial_call=True)


def _register_charts(app: Dash, queue: JobQueue) -> None:
    done, units = Input("run-done", "data"), Input("units", "value")

    @app.callback(
        Output("verdict", "children"),
        Output("results", "hidden"),
        Output("tiles", "children"),
        Output("frames", "data"),
        Output("run-facts", "children"),
        Output("iso-view", "options"),
        Output("what-if", "hidden"),
        *(Output(name, "figure") for name in ("vessel", "profile")),
        done,
        units,
    )
    def show_result(done: Job, units: str) -> Any:
        try:
            result = result_of(queue, done)
        except PreventUpdate:
            return page.no_answer(GONE if done else "The results appear here."), True, *[no_update] * 7
        display, summary = Display.of(result.scenario, units), result.summary
        facts = (
            f"{summary['scheme'].capitalize()} scheme, {summary['cells']:,} cells, {summary['steps']:,} steps, "
            f"solved in {summary['solve_seconds']:.2f} s. Solids balance error {summary['mass_balance_error']:.0e}."
        )
        views = [name for name in page.VIEWS if name != "exact" or has_exact_solution(result.scenario)]
        return (
            page.answer(verdict(result, units), result),
            False,
            [layouts.parts.tile(reading.name, "", reading.unit(display)) for reading in readings(result)],
            frames(result, display) | {"job": done},
            facts,
            [{"label": page.VIEWS[name], "value": name} for name in views],
            not len(result.scenario.plan),
            figures.vessel_figure(result, units),
            figures.profile_figure(result, units),
        )

    @app.callback(
        Output("iso", "figure"),
        Output("iso-hint", "children"),
        Output("levels-problem", "children"),
        Output("iso-view", "value"),
        Output("levels", "value"),
        done,
        units,
        Input("iso-view", "value"),
        Input("levels", "value"),
    )
    def show_iso(done: Job, units: str, view: str, typed: str | None) -> Any:
        result, problem = result_of(queue, done), ""
        typed = "" if ctx.triggered_id == "units" else typed  # they were in the other unit
        if view == "exact" and not has_exact_solution(result.scenario):
            view = "lines"
        try:
            levels = _levels(typed)
        except ValueError as error:
            levels, problem = None, f"{error} Write levels such as 20 40 55."
        if view == "lines":
            figure = figures.iso_figure(result, units, levels)
        else:
            figure = (figures.exact_figure if view == "exact" else figures.surface_figure)(result, units)
        return figure, page.VIEW_HINTS[view], problem, view, typed

    @app.callback(
        Output("trends", "figure"),
        Output("trends-hint", "children"),
        Output("trend-view", "options"),
        Output("trend-view", "value"),
        done,
        units,
        Input("trend-view", "value"),
    )
    def show_trends(done: Job, units: str, view: str) -> Any:
        result = result_of(queue, done)
        views = trend_views(result)
        view = view if view in views else views[0]
        options = [{"label": page.TREND_VIEWS[name], "value": name} for name in views]
        return figures.trends_figure(result, units, view), page.TREND_HINTS[view], options, view

    @app.callback(
        Output("flux", "figure"),
        Output("flux-verdict", "children"),
        Output("flux-hint", "children"),
        Input("cursor-duty", "data"),
        State("units", "value"),
        prevent_initial_call=True,
    )
    def show_flux(cursor: dict[str, Any], units: str) -> Any:
        result = result_of(queue, cursor["job"])
        state = steady_state(result.scenario, result.duty_at(cursor["time"]))
        finding = layouts.parts.finding(REGIME_NAMES[state.regime], state.admissible, reason(state, units))
        return figures.flux_figure(state, units), finding, flux_hint(state, units)


def _register_checks(app: Dash, queue: JobQueue) -> None:
    def run_to_check(request: dict[str, Any]) -> bytes:
        if content := queue.result(owner(), request["tag"]):
            return content
        raise InputError.at((), GONE)

    register_job(app, queue, "accuracy", "check-accuracy", run_to_check)
    app.clientside_callback(
        "(clicks, run) => ({clicks, tag: run.id})",
        Output("accuracy-request", "data"),
        Input("check-accuracy", "n_clicks"),
        State("run-done", "data"),
        prevent_initial_call=True,
    )

    @app.callback(
        Output("accuracy", "children"), Input("accuracy-done", "data"), Input("frames", "data"), State("units", "value")
    )
    def show_accuracy(checked: Job, shown: dict[str, Any] | None, units: str) -> Any:
        if not checked or not shown or checked["tag"] != shown["job"]["id"]:
            return None
        found = json.loads(queue.result(owner(), checked["id"]) or "null")
        if not found:
            return None
        check = AccuracyCheck(found["cells"], found["fine_cells"], tuple(Shift(**shift) for shift in found["shifts"]))
        return page.accuracy(check, Display.of(result_of(queue, shown["job"]).scenario, units))

    @app.callback(
        Output("csv-file", "data"),
        Input("download-trends", "n_clicks"),
        Input("download-profiles", "n_clicks"),
        State("run-done", "data"),
        State("units", "value"),
        prevent_initial_call=True,
    )
    def download(_trends: int, _profiles: int, done: Job, units: str) -> Any:
        result, name = result_of(queue, done), str(ctx.triggered_id).removeprefix("download")
        content = trends_csv(result, units) if name == "-trends" else profiles_csv(result)
        return {"content": content, "filename": file_name(result.scenario, f"{name}.csv"), "type": "text/csv"}
