"""Trying a drill out: in full as a task, and briefly whenever it is saved or given to a class."""

import json
from dataclasses import asdict
from functools import lru_cache

from ...simulation.simulation import Progress
from ...training.drill import read_drill, shipped_drills
from ...training.responses import reference_response
from ...training.scoring import score, try_out

TRIAL_SEEDS = (1, 2, 3, 4, 5)


@lru_cache(maxsize=64)
def pass_warning(text: str, units: str = "metric") -> str:
    """Empty if the drill's reference response passes with each of TRIAL_SEEDS, as those of the shipped drills do."""
    if text in shipped_drills().values():
        return ""
    shifts = (reference_response(read_drill(text), seed) for seed in TRIAL_SEEDS)
    failures = [scored for shift in shifts if not (scored := score(shift, shift, units)).passed]
    if not failures:
        return ""
    missed = next(line for line in failures[0].lines if not line.met)
    return (
        f"▲ It may be impossible to pass: its reference response fails {len(failures)} of {len(TRIAL_SEEDS)} tries. "
        f"It misses “{missed.asked}”. {missed.found}."
    )


def try_out_task(payload: bytes, progress: Progress) -> bytes:
    """For each response, its score with each of TRIAL_SEEDS."""
    asked = json.loads(payload)
    drill = read_drill(asked["text"])
    found: dict[str, list[object]] = {}
    for index, seed in enumerate(TRIAL_SEEDS):
        progress(index / len(TRIAL_SEEDS))
        for name, scored in try_out(drill, seed, asked["units"]).items():
            found.setdefault(name, []).append(asdict(scored) | {"passed": scored.passed})
    return json.dumps(found).encode()
