"""The tasks that fit cylinder tests and replay plant data, and their payloads."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...analysis.calibration.lab.cylinder import CylinderTest
from ...analysis.calibration.lab.fit import fit_tests
from ...analysis.calibration.replay.branch import branch
from ...analysis.calibration.replay.replaying import Replay, replay
from ...files.plant.export import plant_data
from ...files.tables import HISTORIAN, Mapping, interpret, read_table
from ...model.quantities.concentration import Densities
from ...model.scenario import Scenario
from ...simulation import archive
from ...simulation.simulation import Progress


def fit_payload(tests: Sequence[CylinderTest], densities: Densities, law: str) -> bytes:
    return json.dumps({"tests": [test.to_dict() for test in tests], "densities": vars(densities), "law": law}).encode()


def fit_task(payload: bytes, progress: Progress) -> bytes:
    request = json.loads(payload)
    tests = [CylinderTest.from_dict(test) for test in request["tests"]]
    return fit_tests(tests, Densities(**request["densities"]), request["law"], progress).to_bytes()


def replay_payload(content: bytes, mapping: Mapping, scenario: Scenario, **options: Any) -> bytes:
    header = {"mapping": mapping.to_dict(), "scenario": scenario.to_dict(), "options": options}
    return archive.pack("replay request", header, {"table": np.frombuffer(content, np.uint8)})


def replay_task(payload: bytes, progress: Progress) -> bytes:
    header, arrays = archive.unpack("replay request", payload)
    mapping, scenario = Mapping.from_dict(header["mapping"]), Scenario.from_dict(header["scenario"])
    reading = interpret(read_table(arrays["table"].tobytes(), mapping.answers), HISTORIAN, mapping)
    return replay(plant_data(reading, scenario), scenario, progress=progress, **header["options"]).to_bytes()


def branch_payload(found: Replay, **options: Any) -> bytes:
    header = {"options": options}
    return archive.pack("branch request", header, {"replay": np.frombuffer(found.to_bytes(), np.uint8)})


def branch_task(payload: bytes, progress: Progress) -> bytes:
    header, arrays = archive.unpack("branch request", payload)
    scenario = branch(Replay.from_bytes(arrays["replay"].tobytes()), progress=progress, **header["options"])
    return json.dumps(scenario.to_dict()).encode()
