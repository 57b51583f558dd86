"""Attempts in the database, and how many are kept."""

from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from ...language import gettext
from ...model.errors import InputError
from ..storage.database import attempts, unflushed
from .attempt import Attempt

MOST_PRACTICE_KEPT = 50
MOST_PER_CLASS = 2000
MOST_PER_TRAINEE = 30
# What changes as the plant runs by itself. A power cut may undo the last of this, and lose nothing that was done.
_PROGRESS = {"polled_at", "position", "glance"}


@dataclass(frozen=True)
class AttemptTable:
    engine: sa.Engine

    def select(self, *conditions: sa.ColumnElement[bool]) -> list[Attempt]:
        """Oldest first."""
        query = sa.select(attempts).where(*conditions).order_by(attempts.c.started_at)
        with self.engine.connect() as connection:
            return [Attempt(**row) for row in connection.execute(query).mappings()]

    def add(self, attempt: Attempt) -> None:
        """It becomes its owner's current one. Old practice makes room, and a class's limits raise InputError."""
        mine = attempts.c.owner == attempt.owner
        count = sa.select(sa.func.count()).select_from(attempts)
        practice = sa.select(attempts.c.id).where(mine, attempts.c.class_id.is_(None))
        old = practice.order_by(attempts.c.started_at.desc()).offset(MOST_PRACTICE_KEPT)
        # The attempt that got furthest at each drill is kept, since it says what the trainee has seen.
        furthest_first = (attempts.c.score == "", attempts.c.position.desc(), attempts.c.started_at)
        rank = sa.func.row_number().over(partition_by=attempts.c.drill, order_by=furthest_first)
        ranked = practice.add_columns(rank.label("rank")).subquery()
        outdone = sa.select(ranked.c.id).where(ranked.c.rank > 1)
        with self.engine.begin() as connection:
            if attempt.class_id:
                in_class = count.where(attempts.c.class_id == attempt.class_id)
                if connection.execute(in_class).scalar_one() >= MOST_PER_CLASS:
                    raise InputError.at(
                        ("code",), gettext("The class has its limit of {most} attempts.", most=f"{MOST_PER_CLASS:,}")
                    )
                if connection.execute(in_class.where(mine)).scalar_one() >= MOST_PER_TRAINEE:
                    raise InputError.at(
                        ("code",), gettext("You have made the limit of {most} attempts here.", most=MOST_PER_TRAINEE)
                    )
            connection.execute(sa.update(attempts).where(mine).values(current=False, paused=True))
            connection.execute(sa.insert(attempts).values(vars(attempt)))
            connection.execute(sa.delete(attempts).where(attempts.c.id.in_(old), attempts.c.id.in_(outdone)))

    def change(self, attempt: Attempt, **values: Any) -> None:
        # Every console polls each second, and must not wait for the disk each time.
        writing = unflushed(self.engine) if values.keys() <= _PROGRESS else self.engine.begin()
        with writing as connection:
            connection.execute(sa.update(attempts).where(attempts.c.id == attempt.id).values(values))

    def make_current(self, owner: str, attempt_id: str | None) -> None:
        """All the owner's attempts are paused."""
        chosen = attempts.c.id == (attempt_id or "")
        with self.engine.begin() as connection:
            connection.execute(sa.update(attempts).where(attempts.c.owner == owner).values(current=chosen, paused=True))
