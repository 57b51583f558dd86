"""Wires a question of the Study and Plan pages to its job."""

from collections.abc import Callable, Sequence

from dash import ClientsideFunction, Dash, Input, Output, State

from sedcore.model.errors import without_places
from sedcore.service.jobs.queue import INTERACTIVE, JobQueue

from .. import layouts
from ..shell.forms import Typed
from ..shell.jobs import register_job


def register_question(
    app: Dash,
    queue: JobQueue,
    job: "layouts.shell.ids.JobIds",
    task: str,
    question: str,
    controls: Sequence[str],
    payload: Callable[[Typed], bytes | Sequence[bytes]],
    priority: int = INTERACTIVE,
) -> None:
    """study.js puts the draft in the store `question`. The request's `values` are the units, and then the controls'."""
    register_job(app, queue, job.name, task, without_places()(payload), priority)
    app.clientside_callback(
        ClientsideFunction("study", "request"),
        Output(job.request, "data"),
        Input(question, "data"),
        *(State(name, "value") for name in (layouts.shell.ids.UNITS, *controls)),
        prevent_initial_call=True,
    )
