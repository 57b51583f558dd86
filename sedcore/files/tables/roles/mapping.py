"""The role and the unit of each column: the user's choice, or else what the table shows."""

import hashlib

from pydantic import Field

from ....language import gettext, paragraph
from ....model.columns.quantities import CONCENTRATION, PER_CENT
from ....model.columns.role import Role
from ....model.errors import InputError, shorten, suggest
from ....model.section import Section
from ..columns.times import time_form
from ..headings import known_unit, words
from ..layout.table import Column, Table
from ..vocabulary import mentions
from .catalogue import TIME, Purpose
from .guessing import counted_in, guess_roles


class Use(Section):
    """What a column is for. None leaves it to the reader, and the role "" leaves the column out.

    The fields from `curve` to `water` are what converts a raw signal, as the user typed it.
    """

    role: str | None = None
    unit: str | None = None
    add: str | None = None
    curve: str | None = None
    span: str | None = None
    strength: str | None = None
    datum: str | None = None
    water: str | None = None
    # Of several units, the one that the column belongs to; "" is the whole plant.
    tank: str | None = None

    def over(self, earlier: "Use") -> "Use":
        return earlier.model_copy(update=self.model_dump(exclude_none=True))


class Mapping(Section):
    """The user's choices: columns by heading or by number from 1, and answers to the reader's questions."""

    columns: dict[str, Use] = Field(default_factory=dict)
    answers: dict[str, str] = Field(default_factory=dict)

    def to_dict(self) -> dict[str, object]:
        return self.model_dump(exclude_none=True)

    def over(self, earlier: "Mapping") -> "Mapping":
        columns = dict(earlier.columns)
        for heading, use in self.columns.items():
            columns[heading] = use.over(columns.get(heading, Use()))
        return Mapping(columns=columns, answers=earlier.answers | self.answers)


def signature(table: Table, purpose: Purpose) -> str:
    """The same for files with the same headings, which can share a mapping."""
    text = "\n".join([purpose.key, *sorted(column.heading for column in table.columns)])
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:32]


def uses(table: Table, purpose: Purpose, mapping: Mapping) -> list[Use]:
    """Each column's role and unit: the user's choice, or else what its heading and cells show."""
    chosen: dict[str, Use] = {}
    for name, use in mapping.columns.items():
        heading = _needed(table, name).heading
        chosen[heading] = use.over(chosen.get(heading, Use()))
    named = {heading: use.role for heading, use in chosen.items() if use.role is not None}
    for key in named.values():
        if key and not purpose.role(key):
            known = [role.key for role in purpose.offered]
            raise InputError.at((), paragraph(gettext('"{key}" is not a role.', key=shorten(key)), suggest(key, known)))
    found = []
    for column, role in zip(table.columns, guess_roles(table.columns, purpose, named), strict=True):
        use = chosen.get(column.heading, Use())
        if role and role.key == "influent" and use.role is None and use.add:
            role = purpose.role("feed_flow")  # what is added to it is the return flow
        unit = _unit_shown(column, role)
        if use.unit is not None:
            unit = use.unit if role and use.unit in role.quantity.offered else known_unit(use.unit) or use.unit
        unit = (role and role.quantity.raw_unit(unit)) or unit
        found.append(use.model_copy(update={"role": role.key if role else "", "unit": unit, "add": use.add or ""}))
    return found


def _unit_shown(column: Column, role: Role | None) -> str:
    quantity = role and role.quantity
    if quantity is TIME:
        return time_form(column) or counted_in(column)
    if quantity is CONCENTRATION and column.unit == PER_CENT and mentions(words(column.name), "by_weight"):
        return "%w/w"
    return column.unit


def find_column(table: Table, name: str) -> Column | None:
    """By its heading, with or without the unit. A number that is no heading is a position, from 1."""
    by_heading = {column.heading.lower(): column for column in table.columns}
    exact = {column.heading: column for column in table.columns}
    by_name = {column.name.lower(): column for column in table.columns}
    by_position = {str(index + 1): column for index, column in enumerate(table.columns)}
    by_number = {column.name.lstrip("0"): column for column in table.columns if column.name.isdecimal()}
    return exact.get(name) or (by_position | by_number | by_name | by_heading).get(name.lower())


def _needed(table: Table, name: str) -> Column:
    column = find_column(table, name)
    if column and name.isdecimal() and column.name.isdecimal() and column.name.lstrip("0") != name.lstrip("0"):
        # Among numbered tags, a number that is none of them is more likely a slip than a position.
        cause = gettext(
            'No column is headed "{name}". If you mean the one in that position, call it "{heading}".',
            name=name,
            heading=column.name,
        )
        raise InputError.at((), cause)
    if column:
        return column
    headings = [column.heading.lower() for column in table.columns]
    raise InputError.at(
        (), paragraph(gettext('There is no column "{name}".', name=shorten(name)), suggest(name, headings))
    )
