"""Trying a drill out: in full as a task, and briefly whenever it is saved or given to a class. And planning one."""

import json
from dataclasses import asdict
from functools import lru_cache

from ...language import gettext, paragraph
from ...simulation.simulation import Progress
from ...training.actions import Action
from ...training.drill import read_drill, shipped_drills
from ...training.judging import Finding, judge
from ...training.planned import Planned, planned_response
from ...training.responses import reference_response
from ...training.scoring import TRIAL_SEEDS, try_out
from ...training.text.marks import asked_and_found
from ...training.text.signs import abnormal


def pass_warning(text: str, units: str = "metric") -> str:
    """Empty if the drill's reference response passes with each of TRIAL_SEEDS, as those of the shipped drills do."""
    if not (misses := _first_misses(text)):
        return ""
    asked, found = asked_and_found(misses[0], read_drill(text).display(units))
    failing = gettext(
        "It may be impossible to pass: its reference response fails {failed} of {tries} tries.",
        failed=len(misses),
        tries=len(TRIAL_SEEDS),
    )
    return abnormal(paragraph(failing, gettext("It misses “{asked}”. {found}.", asked=asked, found=found)))


@lru_cache(maxsize=64)
def _first_misses(text: str) -> tuple[Finding, ...]:
    """The first mark missed in each try that the reference response fails."""
    if text in shipped_drills().values():
        return ()
    misses = []
    for seed in TRIAL_SEEDS:
        shift = reference_response(read_drill(text), seed)
        misses += [finding for finding in judge(shift, shift) if not finding.met][:1]
    return tuple(misses)


def try_out_task(payload: bytes, progress: Progress) -> bytes:
    """For each response, its score with each of TRIAL_SEEDS."""
    request = json.loads(payload)
    drill = read_drill(request["text"])
    found: dict[str, list[object]] = {}
    for index, seed in enumerate(TRIAL_SEEDS):
        progress(index / len(TRIAL_SEEDS))
        for name, scored in try_out(drill, seed, request["units"]).items():
            found.setdefault(name, []).append(asdict(scored) | {"passed": scored.passed})
    return json.dumps(found).encode()


def plan_payload(text: str, seed: int, injected: list[Action]) -> bytes:
    return json.dumps({"text": text, "seed": seed, "injected": injected}).encode()


def plan_task(payload: bytes, progress: Progress) -> bytes:
    request = json.loads(payload)
    injected = [Action(*each) for each in request["injected"]]
    planned = planned_response(read_drill(request["text"]), request["seed"], injected, progress)
    return json.dumps(asdict(planned)).encode()


def read_planned(result: bytes) -> Planned:
    found = json.loads(result)
    return Planned(**found | {"actions": found["actions"] and [Action(*each) for each in found["actions"]]})
