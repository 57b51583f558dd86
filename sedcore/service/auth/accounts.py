"""Accounts, their roles and their passwords. An account is disabled, never deleted, so the audit log stays true."""

import re
import secrets
import threading
import unicodedata
from dataclasses import dataclass
from functools import cache
from typing import Any

import argon2
import sqlalchemy as sa

from ...language import gettext, paragraph
from ...model.errors import InputError, shorten, suggest
from ..storage import audit
from ..storage.database import sessions, users

TRAINEE = "trainee"
OPERATOR = "operator"
ENGINEER = "engineer"
INSTRUCTOR = "instructor"
ADMIN = "admin"
# Each role may do all that those before it may.
ROLES = (TRAINEE, OPERATOR, ENGINEER, INSTRUCTOR, ADMIN)
SHORTEST_PASSWORD = 10
LONGEST_PASSWORD = 200
LONGEST_NAME = 80

# How a person's id starts, for an account and for a trainee who has none.
ACCOUNT_ID = "user-"
GUEST_ID = "guest-"

_hasher = argon2.PasswordHasher()
_hashing = threading.Semaphore(2)  # each hash takes 64 MB


@dataclass(frozen=True)
class Person:
    """`id` owns the person's jobs and files. A trainee who entered by a join code has no account."""

    id: str
    name: str
    role: str
    has_password: bool = False
    disabled: bool = False
    can_sign_out: bool = True

    @property
    def logged_as(self) -> str:
        """A guest chooses any name, which must not pass for an account's."""
        return f"{self.name} (guest)" if self.id.startswith(GUEST_ID) else self.name  # untranslated: audit


def at_least(role: str) -> frozenset[str]:
    return frozenset(ROLES[ROLES.index(role) :])


def account_name(typed: str) -> str:
    return unicodedata.normalize("NFKC", typed[: 4 * LONGEST_NAME]).strip().casefold()


def _hash(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise InputError.at(
            (),
            gettext("A password needs {least} to {most} characters.", least=SHORTEST_PASSWORD, most=LONGEST_PASSWORD),
        )
    if len(set(password)) < 5:
        raise InputError.at((), gettext("A password needs at least five different characters."))
    with _hashing:
        return _hasher.hash(unicodedata.normalize("NFKC", password))


@cache
def _decoy() -> str:
    return _hash(secrets.token_hex(16))


def _check_role(role: str) -> str:
    if role not in ROLES:
        refusal = gettext('There is no role "{role}".', role=shorten(role))
        raise InputError.at((), paragraph(refusal, suggest(role, ROLES)))
    return role


# The ids of the accounts that can open the instructor's page.
INSTRUCTOR_IDS = sa.select(users.c.id).where(users.c.role.in_(at_least(INSTRUCTOR)), ~users.c.disabled)


class Accounts:
    def __init__(self, engine: sa.Engine) -> None:
        self._engine = engine

    def all(self, *conditions: sa.ColumnElement[bool]) -> list[Person]:
        query = sa.select(users.c.id, users.c.name, users.c.role, users.c.password_hash != "", users.c.disabled)
        with self._engine.connect() as connection:
            return [Person(*row) for row in connection.execute(query.where(*conditions).order_by(users.c.name))]

    def find(self, name: str) -> Person | None:
        return next(iter(self.all(users.c.name == account_name(name))), None)

    def has_admin(self) -> bool:
        return bool(self.all(users.c.role == ADMIN, ~users.c.disabled))

    def add(self, name: str, role: str, password: str | None) -> Person:
        """Without a password, only a trusted proxy can sign the account in."""
        name = account_name(name)
        if not re.fullmatch(rf"\w[\w.@'\\-]{{0,{LONGEST_NAME - 1}}}", name):
            raise InputError.at(
                (),
                gettext("A user name has up to {most} letters, digits and . _ - @, and no spaces.", most=LONGEST_NAME),
            )
        row = {"id": f"{ACCOUNT_ID}{secrets.token_hex(12)}", "name": name, "role": _check_role(role), "disabled": False}
        hashed = "" if password is None else _hash(password)
        try:
            with self._engine.begin() as connection:
                connection.execute(sa.insert(users).values(row | {"password_hash": hashed}))
                audit.record(connection, f"added {role}", name)  # untranslated: audit
        except sa.exc.IntegrityError:
            raise InputError.at((), gettext('There is already a user "{name}".', name=name)) from None
        return Person(str(row["id"]), name, role, bool(hashed))

    def verify(self, name: str, password: str) -> Person | None:
        """The account, if it is enabled and this is its password. An unknown name takes as long as a known one."""
        usable = sa.select(users.c.password_hash).where(users.c.name == account_name(name), ~users.c.disabled)
        with self._engine.connect() as connection:
            hashed = connection.scalar(usable)
        hashed = hashed or _decoy()
        try:
            with _hashing:
                _hasher.verify(hashed, unicodedata.normalize("NFKC", password[: LONGEST_PASSWORD + 1]))
        except argon2.exceptions.VerificationError:
            return None
        return self.find(name)

    def set_password(self, name: str, password: str) -> None:
        self._change(name, "set the password of", password_hash=_hash(password))  # untranslated: audit

    def set_role(self, name: str, role: str) -> None:
        self._change(name, f"gave the role {_check_role(role)} to", role=role)  # untranslated: audit

    def set_disabled(self, name: str, disabled: bool) -> None:
        self._change(name, "disabled" if disabled else "enabled", disabled=disabled)

    def _change(self, name: str, action: str, **values: Any) -> None:
        if not (person := self.find(name)):
            raise InputError.at((), gettext('There is no user "{name}".', name=shorten(name)))
        with self._engine.begin() as connection:
            differs = sa.or_(*(users.c[column] != value for column, value in values.items()))
            if not connection.execute(sa.update(users).where(users.c.id == person.id, differs).values(values)).rowcount:
                return
            admins = connection.scalar(sa.select(sa.func.count()).where(users.c.role == ADMIN, ~users.c.disabled))
            if person.role == ADMIN and not person.disabled and not admins:
                raise InputError.at(
                    (), gettext('"{name}" is the only admin. Make another one first.', name=person.name)
                )
            if "password_hash" in values or values.get("disabled"):
                connection.execute(sa.delete(sessions).where(sessions.c.person == person.id))
            audit.record(connection, action, person.name)
