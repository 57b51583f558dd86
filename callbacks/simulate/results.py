"""The results page."""

import json
import re
from collections.abc import Callable
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, ctx
from dash.exceptions import PreventUpdate

from sedcore import InputError, Result, figures, steady_state, verdict
from sedcore.analysis.exact.solution import has_exact_solution
from sedcore.analysis.runs.accuracy import AccuracyCheck, Shift
from sedcore.analysis.runs.judgement import judge_steady
from sedcore.analysis.runs.readings import readings
from sedcore.analysis.runs.verdict import headline_time
from sedcore.analysis.steady.admissibility import reason, standing
from sedcore.analysis.steady.holding import mean_duty_at
from sedcore.figures.runs.frames import frames
from sedcore.figures.runs.iso import MOST_LEVELS
from sedcore.figures.runs.trends import trend_views
from sedcore.figures.steady.flux import flux_hint
from sedcore.model.display import Display
from sedcore.model.quantities.numbers import parse_number
from sedcore.service.jobs.queue import JobQueue

from .. import layouts
from ..shell.browser import owner
from ..shell.jobs import register_job
from ..shell.results import GONE, Job, result_of

ROLE = layouts.simulate.results.PAGE.role

Updates = dict[str, dict[str, Any]]

page = layouts.simulate.results
_TIMER_NOTE = "Flows that timers cycle count at their means."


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
    app.clientside_callback(ClientsideFunction("cursor", "move"), Input("cursor", "value"), prevent_initial_call=True)


def _answer(result: Result, units: str) -> Updates:
    display, summary = Display.of(result.scenario, units), result.summary
    facts = (
        f"{summary['scheme'].capitalize()} scheme, {summary['cells']} cells, {summary['steps']:,} steps, "
        f"solved in {summary['solve_seconds']:.2f} s. Solids balance error {abs(summary['mass_balance_error']):.0e}."
    )
    tiles = [layouts.shell.parts.tile(reading.name, "", reading.unit(display)) for reading in readings(result)]
    return {
        "verdict": {"children": page.run_answer(verdict(result, units), result)},
        "results": {"hidden": False},
        "what-if": {"hidden": not len(result.scenario.plan)},
        "tiles": {"children": tiles},
        "run-facts": {"children": facts},
        "vessel": {"figure": figures.vessel_figure(result, units)},
        "profile": {"figure": figures.profile_figure(result, units)},
    }


def _switch(titles: dict[str, str], offered: list[str], chosen: str) -> dict[str, Any]:
    return {"options": layouts.shell.controls.options({name: titles[name] for name in offered}), "value": chosen}


def _iso(result: Result, units: str, view: str, typed: str | None) -> Updates:
    views = [name for name in page.VIEWS if name != "exact" or has_exact_solution(result.scenario)]
    view, problem = view if view in views else views[0], ""
    try:
        levels = _levels(typed)
    except ValueError as error:
        levels, problem = None, f"{error} Write levels such as 20 40 55."
    if view == "lines":
        figure = figures.iso_figure(result, units, levels)
    else:
        figure = (figures.exact_figure if view == "exact" else figures.surface_figure)(result, units)
    return {
        "iso": {"figure": figure},
        "iso-hint": {"children": page.view_hint(view, bool(result.scenario.material.compression))},
        "iso-view": _switch(page.VIEWS, views, view),
        "levels-problem": {"children": problem},
    }


def _trends(result: Result, units: str, view: str) -> Updates:
    views = trend_views(result)
    view = view if view in views else views[0]
    return {
        "trends": {"figure": figures.trends_figure(result, units, view)},
        "trends-hint": {"children": page.TREND_HINTS[view]},
        "trend-view": _switch(page.TREND_VIEWS, views, view),
    }


def _flux(result: Result, units: str, time: float) -> Updates:
    mean = mean_duty_at(result, time)
    state = steady_state(result.scenario, mean or result.duty_at(time))
    text = f"{reason(state, units)} {_TIMER_NOTE}" if mean else reason(state, units)
    finding = layouts.shell.answers.finding(standing(state), not judge_steady(state).abnormal, text)
    return {
        "flux": {"figure": figures.flux_figure(state, units)},
        "flux-verdict": {"children": finding},
        "flux-hint": {"children": flux_hint(state, units)},
    }


def _register_charts(app: Dash, queue: JobQueue) -> None:
    """A run's charts come in one reply, which cursor.js applies: each further callback costs the page time."""

    @app.callback(
        Output("run-shown", "data"),
        Input("run-done", "data"),
        Input("units", "value"),
        State("iso-view", "value"),
        State("levels", "value"),
        State("trend-view", "value"),
    )
    def show_run(done: Job, units: str, iso_view: str, levels: str | None, trend_view: str) -> Any:
        try:
            result = result_of(queue, done)
        except PreventUpdate:
            answer = layouts.shell.answers.answer(GONE if done else "The results appear here.")
            return {"updates": {"verdict": {"children": answer}, "results": {"hidden": True}}}
        levels = "" if ctx.triggered_id == "units" else levels  # they were in the other unit
        updates = _answer(result, units) | _iso(result, units, iso_view, levels) | _trends(result, units, trend_view)
        moment = headline_time(result)
        updates |= _flux(result, units, moment) | {
            "levels": {"value": levels},
            "accuracy": {"children": None},
        }
        played = frames(result, Display.of(result.scenario, units), moment)
        return {"updates": updates, "frames": played | {"job": done}}

    def on_change(inputs: list[Input], show: Callable[..., Updates], name: str) -> None:
        @app.callback(
            Output(f"{name}-shown", "data"),
            *inputs,
            State("run-done", "data"),
            State("units", "value"),
            prevent_initial_call=True,
        )
        def respond(*values: Any) -> Any:
            *chosen, done, units = values
            return {"updates": show(result_of(queue, done), units, *chosen)}

    on_change([Input("iso-view", "value"), Input("levels", "value")], _iso, "iso")
    on_change([Input("trend-view", "value")], _trends, "trends")
    on_change(
        [Input("cursor-time-asked", "data")], lambda result, units, asked: _flux(result, units, asked["time"]), "flux"
    )
    for name in page.SHOWN:
        app.clientside_callback(
            ClientsideFunction("cursor", "show"), Input(f"{name}-shown", "data"), prevent_initial_call=True
        )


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
        Output("accuracy", "children"),
        Input("accuracy-done", "data"),
        State("run-done", "data"),
        State("units", "value"),
        prevent_initial_call=True,
    )
    def show_accuracy(checked: Job, done: Job, units: str) -> Any:
        if not checked or not done or checked["tag"] != done["id"]:
            return None
        found = json.loads(queue.result(owner(), checked["id"]) or "null")
        if not found:
            return None
        check = AccuracyCheck(found["cells"], found["fine_cells"], tuple(Shift(**shift) for shift in found["shifts"]))
        return page.accuracy(check, Display.of(result_of(queue, done).scenario, units))
