"""The record of one trainee's attempt at a drill: its seed and its actions, from which it can be run again."""

import json
import secrets
import time
from dataclasses import dataclass, field

from ...language import N_, gettext
from ...training.actions import Action
from ...training.drill import read_drill
from ...training.shift import Shift

# How a trainee came to know a drill's fault.
FROM_A_CLASS = "class"
FROM_PRACTICE = "practice"
AS_INSTRUCTOR = "instructor"
# Stored in place of the title of a drill that was drawn by lot.
A_SURPRISE = N_("A surprise")


@dataclass
class Attempt:
    """`name` is the trainee's in a class, and else a title. `position` is in ticks.

    `score` is JSON, and empty until the shift has ended. `round` is the class's when the attempt was taken up.
    `fault_known` says how the trainee knew the fault from elsewhere, and is empty if they did not.
    """

    owner: str
    name: str
    drill: str
    class_id: str | None = None
    rewound_to: int | None = None
    id: str = field(default_factory=lambda: secrets.token_hex(16))
    seed: int = field(default_factory=lambda: secrets.randbits(31))
    started_at: float = field(default_factory=time.time)
    polled_at: float = 0.0
    position: float = 0.0
    speed: int = 60
    injections_seen: int = 0
    current: bool = True
    paused: bool = True
    glance: str = "{}"
    score: str = ""
    actions: str = "[]"
    round: int = 0
    browser: str = ""
    fault_known: str = ""
    lesson_finished: bool = False

    @property
    def started_utc(self) -> str:
        return time.strftime("%Y-%m-%d %H:%M", time.gmtime(self.started_at))

    @property
    def passed(self) -> bool:
        return bool(self.score and json.loads(self.score)["passed"])

    @property
    def counts(self) -> bool:
        return self.rewound_to is None and not self.fault_known

    @property
    def met_the_fault(self) -> bool:
        """Whether it has run far enough to show the fault, or to its debrief."""
        if self.score:
            return True
        first = read_drill(self.drill).first_trouble(self.seed)
        return first is not None and self.position > first

    @property
    def shown_name(self) -> str:
        return self.name if self.class_id else gettext(self.name)

    def recorded_actions(self) -> list[Action]:
        return [Action(*action) for action in json.loads(self.actions)]

    def replay(self) -> Shift:
        return Shift(read_drill(self.drill), self.seed, self.recorded_actions()).advance(self.position)
