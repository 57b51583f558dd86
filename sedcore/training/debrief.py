"""What a finished shift is compared with, and its story."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from .actions import INJECT, action_text
from .instruments import QUANTITIES, reading_text
from .responses import doing_nothing, injections, reference_response
from .scoring import Score, score
from .shift import Shift

FAULT, ALARM, ACTION, RESULT = "Fault", "Alarm", "Action", "Sample"


class Event(NamedTuple):
    tick: int
    kind: str
    text: str


def events(shift: Shift, units: str = "metric") -> list[Event]:
    drill, display = shift.drill, shift.drill.display(units)
    found = [
        Event(onset.tick, FAULT, onset.fault.text(display) + (" (from the instructor)" if onset.injected else ""))
        for onset in shift.onsets
    ]
    for alarm in shift.alarms:
        found.append(Event(alarm.raised, ALARM, alarm.text + ("" if alarm.acknowledged else " (not acknowledged)")))
    for sample in shift.samples:
        result = reading_text(sample.key, sample.value, display)
        found.append(Event(sample.ready, RESULT, f"{QUANTITIES[sample.key].title}: {result}"))
    own = [action for action in shift.actions if action.name != INJECT]
    found += [Event(action.tick, ACTION, action_text(drill.scenario, action, display)) for action in own]
    return sorted((event for event in found if event.tick <= shift.tick), key=lambda event: event.tick)


@dataclass(frozen=True)
class Debrief:
    """The other responses meet the same faults at the same moments, the instructor's included."""

    shift: Shift

    @cached_property
    def reference(self) -> Shift:
        return reference_response(self.shift.drill, self.shift.seed, injections(self.shift))

    @cached_property
    def untouched(self) -> Shift:
        return doing_nothing(self.shift.drill, self.shift.seed, injections(self.shift))

    def responses(self) -> dict[str, Shift]:
        return {"This attempt": self.shift, "Doing nothing": self.untouched, "Reference": self.reference}

    def score(self, units: str = "metric", shift: Shift | None = None) -> Score:
        return score(shift or self.shift, self.reference, units)
