"""Who is signed in. The browser holds a token and the server its hash, so that signing out really ends a session."""

import hashlib
import secrets
import time
from contextlib import suppress

import sqlalchemy as sa

from ..storage import audit
from ..storage.database import sessions, users
from .accounts import TRAINEE, Accounts, Person

IDLE_HOURS = 12
LONGEST_DAYS = 7
_SECONDS_BETWEEN_NOTES = 300


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def _is_live() -> sa.ColumnElement[bool]:
    now = time.time()
    return (sessions.c.seen_at > now - IDLE_HOURS * 3600) & (sessions.c.started_at > now - LONGEST_DAYS * 86400)


class Sessions:
    def __init__(self, engine: sa.Engine) -> None:
        self._engine = engine

    def start(self, person: Person, guest_of: str | None = None) -> str:
        """A guest is a trainee without an account, who gave the join code of the class named."""
        token = secrets.token_urlsafe(32)
        now = time.time()
        row = {"token_hash": _digest(token), "person": person.id, "started_at": now, "seen_at": now}
        with self._engine.begin() as connection:
            connection.execute(sa.delete(sessions).where(~_is_live()))
            connection.execute(sa.insert(sessions).values(row | {"guest": "" if guest_of is None else person.name}))
            # untranslated: audit
            audit.record(connection, "signed in" if guest_of is None else "entered by the code of", guest_of or "")
        return token

    def person(self, token: str) -> Person | None:
        """With the role that the account has now."""
        mine = sessions.c.token_hash == _digest(token)
        with self._engine.connect() as connection:
            row = connection.execute(sa.select(sessions).where(mine, _is_live())).first()
        if row is None:
            return None
        if time.time() - row.seen_at > _SECONDS_BETWEEN_NOTES:
            # A full disk must not lock people out of what they can still read.
            with suppress(sa.exc.OperationalError), self._engine.begin() as connection:
                connection.execute(sa.update(sessions).where(mine).values(seen_at=time.time()))
        if row.guest:
            return Person(row.person, row.guest, TRAINEE)
        return next(iter(Accounts(self._engine).all(users.c.id == row.person, ~users.c.disabled)), None)

    def end(self, token: str) -> None:
        mine = sessions.c.token_hash == _digest(token)
        with self._engine.begin() as connection:
            if connection.execute(sa.delete(sessions).where(mine, _is_live())).rowcount:
                audit.record(connection, "signed out")  # untranslated: audit
