"""Sweeps and searches as the bytes that jobs take and give."""

import json
import math
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from ...analysis.studies.setting import find_setting
from ...analysis.studies.sweeps import Axis, Outcome, Sweep, points, run_point
from ...model.display import UNIT_SYSTEMS
from ...model.scenario import Scenario
from ...simulation.simulation import Progress

# A part is short, since one that gives way starts again. Each holds the scenario, so a large one gets few.
_RUNS_PER_PART = 5
_MOST_BYTES = 32 * 2**20


def sweep_parts(draft: dict[str, Any], axes: list[Axis]) -> list[bytes]:
    runs, shared = len(points(axes)), {"draft": draft, "axes": [asdict(axis) for axis in axes]}
    most_parts = max(_MOST_BYTES // len(json.dumps(shared)), 1)
    size = max(min(_RUNS_PER_PART, runs // 8), math.ceil(runs / most_parts))
    return [json.dumps(shared | {"first": first, "count": size}).encode() for first in range(0, runs, size)]


def run_sweep_part(payload: bytes, progress: Progress) -> bytes:
    part = json.loads(payload)
    scenario, axes = Scenario.from_dict(part["draft"]), [Axis(**axis) for axis in part["axes"]]
    chosen, outcomes = points(axes)[part["first"] :][: part["count"]], list[Outcome]()
    for point in chosen:
        outcomes.append(run_point(scenario, axes, point, lambda share: progress((len(outcomes) + share) / len(chosen))))
    return json.dumps(({} if part["first"] else part) | {"outcomes": [asdict(each) for each in outcomes]}).encode()


def read_sweep(results: Iterable[bytes]) -> Sweep:
    parts = [json.loads(result) for result in results]
    outcomes = [Outcome(**outcome) for part in parts for outcome in part["outcomes"]]
    return Sweep(Scenario.from_dict(parts[0]["draft"]), [Axis(**axis) for axis in parts[0]["axes"]], outcomes)


def run_search(payload: bytes, progress: Progress) -> bytes:
    """The answer in each unit system, and the changed scenario if there is one."""
    asked = json.loads(payload)
    scenario = Scenario.from_dict(asked["draft"])
    setting = find_setting(scenario, asked["lever"], asked["start"], progress=progress, until=asked.get("until"))
    changed = setting.scenario.to_dict() if setting.scenario and setting.factor != 1 else None
    verdicts = {units: asdict(setting.verdict(units)) for units in UNIT_SYSTEMS}
    return json.dumps(
        {"verdicts": verdicts, "draft": changed, "label": setting.present.scenario.material.label}
    ).encode()
