"""Wires `job_controls` to the queue: a request in one store, and the finished job in another."""

from collections.abc import Callable, Sequence
from typing import Any

import flask
from dash import Dash, Input, Output, State, ctx, no_update

from sedcore import InputError
from sedcore.language import N_, gettext
from sedcore.service.jobs.health import Health
from sedcore.service.jobs.queue import CANCELLED, DONE, INTERACTIVE, QUEUED, JobQueue
from sedcore.text.places import refusal_text

from .. import layouts
from .browser import owner
from .results import Job

# Most jobs end within the first wait, so their answer needs no polling.
_WAIT_SECONDS = 0.35
# The tasks whose pages would otherwise show nothing where a result used to be.
_GONE = {
    "fit": N_("The last fit is no longer on the server."),
    "sweep": N_("The last sweep is no longer on the server."),
    "plan": N_("The last plan is no longer on the server."),
    "find-setting": N_("The last search is no longer on the server."),
}


def _waiting_text() -> str:
    if flask.current_app.config["POOL"].health == Health.STARTING:
        return gettext("Waiting for the solver… After an install it is compiled once, which takes a minute or two.")
    return gettext("Waiting for the solver…")


def register_job(
    app: Dash,
    queue: JobQueue,
    name: str,
    task: str,
    payload: Callable[[dict[str, Any]], bytes | Sequence[bytes]],
    priority: int = INTERACTIVE,
) -> None:
    """`payload` turns a request into the task's bytes, or its parts'. The request's `tag` comes back with the job."""
    ids = layouts.shell.ids.JobIds(name)

    @app.callback(
        output={
            "job": Output(ids.job, "data"),
            "done": Output(ids.done, "data"),
            "idle": Output(ids.busy, "hidden"),
            "progress": Output(ids.progress, "value"),
            "status": Output(ids.status, "children"),
            "polls": Output(ids.poll, "max_intervals"),
        },
        inputs=[
            Input(ids.request, "data"),
            Input(ids.poll, "n_intervals"),
            Input(ids.cancel, "n_clicks"),
        ],
        state=[State(ids.job, "data"), State(ids.done, "data")],
    )
    def follow(request: dict[str, Any] | None, polls: int | None, _: int | None, job: Job, done: Job) -> Any:
        idle = {"job": None, "done": no_update, "idle": True, "progress": "0", "status": "", "polls": polls or 0}
        requested = request is not None and f"{ids.request}.data" in ctx.triggered_prop_ids
        if job and (requested or f"{ids.cancel}.n_clicks" in ctx.triggered_prop_ids):
            queue.cancel(owner(), job["id"])
        if request and requested:
            try:
                job = {"id": queue.submit(owner(), task, payload(request), priority), "tag": request.get("tag")}
            except InputError as error:
                return idle | {"status": refusal_text(error)}
        status = queue.status(owner(), job["id"], _WAIT_SECONDS) if job else None
        if status is None:
            if job:
                return idle | {"status": gettext("The job is no longer on the server. Start it again.")}
            if done and task in _GONE and not queue.status(owner(), done["id"]):
                return idle | {"status": gettext(_GONE[task])}
            return idle
        if status.status == DONE:
            return idle | {"done": job}
        if not status.active:
            return idle | {"status": gettext("Cancelled.") if status.status == CANCELLED else status.message}
        text = _waiting_text() if status.status == QUEUED else f"{100 * status.progress:.0f} %"
        # Each reply arms one more tick: an interval that runs freely never delivers slow replies.
        busy = {"job": job, "idle": False, "progress": str(status.progress), "status": text, "polls": (polls or 0) + 1}
        return idle | busy
