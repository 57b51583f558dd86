"""Find a setting, on the Study page."""

import json
from typing import Any

from dash import Dash, Input, Output

from sedcore import InputError, Scenario
from sedcore.analysis.studies.setting import check_question
from sedcore.editing.clock_times import from_the_start, is_clock_time
from sedcore.editing.draft import with_unit
from sedcore.model.display import Display
from sedcore.model.operating.clock import elapsed_text
from sedcore.model.quantities.units import TIME
from sedcore.model.quantities.values import Measure
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.tasks.studies import read_search
from sedcore.text.runs.events import limits_text

from .. import layouts
from ..shell.browser import owner
from ..shell.forms import Setting, Typed, register_form, register_opener, shown_scenario
from ..shell.results import Job, is_stale
from .questions import register_question

ROLE = layouts.simulate.study.PAGE.role

ids = layouts.simulate.ids
page = layouts.simulate.study


def _setting(shown: Typed) -> Setting:
    scenario = shown_scenario(shown)
    defaults = {"from": 0.0, "until": float(scenario.operation.duration)}
    return Setting(scenario, Display.of(scenario, shown["units"]), defaults)


def _limits(shown: Typed) -> str:
    scenario = shown_scenario(shown)
    return limits_text(scenario, Display.of(scenario, shown["units"]))


def _spell(scenario: Scenario, typed: Typed) -> tuple[str, str | None]:
    """The change's start and end as times since the run's start. A time of day is the first from the one before."""
    times = {"from": "0 s"}
    for key in ("from", "until"):
        if text := typed.get(key):
            try:
                times[key] = _elapsed(text, scenario, after=times["from"])
            except ValueError as error:
                raise InputError.at((key,), str(error)) from None
    return times["from"], times.get("until")


def _elapsed(text: str, scenario: Scenario, after: str) -> str:
    if not is_clock_time(text):
        return text
    [seconds] = from_the_start([text], {"start": scenario.operation.start}, Measure.parse(after, TIME))
    return elapsed_text(seconds or 0.0)


def _check(setting: Setting, typed: Typed) -> list[Any]:
    check_question(setting.scenario, "pump", *_spell(setting.scenario, typed))
    return []


def _payload(request: Typed) -> bytes:
    scenario = Scenario.from_dict(request["draft"])
    units, lever, *texts = request["values"]
    unit = Display.of(scenario, units).units["time"]
    typed = {entry.key: with_unit(text or "", unit) for entry, text in zip(page.FIND.entries, texts, strict=True)}
    start, until = _spell(scenario, typed)
    check_question(scenario, lever, start, until)
    return json.dumps({"draft": request["draft"], "lever": lever, "start": start, "until": until}).encode()


def register(app: Dash, queue: JobQueue) -> None:
    register_form(app, page.FIND, ids.STUDY_PAGE.shown, _setting, [], _check, lambda _: [])
    app.callback(Output(ids.STUDY_LIMITS, "children"), Input(ids.STUDY_PAGE.shown, "data"), prevent_initial_call=True)(
        _limits
    )
    controls = [ids.FIND_LEVER, *(page.FIND.id(entry.key) for entry in page.FIND.entries)]
    register_question(app, queue, ids.FIND_JOB, "find-setting", ids.FIND_QUESTION, controls, _payload)
    register_opener(app, ids.FIND_OPENER.name)

    @app.callback(
        Output(ids.FIND_ANSWER, "children"),
        Output(ids.FIND_OPENER.draft, "data"),
        Output(ids.FIND_OPENER_BOX, "hidden"),
        Input(ids.FIND_JOB.done, "data"),
        Input(ids.STUDY_PAGE.shown, "data"),
        prevent_initial_call=True,
    )
    def show_answer(done: Job, shown: Typed | None) -> Any:
        if not done or not shown or not (content := queue.result(owner(), done["id"])):
            return None, None, True
        found = read_search(content, shown["units"])
        answer = page.study_answer(found.verdict, found.material_label, is_stale(done, shown["draft"]), found.scenario)
        return answer, found.draft, not found.draft
