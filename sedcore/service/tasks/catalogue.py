"""What workers can do. A task takes bytes and gives bytes, and never touches the database."""

import json
from collections.abc import Callable
from dataclasses import asdict

from ...analysis.runs.accuracy import check_accuracy
from ...analysis.studies.upsets import upset
from ...model.scenario import Scenario
from ...presets import preset
from ...simulation.branching import continue_from
from ...simulation.engine import Engine
from ...simulation.planned import planned_flows
from ...simulation.result import Result
from ...simulation.simulation import Progress, simulate
from ...simulation.steady.state import steady_state
from . import calibration, drill_trials, live, previews, ranges, set_up, site_drills, studies


def _run(payload: bytes, progress: Progress) -> bytes:
    return simulate(Scenario.from_dict(json.loads(payload)), progress=progress).to_bytes()


def _what_if(payload: bytes, progress: Progress) -> bytes:
    """An upset by name or, with no name, the rest of the run from a moment."""
    options = json.loads(payload)
    scenario = Scenario.from_dict(options.pop("scenario"))
    if name := options.pop("name"):
        branch = upset(scenario, name, progress=progress, **options)
    else:
        branch = continue_from(scenario, progress=progress, **options)
    return json.dumps(branch.to_dict()).encode()


def _check_accuracy(payload: bytes, progress: Progress) -> bytes:
    return json.dumps(asdict(check_accuracy(Result.from_bytes(payload), progress=progress))).encode()


TASKS: dict[str, Callable[[bytes, Progress], bytes]] = {
    "run": _run,
    "live-run": live.live_task,
    "range": ranges.range_task,
    "what-if": _what_if,
    "check-accuracy": _check_accuracy,
    "read-table": previews.preview_task,
    "fit": calibration.fit_task,
    "set-up": set_up.set_up_task,
    "replay": calibration.replay_task,
    "branch": calibration.branch_task,
    "sweep": studies.run_sweep_part,
    "find-setting": studies.run_search,
    "plan": studies.run_plan,
    "try-drill": drill_trials.try_out_task,
    "plan-drill": drill_trials.plan_task,
    "standard-drill": site_drills.standard_task,
    "incident-drill": site_drills.incident_task,
}


def warm_up() -> None:
    """Compile or load the kernels, so that no user waits for them."""
    scenario = preset().replace({"solver.cells": 20, "operation.initial": "steady"})
    Engine(scenario).advance(1.0).set_inputs().now()
    planned_flows(scenario)
    steady_state(scenario.replace({"operation.schedule.0.underflow": "1 m3/h"})).bed_level  # noqa: B018
