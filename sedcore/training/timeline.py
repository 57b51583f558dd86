"""What happened in a shift, in order. It gives the faults away."""

from typing import NamedTuple

from ..language import N_
from .actions import INJECT, LESSON_STEP, Action
from .shift import Onset, RaisedAlarm, Sample, Shift

FAULT = N_("Fault")
ALARM = N_("Alarm")
ACTION = N_("Action")
RESULT = N_("Sample")


class Event(NamedTuple):
    tick: int
    kind: str
    subject: Onset | RaisedAlarm | Sample | Action


def events(shift: Shift) -> list[Event]:
    found = [
        *(Event(onset.tick, FAULT, onset) for onset in shift.onsets),
        *(Event(alarm.raised, ALARM, alarm) for alarm in shift.alarms),
        *(Event(sample.ready, RESULT, sample) for sample in shift.samples),
        *(Event(action.tick, ACTION, action) for action in shift.actions if action.name not in (INJECT, LESSON_STEP)),
    ]
    return sorted((event for event in found if event.tick <= shift.tick), key=lambda event: event.tick)
