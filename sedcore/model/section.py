"""The base of every table in a scenario file: strict keys, errors by place, and a way back to plain data."""

import re
from collections.abc import Generator, Iterator, Mapping
from typing import Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from ..language import N_, gettext, paragraph
from .errors import InputError, Place, Problem, shorten, suggest
from .quantities.values import Concentration

_NOT_A_TABLE = N_("Expected a table of keys and values, not {value}.")
_NOT_A_SWITCH = N_("Expected true or false, not {value}.")
# By pydantic's name for the error.
_WRONG_TYPE = {
    "model_type": _NOT_A_TABLE,
    "dict_type": _NOT_A_TABLE,
    "tuple_type": N_("Expected a list in square brackets, not {value}."),
    "string_type": N_("Expected text in quotes, not {value}."),
    "bool_type": _NOT_A_SWITCH,
    "bool_parsing": _NOT_A_SWITCH,
}


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, arbitrary_types_allowed=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _explain_unknown_keys(cls, data: Any) -> Any:
        # pydantic reports an unknown key with its value, so the value carries the suggestion.
        known = cls.model_fields
        if isinstance(data, Mapping) and not data.keys() <= known.keys():
            unknown = [key for key in data if key not in known][:20]
            return {key: data[key] for key in known if key in data} | {key: suggest(key, known) for key in unknown}
        return data

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Validate plain data, laid out as in a scenario file. Raises InputError."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise InputError(problem for detail in error.errors() for problem in _problems(detail)) from None

    def __iter__(self) -> Generator[tuple[str, Any], None, None]:
        """The keys and their values. pydantic's own also gives whichever cached properties have been used."""
        return ((key, getattr(self, key)) for key in type(self).model_fields)

    def to_dict(self) -> dict[str, Any]:
        """Plain data with the keys that were given, in the units that were typed."""
        given = [key for key in type(self).model_fields if key in self.model_fields_set]
        return {key: _plain(value) for key in given if (value := getattr(self, key)) is not None}

    def concentrations(self) -> Iterator[tuple[Place, Concentration]]:
        """Every concentration in this section and its rows, with its place."""
        for key, value in self:
            if isinstance(value, Concentration):
                yield (key,), value
            elif isinstance(value, tuple):
                for index, row in enumerate(value):
                    for place, found in row.concentrations():
                        yield (key, index, *place), found


class Law(Section):
    """A family of formulas, chosen by the key `law`. Defining a subclass with a name registers it.

    The editor shows `title`, `formula` and the titles of the fields, so mark them with `N_`. It starts a newly chosen
    law from `example`, and the tests of every law run on that.
    """

    registry: ClassVar[dict[str, Any]]
    title: ClassVar[str]
    formula: ClassVar[str]
    example: ClassVar[dict[str, Any]]
    # The parameters that, all multiplied by a factor, multiply the whole law by it. A fit to plant data moves these.
    scale_keys: ClassVar[tuple[str, ...]] = ()
    law: str

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        name = cls.model_fields["law"].default
        if isinstance(name, str):
            cls.registry[name] = cls

    @classmethod
    def choose(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            example = f'{{ law = "{next(iter(cls.registry))}", ... }}'
            raise ValueError(gettext("Expected a table such as {example}.", example=example))
        name = data.get("law", "")
        if not isinstance(name, str) or name not in cls.registry:
            cause = (
                gettext('The law "{name}" is not known.', name=shorten(name))
                if name
                else gettext("A law must be named.")
            )
            raise InputError.at(("law",), paragraph(cause, suggest(name, cls.registry)))
        return cls.registry[name].model_validate(data)


def _plain(value: Any) -> Any:
    if isinstance(value, Section):
        return value.to_dict()
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if hasattr(value, "tolist"):
        return value.tolist()
    return getattr(value, "typed", value)


def _problems(detail: ErrorDetails) -> list[Problem]:
    place = detail["loc"]
    cause = detail.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return [Problem(place + problem.place, problem.message) for problem in cause.problems]
    return [Problem(place, str(cause) if isinstance(cause, ValueError) else _message(detail))]


def _message(detail: ErrorDetails) -> str:
    """One of pydantic's own errors, in our words."""
    value = detail["input"]
    context = detail.get("ctx", {})
    match detail["type"]:
        case "extra_forbidden":
            return paragraph(gettext("This key is not known."), str(value))
        case "missing":
            return gettext("A value is needed.")
        case "literal_error":
            choices = re.findall("'(.*?)'", context["expected"])
            cause = gettext('"{value}" is not one of the choices.', value=shorten(value))
            return paragraph(cause, suggest(value, choices))
        case "too_long":
            return gettext("This is longer than {most} rows.", most=f"{context['max_length']:,}")
        case "string_too_long":
            return gettext("This is longer than {most} characters.", most=f"{context['max_length']:,}")
        case kind if kind in _WRONG_TYPE:
            return gettext(_WRONG_TYPE[kind], value=shorten(value))
    return f"{detail['msg']}."
