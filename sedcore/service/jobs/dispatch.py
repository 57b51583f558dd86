"""Hands the queue's parts to workers and sees each one through, whichever kind of worker does it."""

import logging
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress

import cachetools
from sqlalchemy.exc import DBAPIError

from . import channel
from .queue import DONE, FAILED, MOST_ACTIVE, Claim, JobQueue
from .sharing import Running, next_start
from .worker_process import NotTaken, Worker, WorkerLost

JOB_MINUTES = 30.0

_log = logging.getLogger(__name__)


class Dispatcher:
    """`workers` gives those that can take a part at this moment."""

    def __init__(self, queue: JobQueue, workers: Callable[[], Iterable[Worker]], job_minutes: float) -> None:
        self._queue = queue
        self._workers = workers
        self._seconds = 60 * job_minutes
        self._running: dict[Running, Worker] = {}
        self._served_at: cachetools.LRUCache[str, float] = cachetools.LRUCache(MOST_ACTIVE)
        self._changed = threading.Condition()
        self._thread = threading.Thread(target=self._dispatch, daemon=True)
        self.stopping = threading.Event()
        queue.live.workers = self._loads

    @property
    def alive(self) -> bool:
        return self._thread.is_alive()

    def start(self) -> None:
        self._queue.recover()
        self._thread.start()

    def wait_until_idle(self) -> None:
        """Once `stopping` is set: gives the parts under way a few seconds to be put back."""
        self._queue.may_have_work.set()
        if self.alive:
            self._thread.join(5)
        with self._changed:
            self._changed.wait_for(lambda: not self._running, 5)

    def _dispatch(self) -> None:
        while not self.stopping.is_set():
            self._queue.may_have_work.clear()
            try:
                if not self._start_next():
                    self._queue.may_have_work.wait(0.5)
            except DBAPIError as error:
                _log.error("The job database cannot be read: %s", error.orig)
                self.stopping.wait(5)

    def _loads(self) -> dict[Worker, list[Running]]:
        with self._changed:
            return {
                worker: [running for running, holder in self._running.items() if holder == worker]
                for worker in self._workers()
            }

    def _start_next(self) -> bool:
        chosen = next_start(self._queue.waiting(), self._loads(), self._served_at, time.monotonic())
        if not chosen:
            return False
        part, worker = chosen
        if claim := self._queue.claim(part):
            running = Running(part, time.monotonic())
            self._served_at[part.owner] = running.started_at
            with self._changed:
                self._running[running] = worker
            threading.Thread(target=self._see_through, args=(claim, worker, running), daemon=True).start()
        return True

    def _see_through(self, claim: Claim, worker: Worker, running: Running) -> None:
        """Whatever happens, the part is no longer running afterwards."""
        try:
            self._carry_out(claim, worker, running)
        except DBAPIError as error:
            _log.error("Job %.8s (%s) cannot be stored: %s", claim.id, claim.task, error.orig)
            self._queue.give_up(claim.id, error)
        finally:
            with self._changed:
                del self._running[running]
                self._changed.notify_all()
            self._queue.may_have_work.set()

    def _carry_out(self, claim: Claim, worker: Worker, running: Running) -> None:
        share = 0.0

        def keep_going(news: float | None) -> bool:
            nonlocal share
            if news is not None:
                share = news
                running.reported_at = time.monotonic()
                self._queue.may_have_work.set()
            with suppress(DBAPIError):  # the result will meet the same fault, and report it
                return self._queue.note_progress(claim, share)
            return True

        try:
            kind, content = worker.run(claim.task, claim.payload, keep_going, self._seconds)
        except NotTaken:
            self._queue.put_back(claim)
        except WorkerLost:
            if self.stopping.is_set():
                self._queue.put_back(claim)
            else:
                _log.warning("Job %.8s (%s) lost its worker.", claim.id, claim.task)
                self._queue.recover(claim)
        except Exception:
            _log.exception("Job %.8s (%s) could not be followed.", claim.id, claim.task)
            self._record(claim, *channel.FAULT, running)
        else:
            self._record(claim, kind, content, running)

    def _record(self, claim: Claim, kind: int, content: bytes, running: Running) -> None:
        if kind == channel.RESULT:
            self._queue.report(claim, status=DONE, progress=1.0, result=content, payload=b"")
            if claim.part == 0:
                _log.info("Job %.8s (%s) took %.2f s.", claim.id, claim.task, time.monotonic() - running.started_at)
        elif self._queue.report(claim, status=FAILED, message=content.decode(), payload=b""):
            _log.info("Job %.8s (%s) failed: %.300r", claim.id, claim.task, content.decode())
