"""What a row can say about units in parallel."""

import re
from dataclasses import dataclass
from typing import Annotated, Literal, Self, get_args

from pydantic import BeforeValidator, PlainValidator

from ...language import gettext, language_code
from ..errors import shorten
from ..quantities.numbers import parse_number

LONGEST_NAME = 40


def _read_name(value: object) -> str:
    """Plants number their tanks, and a bare 2 is as good a name as "2"."""
    name = str(value).strip() if isinstance(value, str | int | float) else ""
    if not 0 < len(name) <= LONGEST_NAME or not name.isprintable():
        raise ValueError(gettext("A unit's name has from 1 to {most} characters.", most=LONGEST_NAME))
    return name


# "out" keeps the bed. "drain" pumps it out first.
_Services = Literal["in", "out", "drain"]
# untranslated: each is read in every language, since a draft outlasts a change of language
_SERVICE_WORDS = {
    "es": {"in": "en servicio", "out": "fuera", "drain": "vaciar"},
    "pt_BR": {"in": "em serviço", "out": "fora", "drain": "esvaziar"},
}


def _read_service(value: object) -> str:
    typed = str(value).strip().lower()
    return next((key for words in _SERVICE_WORDS.values() for key, word in words.items() if word == typed), typed)


def service_text(typed: str) -> str:
    """In the reader's language. What is no service stays as it was typed."""
    service = _read_service(typed)
    return _SERVICE_WORDS.get(language_code(), {}).get(service, service) if service in get_args(_Services) else typed


UnitName = Annotated[str, PlainValidator(_read_name)]
Service = Annotated[_Services, BeforeValidator(_read_service)]


@dataclass(frozen=True)
class Split:
    """A weight for each unit, in their order."""

    weights: tuple[float, ...]
    typed: str

    @classmethod
    def parse(cls, value: object) -> Self:
        text = ":".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        try:
            weights = tuple(parse_number(part.strip().removesuffix("%")) for part in re.split("[:/;]", text[:400]))
        except ValueError:
            weights = ()
        if not weights or min(weights) < 0 or not 0 < max(weights) < 1e15:
            cause = gettext(
                '"{text}" is not a split. Write a number for each unit, such as "40:30:30".', text=shorten(text)
            )
            raise ValueError(cause)
        return cls(weights, text)
