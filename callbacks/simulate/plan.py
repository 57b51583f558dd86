"""The Plan page."""

import json
from typing import Any

from dash import Dash, Input, Output, State, html, no_update
from dash.exceptions import PreventUpdate

from sedcore import Scenario, figures, plan_html
from sedcore.analysis.planning.plan import ShiftPlan
from sedcore.analysis.planning.planner import check_plan, usual_start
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
from ..shell.results import Job, is_stale
from .questions import register_question

ROLE = layouts.simulate.plan.PAGE.role

ids = layouts.simulate.ids
page = layouts.simulate.plan

_USUAL_LENGTH = "12 h"
_STEPS = 4


def _setting(shown: Typed) -> Setting:
    scenario = shown_scenario(shown)
    defaults: dict[str, float | str] = {"from": usual_start(scenario), "for": _USUAL_LENGTH}
    return Setting(scenario, Display.of(scenario, shown["units"]), defaults)


def _span(start: str | float | None, duration: str | float | None) -> tuple[str | None, str]:
    return str(start) if start else None, str(duration or _USUAL_LENGTH)


def _check(setting: Setting, typed: Typed) -> list[Any]:
    check_plan(setting.scenario, *_span(typed.get("from"), typed.get("for")), None, _STEPS)
    return [limits_text(setting.scenario, setting.display)]


def _payload(request: Typed) -> bytes:
    scenario = Scenario.from_dict(request["draft"])
    units, goal, start, duration = request["values"]
    time_unit = Display.of(scenario, units).units["time"]
    start, duration = _span(with_unit(start or "", time_unit), with_unit(duration or "", "h"))
    goal = None if goal == page.USUAL_GOAL else goal
    check_plan(scenario, start, duration, goal, _STEPS)
    question = {"start": start, "duration": duration, "goal": goal, "steps": _STEPS, "units": units}
    return json.dumps({"draft": request["draft"], **question}).encode()


def register(app: Dash, queue: JobQueue) -> None:
    def plan_of(done: Job) -> ShiftPlan | None:
        content = queue.result(owner(), done["id"]) if done else None
        return ShiftPlan.from_bytes(content) if content else None

    limits = [Output(ids.PLAN_LIMITS, "children")]
    register_form(app, page.PLAN, ids.PLAN_PAGE.shown, _setting, limits, _check, lambda text: [text])
    controls = [ids.PLAN_GOAL, *(page.PLAN.id(entry.key) for entry in page.PLAN.entries)]
    register_question(app, queue, ids.PLAN_JOB, "plan", ids.PLAN_QUESTION, controls, _payload)
    register_opener(app, ids.PLAN_OPENER.name)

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
