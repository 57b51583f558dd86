"""The Plan page."""

import json
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, html, no_update
from dash.exceptions import PreventUpdate

from sedcore import InputError, Scenario, figures, plan_html
from sedcore.analysis.planning.plan import ShiftPlan
from sedcore.analysis.planning.planner import check_plan
from sedcore.editing.draft import draft_of, with_unit
from sedcore.language import gettext
from sedcore.model.display import Display
from sedcore.service.jobs.queue import JobQueue
from sedcore.text.materials import label_text
from sedcore.text.runs.events import limits_text
from sedcore.text.studies.plan import plan_notes, step_rows

from .. import layouts
from ..shell.browser import owner
from ..shell.file_names import file_name
from ..shell.forms import Setting, Typed, register_form, register_opener, shown_scenario
from ..shell.jobs import register_job
from ..shell.results import Job, is_stale

ROLE = layouts.simulate.plan.PAGE.role

ids = layouts.simulate.ids
page = layouts.simulate.plan

_USUAL = {"from": "0 s", "for": "12 h"}
_STEPS = 4


def _setting(shown: Typed) -> Setting:
    scenario = shown_scenario(shown)
    return Setting(scenario, Display.of(scenario, shown["units"]), {"from": 0.0, "for": _USUAL["for"]})


def _check(setting: Setting, typed: Typed) -> list[Any]:
    given = _USUAL | typed
    check_plan(setting.scenario, str(given["from"]), str(given["for"]), None, _STEPS)
    return [limits_text(setting.scenario, setting.display)]


def _payload(request: Typed) -> bytes:
    scenario = Scenario.from_dict(request["draft"])
    units, goal, start, duration = request["values"]
    start = str(with_unit(start or "", Display.of(scenario, units).units["time"]) or _USUAL["from"])
    duration = str(with_unit(duration or "", "h") or _USUAL["for"])
    goal = None if goal == page.USUAL_GOAL else goal
    try:
        check_plan(scenario, start, duration, goal, _STEPS)
    except InputError as error:
        raise InputError.at((), error.problems[0].message) from None
    question = {"start": start, "duration": duration, "goal": goal, "steps": _STEPS, "units": units}
    return json.dumps({"draft": request["draft"], **question}).encode()


def register(app: Dash, queue: JobQueue) -> None:
    def plan_of(done: Job) -> ShiftPlan | None:
        content = queue.result(owner(), done["id"]) if done else None
        return ShiftPlan.from_bytes(content) if content else None

    limits = [Output(ids.PLAN_LIMITS, "children")]
    register_form(app, page.PLAN, ids.PLAN_PAGE.shown, _setting, limits, _check, lambda text: [text])
    register_job(app, queue, ids.PLAN_JOB.name, "plan", _payload)
    register_opener(app, ids.PLAN_OPENER.name)
    app.clientside_callback(
        ClientsideFunction("study", "request"),
        Output(ids.PLAN_JOB.request, "data"),
        Input(ids.PLAN_QUESTION, "data"),
        State(layouts.shell.ids.UNITS, "value"),
        State(ids.PLAN_GOAL, "value"),
        *(State(page.PLAN.id(entry.key), "value") for entry in page.PLAN.entries),
        prevent_initial_call=True,
    )

    @app.callback(
        Output(ids.PLAN_ANSWER, "children"),
        Output(ids.PLAN_OUTCOME, "hidden"),
        Output(ids.PLAN_OPENER.draft, "data"),
        Output(ids.PLAN_STEPS, "children"),
        Output(ids.PLAN_NOTES, "children"),
        Output(ids.PLAN_CHART, "figure"),
        Output(ids.PLAN_CHART, "style"),
        Input(ids.PLAN_JOB.done, "data"),
        Input(ids.PLAN_PAGE.shown, "data"),
        prevent_initial_call=True,
    )
    def show_plan(done: Job, shown: Typed | None) -> Any:
        if not shown or not (plan := plan_of(done)):
            return page.invitation(), True, None, *[no_update] * 4
        units = shown["units"]
        verdict = plan.verdict(units)
        label = label_text(plan.unplanned.scenario.material.label)
        notices = [gettext("The inputs have changed since this answer.")] if is_stale(done, shown["draft"]) else []
        rows = step_rows(plan, units)
        figure = figures.plan_figure(plan, units)
        return (
            layouts.shell.answers.answer(verdict.headline, verdict.detail, verdict.abnormal, label, notices),
            False,
            plan.scenario and draft_of(plan.scenario),
            layouts.shell.parts.text_table(rows) if rows else gettext("None."),
            [html.P(note, className="hint") for note in plan_notes(plan, units)],
            figure,
            {"height": f"{figure.layout.height}px"},
        )

    @app.callback(
        Output(ids.PLAN_FILE, "data"),
        Input(ids.PLAN_PRINT, "n_clicks"),
        State(ids.PLAN_JOB.done, "data"),
        State(layouts.shell.ids.UNITS, "value"),
        prevent_initial_call=True,
    )
    def print_plan(_: int, done: Job, units: str) -> Any:
        if not (plan := plan_of(done)):
            raise PreventUpdate
        return {
            "content": plan_html(plan, units),
            "filename": file_name(plan.scenario or plan.unplanned.scenario, ".html"),
        }
