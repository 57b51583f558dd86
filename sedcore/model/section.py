"""The base of every table in a scenario file: strict keys, errors by place, and a way back to plain data."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from .errors import InputError, Place, Problem, shorten, suggest
from .quantities.values import Concentration

_EXPECTED = {
    "model_type": "a table of keys and values",
    "dict_type": "a table of keys and values",
    "tuple_type": "a list in square brackets",
    "string_type": "text in quotes",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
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

    def to_dict(self) -> dict[str, Any]:
        """Plain data with the keys that were given, in the units that were typed."""
        given = [key for key in type(self).model_fields if key in self.model_fields_set]
        return {key: _plain(value) for key in given if (value := getattr(self, key)) is not None}

    def concentrations(self) -> Iterator[tuple[Place, Concentration]]:
        """Every concentration in this section and its rows, with its place."""
        for key in type(self).model_fields:
            value = getattr(self, key)
            if isinstance(value, Concentration):
                yield (key,), value
            elif isinstance(value, tuple):
                for index, row in enumerate(value):
                    for place, found in row.concentrations():
                        yield (key, index, *place), found


class Law(Section):
    """A family of formulas, chosen by the key `law`. Defining a subclass with a name registers it."""

    registry: ClassVar[dict[str, Any]]
    title: ClassVar[str]
    formula: ClassVar[str]
    example: ClassVar[dict[str, Any]]
    law: str

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        name = cls.model_fields["law"].default
        if isinstance(name, str):
            cls.registry[name] = cls

    @classmethod
    def choose(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            raise ValueError(f'Expected a table such as {{ law = "{next(iter(cls.registry))}", ... }}.')
        name = data.get("law", "")
        if not isinstance(name, str) or name not in cls.registry:
            cause = f'The law "{shorten(name)}" is not known.' if name else "A law must be named."
            raise InputError.at(("law",), f"{cause} {suggest(name, cls.registry)}")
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
    place, kind, context = detail["loc"], detail["type"], detail.get("ctx", {})
    cause = context.get("error")
    if isinstance(cause, InputError):
        return [Problem(place + problem.place, problem.message) for problem in cause.problems]
    if isinstance(cause, ValueError):
        message = str(cause)
    elif kind == "extra_forbidden":
        message = f"This key is not known. {detail['input']}"
    elif kind == "missing":
        message = "A value is needed."
    elif kind == "literal_error":
        choices = re.findall("'(.*?)'", context["expected"])
        message = f'"{shorten(detail["input"])}" is not one of the choices. {suggest(detail["input"], choices)}'
    elif kind in ("too_long", "string_too_long"):
        message = f"This is longer than {context['max_length']:,} {'rows' if kind == 'too_long' else 'characters'}."
    elif kind in _EXPECTED:
        message = f"Expected {_EXPECTED[kind]}, not {shorten(detail['input'])}."
    else:
        message = f"{detail['msg']}."
    return [Problem(place, message)]
