"""The task that tries a drill out."""

import json
from dataclasses import asdict

from ..simulation.simulation import Progress
from ..training.drill import read_drill
from ..training.scoring import try_out

TRIAL_SEEDS = (1, 2, 3, 4, 5)


def try_out_task(payload: bytes, progress: Progress) -> bytes:
    """For each response, its score with each of TRIAL_SEEDS."""
    asked = json.loads(payload)
    drill = read_drill(asked["text"])
    found: dict[str, list[object]] = {}
    for index, seed in enumerate(TRIAL_SEEDS):
        progress(index / len(TRIAL_SEEDS))
        for name, score in try_out(drill, seed, asked["units"]).items():
            found.setdefault(name, []).append(asdict(score) | {"passed": score.passed})
    return json.dumps(found).encode()
