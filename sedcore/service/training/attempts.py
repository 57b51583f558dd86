"""What a trainee can do with attempts: practise, join a class, repeat, rewind, and take a seat at the console."""

import json
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

import sqlalchemy as sa

from ...language import for_programs, gettext
from ...model.errors import InputError
from ...training.console.panel import glance
from ...training.debrief import Debrief
from ...training.drill import read_drill
from ...training.responses import injections
from ..storage.database import attempts
from .attempt import A_SURPRISE, Attempt
from .attempt_table import AttemptTable
from .classes import Class, Classes, clean_name
from .known_faults import how_known
from .seat import Seat, ShiftCache


class Attempts:
    """To a trainee, another's attempts do not exist.

    `clock` gives the wall time in s, and `browser` what tells the present browser from others.
    """

    def __init__(
        self, engine: sa.Engine, clock: Callable[[], float] = time.time, browser: Callable[[], str] = str
    ) -> None:
        self._engine = engine
        self._clock = clock
        self._classes = Classes(engine)
        self._browser = browser
        self._table = AttemptTable(engine)
        self._shifts = ShiftCache()
        self._locks = [threading.RLock() for _ in range(64)]

    def _lock(self, owner: str) -> threading.RLock:
        return self._locks[hash(owner) % len(self._locks)]

    def practise(self, owner: str, drill: str, blind: bool = False) -> None:
        """A `blind` attempt does not show even the drill's title."""
        chosen = read_drill(drill)
        self._begin(Attempt(owner, A_SURPRISE if blind else chosen.title, drill, speed=1200 if chosen.lesson else 60))

    def title(self, attempt: Attempt) -> str:
        """What the trainee knows it by. In a class that is not the drill's title, which they may have practised."""
        group = self._classes.by_id(attempt.class_id) if attempt.class_id else None
        return group.name if group else attempt.shown_name

    def name_in(self, owner: str, group: Class) -> str:
        """The name that the trainee joined under; empty if they have not."""
        return next((each.name for each in self._at(owner, group)), "")

    def join(self, owner: str, group: Class, name: object) -> None:
        """Start the class's present drill, or go back to an attempt at it that has not ended."""
        with self._lock(owner):
            if unfinished := [each for each in self._at(owner, group) if not each.score and each.drill == group.drill]:
                self._table.change(unfinished[0], round=group.round)
                return self.open(owner, unfinished[0].id)
            seen = len(json.loads(group.injections))
            self._begin(
                Attempt(owner, clean_name(name), group.drill, group.id, injections_seen=seen, round=group.round)
            )

    def come_back(self, owner: str, group: Class, name: object) -> None:
        """Like `join`, but signing in again leads to the debrief of an ended shift, and starts no repeat."""
        with self._lock(owner):
            if begun := self._in_this_round(owner, group):
                return self.open(owner, begun[-1].id)
            self.join(owner, group, name)

    def next_drill(self, owner: str) -> Class | None:
        """The trainee's class, if its instructor has set a drill that they have not begun since."""
        return next((group for group in self._classes.open_to(owner) if not self._in_this_round(owner, group)), None)

    def begin_next_drill(self, owner: str, name: str = "") -> None:
        """With no `name`, under the one that the trainee joined with."""
        with self._lock(owner):
            if not (group := self.next_drill(owner)):
                raise InputError.at(
                    (), gettext("No drill is waiting: you have begun it, or the class has been closed.")
                )
            self.join(owner, group, name or self.name_in(owner, group))

    def repeat(self, owner: str) -> None:
        """Start the drill that is being debriefed again, with the faults at other moments."""
        with self._lock(owner):
            old = next(iter(self._table.select(attempts.c.owner == owner, attempts.c.current)), None)
            if not old or not old.score:
                raise InputError.at((), gettext("A drill can be repeated once its shift has ended."))
            group = self._classes.by_id(old.class_id or "")
            if group and not group.open:
                raise InputError.at((), gettext("The class is closed."))
            seen = len(json.loads(group.injections)) if group else 0
            self._begin(Attempt(owner, old.name, old.drill, old.class_id, injections_seen=seen, round=old.round))

    def rewind(self, owner: str, tick: int) -> None:
        """Start a new attempt from a moment of the one being debriefed, which keeps its record."""
        with self.seat(owner) as seat:
            if not seat or not seat.attempt.score:
                raise InputError.at(("rewind",), gettext("A shift can be rewound once it has ended."))
            if not 0 <= tick < seat.shift.tick:
                raise InputError.at(("rewind",), gettext("Choose a moment before the end of the shift."))
        if seat.group and not seat.group.open:
            raise InputError.at(("rewind",), gettext("The class is closed."))
        old = seat.attempt
        later = [action for action in injections(seat.shift) if action.tick >= tick]
        kept = [action for action in seat.shift.actions if action.tick < tick] + later
        seen = len(json.loads(seat.group.injections)) if seat.group else 0
        again = Attempt(owner, old.name, old.drill, old.class_id, tick, seed=old.seed, position=tick, speed=old.speed)
        again.actions = json.dumps(kept)
        again.injections_seen = seen
        again.round = old.round
        self._begin(again)

    def open(self, owner: str, attempt_id: str | None) -> None:
        """Make this the attempt that the trainee's page shows; with None, it shows the choice of drills."""
        if attempt_id and not self._table.select(attempts.c.owner == owner, attempts.c.id == attempt_id):
            raise InputError.at((), gettext("That attempt is no longer kept. Its class may have been deleted."))
        with self._lock(owner):
            self._table.make_current(owner, attempt_id)

    def of(self, owner: str) -> list[Attempt]:
        """Newest first."""
        return self._table.select(attempts.c.owner == owner)[::-1]

    def in_class(self, group: Class) -> list[Attempt]:
        """Oldest first."""
        return self._table.select(attempts.c.class_id == group.id)

    def with_instructor(self, group: Class, classes: Iterable[Class]) -> list[Attempt]:
        """Those that this class's trainees have made in any of these classes, oldest first."""
        trainees = sa.select(attempts.c.owner).where(attempts.c.class_id == group.id)
        return self._table.select(
            attempts.c.owner.in_(trainees), attempts.c.class_id.in_([each.id for each in classes])
        )

    @contextmanager
    def seat(self, owner: str) -> Iterator[Seat | None]:
        """The trainee's present attempt, advanced by the wall time since it was last asked for."""
        with self._lock(owner):
            if not (found := self._table.select(attempts.c.owner == owner, attempts.c.current)):
                yield None
                return
            attempt = found[0]
            before = vars(found[0]).copy()
            seat = Seat(attempt, self._shifts.shift_of(attempt), self._classes.by_id(attempt.class_id or ""))
            seat.catch_up(self._clock())
            try:
                yield seat
            finally:
                self._save(seat, before)

    def _save(self, seat: Seat, before: dict[str, Any]) -> None:
        attempt = seat.attempt
        shift = seat.shift
        attempt.actions = json.dumps(shift.actions)
        attempt.glance = json.dumps(glance(shift))
        if shift.finished and not attempt.score and not shift.drill.lesson:
            with for_programs():  # the record is in English, whoever reads it
                score = Debrief(shift).score()
            attempt.score = json.dumps(asdict(score) | {"passed": score.passed, "percent": score.percent})
            # The trainee may have left in mid-shift to look at the same drill elsewhere.
            attempt.fault_known = attempt.fault_known or how_known(self._engine, attempt)
        if changed := {key: value for key, value in vars(attempt).items() if value != before[key]}:
            self._table.change(attempt, **changed)

    def _begin(self, attempt: Attempt) -> None:
        attempt.browser = self._browser()
        attempt.fault_known = how_known(self._engine, attempt)
        with self._lock(attempt.owner):
            self._table.add(attempt)

    def _in_this_round(self, owner: str, group: Class) -> list[Attempt]:
        return [each for each in self._at(owner, group) if each.round == group.round and each.drill == group.drill]

    def _at(self, owner: str, group: Class) -> list[Attempt]:
        return self._table.select(attempts.c.owner == owner, attempts.c.class_id == group.id)
