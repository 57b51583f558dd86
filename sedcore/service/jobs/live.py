"""Tasks that somebody is watching. They are never stored, and each tab's newest makes its older ones worthless.

The request's own thread takes such a task to a worker, where it takes turns with the jobs. See `sharing.py`.
"""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import cachetools

from ...language import N_, gettext
from ...model.errors import InputError
from . import channel
from .sharing import MOST_LIVE_PER_OWNER, Running, live_worker
from .worker_process import NotTaken, Worker, WorkerLost

# A task that has found no worker by then gives its thread back, and the page asks again.
PATIENCE_SECONDS = 3.0
# A live task keeps its own, shorter budget. This ends one that never reports.
_MOST_SECONDS = 30.0
_LOOK_AGAIN_SECONDS = 0.1
_MOST_TABS = 10_000
_MOST_ATTEMPTS = 2
_LOST_TWICE = N_("The worker stopped twice on this run. It may need more memory than there is.")

_log = logging.getLogger(__name__)


class Superseded(Exception):
    """The tab has asked for something newer."""


class NoWorker(Exception):
    """None was free in time."""


@dataclass(frozen=True, eq=False)
class Turn:
    """One request. A tab numbers its requests in order; those without a tab supersede nothing."""

    owner: str
    tab: str | None = None
    number: int = 0


class LiveTasks:
    def __init__(self) -> None:
        # The workers that can take a task now, with the jobs that each holds. The dispatcher sets it.
        self.workers: Callable[[], Mapping[Worker, Sequence[Running]]] = dict
        self._changed = threading.Condition()
        self._newest: cachetools.LRUCache[tuple[str, str | None], int] = cachetools.LRUCache(_MOST_TABS)
        self._waiting: list[Turn] = []
        self._running: dict[Turn, Worker] = {}

    def announce(self, turn: Turn) -> None:
        """Drops the tab's older tasks, whether they wait or run."""
        with self._changed:
            key = (turn.owner, turn.tab)
            self._newest[key] = max(turn.number, self._newest.get(key, turn.number))
            self._changed.notify_all()

    def run(self, turn: Turn, task: str, payload: bytes) -> bytes:
        """The task's result. Raises Superseded, NoWorker, or InputError if the task fails."""
        for _ in range(_MOST_ATTEMPTS):
            worker = self._take_worker(turn)
            try:
                kind, content = worker.run(
                    channel.in_readers_language(task), payload, lambda _: self._is_wanted(turn), _MOST_SECONDS
                )
            except NotTaken:
                raise NoWorker from None
            except WorkerLost:
                _log.warning("A live task (%s) lost its worker.", task)
                continue
            finally:
                with self._changed:
                    del self._running[turn]
                    self._changed.notify_all()
            if not self._is_wanted(turn):
                raise Superseded
            if kind != channel.RESULT:
                raise InputError.at((), gettext(content.decode()))
            return content
        raise InputError.at((), gettext(_LOST_TWICE))

    def _is_wanted(self, turn: Turn) -> bool:
        with self._changed:
            return turn.tab is None or turn.number >= self._newest.get((turn.owner, turn.tab), turn.number)

    def _take_worker(self, turn: Turn) -> Worker:
        deadline = time.monotonic() + PATIENCE_SECONDS
        with self._changed:
            self._waiting.append(turn)
            try:
                while self._is_wanted(turn):
                    if worker := self._worker_for(turn):
                        self._running[turn] = worker
                        return worker
                    if time.monotonic() > deadline:
                        raise NoWorker
                    self._changed.wait(_LOOK_AGAIN_SECONDS)  # nothing announces a worker's start
                raise Superseded
            finally:
                self._waiting.remove(turn)
                self._changed.notify_all()

    def _worker_for(self, turn: Turn) -> Worker | None:
        """First come, first served, but for an owner who has enough under way."""
        held = Counter(each.owner for each in self._running)
        first = next((each for each in self._waiting if held[each.owner] < MOST_LIVE_PER_OWNER), None)
        if first is not turn:
            return None
        return live_worker(self.workers(), Counter(self._running.values()), time.monotonic())
