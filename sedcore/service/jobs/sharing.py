"""Which waiting part starts next, and on which worker.

A worker whose parts have all proved long takes one more, and they take turns. So nobody waits for another user's long
job to end, and no job has to start again to let one by.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from .queue import BACKGROUND, INTERACTIVE, PROMPT, Part

# How many parts a worker may hold with a newcomer of each priority. Each holds memory while it waits for its turn.
MOST_PARTS = {BACKGROUND: 2, INTERACTIVE: 4, PROMPT: 5}
# Most runs end sooner, and are best done one after another.
_LONG_SECONDS = 0.5
# A turn ends only at a report, so a worker that has been silent for longer may keep a newcomer waiting.
_SILENT_SECONDS = 1.0

_Worker = TypeVar("_Worker")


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
