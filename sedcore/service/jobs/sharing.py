"""Which waiting part starts next, and on which worker.

A worker whose parts have all proved long takes one more, and they take turns. So nobody waits for another user's long
job to end, and no job has to start again to let one by.

Live tasks take turns with the parts, and neither waits for the other to end. A part's turn lasts as long as about ten
previews, so the two share a busy worker about evenly.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

# A lower number is more urgent. PROMPT is for work of seconds that a page needs before it can show anything.
PROMPT = -1
INTERACTIVE = 0
BACKGROUND = 1

# How many parts a worker may hold with a newcomer of each priority. Each holds memory while it waits for its turn.
MOST_PARTS = {BACKGROUND: 2, INTERACTIVE: 4, PROMPT: 5}
# Most runs end sooner, and are best done one after another.
_LONG_SECONDS = 0.5
# A turn ends only at a report, so a worker that has been silent for longer may keep a newcomer waiting.
_SILENT_SECONDS = 1.0
# How many live tasks a worker may hold, and an owner over all workers.
MOST_LIVE = 10
MOST_LIVE_PER_OWNER = 4

_Worker = TypeVar("_Worker")


@dataclass(frozen=True)
class Part:
    """`attempts` counts the tries that have cost a worker so far."""

    id: str
    part: int
    owner: str
    priority: int
    task: str
    attempts: int


@dataclass(eq=False)
class Running:
    """Times are from `time.monotonic`."""

    part: Part
    started_at: float
    reported_at: float = -math.inf


def next_start(
    waiting: Sequence[Part], workers: Mapping[_Worker, Sequence[Running]], served_at: Mapping[str, float], now: float
) -> tuple[Part, _Worker] | None:
    """`waiting` has the oldest job first, and `served_at` is when each owner last had a part started."""
    held = Counter(each.part.owner for running in workers.values() for each in running)

    def place_in_line(part: Part) -> tuple[float, ...]:
        return part.priority, held[part.owner], served_at.get(part.owner, -math.inf), part.part

    least_busy_first = sorted(workers, key=lambda worker: len(workers[worker]))
    for part in sorted(waiting, key=place_in_line):
        for worker in least_busy_first:
            if _may_join(part, workers[worker], now):
                return part, worker
    return None


def live_worker(
    workers: Mapping[_Worker, Sequence[Running]], live: Mapping[_Worker, int], now: float
) -> _Worker | None:
    """The worker on which a live task would have its turn soonest. `live` counts those that each holds."""

    def is_heard(worker: _Worker) -> bool:
        last_heard = max((max(each.started_at, each.reported_at) for each in workers[worker]), default=now)
        return now - last_heard <= _SILENT_SECONDS

    def delay(worker: _Worker) -> int:
        return live.get(worker, 0) + (MOST_LIVE - 1) * len(workers[worker])

    # A silent worker may hold a task up for long, so it gets one only if all are silent.
    heard = list(filter(is_heard, workers)) or list(workers)
    return min((worker for worker in heard if live.get(worker, 0) < MOST_LIVE), key=delay, default=None)


def _may_join(part: Part, running: Sequence[Running], now: float) -> bool:
    if not running:
        return True
    if len(running) >= MOST_PARTS[part.priority]:
        return False
    if any(each.reported_at - each.started_at < _LONG_SECONDS for each in running):
        return False
    if all(now - each.reported_at > _SILENT_SECONDS for each in running):
        return False
    # Either of two parts on their second try may have crashed a worker, and would take the other with it again.
    if part.attempts and any(each.part.attempts for each in running):
        return False
    # More jobs do not buy an owner more turns.
    return all(part.priority < each.part.priority for each in running if each.part.owner == part.owner)
