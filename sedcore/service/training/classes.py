"""Training classes: each has an instructor, a join code and one drill at a time."""

import json
import re
import secrets
import time
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from ...language import gettext
from ...model.errors import InputError, shorten
from ..auth.accounts import ADMIN, INSTRUCTOR_IDS, LONGEST_NAME, Accounts, account_name
from ..storage import audit
from ..storage.database import attempts, classes, users

# No 0, 1, I, L or O, which are misread. Ten of these hold 49 bits.
_CODE_LETTERS = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"
CODE_LENGTH = 10
MOST_CLASSES = 200
MOST_INJECTIONS = 50

_UNATTENDED = classes.c.owner.not_in(INSTRUCTOR_IDS)


def _run_by(owner: str) -> sa.ColumnElement[bool]:
    is_admin = sa.exists().where(users.c.id == owner, users.c.role == ADMIN)
    return (classes.c.owner == owner) | (is_admin & _UNATTENDED)


def clean_name(text: object) -> str:
    name = " ".join(text.split()) if isinstance(text, str) else ""
    if not 1 <= len(name) <= LONGEST_NAME or not name.isprintable():
        raise InputError.at(("name",), gettext("Type a name of up to {most} characters.", most=LONGEST_NAME))
    return name


@dataclass(frozen=True)
class Class:
    """`drill` is the TOML text as it was when it was set. It holds the hidden faults.

    `round` goes up each time that a drill is set, the same one included.
    """

    id: str
    owner: str
    code: str
    name: str
    started_at: float
    open: bool
    frozen: bool
    injections: str
    drill: str
    round: int = 0

    @property
    def shown_code(self) -> str:
        return f"{self.code[: CODE_LENGTH // 2]}-{self.code[CODE_LENGTH // 2 :]}"


@dataclass(frozen=True)
class Classes:
    """To an instructor, another instructor's classes do not exist.

    A class whose owner can no longer instruct is unattended. Every admin runs it until it is handed over.
    """

    engine: sa.Engine

    def find(self, code: object) -> Class | None:
        """The open class with this join code, typed in either case, with or without spaces and dashes."""
        letters = re.sub(r"[\W_]", "", code[:100]).upper() if isinstance(code, str) else ""
        return next(iter(self._select(classes.c.code == letters, classes.c.open)), None)

    def by_id(self, class_id: str) -> Class | None:
        return next(iter(self._select(classes.c.id == class_id)), None)

    def of(self, owner: str) -> list[Class]:
        """Newest first."""
        return self._select(_run_by(owner))

    def unattended(self) -> list[Class]:
        return self._select(_UNATTENDED)

    def open_to(self, trainee: str) -> list[Class]:
        """The open classes that this trainee has joined, newest first."""
        return self._select(
            classes.c.open, classes.c.id.in_(sa.select(attempts.c.class_id).where(attempts.c.owner == trainee))
        )

    def get(self, owner: str, class_id: object) -> Class:
        if not (found := self._select(_run_by(owner), classes.c.id == str(class_id))):
            raise InputError.at((), gettext("There is no such class. It may have been deleted or handed over."))
        return found[0]

    def start(self, owner: str, name: object, drill: str) -> Class:
        if len(self._select(classes.c.owner == owner)) >= MOST_CLASSES:
            raise InputError.at(
                (), gettext("You have the limit of {most} classes. Export and delete an old one.", most=MOST_CLASSES)
            )
        code = "".join(secrets.choice(_CODE_LETTERS) for _ in range(CODE_LENGTH))
        made = Class(secrets.token_hex(16), owner, code, clean_name(name), time.time(), True, False, "[]", drill)
        with self.engine.begin() as connection:
            connection.execute(sa.insert(classes).values(vars(made)))
            audit.record(connection, "started class", made.name, made.id)  # untranslated: audit
        return made

    def set_drill(self, owner: str, class_id: object, drill: str) -> None:
        """Everyone is offered it, those who have had it too. Shifts under way keep the drill that they began with."""
        if not (found := self.get(owner, class_id)).open:
            raise InputError.at((), gettext("The class is closed. Reopen it first."))
        # untranslated: audit
        self._change(found, "set the next drill of class", drill=drill, round=found.round + 1)

    def freeze(self, owner: str, class_id: object, frozen: bool) -> None:
        # untranslated: audit
        self._change(self.get(owner, class_id), "froze class" if frozen else "resumed class", frozen=frozen)

    def set_open(self, owner: str, class_id: object, is_open: bool) -> None:
        """A closed class keeps its records, and its code admits nobody."""
        # untranslated: audit
        self._change(self.get(owner, class_id), "opened class" if is_open else "closed class", open=is_open)

    def inject(self, owner: str, class_id: object, injection: dict[str, Any]) -> None:
        found = self.get(owner, class_id)
        if len(json.loads(found.injections)) >= MOST_INJECTIONS:
            raise InputError.at((), gettext("A class takes at most {most} injected faults.", most=MOST_INJECTIONS))
        # Appended by the database, so that neither of two at once is lost.
        appended = sa.func.json_insert(classes.c.injections, "$[#]", sa.func.json(json.dumps(injection)))
        # untranslated: audit
        self._change(found, "injected a fault in class", injections=appended)

    def hand_over(self, admin: str, class_id: object, name: str) -> Class:
        """Give a class that this admin runs to the instructor with this account name."""
        found = self.get(admin, class_id)
        heirs = Accounts(self.engine).all(users.c.name == account_name(name), users.c.id.in_(INSTRUCTOR_IDS))
        if not heirs:
            raise InputError.at((), gettext('There is no enabled instructor "{name}".', name=shorten(name)))
        # untranslated: audit
        self._change(found, f"handed {heirs[0].name} the class", owner=heirs[0].id)
        return found

    def delete(self, owner: str, class_id: object) -> None:
        """Its records go with it."""
        if (found := self.get(owner, class_id)).open:
            raise InputError.at((), gettext("Close the class before deleting it."))
        with self.engine.begin() as connection:
            connection.execute(sa.delete(attempts).where(attempts.c.class_id == found.id))
            if connection.execute(sa.delete(classes).where(classes.c.id == found.id)).rowcount:
                audit.record(connection, "deleted class", found.name, found.id)  # untranslated: audit

    def _change(self, found: Class, action: str, **values: Any) -> None:
        differs = sa.or_(*(classes.c[column] != value for column, value in values.items()))
        with self.engine.begin() as connection:
            if connection.execute(sa.update(classes).where(classes.c.id == found.id, differs).values(values)).rowcount:
                audit.record(connection, action, found.name, found.id)

    def _select(self, *conditions: sa.ColumnElement[bool]) -> list[Class]:
        query = sa.select(classes).where(*conditions).order_by(classes.c.started_at.desc())
        with self.engine.connect() as connection:
            return [Class(**row) for row in connection.execute(query).mappings()]
