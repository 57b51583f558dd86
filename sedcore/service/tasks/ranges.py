"""The range of an answer that a page already shows. It is given up as soon as it is seen to be too long."""

import json
import time
from collections.abc import Callable
from typing import Any, Literal

from ...analysis.ranges.curves import member_capacities
from ...analysis.ranges.plant import member_plants
from ...analysis.ranges.runs import member_runs
from ...analysis.ranges.sizing import member_designs
from ...analysis.ranges.spread import Range
from ...analysis.ranges.steady import member_answers, member_states
from ...language import N_
from ...model.errors import InputError
from ...model.scenario import Scenario
from ...simulation.simulation import Progress

Subject = Literal["run", "state", "answer", "capacities", "designs", "plant"]

_FINDERS: dict[Subject, Callable[..., Range]] = {
    "run": member_runs,
    "state": member_states,
    "answer": member_answers,
    "capacities": member_capacities,
    "designs": member_designs,
    "plant": member_plants,
}
# Of the worker's processor time, and well inside the limit of a live task.
_MOST_SECONDS = 15.0
# The first members are too few to judge the rest by.
_LEAST_SHARE_TO_JUDGE = 0.2
_TOO_LONG = N_("The range of this would take too long here. The sedcore command gives it.")


def range_payload(subject: Subject, scenario: Scenario, **arguments: Any) -> bytes:
    """The arguments are plain data, for the subject's finder."""
    return json.dumps({"subject": subject, "scenario": scenario.to_dict(), "arguments": arguments}).encode()


def range_task(payload: bytes, progress: Progress) -> bytes:
    request = json.loads(payload)
    started = time.thread_time()

    def within_budget(share: float) -> None:
        if time.thread_time() - started > _MOST_SECONDS * max(share, _LEAST_SHARE_TO_JUDGE):
            raise _OverBudget
        progress(share)

    find = _FINDERS[request["subject"]]
    try:
        return find(Scenario.from_dict(request["scenario"]), **request["arguments"], progress=within_budget).to_bytes()
    except _OverBudget:
        raise InputError.at((), _TOO_LONG) from None


class _OverBudget(Exception):
    """Not an InputError, which would count as one member's refusal."""
