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
from sedcore.analysis.steady.moments import mean_duty_at
from sedcore.figures.runs.frames import frames
from sedcore.figures.runs.iso import MOST_LEVELS
from sedcore.figures.runs.trends import trend_views
from sedcore.figures.steady.flux import flux_hint
from sedcore.language import gettext, paragraph
from sedcore.model.display import Display
from sedcore.model.quantities.numbers import parse_number
from sedcore.service.jobs.queue import JobQueue
from sedcore.text.steady.states import reason, standing

from .. import layouts
from ..shell.browser import owner
from ..shell.jobs import register_job
from ..shell.results import GONE, Job, result_of

ROLE = layouts.simulate.results.PAGE.role

ids = layouts.simulate.ids

Updates = dict[str, dict[str, Any]]

page = layouts.simulate.results


def _levels(text: str | None) -> list[float] | None:
    """Numbers apart by spaces, semicolons, or commas with a space; a comma between digits is a decimal mark."""
    parts = [part for part in re.split(r"[;\s]+|,(?:\s+|$)", text or "") if part]
    if len(parts) > MOST_LEVELS:
        raise ValueError(gettext("At most {most} levels can be drawn.", most=MOST_LEVELS))
    return [parse_number(part) for part in parts] or None


def register(app: Dash, queue: JobQueue) -> None:
    register_job(app, queue, layouts.editor.ids.RUN.name, "run", lambda request: json.dumps(request["draft"]).encode())
    _register_charts(app, queue)
    _register_checks(app, queue)
    app.clientside_callback(ClientsideFunction("cursor", "move"), Input(ids.CURSOR, "value"), prevent_initial_call=True)


def _facts(result: Result) -> str:
    summary = result.summary
    return gettext(
        "{scheme} scheme, {cells} cells, {steps} steps, solved in {seconds} s. Solids balance error {error}.",
        scheme=summary["scheme"].capitalize(),  # a key of the scenario, the same in every language
        cells=summary["cells"],
        steps=f"{summary['steps']:,}",
        seconds=f"{summary['solve_seconds']:.2f}",
        error=f"{abs(summary['mass_balance_error']):.0e}",
    )


def _answer(result: Result, units: str) -> Updates:
    display = Display.of(result.scenario, units)
    tiles = [layouts.shell.parts.tile(reading.name, "", reading.unit(display)) for reading in readings(result)]
    return {
        ids.VERDICT: {"children": page.run_answer(verdict(result, units), result)},
        ids.RESULTS: {"hidden": False},
        ids.WHAT_IF: {"hidden": not len(result.scenario.plan)},
        ids.TILES: {"children": tiles},
        ids.RUN_FACTS: {"children": _facts(result)},
        ids.VESSEL: {"figure": figures.vessel_figure(result, units)},
        ids.PROFILE: {"figure": figures.profile_figure(result, units)},
    }


def _switch(titles: dict[str, str], offered: list[str], chosen: str) -> dict[str, Any]:
    labels = {name: gettext(titles[name]) for name in offered}
    return {"options": layouts.shell.controls.options(labels), "value": chosen}


def _iso(result: Result, units: str, view: str, typed: str | None) -> Updates:
    views = [name for name in page.VIEWS if name != "exact" or has_exact_solution(result.scenario)]
    view = view if view in views else views[0]
    problem = ""
    try:
        levels = _levels(typed)
    except ValueError as error:
        levels = None
        problem = paragraph(str(error), gettext("Write levels such as 20 40 55."))
    if view == "lines":
        figure = figures.iso_figure(result, units, levels)
    else:
        figure = (figures.exact_figure if view == "exact" else figures.surface_figure)(result, units)
    return {
        ids.ISO: {"figure": figure},
        ids.ISO_HINT: {"children": page.view_hint(view, bool(result.scenario.material.compression))},
        ids.ISO_VIEW: _switch(page.VIEWS, views, view),
        ids.LEVELS_PROBLEM: {"children": problem},
    }


def _trends(result: Result, units: str, view: str) -> Updates:
    views = trend_views(result)
    view = view if view in views else views[0]
    return {
        ids.TRENDS: {"figure": figures.trends_figure(result, units, view)},
        ids.TRENDS_HINT: {"children": gettext(page.TREND_HINTS[view])},
        ids.TREND_VIEW: _switch(page.TREND_VIEWS, views, view),
    }


def _flux(result: Result, units: str, time: float) -> Updates:
    mean = mean_duty_at(result, time)
    state = steady_state(result.scenario, mean or result.duty_at(time))
    text = paragraph(reason(state, units), gettext("Flows that timers cycle count at their means.") if mean else None)
    finding = layouts.shell.answers.finding(standing(state), not judge_steady(state).abnormal, text)
    return {
        ids.FLUX: {"figure": figures.flux_figure(state, units)},
        ids.FLUX_VERDICT: {"children": finding},
        ids.FLUX_HINT: {"children": flux_hint(state, units)},
    }


def _register_charts(app: Dash, queue: JobQueue) -> None:
    """A run's charts come in one reply, which cursor.js applies: each further callback costs the page time."""

    @app.callback(
        Output(ids.RUN_UPDATES, "data"),
        Input(layouts.editor.ids.RUN.done, "data"),
        Input(layouts.shell.ids.UNITS, "value"),
        State(ids.ISO_VIEW, "value"),
        State(ids.LEVELS, "value"),
        State(ids.TREND_VIEW, "value"),
    )
    def show_run(done: Job, units: str, iso_view: str, levels: str | None, trend_view: str) -> Any:
        try:
            result = result_of(queue, done)
        except PreventUpdate:
            answer = layouts.shell.answers.answer(gettext(GONE) if done else gettext("The results appear here."))
            return {"updates": {ids.VERDICT: {"children": answer}, ids.RESULTS: {"hidden": True}}}
        levels = "" if ctx.triggered_id == layouts.shell.ids.UNITS else levels  # they were in the other unit
        updates = _answer(result, units) | _iso(result, units, iso_view, levels) | _trends(result, units, trend_view)
        moment = headline_time(result)
        updates |= _flux(result, units, moment) | {
            ids.LEVELS: {"value": levels},
            ids.ACCURACY: {"children": None},
        }
        played = frames(result, Display.of(result.scenario, units), moment)
        return {"updates": updates, "frames": played | {"job": done}}

    def on_change(inputs: list[Input], show: Callable[..., Updates], store: str) -> None:
        @app.callback(
            Output(store, "data"),
            *inputs,
            State(layouts.editor.ids.RUN.done, "data"),
            State(layouts.shell.ids.UNITS, "value"),
            prevent_initial_call=True,
        )
        def respond(*values: Any) -> Any:
            *chosen, done, units = values
            return {"updates": show(result_of(queue, done), units, *chosen)}

    on_change([Input(ids.ISO_VIEW, "value"), Input(ids.LEVELS, "value")], _iso, ids.ISO_UPDATES)
    on_change([Input(ids.TREND_VIEW, "value")], _trends, ids.TRENDS_UPDATES)
    on_change(
        [Input(ids.FLUX_TIME, "data")],
        lambda result, units, cursor: _flux(result, units, cursor["time"]),
        ids.FLUX_UPDATES,
    )
    for store in page.UPDATE_STORES:
        app.clientside_callback(ClientsideFunction("cursor", "show"), Input(store, "data"), prevent_initial_call=True)


def _register_checks(app: Dash, queue: JobQueue) -> None:
    def run_to_check(request: dict[str, Any]) -> bytes:
        if content := queue.result(owner(), request["tag"]):
            return content
        raise InputError.at((), gettext(GONE))

    register_job(app, queue, ids.ACCURACY_JOB.name, "check-accuracy", run_to_check)
    app.clientside_callback(
        "(clicks, run) => ({clicks, tag: run.id})",  # untranslated: a script
        Output(ids.ACCURACY_JOB.request, "data"),
        Input(ids.CHECK_ACCURACY, "n_clicks"),
        State(layouts.editor.ids.RUN.done, "data"),
        prevent_initial_call=True,
    )

    @app.callback(
        Output(ids.ACCURACY, "children"),
        Input(ids.ACCURACY_JOB.done, "data"),
        State(layouts.editor.ids.RUN.done, "data"),
        State(layouts.shell.ids.UNITS, "value"),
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
