"""The ranges of what a page shows. The page gets its answer without them, and then asks for them to be worked out.

`Result.range` would run the members on the spot, so the server's results are made `with_range(None)`.
"""

import hashlib
import threading
from dataclasses import dataclass, field
from typing import Any

import cachetools

from sedcore import InputError, Result, Scenario
from sedcore.analysis.ranges.runs import range_around
from sedcore.analysis.ranges.spread import Range
from sedcore.language import gettext
from sedcore.service.jobs.live import Turn
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.tasks.ranges import Subject, range_payload
from sedcore.text.places import refusal_text
from sedcore.text.ranges.notes import range_note

_MOST_BYTES = 48 * 2**20
_LEAST_ENTRY_BYTES = 4096

# By the task's payload: its result, or why there is none.
_kept: cachetools.LRUCache[bytes, bytes | str] = cachetools.LRUCache(
    _MOST_BYTES, lambda outcome: max(len(outcome), _LEAST_ENTRY_BYTES)
)
_lock = threading.Lock()


@dataclass
class Ranges:
    """For one request. With a `turn`, workers find what is lacking; without, only what is known already is given."""

    queue: JobQueue
    turn: Turn | None = None
    # How many ranges were wanted and are not known yet.
    awaited: int = 0
    problems: list[str] = field(default_factory=list)

    def find(self, subject: Subject, scenario: Scenario, **arguments: Any) -> Range | None:
        """Raises Superseded or NoWorker, as `LiveTasks.run` does."""
        if not scenario.material.has_range:
            return None
        payload = range_payload(subject, scenario, **arguments)
        key = hashlib.sha256(payload).digest()
        with _lock:
            outcome = _kept.get(key)
        if outcome is None and self.turn:
            try:
                outcome = self.queue.live.run(self.turn, "range", payload)
            except InputError as error:
                outcome = refusal_text(error)
            with _lock:
                _kept[key] = outcome
        if isinstance(outcome, bytes):
            return Range.from_bytes(outcome)
        if outcome is None:
            self.awaited += 1
        else:
            self.problems.append(outcome)
        return None

    def of_run(self, result: Result) -> Result:
        """The same run, with its range if that can be had."""
        members = self.find("run", result.scenario)
        return result if members is None else result.with_range(range_around(members, result))

    def note(self, scenario: Scenario, found: Range | None, units: str) -> str:
        """The line under an answer."""
        if self.problems:
            return self.problems[0]
        if self.awaited:
            return gettext("Working out the range…")
        return range_note(scenario, found, units)
