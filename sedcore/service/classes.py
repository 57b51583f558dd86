"""Training classes: each has an instructor, a join code and one drill at a time."""

import json
import re
import secrets
import time
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from ..model.errors import InputError
from .database import attempts, classes

# No 0, 1, I, L or O, which are misread. Ten of these hold 49 bits.
_CODE_LETTERS = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"
CODE_LENGTH = 10
LONGEST_NAME = 60
MOST_CLASSES = 200
MOST_INJECTIONS = 50


def clean_name(text: object) -> str:
    name = " ".join(text.split()) if isinstance(text, str) else ""
    if not 1 <= len(name) <= LONGEST_NAME or not name.isprintable():
        raise InputError.at(("name",), f"Type a name of up to {LONGEST_NAME} characters.")
    return name


@dataclass(frozen=True)
class Class:
    """`drill` is the TOML text as it was when it was set. It holds the hidden faults."""

    id: str
    owner: str
    code: str
    name: str
    started_at: float
    open: bool
    frozen: bool
    injections: str
    drill: str

    @property
    def shown_code(self) -> str:
        return f"{self.code[: CODE_LENGTH // 2]}-{self.code[CODE_LENGTH // 2 :]}"


@dataclass(frozen=True)
class Classes:
    """To an instructor, another instructor's classes do not exist."""

    engine: sa.Engine

    def find(self, code: object) -> Class | None:
        """The open class with this join code, typed in either case, with or without spaces and dashes."""
        letters = re.sub(r"[\W_]", "", code[:100]).upper() if isinstance(code, str) else ""
        return next(iter(self._select(classes.c.code == letters, classes.c.open)), None)

    def by_id(self, class_id: str) -> Class | None:
        return next(iter(self._select(classes.c.id == class_id)), None)

    def of(self, owner: str) -> list[Class]:
        """Newest first."""
        return self._select(classes.c.owner == owner)

    def open_to(self, trainee: str) -> list[Class]:
        """The open classes that this trainee has joined, newest first."""
        return self._select(
            classes.c.open, classes.c.id.in_(sa.select(attempts.c.class_id).where(attempts.c.owner == trainee))
        )

    def get(self, owner: str, class_id: object) -> Class:
        if not (found := self._select(classes.c.owner == owner, classes.c.id == str(class_id))):
            raise InputError.at((), "There is no such class.")
        return found[0]

    def start(self, owner: str, name: object, drill: str) -> Class:
        if len(self.of(owner)) >= MOST_CLASSES:
            raise InputError.at((), f"You have the limit of {MOST_CLASSES} classes. Export and delete an old one.")
        code = "".join(secrets.choice(_CODE_LETTERS) for _ in range(CODE_LENGTH))
        made = Class(secrets.token_hex(16), owner, code, clean_name(name), time.time(), True, False, "[]", drill)
        with self.engine.begin() as connection:
            connection.execute(sa.insert(classes).values(vars(made)))
        return made

    def set_drill(self, owner: str, class_id: object, drill: str) -> None:
        """Shifts under way keep the drill that they began with."""
        if not (found := self.get(owner, class_id)).open:
            raise InputError.at((), "The class is closed. Reopen it first.")
        if found.drill == drill:
            raise InputError.at(("next",), "The class has this drill now. Choose another.")
        self._change(found, drill=drill)

    def freeze(self, owner: str, class_id: object, frozen: bool) -> None:
        self._change(self.get(owner, class_id), frozen=frozen)

    def set_open(self, owner: str, class_id: object, is_open: bool) -> None:
        """A closed class keeps its records, and its code admits nobody."""
        self._change(self.get(owner, class_id), open=is_open)

    def inject(self, owner: str, class_id: object, injection: dict[str, Any]) -> None:
        found = self.get(owner, class_id)
        if len(injections := json.loads(found.injections)) >= MOST_INJECTIONS:
            raise InputError.at((), f"A class takes at most {MOST_INJECTIONS} injected faults.")
        self._change(found, injections=json.dumps([*injections, injection]))

    def delete(self, owner: str, class_id: object) -> None:
        """Its records go with it."""
        if (found := self.get(owner, class_id)).open:
            raise InputError.at((), "Close the class before deleting it.")
        with self.engine.begin() as connection:
            connection.execute(sa.delete(attempts).where(attempts.c.class_id == found.id))
            connection.execute(sa.delete(classes).where(classes.c.id == found.id))

    def _change(self, found: Class, **values: Any) -> None:
        with self.engine.begin() as connection:
            connection.execute(sa.update(classes).where(classes.c.id == found.id).values(values))

    def _select(self, *conditions: sa.ColumnElement[bool]) -> list[Class]:
        query = sa.select(classes).where(*conditions).order_by(classes.c.started_at.desc())
        with self.engine.connect() as connection:
            return [Class(**row) for row in connection.execute(query).mappings()]
