"""Sweeps and searches as the bytes that jobs take and give."""

import json
import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from pydantic import TypeAdapter

from ...analysis.planning.planner import plan_shift
from ...analysis.studies.axes import Axis, points
from ...analysis.studies.setting import SettingFinding, find_setting
from ...analysis.studies.sweeps import Outcome, PointRunner, Sweep
from ...model.errors import without_places
from ...model.scenario import Scenario
from ...simulation.notices import Worded
from ...simulation.simulation import Progress
from ...text.runs.verdict import Verdict
from ...text.studies.setting import setting_verdict

# A part is short, since one that gives way starts again. Each holds the scenario, so a large one gets few.
_RUNS_PER_PART = 5
_MOST_BYTES = 32 * 2**20

_OUTCOME = TypeAdapter(Outcome)
_SETTING_FINDING = TypeAdapter(SettingFinding)

# untranslated: the phrases in which release 0.1.0 stored the events of a sweep's run
_RELEASED_EVENTS = {
    "the bed reaches the feedwell": "bed_reaches_feed",
    "the bed reaches the top": "bed_reaches_feed",
    "solids overflow": "solids_overflow",
    "bed level over the limit": "max_bed_level",
    "interface level over the limit": "max_interface_level",
    "underflow under the limit": "min_underflow_concentration",
    "underflow over the limit": "max_underflow_concentration",
    "overflow solids over the limit": "max_overflow_concentration",
    "bed pressure over the limit": "max_bed_pressure",
    "rake load index over the limit": "max_rake_load",
    "solids held over the limit": "max_inventory",
    "the bed is pumped out": "bed_lost",
    "the vessel is pumped empty": "emptied",
    "the underflow is thinner than the feed": "dilutes",
}


def sweep_parts(draft: dict[str, Any], axes: list[Axis]) -> list[bytes]:
    runs = len(points(axes))
    shared = {"draft": draft, "axes": [asdict(axis) for axis in axes]}
    most_parts = max(_MOST_BYTES // len(json.dumps(shared)), 1)
    size = max(min(_RUNS_PER_PART, runs // 8), math.ceil(runs / most_parts))
    return [json.dumps(shared | {"first": first, "count": size}).encode() for first in range(0, runs, size)]


def run_sweep_part(payload: bytes, progress: Progress) -> bytes:
    part = json.loads(payload)
    scenario = Scenario.from_dict(part["draft"])
    axes = _read_axes(part)
    chosen = points(axes)[part["first"] :][: part["count"]]
    runner = PointRunner(scenario, axes, lambda _: progress(0.0))
    outcomes: list[Outcome] = []
    for point in chosen:
        outcomes.append(runner.run(point, lambda share: progress((len(outcomes) + share) / len(chosen))))
    return json.dumps(({} if part["first"] else part) | {"outcomes": [asdict(each) for each in outcomes]}).encode()


def read_sweep(results: Iterable[bytes]) -> Sweep:
    parts = [json.loads(result) for result in results]
    outcomes = [_read_outcome(outcome) for part in parts for outcome in part["outcomes"]]
    return Sweep(Scenario.from_dict(parts[0]["draft"]), _read_axes(parts[0]), outcomes)


def _read_axes(part: dict[str, Any]) -> list[Axis]:
    return [Axis(axis["path"], axis["unit"], axis["numbers"]) for axis in part["axes"]]


def _read_outcome(stored: dict[str, Any]) -> Outcome:
    if reason := stored.pop("reason", ""):  # release 0.1.0 stored the words
        if stored["status"] == "stopped":
            stored["stop"] = Worded(kind="stopped", words=reason)
        elif stored["status"] == "invalid":
            stored["problem"] = reason
        else:
            stored["events"] = [_RELEASED_EVENTS[phrase] for phrase in reason.split("; ")]
    return _OUTCOME.validate_python(stored)


def run_search(payload: bytes, progress: Progress) -> bytes:
    """The finding, and the scenario with the setting in it, or as it stands if there is none."""
    question = json.loads(payload)
    scenario = Scenario.from_dict(question["draft"])
    setting = find_setting(
        scenario, question["lever"], question["start"], progress=progress, until=question.get("until")
    )
    stored = {"finding": asdict(setting.finding), "scenario": (setting.scenario or scenario).to_dict()}
    return json.dumps(stored).encode()


@dataclass(frozen=True)
class SearchAnswer:
    """`draft` is the scenario with the setting in it, if a change is needed and one works."""

    verdict: Verdict
    material_label: str
    draft: dict[str, Any] | None
    scenario: Scenario | None = None


def read_search(result: bytes, units: str) -> SearchAnswer:
    stored = json.loads(result)
    if "verdicts" in stored:  # release 0.1.0 stored the sentences
        return SearchAnswer(Verdict(**stored["verdicts"][units]), stored["label"], stored["draft"])
    finding = _SETTING_FINDING.validate_python(stored["finding"])
    scenario = Scenario.from_dict(stored["scenario"])
    draft = None if finding.factor in (None, 1) else stored["scenario"]
    return SearchAnswer(setting_verdict(finding, scenario, units), scenario.material.label, draft, scenario)


@without_places()
def run_plan(payload: bytes, progress: Progress) -> bytes:
    """The payload has the `draft`, and the other arguments of `plan_shift`."""
    question = json.loads(payload)
    return plan_shift(Scenario.from_dict(question.pop("draft")), **question, progress=progress).to_bytes()
