"""A finished run's result, for every page that shows one."""

from typing import Any

from dash.exceptions import PreventUpdate

from sedcore import Result
from sedcore.editing.draft import Draft, fingerprint
from sedcore.language import N_
from sedcore.service.jobs.queue import DONE, JobQueue
from sedcore.service.storage.memory import kept_in_memory

from .browser import owner

Job = dict[str, Any] | None

GONE = N_("This run's results are no longer on the server. Press Run.")


@kept_in_memory
def _stored(queue: JobQueue, who: str, job: str) -> Result:
    return Result.from_bytes(queue.result(who, job) or b"")


def result_of(queue: JobQueue, done: Job) -> Result:
    """Raises PreventUpdate if this browser has no such run."""
    status = queue.status(owner(), done["id"]) if done else None
    if not done or not status or status.status != DONE:
        raise PreventUpdate
    return _stored(queue, owner(), done["id"])


def is_stale(done: Job, draft: Draft | None) -> bool:
    """Whether a job tagged with its draft's fingerprint was for other inputs."""
    return bool(done and done["tag"] != fingerprint(draft or {}))
