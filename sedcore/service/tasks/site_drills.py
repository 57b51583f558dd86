"""The tasks that make drills of a site's own plant, and their payloads."""

import json
from dataclasses import asdict

import numpy as np

from ...analysis.calibration.replay.branch import branch
from ...analysis.calibration.replay.moments import stretch_at
from ...analysis.calibration.replay.outcome import Replay
from ...model.scenario import Scenario
from ...simulation import archive
from ...simulation.simulation import Progress
from ...training.site.incident import incident_drill
from ...training.site.standard import Scaled, drills_for, standard_keys

_INCIDENT = "incident request"  # untranslated: a kind of archive
# In s. The flows of a replay are played back as means over this long.
_RECORDED_INTERVAL = 600.0


def standard_payloads(scenario: Scenario, unit: str | None) -> list[bytes]:
    """A part for each drill, so that the workers share them. Raises InputError if the plant cannot be drilled."""
    request = {"scenario": scenario.replace({"material": _without_ranges(scenario)}).to_dict(), "unit": unit}
    return [json.dumps(request | {"key": key}).encode() for key in standard_keys(scenario, unit)]


def _without_ranges(scenario: Scenario) -> dict[str, object]:
    return {key: value for key, value in scenario.material.to_dict().items() if key != "ensemble"}


def standard_task(payload: bytes, progress: Progress) -> bytes:
    request = json.loads(payload)
    [made] = drills_for(Scenario.from_dict(request["scenario"]), request["unit"], [request["key"]], progress)
    return json.dumps(asdict(made)).encode()


def read_scaled(result: bytes) -> Scaled:
    return Scaled(**json.loads(result))


def incident_payload(scenario: Scenario) -> bytes:
    return archive.pack(_INCIDENT, {"scenario": scenario.to_dict()}, {})


def replayed_incident_payload(replay: Replay, seconds: float, name: str) -> bytes:
    header = {"seconds": seconds, "name": name}
    return archive.pack(_INCIDENT, header, {"replay": np.frombuffer(replay.to_bytes(), np.uint8)})


def incident_task(payload: bytes, progress: Progress) -> bytes:
    """The drill's TOML."""
    header, arrays = archive.unpack(_INCIDENT, payload)
    if "scenario" in header:
        return incident_drill(Scenario.from_dict(header["scenario"]), progress).encode()
    replay = Replay.from_bytes(arrays["replay"].tobytes())
    seconds = header["seconds"]
    scenario = branch(replay, seconds, recorded_feed=True, recorded_pump=True, interval=_RECORDED_INTERVAL)
    recorded = max(stretch_at(replay, seconds).end - seconds, _RECORDED_INTERVAL)
    changes = {"name": header["name"], "operation.duration": f"{min(recorded, scenario.operation.duration)} s"}
    return incident_drill(scenario.replace(changes), progress).encode()
