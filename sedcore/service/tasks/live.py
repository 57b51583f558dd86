"""A run that follows an edit. It is given up once it has used its share of the processor."""

import json
import time

from ...model.scenario import Scenario
from ...simulation.simulation import Progress, preview, simulate

# What the task gives in place of a result.
TOO_LONG = b""
# Such a result stays in the server's memory alone.
MOST_RESULT_BYTES = 24 * 2**20


class _OverBudget(Exception):
    pass


def live_payload(scenario: Scenario, seconds: float, coarse: bool = False) -> bytes:
    return json.dumps({"scenario": scenario.to_dict(), "seconds": seconds, "coarse": coarse}).encode()


def live_task(payload: bytes, progress: Progress) -> bytes:
    request = json.loads(payload)
    # The thread's own time, so that a busy server does not make a short run count as long.
    deadline = time.thread_time() + request["seconds"]

    def within_budget(share: float) -> None:
        if share < 1 and time.thread_time() > deadline:
            raise _OverBudget
        progress(share)

    solve = preview if request["coarse"] else simulate
    try:
        result = solve(Scenario.from_dict(request["scenario"]), progress=within_budget)
    except _OverBudget:
        return TOO_LONG
    return TOO_LONG if result.concentration.nbytes > MOST_RESULT_BYTES else result.to_bytes()
