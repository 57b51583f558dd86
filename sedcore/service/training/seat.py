"""An attempt as it runs: it follows the wall clock, and takes the console's commands."""

import json
import threading
from dataclasses import dataclass

import cachetools

from ...language import gettext
from ...model.errors import InputError
from ...training.actions import INJECT
from ...training.clock import TICK
from ...training.lesson import next_step, shift_at_step
from ...training.shift import Shift
from ..storage.memory import bytes_in
from .attempt import Attempt
from .classes import Class

SPEEDS = (1, 10, 60, 300, 1200, 3600)
# A longer silence than this, in s, means that the browser was away; the plant has waited for it.
LONGEST_SILENCE = 5.0
_MOST_CACHED_BYTES = 128 * 2**20  # 170 shifts of 12 h, or 70 lessons


@dataclass
class Seat:
    """A trainee's attempt, brought up to this moment. What is changed on it is saved."""

    attempt: Attempt
    shift: Shift
    group: Class | None

    @property
    def frozen(self) -> bool:
        return bool(self.group and self.group.frozen)

    def catch_up(self, now: float) -> None:
        """Run the plant on to this wall time, in s, with the faults that the instructor has injected."""
        attempt = self.attempt
        shift = self.shift
        if shift.finished:
            return
        for injection in json.loads(self.group.injections)[attempt.injections_seen :] if self.group else ():
            attempt.injections_seen += 1
            if injection["attempt"] in (None, attempt.id):
                shift.record(INJECT, injection["fault"])
        elapsed = now - attempt.polled_at
        attempt.polled_at = now
        if attempt.paused or self.frozen or not 0 < elapsed <= LONGEST_SILENCE:
            return
        attempt.position = min(attempt.position + elapsed * attempt.speed / TICK, shift.drill.ticks)
        while shift.tick + 1 <= attempt.position and not shift.finished:
            # A lesson waits at each goal, so that the learner sees what has happened.
            if shift.goal_met != shift.advance(shift.tick + 1).goal_met:
                attempt.paused = True
                attempt.position = shift.tick

    def command(self, name: str, typed: str, units: str = "metric") -> str:
        """Anything that the console's controls do. Gives a notice if there is one. Raises InputError."""
        attempt = self.attempt
        shift = self.shift
        if self.frozen and name != "acknowledge":
            raise InputError.at((name,), gettext("The instructor has frozen the class."))
        if name in ("next", "restart_step") and shift.drill.lesson:
            return self._move_in_lesson(name)
        if shift.finished and shift.drill.lesson:
            raise InputError.at((name,), gettext("The plant's time has run out. Start this step again."))
        if shift.finished and name != "finish":
            raise InputError.at((name,), gettext("The shift is over."))
        if name in ("run", "pause"):
            attempt.paused = name == "pause"
        elif name == "speed" and typed in map(str, SPEEDS):
            attempt.speed = int(typed)
        elif name == "finish" and not shift.drill.lesson:
            attempt.position = shift.advance().tick
        elif name == "acknowledge" and all(alarm.acknowledged is not None for alarm in shift.alarms):
            return gettext("No alarm is waiting to be acknowledged.")
        else:
            shift.do(name, typed, units)
        return ""

    def _move_in_lesson(self, name: str) -> str:
        before = self.shift
        if name == "restart_step":
            self.shift = shift_at_step(before.drill, before.seed, before.lesson_step)
        elif before.lesson_step + 1 < len(before.drill.lesson):
            self.shift = next_step(before)
        else:
            self.attempt.lesson_finished = True
            self.attempt.current = False
            return gettext("You have finished the lesson. Choose a drill.")
        if self.shift is before:
            return ""
        self.attempt.position = self.shift.tick
        self.attempt.paused = True
        return gettext("The plant is now set as this step needs it.")


class ShiftCache:
    """Saves running an attempt from its start at each poll."""

    def __init__(self) -> None:
        self._shifts = cachetools.LRUCache[str, Shift](_MOST_CACHED_BYTES, getsizeof=bytes_in)
        self._lock = threading.Lock()

    def shift_of(self, attempt: Attempt) -> Shift:
        with self._lock:
            shift = self._shifts.get(attempt.id)
        if not shift or shift.tick > attempt.position or json.dumps(shift.actions) != attempt.actions:
            shift = attempt.replay()
            with self._lock:
                self._shifts[attempt.id] = shift
        return shift.advance(attempt.position)
