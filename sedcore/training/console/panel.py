"""A running shift as its trainee can see it, from the instruments alone, and as the instructor sees it."""

from dataclasses import dataclass, replace
from typing import Any

from ..actions import INJECT, LESSON_STEP, Action
from ..drill import LessonStep
from ..shift import Faceplate, RaisedAlarm, Shift

_MOST_LISTED = 30


@dataclass(frozen=True)
class OrderedSample:
    """Its `value` is None until it is ready."""

    key: str
    taken: int
    ready: int
    value: float | None


@dataclass(frozen=True)
class LessonProgress:
    step: LessonStep
    number: int
    steps: int
    goal_met: bool
    out_of_time: bool


@dataclass(frozen=True)
class Console:
    """It is sent to the trainee, so it holds no true value and no fault. Its lists have the newest first."""

    readings: dict[str, float]
    faceplates: dict[str, Faceplate]
    dosing_pump: str
    # Those that stand or wait to be acknowledged, by their number in the shift.
    alarms: dict[int, RaisedAlarm]
    # The instruments with an alarm standing.
    alarmed: set[str]
    samples: list[OrderedSample]
    log: list[Action]
    lesson: LessonProgress | None


def read_console(shift: Shift) -> Console:
    listed = [
        (number, replace(alarm))
        for number, alarm in enumerate(shift.alarms)
        if alarm.cleared is None or alarm.acknowledged is None
    ]
    samples = [
        OrderedSample(sample.key, sample.taken, sample.ready, sample.value if sample.ready <= shift.tick else None)
        for sample in shift.samples
    ]
    log = [action for action in shift.actions if action.name not in (INJECT, LESSON_STEP, "acknowledge")]
    return Console(
        readings=shift.panel(),
        faceplates={name: replace(plate) for name, plate in shift.faceplates.items()},
        dosing_pump=shift.dosing_pump,
        alarms=dict(listed[::-1][:_MOST_LISTED]),
        alarmed={alarm.key for alarm in shift.alarms if alarm.cleared is None},
        samples=samples[::-1][:_MOST_LISTED],
        log=log[::-1][:_MOST_LISTED],
        lesson=_lesson_progress(shift),
    )


def _lesson_progress(shift: Shift) -> LessonProgress | None:
    if not (steps := shift.drill.lesson):
        return None
    return LessonProgress(steps[shift.lesson_step], shift.lesson_step + 1, len(steps), shift.goal_met, shift.finished)


def glance(shift: Shift) -> dict[str, Any]:
    """For the instructor only."""
    keys = ("bed_level", "underflow_concentration", "overflow_concentration")
    diagnoses = [action.value for action in shift.actions if action.name == "diagnose"]
    return {key: float(shift.true(key)[-1]) for key in keys} | {
        "alarms": sum(alarm.cleared is None for alarm in shift.alarms),
        "unacknowledged": sum(alarm.acknowledged is None for alarm in shift.alarms),
        "faults": list(shift.effects()),
        "injected": sum(onset.injected for onset in shift.onsets),
        "diagnosis": diagnoses[-1] if diagnoses else "",
    }
