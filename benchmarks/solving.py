"""Solves scenarios with release 0.1.0 and with this version, each in a process of its own, to time them in turns."""

import base64
import json
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

from released import released_bin

import sedcore

RELEASES = ("0.1.0", "This version")

Solver = Callable[[dict[str, Any]], tuple[sedcore.Result, float]]


@contextmanager
def solvers() -> Iterator[dict[str, Solver]]:
    """For each release, a function from a scenario's table to its result and the CPU time of `simulate`."""
    with ExitStack() as stack:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        pythons = (released_bin() / "python", sys.executable)
        processes = [stack.enter_context(subprocess.Popen([python, __file__], **pipes)) for python in pythons]
        yield {release: partial(_ask, process) for release, process in zip(RELEASES, processes, strict=True)}


def _ask(process: subprocess.Popen, document: dict[str, Any]) -> tuple[sedcore.Result, float]:
    print(json.dumps(document), file=process.stdin, flush=True)
    seconds, content = process.stdout.readline().split()
    return sedcore.Result.from_bytes(base64.b64decode(content)), float(seconds)


def _serve() -> None:
    # An overloaded steady start loads every kernel.
    overloaded = {"operation.initial": "steady", "operation.schedule.0.underflow": "1 m3/h"}
    sedcore.simulate(sedcore.preset("tailings-pump-trip").replace(overloaded))
    for line in sys.stdin:
        scenario = sedcore.Scenario.from_dict(json.loads(line))
        started = time.process_time()
        result = sedcore.simulate(scenario)
        seconds = time.process_time() - started
        print(seconds, base64.b64encode(result.to_bytes()).decode(), flush=True)


if __name__ == "__main__":
    _serve()
