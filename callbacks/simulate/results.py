"""What the results page shows of a run, part by part. live.py sends the parts, and the page's scripts draw them."""

import json
import re
from collections.abc import Collection
from typing import Any, Literal

from dash import ClientsideFunction, Dash, Input, Output, State
from dash.exceptions import PreventUpdate
from pydantic import BaseModel, Field

from sedcore import InputError, Result, figures, steady_state, verdict
from sedcore.analysis.exact.solution import has_exact_solution
from sedcore.analysis.ranges.members import flows_of
from sedcore.analysis.ranges.steady import state_figures
from sedcore.analysis.runs.accuracy import AccuracyCheck, Shift
from sedcore.analysis.runs.judgement import judge_steady, tank_in_question
from sedcore.analysis.runs.readings import readings
from sedcore.analysis.runs.verdict import headline_time
from sedcore.analysis.steady.moments import lasting_duty, mean_duty_at
from sedcore.figures.runs.frames import frames
from sedcore.figures.runs.iso import MOST_LEVELS, iso_spec
from sedcore.figures.runs.trends import BY_UNIT, trend_views, trends_spec
from sedcore.figures.steady.flux import flux_hint
from sedcore.language import capitalised, gettext, paragraph, translated
from sedcore.model.display import Display
from sedcore.model.operating.operation import SCHEME_NAMES
from sedcore.model.quantities.numbers import parse_number
from sedcore.model.sludge_words import is_sludge
from sedcore.service.jobs.queue import JobQueue
from sedcore.text.ranges.notes import band_hint
from sedcore.text.ranges.steady import state_reason
from sedcore.text.runs.accuracy import error_text
from sedcore.text.runs.changes import changes_text
from sedcore.text.steady.states import standing

from .. import layouts
from ..shell.browser import owner
from ..shell.jobs import register_job
from ..shell.ranges import Ranges
from ..shell.results import GONE, Job, result_of

ROLE = layouts.simulate.results.PAGE.role

ids = layouts.simulate.ids

Updates = dict[str, dict[str, Any]]

Part = Literal["answer", "trends", "iso", "moments", "flux"]
RANGED_PARTS: set[Part] = {"answer", "trends", "flux"}

page = layouts.simulate.results


class Choices(BaseModel):
    """How the reader wants a run shown. Without a `time`, in s, the cursor is on the moment of the verdict."""

    units: str = "metric"
    # The name of one of several units; anything else stands for the whole plant.
    unit: str = Field("", max_length=200)
    iso_view: str = Field("lines", alias="isoView")
    levels: str | None = Field(None, max_length=1000)
    trend_view: str = Field("main", alias="trendView")
    time: float | None = Field(None, allow_inf_nan=False)


def _levels(text: str | None) -> list[float] | None:
    """Numbers apart by spaces, semicolons, or commas with a space; a comma between digits is a decimal mark."""
    parts = [part for part in re.split(r"[;\s]+|,(?:\s+|$)", text or "") if part]
    if len(parts) > MOST_LEVELS:
        raise ValueError(gettext("At most {most} levels can be drawn.", most=MOST_LEVELS))
    return [parse_number(part) for part in parts] or None


def register(app: Dash, queue: JobQueue) -> None:
    register_job(app, queue, layouts.editor.ids.RUN.name, "run", lambda request: json.dumps(request["draft"]).encode())
    _register_checks(app, queue)
    app.clientside_callback(
        ClientsideFunction("live", "choose"),
        Input(layouts.shell.ids.UNITS, "value"),
        Input(ids.ISO_VIEW, "value"),
        Input(ids.LEVELS, "value"),
        Input(ids.TREND_VIEW, "value"),
        Input(layouts.shell.ids.PAGE, "data"),
    )
    run = layouts.editor.ids.RUN
    app.clientside_callback(ClientsideFunction("live", "followJob"), Input(run.done, "data"), Input(run.job, "data"))


def _facts(result: Result) -> str:
    summary = result.summary
    facts = gettext(
        "{scheme} scheme, {cells} cells, {steps} steps, solved in {seconds} s. Solids balance error {error}.",
        scheme=gettext(SCHEME_NAMES[summary["scheme"]]),
        cells=summary["cells"],
        steps=f"{summary['steps']:,}",
        seconds=f"{summary['solve_seconds']:.2f}",
        error=f"{abs(summary['mass_balance_error']):.0e}",
    )
    return paragraph(capitalised(facts), error_text(result))


def _answer(result: Result, units: str, range_note: str) -> Updates:
    return {
        ids.VERDICT: {"children": page.run_answer(verdict(result, units), result, range_note)},
        ids.RESULTS: {"hidden": False},
        ids.WHAT_IF: {"hidden": not len(result.scenario.plan)},
        ids.WHAT_IF_FROM: {"options": layouts.shell.controls.options(translated(page.WHAT_IF_STARTS))},
        ids.RUN_FACTS: {"children": _facts(result)},
    }


def _which(tank: Result) -> str:
    return gettext("This is unit {name}.", name=tank.record.unit) if tank.record.unit else ""


def _moments(result: Result, tank: Result, units: str, opening: float) -> Updates:
    """What follows the cursor in the browser."""
    display = Display.of(result.scenario, units)
    tiles = [layouts.shell.parts.tile(reading.name, "", reading.unit(display)) for reading in readings(result)]
    return {
        ids.TILES: {"children": tiles},
        ids.CURSOR: {"frames": frames(result, display, opening, tank)},
        ids.VESSEL_UNIT: {"children": _which(tank)},
        ids.PROFILE: {"figure": figures.profile_figure(tank, units).to_dict()},
        ids.VESSEL: {"figure": figures.vessel_figure(tank, units).to_dict()},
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
        figure = iso_spec(result, units, levels)
    else:
        figure = (figures.exact_figure if view == "exact" else figures.surface_figure)(result, units).to_dict()
    return {
        ids.ISO: {"figure": figure},
        ids.ISO_HINT: {
            "children": paragraph(_which(result), page.view_hint(view, bool(result.scenario.material.compression)))
        },
        ids.ISO_VIEW: _switch(page.VIEWS, views, view),
        ids.LEVELS_PROBLEM: {"children": problem},
    }


def _trends(plant: Result, result: Result, units: str, view: str, baseline: Result | None) -> Updates:
    """`result` is the plant's own, or that of one of its units."""
    views = trend_views(result)
    view = view if view in views else views[0]
    if baseline and is_sludge(baseline.scenario.material) != is_sludge(result.scenario.material):
        changes = gettext("It is not drawn, since only one of the two runs is of a sludge.")
        baseline = None
    else:
        changes = changes_text(baseline, plant, units) if baseline else ""
    if baseline and result.record.unit:
        baseline = baseline.units.get(result.record.unit)
    whose = (
        gettext("These are the totals, and the highest levels.") if result.units and view != BY_UNIT else _which(result)
    )
    return {
        ids.TRENDS: {"figure": trends_spec(result, units, view, baseline)},
        ids.CHANGES: {"children": changes},
        ids.TRENDS_HINT: {"children": paragraph(whose, gettext(page.TREND_HINTS[view]), band_hint(result.range))},
        ids.TREND_VIEW: _switch(page.TREND_VIEWS | page.FURTHER_VIEWS, views, view),
    }


def _flux(result: Result, units: str, time: float, ranges: Ranges) -> Updates:
    mean = mean_duty_at(result, time)
    state = steady_state(result.scenario, lasting_duty(result, time, mean or result.duty_at(time)))
    members = ranges.find("state", result.scenario, flows=flows_of(state.duty))
    found = members and members.around(state_figures(state))
    reason = state_reason(state, found, Display.of(result.scenario, units))
    text = paragraph(_which(result), reason, gettext("Flows that timers cycle count at their means.") if mean else None)
    finding = layouts.shell.answers.finding(standing(state), not judge_steady(state).abnormal, text)
    return {
        ids.FLUX: {"figure": figures.flux_figure(state, units, bands=bool(result.range)).to_dict()},
        ids.FLUX_VERDICT: {"children": finding},
        ids.FLUX_HINT: {"children": paragraph(flux_hint(state, units), band_hint(result.range))},
    }


def shown_parts(
    result: Result, parts: Collection[Part], choices: Choices, baseline: Result | None, ranges: Ranges
) -> Updates:
    """The new properties of the page's elements, by id. The `baseline` is drawn behind the trends."""
    units = choices.units
    updates: Updates = {}
    if set(parts) & RANGED_PARTS:
        result = ranges.of_run(result)
    chosen = result.units.get(choices.unit, result)
    tank = tank_in_question(chosen)
    if "answer" in parts:
        updates |= _answer(result, units, ranges.note(result.scenario, result.range, units))
    if "trends" in parts:
        updates |= _trends(result, chosen, units, choices.trend_view, baseline)
    if "iso" in parts:
        updates |= _iso(tank, units, choices.iso_view, choices.levels)
    if "moments" in parts:
        updates |= _moments(chosen, tank, units, headline_time(result))
    if "flux" in parts:
        updates |= _flux(tank, units, headline_time(result) if choices.time is None else choices.time, ranges)
    return updates


def _register_checks(app: Dash, queue: JobQueue) -> None:
    def run_to_check(request: dict[str, Any]) -> bytes:
        try:
            return result_of(queue, request["tag"]).to_bytes()
        except PreventUpdate:
            raise InputError.at((), gettext(GONE)) from None

    register_job(app, queue, ids.ACCURACY_JOB.name, "check-accuracy", run_to_check)

    @app.callback(
        Output(ids.CHECKED_ACCURACY, "data"),
        Input(ids.ACCURACY_JOB.done, "data"),
        State(layouts.shell.ids.UNITS, "value"),
        prevent_initial_call=True,
    )
    def word_accuracy(checked: Job, units: str) -> Any:
        if not checked or not (found := json.loads(queue.result(owner(), checked["id"]) or "null")):
            raise PreventUpdate
        run = checked["tag"]
        check = AccuracyCheck(found["cells"], found["fine_cells"], tuple(Shift(**shift) for shift in found["shifts"]))
        return {"tag": run["tag"], "children": page.accuracy(check, Display.of(result_of(queue, run).scenario, units))}

    app.clientside_callback(
        ClientsideFunction("live", "showAccuracy"), Input(ids.CHECKED_ACCURACY, "data"), prevent_initial_call=True
    )
