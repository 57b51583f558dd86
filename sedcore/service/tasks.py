"""What workers can do. A task takes bytes and gives bytes, and never touches the database."""

import json
from collections.abc import Callable
from dataclasses import asdict

from ..analysis.accuracy import check_accuracy
from ..model.scenario import Scenario
from ..presets import preset
from ..simulation.planned import planned_flows
from ..simulation.result import Result
from ..simulation.simulation import Progress, Simulation, simulate
from ..simulation.steady import steady_state
from . import calibration, studies


def _run(payload: bytes, progress: Progress) -> bytes:
    return simulate(Scenario.from_dict(json.loads(payload)), progress).to_bytes()


def _check_accuracy(payload: bytes, progress: Progress) -> bytes:
    return json.dumps(asdict(check_accuracy(Result.from_bytes(payload), progress))).encode()


TASKS: dict[str, Callable[[bytes, Progress], bytes]] = {"run": _run, "check-accuracy": _check_accuracy}
TASKS |= {"fit": calibration.fit_task, "replay": calibration.replay_task}
TASKS |= {"sweep": studies.run_sweep_part, "find-setting": studies.run_search}


def warm_up() -> None:
    """Compile or load the kernels, so that no user waits for them."""
    scenario = preset().replace({"solver.cells": 20, "operation.initial": "steady"})
    Simulation(scenario).advance(1.0).result()
    planned_flows(scenario)
    steady_state(scenario.replace({"operation.schedule.0.underflow": "1 m3/h"})).bed_level  # noqa: B018
