"""Trainees' attempts at drills. The database holds each one's seed and actions; the running shift is only a cache."""

import json
import secrets
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from typing import Any

import cachetools
import sqlalchemy as sa

from ...model.errors import InputError
from ...training.actions import INJECT, Action
from ...training.clock import TICK
from ...training.console.panel import glance
from ...training.debrief import Debrief
from ...training.drill import read_drill
from ...training.lesson import next_step, shift_at_step
from ...training.responses import injections
from ...training.shift import Shift
from ..auth.accounts import INSTRUCTOR_IDS, account_name
from ..storage.database import attempts, unflushed, users
from ..storage.memory import bytes_in
from .classes import Class, Classes, clean_name

SPEEDS = (1, 10, 60, 300, 1200, 3600)
# A longer silence than this, in s, means that the browser was away; the plant has waited for it.
LONGEST_SILENCE = 5.0
MOST_PRACTICE_KEPT = 50
MOST_PER_CLASS = 2000
MOST_PER_TRAINEE = 30
_MOST_CACHED_BYTES = 128 * 2**20  # 170 shifts of 12 h, or 70 lessons
# What changes as the plant runs by itself. A power cut may undo the last of this, and lose nothing that was done.
_PROGRESS = {"polled_at", "position", "glance"}

# How a trainee came to know a drill's fault.
FROM_A_CLASS, FROM_PRACTICE, AS_INSTRUCTOR = "class", "practice", "instructor"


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
        return any(self.position > tick for tick in read_drill(self.drill).onset_ticks(self.seed))

    def recorded_actions(self) -> list[Action]:
        return [Action(*action) for action in json.loads(self.actions)]

    def replay(self) -> Shift:
        return Shift(read_drill(self.drill), self.seed, self.recorded_actions()).advance(self.position)


@dataclass
class Seat:
    """A trainee's attempt, brought up to this moment. What is changed on it is saved."""

    attempt: Attempt
    shift: Shift
    group: Class | None

    @property
    def frozen(self) -> bool:
        return bool(self.group and self.group.frozen)

    def command(self, name: str, typed: str, units: str = "metric") -> str:
        """Anything that the console's controls do. Gives a notice if there is one. Raises InputError."""
        attempt, shift = self.attempt, self.shift
        if self.frozen and name != "acknowledge":
            raise InputError.at((name,), "The instructor has frozen the class.")
        if name in ("next", "restart_step") and shift.drill.lesson:
            return self._move_in_lesson(name)
        if shift.finished and shift.drill.lesson:
            raise InputError.at((name,), "The plant's time has run out. Start this step again.")
        if shift.finished and name != "finish":
            raise InputError.at((name,), "The shift is over.")
        if name in ("run", "pause"):
            attempt.paused = name == "pause"
        elif name == "speed" and typed in map(str, SPEEDS):
            attempt.speed = int(typed)
        elif name == "finish" and not shift.drill.lesson:
            attempt.position = shift.advance().tick
        elif name == "acknowledge" and all(alarm.acknowledged is not None for alarm in shift.alarms):
            return "No alarm is waiting to be acknowledged."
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
            return "You have finished the lesson. Choose a drill."
        if self.shift is before:
            return ""
        self.attempt.position = self.shift.tick
        self.attempt.paused = True
        return "The plant is now set as this step needs it."


class Attempts:
    """To a trainee, another's attempts do not exist.

    `clock` gives the wall time in s, and `browser` what tells the present browser from others.
    """

    def __init__(
        self, engine: sa.Engine, clock: Callable[[], float] = time.time, browser: Callable[[], str] = str
    ) -> None:
        self._engine, self._clock, self._classes = engine, clock, Classes(engine)
        self._browser = browser
        self._shifts = cachetools.LRUCache[str, Shift](_MOST_CACHED_BYTES, getsizeof=bytes_in)
        self._cache_lock = threading.Lock()
        self._locks = [threading.RLock() for _ in range(64)]

    def _lock(self, owner: str) -> threading.RLock:
        return self._locks[hash(owner) % len(self._locks)]

    def practise(self, owner: str, drill: str, blind: bool = False) -> None:
        """A `blind` attempt does not show even the drill's title."""
        chosen = read_drill(drill)
        self._begin(Attempt(owner, "A surprise" if blind else chosen.title, drill, speed=1200 if chosen.lesson else 60))

    def title(self, attempt: Attempt) -> str:
        """What the trainee knows it by. In a class that is not the drill's title, which they may have practised."""
        group = self._classes.by_id(attempt.class_id) if attempt.class_id else None
        return group.name if group else attempt.name

    def name_in(self, owner: str, group: Class) -> str:
        """The name that the trainee joined under; empty if they have not."""
        return next((each.name for each in self._at(owner, group)), "")

    def join(self, owner: str, group: Class, name: object) -> None:
        """Start the class's present drill, or go back to an attempt at it that has not ended."""
        with self._lock(owner):
            if unfinished := [each for each in self._at(owner, group) if not each.score and each.drill == group.drill]:
                self._change(unfinished[0], round=group.round)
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
                raise InputError.at((), "No drill is waiting: you have begun it, or the class has been closed.")
            self.join(owner, group, name or self.name_in(owner, group))

    def repeat(self, owner: str) -> None:
        """Start the drill that is being debriefed again, with the faults at other moments."""
        with self._lock(owner):
            old = next(iter(self._select(attempts.c.owner == owner, attempts.c.current)), None)
            if not old or not old.score:
                raise InputError.at((), "A drill can be repeated once its shift has ended.")
            group = self._classes.by_id(old.class_id or "")
            if group and not group.open:
                raise InputError.at((), "The class is closed.")
            seen = len(json.loads(group.injections)) if group else 0
            self._begin(Attempt(owner, old.name, old.drill, old.class_id, injections_seen=seen, round=old.round))

    def rewind(self, owner: str, tick: int) -> None:
        """Start a new attempt from a moment of the one being debriefed, which keeps its record."""
        with self.seat(owner) as seat:
            if not seat or not seat.attempt.score:
                raise InputError.at(("rewind",), "A shift can be rewound once it has ended.")
            if not 0 <= tick < seat.shift.tick:
                raise InputError.at(("rewind",), "Choose a moment before the end of the shift.")
        if seat.group and not seat.group.open:
            raise InputError.at(("rewind",), "The class is closed.")
        old, later = seat.attempt, [action for action in injections(seat.shift) if action.tick >= tick]
        kept = [action for action in seat.shift.actions if action.tick < tick] + later
        seen = len(json.loads(seat.group.injections)) if seat.group else 0
        again = Attempt(owner, old.name, old.drill, old.class_id, tick, seed=old.seed, position=tick, speed=old.speed)
        again.actions, again.injections_seen = json.dumps(kept), seen
        again.round = old.round
        self._begin(again)

    def open(self, owner: str, attempt_id: str | None) -> None:
        """Make this the attempt that the trainee's page shows; with None, it shows the choice of drills."""
        chosen = attempts.c.id == (attempt_id or "")
        if attempt_id and not self._select(attempts.c.owner == owner, chosen):
            raise InputError.at((), "That attempt is no longer kept. Its class may have been deleted.")
        with self._lock(owner), self._engine.begin() as connection:
            connection.execute(sa.update(attempts).where(attempts.c.owner == owner).values(current=chosen, paused=True))

    def of(self, owner: str) -> list[Attempt]:
        """Newest first."""
        return self._select(attempts.c.owner == owner)[::-1]

    def in_class(self, group: Class) -> list[Attempt]:
        """Oldest first."""
        return self._select(attempts.c.class_id == group.id)

    @contextmanager
    def seat(self, owner: str) -> Iterator[Seat | None]:
        """The trainee's present attempt, advanced by the wall time since it was last asked for."""
        with self._lock(owner):
            if not (found := self._select(attempts.c.owner == owner, attempts.c.current)):
                yield None
                return
            attempt, before = found[0], vars(found[0]).copy()
            seat = Seat(attempt, self._shift(attempt), self._classes.by_id(attempt.class_id or ""))
            self._catch_up(seat)
            try:
                yield seat
            finally:
                self._save(seat, before)

    def _catch_up(self, seat: Seat) -> None:
        attempt, shift, now = seat.attempt, seat.shift, self._clock()
        if shift.finished:
            return
        for injection in json.loads(seat.group.injections)[attempt.injections_seen :] if seat.group else ():
            attempt.injections_seen += 1
            if injection["attempt"] in (None, attempt.id):
                shift.record(INJECT, injection["fault"])
        elapsed, attempt.polled_at = now - attempt.polled_at, now
        if attempt.paused or seat.frozen or not 0 < elapsed <= LONGEST_SILENCE:
            return
        attempt.position = min(attempt.position + elapsed * attempt.speed / TICK, shift.drill.ticks)
        while shift.tick + 1 <= attempt.position and not shift.finished:
            # A lesson waits at each goal, so that the learner sees what has happened.
            if shift.goal_met != shift.advance(shift.tick + 1).goal_met:
                attempt.paused, attempt.position = True, shift.tick

    def _save(self, seat: Seat, before: dict[str, Any]) -> None:
        attempt, shift = seat.attempt, seat.shift
        attempt.actions, attempt.glance = json.dumps(shift.actions), json.dumps(glance(shift))
        if shift.finished and not attempt.score and not shift.drill.lesson:
            score = Debrief(shift).score()
            attempt.score = json.dumps(asdict(score) | {"passed": score.passed, "percent": score.percent})
            # The trainee may have left in mid-shift to look at the same drill elsewhere.
            attempt.fault_known = attempt.fault_known or self._how_known(attempt)
        if changed := {key: value for key, value in vars(attempt).items() if value != before[key]}:
            self._change(attempt, **changed)

    def _change(self, attempt: Attempt, **values: Any) -> None:
        # Every console polls each second, and must not wait for the disk each time.
        writing = unflushed(self._engine) if values.keys() <= _PROGRESS else self._engine.begin()
        with writing as connection:
            connection.execute(sa.update(attempts).where(attempts.c.id == attempt.id).values(values))

    def _how_known(self, attempt: Attempt) -> str:
        """How the trainee knows this attempt's fault from elsewhere; empty if they do not."""
        if attempt.rewound_to is not None:
            return ""  # it is marked as rewound
        if (group := self._classes.by_id(attempt.class_id or "")) and self._instructs(attempt.owner, group):
            return AS_INSTRUCTOR
        for other in self._select(attempts.c.owner.in_(self._identities(attempt)), attempts.c.id != attempt.id):
            if read_drill(other.drill).gives_away(read_drill(attempt.drill)) and other.met_the_fault:
                return FROM_A_CLASS if other.class_id else FROM_PRACTICE
        return ""

    def _instructs(self, owner: str, group: Class) -> bool:
        with self._engine.connect() as connection:
            return owner == group.owner or owner in connection.scalars(INSTRUCTOR_IDS).all()

    def _identities(self, attempt: Attempt) -> set[str]:
        """A guest has another id in each class, and may have an account too. One name in one browser is one person."""
        if not attempt.class_id or not attempt.browser:
            return {attempt.owner}
        named = sa.select(attempts.c.owner, sa.func.coalesce(users.c.name, attempts.c.name))
        named = named.outerjoin(users, users.c.id == attempts.c.owner).where(attempts.c.browser == attempt.browser)
        with self._engine.connect() as connection:
            others = connection.execute(named.distinct()).all()
        return {attempt.owner, *(owner for owner, name in others if account_name(name) == account_name(attempt.name))}

    def _shift(self, attempt: Attempt) -> Shift:
        with self._cache_lock:
            shift = self._shifts.get(attempt.id)
        if not shift or shift.tick > attempt.position or json.dumps(shift.actions) != attempt.actions:
            shift = attempt.replay()
            with self._cache_lock:
                self._shifts[attempt.id] = shift
        return shift.advance(attempt.position)

    def _begin(self, attempt: Attempt) -> None:
        mine, count = attempts.c.owner == attempt.owner, sa.select(sa.func.count()).select_from(attempts)
        practice = sa.select(attempts.c.id).where(mine, attempts.c.class_id.is_(None))
        old = practice.order_by(attempts.c.started_at.desc()).offset(MOST_PRACTICE_KEPT)
        # The attempt that got furthest at each drill is kept, since it says what the trainee has seen.
        furthest_first = (attempts.c.score == "", attempts.c.position.desc(), attempts.c.started_at)
        rank = sa.func.row_number().over(partition_by=attempts.c.drill, order_by=furthest_first)
        ranked = practice.add_columns(rank.label("rank")).subquery()
        outdone = sa.select(ranked.c.id).where(ranked.c.rank > 1)
        attempt.browser = self._browser()
        attempt.fault_known = self._how_known(attempt)
        with self._lock(attempt.owner), self._engine.begin() as connection:
            if attempt.class_id:
                in_class = count.where(attempts.c.class_id == attempt.class_id)
                if connection.execute(in_class).scalar_one() >= MOST_PER_CLASS:
                    raise InputError.at(("code",), f"The class has its limit of {MOST_PER_CLASS:,} attempts.")
                if connection.execute(in_class.where(mine)).scalar_one() >= MOST_PER_TRAINEE:
                    raise InputError.at(("code",), f"You have made the limit of {MOST_PER_TRAINEE} attempts here.")
            connection.execute(sa.update(attempts).where(mine).values(current=False, paused=True))
            connection.execute(sa.insert(attempts).values(vars(attempt)))
            connection.execute(sa.delete(attempts).where(attempts.c.id.in_(old), attempts.c.id.in_(outdone)))

    def _in_this_round(self, owner: str, group: Class) -> list[Attempt]:
        return [each for each in self._at(owner, group) if each.round == group.round and each.drill == group.drill]

    def _at(self, owner: str, group: Class) -> list[Attempt]:
        return self._select(attempts.c.owner == owner, attempts.c.class_id == group.id)

    def _select(self, *conditions: sa.ColumnElement[bool]) -> list[Attempt]:
        query = sa.select(attempts).where(*conditions).order_by(attempts.c.started_at)
        with self._engine.connect() as connection:
            return [Attempt(**row) for row in connection.execute(query).mappings()]
