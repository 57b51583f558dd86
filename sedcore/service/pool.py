"""Warm worker processes, each fed from the queue by one thread of the server.

A ProcessPoolExecutor has no progress or cancel for a running task, and one dead worker breaks it for good.
"""

import logging
import os
import subprocess
import threading
from contextlib import closing
from functools import partial

from ..solver.jit import is_cached
from .dispatch import JOB_MINUTES, carry_out, next_claim
from .jobs import JobQueue
from .tasks import warm_up
from .worker_process import WorkerLost, WorkerProcess

_log = logging.getLogger(__name__)


def default_workers() -> int:
    return min(max(os.cpu_count() or 1, 2), 4)


class WorkerPool:
    def __init__(self, queue: JobQueue, workers: int, job_minutes: float = JOB_MINUTES) -> None:
        self._queue, self._seconds = queue, 60 * job_minutes
        self._stopping, self._warm = threading.Event(), threading.Event()
        self._processes: list[subprocess.Popen[bytes] | None] = [None] * workers
        self._ready = [False] * workers
        self._threads = [threading.Thread(target=self._supervise, args=(slot,), daemon=True) for slot in range(workers)]

    @property
    def ready(self) -> bool:
        return self._warm.is_set() and all(self._ready)

    @property
    def process_ids(self) -> list[int]:
        return [process.pid for process in self._processes if process]

    def start(self) -> None:
        self._queue.recover()
        threading.Thread(target=self._start_workers, args=(is_cached(),), daemon=True).start()

    def stop(self) -> None:
        self._stopping.set()
        for process in self._processes:
            if process:
                process.kill()
        for thread in self._threads:
            if thread.is_alive():
                thread.join(5)

    def _start_workers(self, cached: bool) -> None:
        if not cached:
            _log.info("Compiling the solver. This takes about half a minute, once.")
            warm_up()  # here first, so that the workers load it and do not all compile it
        for thread in self._threads:
            thread.start()
        warm_up()
        self._warm.set()

    def _supervise(self, slot: int) -> None:
        while not self._stopping.is_set():
            try:
                with closing(WorkerProcess()) as worker:
                    self._processes[slot] = worker.process
                    self._serve(slot, worker)
            except (WorkerLost, OSError) as error:
                if not self._stopping.is_set():
                    _log.error("A worker cannot start: %r", error)
            self._ready[slot] = False
            if not self._stopping.wait(0.5):
                _log.warning("A worker has ended; starting another.")

    def _serve(self, slot: int, worker: WorkerProcess) -> None:
        worker.wait_until_ready()
        self._ready[slot] = True
        while not self._stopping.is_set() and worker.alive:
            if claim := next_claim(self._queue, self._stopping):
                run = partial(worker.run, claim.task, claim.payload, seconds=self._seconds)
                carry_out(self._queue, claim, run, self._stopping)
