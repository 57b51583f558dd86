"""A warm solver process, as its parent sees it. A task that crashes or overruns costs only that process."""

import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

from . import channel

# Takes a task's progress, and says whether to go on.
Wanted = Callable[[float], bool]
# RESULT or ERROR, and the content.
Reply = tuple[int, bytes]


class WorkerLost(Exception):
    pass


class WorkerProcess:
    def __init__(self) -> None:
        # One thread each: the kernels use none, and idle BLAS threads spin.
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
        command = [sys.executable, "-P", "-m", "sedcore.service.worker"]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
        assert self.process.stdin and self.process.stdout
        self._to, self._from = self.process.stdin, self.process.stdout

    @property
    def alive(self) -> bool:
        return self.process.poll() is None

    def wait_until_ready(self) -> None:
        try:
            channel.receive(self._from)
        except (EOFError, OSError):
            raise WorkerLost from None

    def run(self, task: str, payload: bytes, wanted: Wanted, seconds: float) -> Reply:
        """Raises WorkerLost. After an overrun the process is no longer alive."""
        overran = threading.Event()

        def end() -> None:
            overran.set()
            self.process.kill()

        timer = threading.Timer(seconds, end)
        timer.daemon = True
        timer.start()
        try:
            channel.send(self._to, channel.TASK, task.encode() + b"\n" + payload)
            while (reply := channel.receive(self._from))[0] == channel.PROGRESS:
                channel.send(self._to, channel.GO_ON if wanted(float(reply[1])) else channel.STOP)
            return reply
        except (EOFError, OSError):
            self.close()
            if not overran.is_set():
                raise WorkerLost from None
            advice = "Use fewer cells, a shorter duration or the adaptive scheme."
            return channel.ERROR, f"Stopped at this server's limit of {seconds / 60:g} min. {advice}".encode()
        finally:
            timer.cancel()

    def close(self) -> None:
        with suppress(OSError, ValueError), self.process:
            self.process.kill()
