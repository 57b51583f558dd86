"""The tasks that fit cylinder tests and replay plant data, and their payloads."""

import json
from typing import Any

import numpy as np

from ...analysis.calibration.lab.cylinder import CylinderTest, CylinderTests
from ...analysis.calibration.lab.fit import fit_cylinder_tests
from ...analysis.calibration.lab.rates import SettlingRate
from ...analysis.calibration.replay.outcome import Replay
from ...analysis.calibration.replay.replaying import replay
from ...files.plant.export import plant_data
from ...files.tables import HISTORIAN, Mapping, interpret, read_table
from ...model.quantities.concentration import Densities
from ...model.scenario import Scenario
from ...simulation import archive
from ...simulation.simulation import Progress
from ...text.calibration.what_if import named_branch

_REPLAY_REQUEST = "replay request"  # untranslated: a kind of archive
_BRANCH_REQUEST = "branch request"  # untranslated: a kind of archive


def fit_payload(tests: CylinderTests, law: str, stress_law: str = "power") -> bytes:
    request = {
        "tests": [test.to_dict() for test in tests.tests],
        "rates": [vars(rate) for rate in tests.rates],
        "densities": vars(tests.densities),
        "law": law,
        "stress_law": stress_law,
    }
    return json.dumps(request).encode()


def fit_task(payload: bytes, progress: Progress) -> bytes:
    request = json.loads(payload)
    tests = CylinderTests(
        [CylinderTest.from_dict(test) for test in request["tests"]],
        Densities(**request["densities"]),
        rates=[SettlingRate(**rate) for rate in request.get("rates", [])],
    )
    stress_law = request.get("stress_law", "power")
    return fit_cylinder_tests(tests, request["law"], progress=progress, stress_law=stress_law).to_bytes()


def replay_payload(content: bytes, mapping: Mapping, scenario: Scenario, **options: Any) -> bytes:
    header = {"mapping": mapping.to_dict(), "scenario": scenario.to_dict(), "options": options}
    return archive.pack(_REPLAY_REQUEST, header, {"table": np.frombuffer(content, np.uint8)})


def replay_task(payload: bytes, progress: Progress) -> bytes:
    header, arrays = archive.unpack(_REPLAY_REQUEST, payload)
    mapping = Mapping.from_dict(header["mapping"])
    scenario = Scenario.from_dict(header["scenario"])
    reading = interpret(read_table(arrays["table"].tobytes(), mapping.answers), HISTORIAN, mapping)
    return replay(plant_data(reading, scenario), progress=progress, **header["options"]).to_bytes()


def branch_payload(found: Replay, **options: Any) -> bytes:
    header = {"options": options}
    return archive.pack(_BRANCH_REQUEST, header, {"replay": np.frombuffer(found.to_bytes(), np.uint8)})


def branch_task(payload: bytes, progress: Progress) -> bytes:
    header, arrays = archive.unpack(_BRANCH_REQUEST, payload)
    scenario = named_branch(Replay.from_bytes(arrays["replay"].tobytes()), progress=progress, **header["options"])
    return json.dumps(scenario.to_dict()).encode()
