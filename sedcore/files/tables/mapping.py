"""The role and the unit of each column: the user's choice, or else what the table shows."""

import hashlib
import re

from pydantic import Field

from ...model.errors import InputError, shorten, suggest
from ...model.section import Section
from .headings import known_unit
from .layout import Column, Table
from .roles import CYLINDER, TIME, Purpose
from .times import time_form


class Use(Section):
    """What a column is for. None leaves it to the reader, and the role "" leaves the column out."""

    role: str | None = None
    unit: str | None = None
    add: str | None = None


class Mapping(Section):
    """The user's choices: columns by heading or by number from 1, and answers to the reader's questions."""

    columns: dict[str, Use] = Field(default_factory=dict)
    answers: dict[str, str] = Field(default_factory=dict)

    def to_dict(self) -> dict[str, object]:
        return self.model_dump(exclude_none=True)

    def over(self, earlier: "Mapping") -> "Mapping":
        columns = dict(earlier.columns)
        for heading, use in self.columns.items():
            columns[heading] = columns.get(heading, Use()).model_copy(update=use.model_dump(exclude_none=True))
        return Mapping(columns=columns, answers=earlier.answers | self.answers)


def signature(table: Table, purpose: Purpose) -> str:
    """The same for files with the same headings, which can share a mapping."""
    text = "\n".join([purpose.key, *sorted(column.heading for column in table.columns)])
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:32]


def uses(table: Table, purpose: Purpose, mapping: Mapping) -> list[Use]:
    """Each column's role and unit: the user's choice, or else what its heading and cells show."""
    chosen = {_needed(table, name).heading: use for name, use in mapping.columns.items()}
    taken, found = {use.role for use in chosen.values()}, []
    for column in table.columns:
        use, form = chosen.get(column.heading, Use()), time_form(column)
        if use.role is None:
            role = purpose.guess(column.name, form) if re.search(r"\d", "".join(column.sample(1000))) else None
            if role and purpose is CYLINDER and role.key != "time" and column.unit and not role.quantity.takes(form):
                role = purpose.role("time") if TIME.takes(form) and column is table.columns[0] else None
            if role and role.key in taken and not role.repeats:
                role = None
        elif (role := purpose.role(use.role)) is None and use.role:
            known = dict.fromkeys(each.key for each in purpose.roles)
            raise InputError.at((), f'"{shorten(use.role)}" is not a role. {suggest(use.role, known)}')
        taken.add(role.key if role else None)
        unit = form if role and role.quantity is TIME else column.unit
        if use.unit is not None:
            unit = use.unit if role and use.unit in role.quantity.offered else known_unit(use.unit) or use.unit
        found.append(Use(role=role.key if role else "", unit=unit, add=use.add or ""))
    return found


def find_column(table: Table, name: str) -> Column | None:
    """By its heading, with or without the unit, or by its number from 1."""
    by_heading = {column.heading.lower(): column for column in table.columns}
    exact = {column.heading: column for column in table.columns}
    by_name = {column.name.lower(): column for column in table.columns}
    by_number = {str(index + 1): column for index, column in enumerate(table.columns)}
    return exact.get(name) or (by_number | by_name | by_heading).get(name.lower())


def _needed(table: Table, name: str) -> Column:
    if column := find_column(table, name):
        return column
    headings = [column.heading.lower() for column in table.columns]
    raise InputError.at((), f'There is no column "{shorten(name)}". {suggest(name, headings)}')
