"""A finished run's result, for every page that shows one.

A page names a run by its `id`. That of a job is in the database. That of a live run is only in memory, so the page
also keeps its `draft`, from which a run that has gone is solved again.
"""

import hashlib
import json
import threading
from typing import Any

import cachetools
from dash.exceptions import PreventUpdate

from sedcore import InputError, Result, Scenario
from sedcore.editing.draft import Draft, fingerprint
from sedcore.language import N_
from sedcore.service.jobs.live import NoWorker, Turn
from sedcore.service.jobs.queue import DONE, JobQueue
from sedcore.service.storage.memory import kept_in_memory
from sedcore.service.tasks.live import TOO_LONG, live_payload

from .browser import owner

Job = dict[str, Any] | None

GONE = N_("This run's results are no longer on the server. Press Run.")

# Of a worker's processor time. A run that takes longer waits for Run.
LIVE_SECONDS = 1.0
PREVIEW_SECONDS = 0.5
# With room to spare, since a run that was only just short must not be lost for being slower the second time.
_REPEAT_SECONDS = 3 * LIVE_SECONDS
# Apart from the server's other large values, which a minute of typing would otherwise push out.
_MOST_LIVE_BYTES = 192 * 2**20


def _size(result: Result) -> int:
    return result.concentration.nbytes + sum(values.nbytes for values in result.series.values())


_live: cachetools.LRUCache[tuple[str, str], Result] = cachetools.LRUCache(_MOST_LIVE_BYTES, _size)
_live_lock = threading.Lock()


def live_id(draft: Draft) -> str:
    """Unlike a fingerprint, it changes with the name, which reports and files carry."""
    prose = [draft.get(key) for key in ("name", "description", "source")]
    return hashlib.sha256(json.dumps([fingerprint(draft), prose]).encode()).hexdigest()[:24]


def _central(content: bytes) -> Result:
    """Its range is the workers' to find; see ranges.py."""
    return Result.from_bytes(content).with_range(None)


def solve_live(queue: JobQueue, turn: Turn, scenario: Scenario, seconds: float, coarse: bool = False) -> Result | None:
    """None if the run is too long. Raises as `LiveTasks.run` does."""
    content = queue.live.run(turn, "live-run", live_payload(scenario, seconds, coarse))
    return None if content == TOO_LONG else _central(content)


def live_result(queue: JobQueue, turn: Turn, draft: Draft, seconds: float = LIVE_SECONDS) -> Result | None:
    """As `solve_live`, but kept for a while under the draft's `live_id`."""
    key = (turn.owner, live_id(draft))
    with _live_lock:
        result = _live.get(key)
    if result is None and (result := solve_live(queue, turn, Scenario.from_dict(draft), seconds)):
        with _live_lock:
            _live[key] = result
    return result


@kept_in_memory
def _stored(queue: JobQueue, who: str, job: str) -> Result:
    return _central(queue.result(who, job) or b"")


def find_result(queue: JobQueue, run: dict[str, Any]) -> Result | None:
    """None if this browser has no such run. Raises NoWorker if it has to be solved again, and cannot be just now."""
    with _live_lock:
        if result := _live.get((owner(), run["id"])):
            return result
    if (status := queue.status(owner(), run["id"])) and status.status == DONE:
        return _stored(queue, owner(), run["id"])
    try:
        return live_result(queue, Turn(owner()), run["draft"], _REPEAT_SECONDS) if run.get("draft") else None
    except InputError:
        return None


def result_of(queue: JobQueue, run: Job) -> Result:
    """Raises PreventUpdate if this browser has no such run."""
    try:
        result = find_result(queue, run) if run else None
    except NoWorker:
        result = None
    if result is None:
        raise PreventUpdate
    return result


def is_stale(done: Job, draft: Draft | None) -> bool:
    """Whether a job tagged with its draft's fingerprint was for other inputs."""
    return bool(done and done["tag"] != fingerprint(draft or {}))
