"""Fills a debrief, on the trainee's page or the instructor's."""

import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from dash import Dash, Input, Output, State, html, no_update
from dash.exceptions import PreventUpdate

from sedcore import InputError
from sedcore.figures.runs.iso import iso_figure
from sedcore.language import N_, gettext, paragraph
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.jobs.sharing import BACKGROUND
from sedcore.service.tasks.drill_trials import plan_payload, read_planned
from sedcore.service.training.attempt import Attempt
from sedcore.service.training.class_records import why_not_counted
from sedcore.service.training.progress import progress_up_to
from sedcore.text.materials import label_text
from sedcore.training.actions import INJECT, Action
from sedcore.training.clock import clock
from sedcore.training.console.charts import responses_figure, truth_figure
from sedcore.training.debrief import Debrief
from sedcore.training.scoring import DOING_NOTHING, Line, Score
from sedcore.training.shift import Shift
from sedcore.training.text.debrief import headline, planner_text, what_went_wrong
from sedcore.training.text.events import event_text
from sedcore.training.text.signs import abnormal, achieved
from sedcore.training.timeline import ACTION, events

from .. import layouts
from ..shell.browser import owner
from ..shell.jobs import register_job
from ..shell.results import Job

_CHARTS = ("truth", "responses", "iso")
_TEXTS = ("answer", "score", "events", "reference", "planner")
_SCORE_HEADINGS = (N_("Mark"), N_("This attempt"), N_("Result"), N_("Points"))
_table = layouts.training.parts.word_table


def debrief_outputs(ids: layouts.training.ids.DebriefIds) -> dict[str, Output]:
    shown = {key: Output(getattr(ids, key), "figure" if key in _CHARTS else "children") for key in _CHARTS + _TEXTS}
    return shown | {"planning": Output(layouts.shell.ids.JobIds(ids.planning).request, "data")}


def debrief_of(attempt: Attempt, others: Sequence[Attempt], units: str) -> dict[str, Any]:
    """Only for an attempt that has ended: it gives away every fault and true value.

    Its trainee's earlier scores are taken from among the `others`. The planner's response follows, as a job.
    """
    shift = attempt.replay()
    debrief = Debrief(shift)
    scenario = shift.drill.scenario
    display = shift.drill.display(units)
    story = [(clock(each.tick), gettext(each.kind), event_text(each, scenario, display)) for each in events(shift)]
    progress = progress_up_to(attempt, others)
    so_far = gettext("Scores at this drill: {scores}.", scores=progress.scores) if progress.attempts[1:] else None
    told = paragraph(what_went_wrong(shift, display), so_far)
    return {
        "answer": _answer(attempt, debrief.score(units), told, label_text(scenario.material.label)),
        "score": _score_table(debrief, units),
        "truth": truth_figure(shift, units),
        "responses": responses_figure(debrief, units),
        "iso": iso_figure(shift.run.result(), units),
        "events": _table((gettext("Time"), gettext("Kind"), gettext("Event")), story),
        "reference": _actions_table(debrief.reference, units),
        "planner": None,
        "planning": {"tag": attempt.id, "units": units, "asked": time.time()},
    }


def register_planner(
    app: Dash, queue: JobQueue, ids: layouts.training.ids.DebriefIds, readable: Callable[[], Iterable[Attempt]]
) -> None:
    """`readable` gives the attempts that the present user may see."""
    job = layouts.shell.ids.JobIds(ids.planning)

    def ended(attempt_id: object) -> Attempt | None:
        return next((each for each in readable() if each.id == attempt_id and each.score), None)

    def payload(request: dict[str, Any]) -> bytes:
        if not (attempt := ended(request.get("tag"))):
            raise InputError.at((), gettext("That attempt is no longer kept. Its class may have been deleted."))
        return plan_payload(attempt.drill, attempt.seed, _injected(attempt))

    register_job(app, queue, job.name, "plan-drill", payload, BACKGROUND)

    @app.callback(
        Output(ids.planner, "children", allow_duplicate=True),
        Output(ids.score, "children", allow_duplicate=True),
        Output(ids.responses, "figure", allow_duplicate=True),
        Input(job.done, "data"),
        State(job.request, "data"),
        prevent_initial_call=True,
    )
    def show_planner(done: Job, request: dict[str, Any] | None) -> Any:
        attempt = ended(done["tag"]) if done and request and done["tag"] == request["tag"] else None
        if not (done and request and attempt and (result := queue.result(owner(), done["id"]))):
            raise PreventUpdate
        planned = read_planned(result)
        if planned.actions is None:
            return html.P(planner_text(planned)), no_update, no_update
        units = request["units"]
        debrief = Debrief(attempt.replay())
        planner = Shift(debrief.shift.drill, attempt.seed, [*_injected(attempt), *planned.actions]).advance()
        told = [html.P(planner_text(planned)), _actions_table(planner, units) if planned.actions else None]
        return told, _score_table(debrief, units, planner), responses_figure(debrief, units, planner)


def _injected(attempt: Attempt) -> list[Action]:
    return [action for action in attempt.recorded_actions() if action.name == INJECT]


def _actions_table(shift: Shift, units: str) -> Any:
    display = shift.drill.display(units)
    actions = [each for each in events(shift) if each.kind == ACTION]
    steps = [(clock(each.tick), event_text(each, shift.drill.scenario, display)) for each in actions]
    return _table((gettext("Time"), gettext("Action")), steps)


def _score_table(debrief: Debrief, units: str, planner: Shift | None = None) -> Any:
    """The crew and the planner are not judged on samples and diagnoses, which neither has a record of."""
    judged = [mark.kind not in ("sample", "diagnose") for mark in debrief.shift.drill.marks] + [True]

    def column(shift: Shift, on_every_mark: bool = True) -> list[str]:
        lines = debrief.score(units, shift).lines
        return [
            _met_or_not(line) if on_every_mark or counts else "–" for line, counts in zip(lines, judged, strict=True)
        ]

    columns = {gettext(DOING_NOTHING): column(debrief.untouched), gettext("Reference"): column(debrief.reference)}
    unrecorded = {gettext("As it happened"): debrief.crew, gettext("Planner"): planner}
    columns |= {heading: column(shift, on_every_mark=False) for heading, shift in unrecorded.items() if shift}
    rows = [
        [*_score_row(line), *cells] for line, *cells in zip(debrief.score(units).lines, *columns.values(), strict=True)
    ]
    return _table([*map(gettext, _SCORE_HEADINGS), *columns], rows)


def _answer(attempt: Attempt, score: Score, story: str, material_label: str) -> Any:
    result = headline(score, attempt.rewound_to, bool(attempt.fault_known))
    detail = paragraph(story, gettext("Started {time} UTC.", time=attempt.started_utc))
    if attempt.class_id:
        result = paragraph(f"{attempt.name}.", result)
        detail = paragraph(detail, why_not_counted(attempt))
    return layouts.shell.answers.answer(result, detail, not score.passed, material_label)


def _score_row(line: Line) -> list[str]:
    sign = achieved if line.met else abnormal
    points = gettext("{earned} of {points}", earned=f"{line.points * line.met:g}", points=f"{line.points:g}")
    return [line.asked, line.found, sign(_met_or_not(line)), points]


def _met_or_not(line: Line) -> str:
    return gettext("Met") if line.met else gettext("Not met")
