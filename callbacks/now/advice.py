"""The planner's advice from the tracked state, and the handover."""

import json
from typing import Any

from dash import Dash, Input, Output, State, html
from dash.exceptions import PreventUpdate

from sedcore import InputError
from sedcore.analysis.planning.plan import ShiftPlan
from sedcore.analysis.planning.planner import knows_dose_response
from sedcore.analysis.tracking.present import Present
from sedcore.files.outputs.handover import handover_html
from sedcore.language import gettext
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.tracking.clock import plant_now, seconds_of
from sedcore.service.tracking.simulated import SIMULATED
from sedcore.text.studies.plan import step_rows
from sedcore.text.tracking.advice import advice_verdict

from .. import layouts
from ..shell.browser import owner
from ..shell.file_names import file_name
from ..shell.jobs import register_job
from ..shell.results import Job
from .service import tracking

ROLE = layouts.now.screen.PAGE.role

ids = layouts.now.ids

# In s. Advice is taken off the screen once the readings have moved on so far, or the flows have left the plan's.
_LASTS = 3600.0


def _payload(request: dict[str, Any]) -> bytes:
    with tracking().present(str(request["tag"])) as present:
        if present.standing(plant_now()) != "sound":
            raise InputError.at((), gettext("There is no advice until the data are fresh and the forecasts win."))
        scenario = present.scenario_to_plan(request["units"])
        question = {"units": request["units"], "steps": 2, "dose": knows_dose_response(present.plant)}
    return json.dumps({"draft": scenario.to_dict(), **question}).encode()


def register(app: Dash, queue: JobQueue) -> None:
    def current_plan(done: Job, plant: str, present: Present) -> ShiftPlan | None:
        is_wanted = done and done["tag"] == plant and present.standing(plant_now()) == "sound"
        content = queue.result(owner(), done["id"]) if done and is_wanted else None
        plan = ShiftPlan.from_bytes(content) if content else None
        start = plan and plan.unplanned.scenario.operation.start_time
        if not plan or not start or (age := present.tracker.time - seconds_of(start)) >= _LASTS:
            return None
        return plan if present.is_following([*filter(None, [plan.unplanned, plan.result])], age) else None

    register_job(app, queue, ids.ADVICE_JOB.name, "plan", _payload)
    units = State(layouts.shell.ids.UNITS, "value")
    app.clientside_callback(
        "(clicks, tag, units) => ({ clicks, tag, units })",  # untranslated: a script
        Output(ids.ADVICE_JOB.request, "data"),
        Input(ids.ADVISE, "n_clicks"),
        State(ids.PLANT, "value"),
        units,
        prevent_initial_call=True,
    )

    @app.callback(
        Output(ids.ADVICE, "children"),
        Input(ids.ADVICE_JOB.done, "data"),
        Input(ids.ANSWER, "children"),
        State(ids.PLANT, "value"),
        units,
        prevent_initial_call=True,
    )
    def show_advice(done: Job, _answer: object, plant: str | None, units: str) -> Any:
        if not done or not plant or plant not in (SIMULATED, *tracking().plants.names()):
            return None
        with tracking().present(plant) as present:
            if not (plan := current_plan(done, plant, present)):
                is_ours = done["tag"] == plant
                return html.P(gettext("The plant has moved on since the last plan. Plan again.")) if is_ours else None
            verdict = advice_verdict(present, plan, units)
        rows = step_rows(plan, units)
        headline = layouts.shell.answers.unbroken(verdict.headline)
        steps = layouts.shell.parts.text_table(rows) if rows[2:] else None
        return [html.Strong(headline), steps, html.P(verdict.detail, className="hint")]

    @app.callback(
        Output(ids.HANDOVER_FILE, "data"),
        Input(ids.HANDOVER, "n_clicks"),
        State(ids.ADVICE_JOB.done, "data"),
        State(ids.PLANT, "value"),
        units,
        prevent_initial_call=True,
    )
    def hand_over(_clicks: int, done: Job, plant: str, units: str) -> Any:
        try:
            with tracking().present(plant) as present:
                page = handover_html(
                    present, plant_now(), units, current_plan(done, plant, present), plant == SIMULATED
                )
                name = file_name(present.plant, "-handover.html")
        except InputError:
            raise PreventUpdate from None
        return {"content": page, "filename": name}
