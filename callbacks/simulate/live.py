"""The route that gives assets/simulate/live.js its results. It is outside Dash, whose every update costs the page."""

from contextlib import suppress
from typing import Any, Literal

import flask
import orjson
from dash import Dash
from dash.development.base_component import Component
from pydantic import BaseModel, Field, ValidationError

from sedcore import InputError, Result
from sedcore.editing.actions import Editor
from sedcore.editing.draft import Draft, draft_of, fingerprint
from sedcore.editing.review import review
from sedcore.figures.runs.packing import packed
from sedcore.language import gettext
from sedcore.model.display import UNIT_SYSTEMS
from sedcore.presets import shown_preset
from sedcore.service.jobs.live import NoWorker, Superseded, Turn
from sedcore.service.jobs.queue import JobQueue
from sedcore.text.places import refusal_text

from .. import layouts
from ..shell.browser import owner
from ..shell.ranges import Ranges
from ..shell.results import GONE, PREVIEW_SECONDS, find_result, live_id, live_result, solve_live
from .results import RANGED_PARTS, Choices, Part, shown_parts

ROLE = layouts.simulate.results.PAGE.role

# More edits than these are waiting only after a lost connection, and the page then sends the draft that they give.
MOST_ACTIONS = 20

Reply = dict[str, Any]


class Run(BaseModel):
    """See callbacks/shell/results.py."""

    id: str = Field(max_length=64)
    tag: str | None = None
    draft: Draft | None = None


class Work(BaseModel):
    """The editor's draft, and the edits that are not in it yet. Without a draft it is the opening scenario."""

    draft: Draft | None = None
    actions: list[dict[str, Any]] = Field([], max_length=MOST_ACTIONS)
    free_profile: bool = Field(False, alias="freeProfile")
    spare: dict[str, Any] = {}


class Question(Choices):
    """Asks for `parts` of a `run` that the page knows, or else of the run that its `work` gives."""

    tab: str = Field("", max_length=64)
    number: int = 0
    run: Run | None = None
    work: Work = Work()
    quality: Literal["full", "preview"] = "full"
    baseline: Run | None = None
    parts: list[Part] = Field([], max_length=8)
    # Whether to wait for the workers to find the parts' ranges. The page then asks for the parts again.
    finds_ranges: bool = Field(False, alias="findsRanges")


def _edited(work: Work, units: str) -> Draft:
    editor = Editor(
        draft_of(shown_preset()) if work.draft is None else work.draft, units, work.free_profile, work.spare
    )
    for action in work.actions:
        with suppress(InputError):  # the editor reports it
            editor.apply(action)
    return editor.draft


def _shown(queue: JobQueue, question: Question, result: Result) -> Reply:
    baseline = find_result(queue, question.baseline.model_dump()) if question.baseline else None
    lacks_baseline = question.baseline is not None and baseline is None
    ranges = Ranges(queue, Turn(owner(), question.tab, question.number) if question.finds_ranges else None)
    updates = shown_parts(result, question.parts, question, baseline, ranges)
    if question.finds_ranges:
        return {"outcome": "ranged"}
    unranged = [part for part in question.parts if part in RANGED_PARTS] if ranges.awaited else []
    return {"outcome": "shown", "lacksBaseline": lacks_baseline, "updates": updates, "unranged": unranged}


def _recall(queue: JobQueue, question: Question, run: Run) -> Reply:
    result = find_result(queue, run.model_dump())
    if result is None:
        return {"outcome": "gone", "message": gettext(GONE)}
    # A job that has gone from the database, and was solved again, is now known by its draft.
    is_solved_again = run.draft is not None and queue.status(owner(), run.id) is None
    return _shown(queue, question, result) | {"id": live_id(run.draft or {}) if is_solved_again else run.id}


def _solve(queue: JobQueue, question: Question) -> Reply:
    turn = Turn(owner(), question.tab, question.number)
    queue.live.announce(turn)
    draft = _edited(question.work, question.units)
    scenario, _ = review(draft)
    if scenario is None:
        return {"outcome": "invalid"}
    run = {"run": {"id": live_id(draft), "tag": fingerprint(draft), "draft": draft}}
    try:
        if question.quality == "preview":
            result = solve_live(queue, turn, scenario, PREVIEW_SECONDS, coarse=True)
        else:
            result = live_result(queue, turn, draft)
    except InputError as error:
        return run | {"outcome": "failed", "message": refusal_text(error)}
    return run | (_shown(queue, question, result) if result else {"outcome": "long"})


def _plain(value: Any) -> Any:
    return value.to_plotly_json() if isinstance(value, Component) else packed(value)


def register(app: Dash, queue: JobQueue) -> None:
    def results() -> flask.Response:
        try:
            question = Question.model_validate_json(flask.request.get_data())
        except ValidationError:
            question = None
        if question is None or question.units not in UNIT_SYSTEMS or not flask.request.is_json:
            flask.abort(400, gettext("This is not a request for results."))
        try:
            reply = _recall(queue, question, question.run) if question.run else _solve(queue, question)
        except Superseded:
            reply = {"outcome": "superseded"}
        except NoWorker:
            reply = {"outcome": "waiting"}
        return flask.Response(orjson.dumps(reply, default=_plain), mimetype="application/json")

    app.server.add_url_rule(f"{app.config.url_base_pathname}_results", view_func=results, methods=["POST"])
