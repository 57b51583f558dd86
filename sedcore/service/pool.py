"""Warm worker processes, each fed from the queue by one thread of the server.

A ProcessPoolExecutor has no progress or cancel for a running task, and one dead worker breaks it for good.
"""

import logging
import os
import subprocess
import sys
import threading
from contextlib import suppress

from sqlalchemy.exc import SQLAlchemyError

from ..solver.jit import is_cached
from . import channel
from .jobs import DONE, FAILED, Claim, JobQueue
from .tasks import warm_up

_log = logging.getLogger(__name__)

Process = subprocess.Popen[bytes]


def default_workers() -> int:
    return min(max(os.cpu_count() or 1, 2), 4)


class WorkerPool:
    def __init__(self, queue: JobQueue, workers: int) -> None:
        self._queue = queue
        self._stopping, self._warm = threading.Event(), threading.Event()
        self._processes: list[Process | None] = [None] * workers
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
        # One thread each: the kernels use none, and idle BLAS threads spin.
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
        command = [sys.executable, "-P", "-m", "sedcore.service.worker"]
        while not self._stopping.is_set():
            process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
            self._processes[slot] = process
            with suppress(EOFError, OSError), process:
                try:
                    self._serve(slot, process)
                except SQLAlchemyError:
                    _log.exception("The job database cannot be used")
                finally:
                    self._ready[slot] = False
                    process.kill()
            if not self._stopping.wait(0.5):
                _log.warning("A worker ended with status %s; starting another.", process.returncode)

    def _serve(self, slot: int, process: Process) -> None:
        assert process.stdout
        channel.receive(process.stdout)
        self._ready[slot] = True
        while not self._stopping.is_set() and process.poll() is None:
            if claim := self._queue.claim(wait=0.5):
                try:
                    self._carry_out(claim, process)
                except Exception:
                    self._queue.recover(claim)
                    raise

    def _carry_out(self, claim: Claim, process: Process) -> None:
        assert process.stdin and process.stdout
        channel.send(process.stdin, channel.TASK, claim.task.encode() + b"\n" + claim.payload)
        kind, content = channel.receive(process.stdout)
        gives_way = False
        while kind == channel.PROGRESS:
            gives_way = self._queue.is_outranked(claim)
            wanted = self._queue.report(claim, progress=float(content)) and not gives_way
            channel.send(process.stdin, channel.GO_ON if wanted else channel.STOP)
            kind, content = channel.receive(process.stdout)
        if kind == channel.RESULT:
            self._queue.report(claim, status=DONE, progress=1.0, result=content, payload=b"")
        elif gives_way:
            self._queue.put_back(claim)
        else:
            self._queue.report(claim, status=FAILED, message=content.decode())
