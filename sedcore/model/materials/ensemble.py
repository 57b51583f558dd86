"""The materials that agree with a site's evidence, stored as a column for each parameter in which they differ."""

import copy
import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, model_validator

from ...language import gettext
from ..errors import InputError, shorten
from ..quantities import units
from ..quantities.concentration import Densities
from ..quantities.values import Concentration, Measure
from ..section import Section

LEAST_MEMBERS = 2
MOST_MEMBERS = 200
MOST_COLUMNS = 500
# A stress goes with the ninth power of the gel point, so four digits would show in a bed level.
_DIGITS = 5
_LONGEST_COLUMN = 30 * MOST_MEMBERS
# Every range rests on these, even where the members share them.
_ALWAYS_KEPT = ("solids_density", "liquid_density", "settling", "compression")
_NOT_PARAMETERS = ("label", "ensemble")

Document = dict[str, Any]


def _read_central(value: object) -> Document:
    if not isinstance(value, Mapping) or value.keys() & set(_NOT_PARAMETERS):
        raise ValueError(gettext("Expected a table of the material's densities and laws."))
    return copy.deepcopy(dict(value))


class MemberColumn(Section):
    """One parameter of every member. The numbers are one text, so that a file gives them one line."""

    key: str = Field(max_length=100)
    unit: str = Field("", max_length=30)
    values: str = Field(max_length=_LONGEST_COLUMN)

    @property
    def section(self) -> str:
        return self.key.partition(".")[0]


class Ensemble(Section):
    """`central` is the material that the members were found with. Members are validated only when they are used."""

    central: Annotated[Document, PlainValidator(_read_central)]
    columns: tuple[MemberColumn, ...] = Field(min_length=1, max_length=MOST_COLUMNS)

    @classmethod
    def around(cls, central: Section, members: Sequence[Section], densities: Densities) -> Self:
        _check_count(len(members), ("members",))
        own = dict(_parameters(central))
        theirs = [dict(_parameters(member)) for member in members]
        for index, parameters in enumerate(theirs):
            if _form(parameters) != _form(own):
                cause = gettext("Each member needs the laws, table rows and densities of the central material.")
                raise InputError.at(("members", index), cause)
        numbers = [key for key, value in own.items() if not isinstance(value, str)]
        columns = []
        for key in numbers:
            unit = own[key].unit if isinstance(own[key], Measure) else ""
            central_value, *values = (_written(each[key], unit, densities) for each in (own, *theirs))
            columns.append(({"key": key, "unit": unit, "values": " ".join(values)}, set(values) != {central_value}))
        varied = [column for column, differs in columns if differs]
        if not varied:
            raise InputError.at(
                ("members",), gettext("The members are all the central material, so there is no range.")
            )
        kept = {*_ALWAYS_KEPT, *(column["key"].partition(".")[0] for column in varied)}
        document = {key: value for key, value in central.to_dict().items() if key in kept}
        written = [{key: value for key, value in column.items() if value} for column in varied]
        return cls.from_dict({"central": document, "columns": written})

    def __len__(self) -> int:
        return len(self.columns[0].values.split())

    def __hash__(self) -> int:
        return hash((json.dumps(self.central, sort_keys=True, default=str), self.columns))

    def to_dict(self) -> Document:
        return super().to_dict() | {"central": copy.deepcopy(self.central)}

    def as_found(self, material: Document) -> Document:
        """The material with the values that the members were found with, in whatever they rest on."""
        kept = {*_ALWAYS_KEPT, *self.central, *(column.section for column in self.columns), "ensemble"}
        return {key: value for key, value in material.items() if key not in kept} | self.central

    def member_documents(self, material: Document) -> Iterator[Document]:
        central = self.as_found(material)
        for row in zip(*(column.values.split() for column in self.columns), strict=True):
            member = copy.deepcopy(central)
            for index, (column, number) in enumerate(zip(self.columns, row, strict=True)):
                _put(member, column.key, f"{number} {column.unit}".strip(), index)
            yield member

    @model_validator(mode="after")
    def _check(self) -> Self:
        count = len(self)
        _check_count(count, ("columns", 0, "values"))
        for index, column in enumerate(self.columns):
            if (found := len(column.values.split())) != count:
                cause = gettext("This has {found} values, and the first column has {count}.", found=found, count=count)
                raise InputError.at(("columns", index, "values"), cause)
        return self


def _check_count(count: int, place: tuple[str | int, ...]) -> None:
    if not LEAST_MEMBERS <= count <= MOST_MEMBERS:
        cause = gettext(
            "A range needs from {least} to {most} materials, not {count}.",
            least=LEAST_MEMBERS,
            most=MOST_MEMBERS,
            count=count,
        )
        raise InputError.at(place, cause)


def _parameters(value: object, path: tuple[str, ...] = ()) -> Iterator[tuple[str, Any]]:
    """Every value in a material, given or not, by its dotted key."""
    if isinstance(value, Section):
        for key, inner in value:
            if key not in _NOT_PARAMETERS:
                yield from _parameters(inner, (*path, key))
    elif isinstance(value, tuple):
        for index, row in enumerate(value):
            yield from _parameters(row, (*path, str(index)))
    elif value is not None:
        yield ".".join(path), value


def _form(parameters: Mapping[str, Any]) -> tuple[object, ...]:
    """What all the members share."""
    names = {key: value if isinstance(value, str) else None for key, value in parameters.items()}
    return names, f"{parameters['solids_density']:.9g}", f"{parameters['liquid_density']:.9g}"


def _written(value: float | Concentration, unit: str, densities: Densities) -> str:
    number = value.fraction(densities) if isinstance(value, Concentration) else value
    return f"{number / units.si_factor(unit) if unit else number:.{_DIGITS}g}"


def _put(document: Document, dotted: str, value: str, column: int) -> None:
    *parents, last = dotted.split(".")
    table: Any = document
    try:
        for key in parents:
            table = table[int(key) if key.isdecimal() else key]
        table[last] = value
    except (LookupError, TypeError):
        cause = gettext('The material has no "{key}".', key=shorten(dotted))
        raise InputError.at(("columns", column, "key"), cause) from None
