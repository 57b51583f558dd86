"""The server's own warm worker processes, each kept alive by a thread.

A ProcessPoolExecutor has no progress or cancel for a running task, and one dead worker breaks it for good.
"""

import logging
import os
import threading
from contextlib import closing

from ...solver.jit import is_cached
from ..tasks.catalogue import warm_up
from .dispatch import JOB_MINUTES, Dispatcher
from .health import Health
from .queue import JobQueue
from .worker_process import WorkerLost, WorkerProcess

_log = logging.getLogger(__name__)


def default_workers() -> int:
    return min(max(os.cpu_count() or 1, 2), 4)


class WorkerPool:
    def __init__(self, queue: JobQueue, workers: int, job_minutes: float = JOB_MINUTES) -> None:
        self._queue = queue
        self._dispatcher = Dispatcher(queue, self._ready_workers, job_minutes)
        self._stopping = self._dispatcher.stopping
        self._warm = threading.Event()
        self._started: list[WorkerProcess | None] = [None] * workers
        self._ready: list[WorkerProcess | None] = [None] * workers

    @property
    def health(self) -> Health:
        if not self._warm.is_set() or len(self._ready_workers()) < len(self._ready):
            return Health.STARTING
        return Health.READY if self._dispatcher.alive else Health.NO_WORKER

    @property
    def ready(self) -> bool:
        return self.health == Health.READY

    @property
    def process_ids(self) -> list[int]:
        return [worker.process.pid for worker in self._started if worker]

    def start(self) -> None:
        self._dispatcher.start()
        threading.Thread(target=self._start_workers, args=(is_cached(),), daemon=True).start()

    def stop(self) -> None:
        self._stopping.set()
        for worker in self._started:
            if worker:
                worker.process.kill()
        self._dispatcher.wait_until_idle()

    def _ready_workers(self) -> list[WorkerProcess]:
        return [worker for worker in self._ready if worker and worker.alive]

    def _start_workers(self, cached: bool) -> None:
        if not cached:
            _log.info("Compiling the solver. This takes about half a minute, once.")
            warm_up()  # here first, so that the workers load it and do not all compile it
        for slot in range(len(self._started)):
            threading.Thread(target=self._supervise, args=(slot,), daemon=True).start()
        warm_up()
        self._warm.set()

    def _supervise(self, slot: int) -> None:
        while not self._stopping.is_set():
            try:
                with closing(WorkerProcess()) as worker:
                    self._started[slot] = worker
                    worker.wait_until_ready()
                    self._ready[slot] = worker
                    self._queue.may_have_work.set()
                    while worker.alive and not self._stopping.wait(0.5):
                        pass
            except (WorkerLost, OSError) as error:
                if not self._stopping.is_set():
                    _log.error("A worker cannot start: %r", error)
            if not self._stopping.wait(0.5):
                _log.warning("A worker has ended; starting another.")
