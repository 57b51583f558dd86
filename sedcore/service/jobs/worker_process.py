"""A warm solver process, as its parent sees it. A task that crashes costs only that process."""

import itertools
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Protocol

from ...language import gettext, paragraph
from . import channel

# Takes a task's progress, or None when there is no news of it, and says whether to go on.
KeepGoing = Callable[[float | None], bool]
# RESULT or ERROR, and the content.
Reply = tuple[int, bytes]

# A task that overruns is asked to stop at its next report. Killing it would cost the tasks beside it as well.
_GRACE_SECONDS = 10


class WorkerLost(Exception):
    pass


class NotTaken(Exception):
    """No worker began the part, or none could be reached. That does not count as a try."""


class Worker(Protocol):
    def run(self, task: str, payload: bytes, keep_going: KeepGoing, seconds: float) -> Reply:
        """Raises NotTaken or WorkerLost. It may be called again before it has returned."""


class _Killed(Exception):
    pass


class WorkerProcess:
    def __init__(self) -> None:
        # The kernels use no BLAS threads, and idle ones spin. glibc would keep a heap for each task's thread.
        settings = {"OPENBLAS_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "1"}
        environment = {**settings, **os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
        command = [sys.executable, "-P", "-m", "sedcore.service.jobs.worker"]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
        assert self.process.stdin and self.process.stdout
        self._to = self.process.stdin
        self._from = self.process.stdout
        self._numbers = itertools.count()
        self._turns = ThreadPoolExecutor(1)  # first come, first served, which a lock does not promise

    @property
    def alive(self) -> bool:
        return self.process.poll() is None

    def wait_until_ready(self) -> None:
        try:
            channel.receive(self._from)
        except (EOFError, OSError):
            raise WorkerLost from None

    def run(self, task: str, payload: bytes, keep_going: KeepGoing, seconds: float) -> Reply:
        """Raises WorkerLost.

        Calls from several threads take turns, each until its task next reports progress. Only a task's own turns count
        towards its `seconds`.
        """
        number = b"%d" % next(self._numbers)
        messages = [(channel.TASK, number + b" " + task.encode()), (channel.PAYLOAD, payload)]
        left = seconds
        with suppress(_Killed):
            while left > 0:
                reply, taken = self._turns.submit(self._take_turn, messages, left).result()
                if reply[0] != channel.PROGRESS:
                    return reply
                left -= taken
                messages = [(channel.GO_ON if keep_going(float(reply[1])) else channel.STOP, number)]
            self._turns.submit(self._take_turn, [(channel.STOP, number)], 0).result()
        stopped = gettext("Stopped at this server's limit of {minutes} min.", minutes=f"{seconds / 60:g}")
        advice = gettext("Use fewer cells, a shorter duration or the adaptive scheme.")
        return channel.ERROR, paragraph(stopped, advice).encode()

    def _take_turn(self, messages: list[tuple[int, bytes]], seconds: float) -> tuple[Reply, float]:
        """The worker's answer, and how long it took."""
        started = time.monotonic()
        timer = threading.Timer(seconds + _GRACE_SECONDS, self.process.kill)
        timer.daemon = True
        timer.start()
        try:
            for message in messages:
                channel.send(self._to, *message)
            return channel.receive(self._from), time.monotonic() - started
        except (EOFError, OSError, ValueError):  # the last, from a pipe that is closed already
            self.close()
            raise (_Killed if time.monotonic() - started >= timer.interval else WorkerLost) from None
        finally:
            timer.cancel()

    def close(self) -> None:
        with suppress(OSError, ValueError), self.process:
            self.process.kill()
