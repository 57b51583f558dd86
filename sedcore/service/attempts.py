"""Trainees' attempts at drills. The database holds each one's seed and actions; the running shift is only a cache."""

import json
import secrets
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from typing import Any

import sqlalchemy as sa

from ..model.errors import InputError
from ..training.actions import INJECT, LESSON_STEP, Action
from ..training.clock import TICK
from ..training.console import glance
from ..training.debrief import Debrief
from ..training.drill import read_drill
from ..training.responses import injections
from ..training.shift import Shift
from .classes import Class, Classes, clean_name
from .database import attempts

SPEEDS = (1, 10, 60, 300, 1200, 3600)
# A longer silence than this, in s, means that the browser was away; the plant has waited for it.
LONGEST_SILENCE = 5.0
MOST_PRACTICE_KEPT = 50
MOST_PER_CLASS = 2000
MOST_PER_TRAINEE = 30
_MOST_CACHED = 150


@dataclass
class Attempt:
    """`name` is the trainee's in a class, and else a title. `position` is in ticks.

    `score` is JSON, and empty until the shift has ended.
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

    @property
    def started_utc(self) -> str:
        return time.strftime("%Y-%m-%d %H:%M", time.gmtime(self.started_at))

    @property
    def passed(self) -> bool:
        return bool(self.score and json.loads(self.score)["passed"])

    def recorded_actions(self) -> list[Action]:
        return [Action(*action) for action in json.loads(self.actions)]

    def replay(self) -> Shift:
        return Shift(read_drill(self.drill), self.seed, self.recorded_actions()).advance(self.position)


@dataclass(frozen=True)
class Seat:
    """A trainee's attempt, brought up to this moment. What is changed on it is saved."""

    attempt: Attempt
    shift: Shift
    group: Class | None

    @property
    def frozen(self) -> bool:
        return bool(self.group and self.group.frozen)

    def command(self, name: str, typed: str, units: str = "metric") -> None:
        """Anything that the console's controls do. Raises InputError."""
        attempt, shift = self.attempt, self.shift
        if self.frozen and name != "acknowledge":
            raise InputError.at((name,), "The instructor has frozen the class.")
        if name in ("run", "pause"):
            attempt.paused = name == "pause"
        elif name == "speed" and typed in map(str, SPEEDS):
            attempt.speed = int(typed)
        elif name == "finish" and not shift.drill.lesson:
            attempt.position = shift.advance().tick
        elif name == "next" and shift.lesson_step + 1 < len(shift.drill.lesson):
            shift.record(LESSON_STEP, shift.lesson_step + 1)
        elif name == "next" and shift.drill.lesson:
            attempt.current = False
        else:
            shift.do(name, typed, units)


class Attempts:
    """To a trainee, another's attempts do not exist. `clock` gives the wall time in s."""

    def __init__(self, engine: sa.Engine, clock: Callable[[], float] = time.time) -> None:
        self._engine, self._clock, self._classes = engine, clock, Classes(engine)
        self._shifts: OrderedDict[str, Shift] = OrderedDict()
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

    def join(self, owner: str, group: Class, name: object) -> None:
        """Start the class's present drill, or go back to an attempt at it that has not ended."""
        with self._lock(owner):
            if unfinished := [each for each in self._at(owner, group) if not each.score and each.drill == group.drill]:
                return self.open(owner, unfinished[0].id)
            seen = len(json.loads(group.injections))
            self._begin(Attempt(owner, clean_name(name), group.drill, group.id, injections_seen=seen))

    def next_drill(self, owner: str) -> Class | None:
        """The trainee's class, if its instructor has set a drill that they have not begun."""
        for group in self._classes.open_to(owner):
            if all(each.drill != group.drill for each in self._at(owner, group)):
                return group
        return None

    def begin_next_drill(self, owner: str) -> None:
        with self._lock(owner):
            if group := self.next_drill(owner):
                self.join(owner, group, self._at(owner, group)[-1].name)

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
        self._begin(again)

    def open(self, owner: str, attempt_id: str | None) -> None:
        """Make this the attempt that the trainee's page shows; with None, it shows the choice of drills."""
        chosen = attempts.c.id == (attempt_id or "")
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
        if changed := {key: value for key, value in vars(attempt).items() if value != before[key]}:
            with self._engine.begin() as connection:
                connection.execute(sa.update(attempts).where(attempts.c.id == attempt.id).values(changed))

    def _shift(self, attempt: Attempt) -> Shift:
        shift = self._shifts.get(attempt.id)
        if not shift or shift.tick > attempt.position or json.dumps(shift.actions) != attempt.actions:
            shift = attempt.replay()
        with self._cache_lock:
            self._shifts[attempt.id] = shift
            self._shifts.move_to_end(attempt.id)
            if len(self._shifts) > _MOST_CACHED:
                self._shifts.popitem(last=False)
        return shift.advance(attempt.position)

    def _begin(self, attempt: Attempt) -> None:
        mine, count = attempts.c.owner == attempt.owner, sa.select(sa.func.count()).select_from(attempts)
        practice = sa.select(attempts.c.id).where(mine, attempts.c.class_id.is_(None))
        old = practice.order_by(attempts.c.started_at.desc()).offset(MOST_PRACTICE_KEPT)
        with self._lock(attempt.owner), self._engine.begin() as connection:
            if attempt.class_id:
                in_class = count.where(attempts.c.class_id == attempt.class_id)
                if connection.execute(in_class).scalar_one() >= MOST_PER_CLASS:
                    raise InputError.at(("code",), f"The class has its limit of {MOST_PER_CLASS:,} attempts.")
                if connection.execute(in_class.where(mine)).scalar_one() >= MOST_PER_TRAINEE:
                    raise InputError.at(("code",), f"You have made the limit of {MOST_PER_TRAINEE} attempts here.")
            connection.execute(sa.update(attempts).where(mine).values(current=False, paused=True))
            connection.execute(sa.insert(attempts).values(vars(attempt)))
            connection.execute(sa.delete(attempts).where(attempts.c.id.in_(old)))

    def _at(self, owner: str, group: Class) -> list[Attempt]:
        return self._select(attempts.c.owner == owner, attempts.c.class_id == group.id)

    def _select(self, *conditions: sa.ColumnElement[bool]) -> list[Attempt]:
        query = sa.select(attempts).where(*conditions).order_by(attempts.c.started_at)
        with self._engine.connect() as connection:
            return [Attempt(**row) for row in connection.execute(query).mappings()]
