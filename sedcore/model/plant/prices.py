"""A site's own prices. None is assumed: what has no price is left out of every sum."""

import re
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import PlainValidator, model_validator

from ...language import gettext, paragraph
from ..errors import InputError, shorten
from ..quantities import units
from ..quantities.numbers import example_advice, split_number
from ..quantities.values import Measure, measured
from ..section import Section

YEAR = 365 * units.DAY

_LONGEST_CURRENCY = 8
_CURRENCY = rf"(?:[^\W\d_]|[$€£¥₹]){{1,{_LONGEST_CURRENCY}}}"
_PRICE = re.compile(rf"({_CURRENCY})? ?([-+\d.,][^/]*?) ?(?:/|\bp[eo]r\b) ?(.+)")


@dataclass(frozen=True)
class Price:
    """`si` is for one m³ or one kg."""

    si: float
    currency: str
    typed: str


def _price_of(dimension: units.Dimension, example: str) -> PlainValidator:
    def read(value: object) -> Price:
        advice = example_advice(example)
        found = _PRICE.fullmatch(" ".join(str(value)[:100].split()))
        number, after = split_number(found[2]) if found else (0.0, "")
        if not found or (after and not re.fullmatch(_CURRENCY, after)):
            raise ValueError(paragraph(gettext('"{value}" is not a price.', value=shorten(value)), advice))
        if not 0 <= number < 1e15:
            raise ValueError(gettext("A price is zero or more, and under 1e15."))
        try:
            units.dimension_of(found[3], (dimension,))
        except ValueError as error:
            raise ValueError(paragraph(str(error), advice)) from None
        return Price(number / units.si_factor(found[3]), found[1] or after, str(value))

    return PlainValidator(read)


def is_amount(text: str) -> bool:
    """Whether it is a number with a currency, such as "R$ 2,40", that does not say what it is for."""
    return bool(re.fullmatch(rf"{_CURRENCY} ?[-+\d.,][\W\d]*|[-+\d.,][\W\d]*{_CURRENCY}", text)) and "/" not in text


def _read_currency(value: object) -> str:
    if not isinstance(value, str) or not re.fullmatch(_CURRENCY, value.strip()):
        raise ValueError(gettext('Write a currency as its code or its sign, such as "USD" or "R$".'))
    return value.strip()


class Prices(Section):
    """Water is worth its price for each m³ that is recovered. The others are costs."""

    currency: Annotated[str, PlainValidator(_read_currency)] | None = None
    water: Annotated[Price, _price_of(units.VOLUME, "0.8 /m3")] | None = None
    flocculant: Annotated[Price, _price_of(units.MASS, "3.5 /kg")] | None = None
    pumping: Annotated[Price, _price_of(units.VOLUME, "0.05 /m3")] | None = None
    solids_lost: Annotated[Price, _price_of(units.MASS, "40 /t")] | None = None
    not_treated: Annotated[Price, _price_of(units.MASS, "12 /t")] | None = None
    # Of a year.
    running_time: Annotated[Measure, measured(units.TIME, least=3600, most=366 * units.DAY)] | None = None

    @property
    def given(self) -> dict[str, Price]:
        return {key: price for key, price in self if isinstance(price, Price)}

    @property
    def money(self) -> str:
        """The currency, wherever it was written; empty if it was not."""
        return self.currency or next((price.currency for price in self.given.values() if price.currency), "")

    @property
    def year(self) -> float:
        return float(self.running_time or YEAR)

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key, price in self.given.items():
            if price.currency not in ("", self.money):
                cause = gettext(
                    "This is in {one}, and others in {other}. Give all prices in one currency.",
                    one=price.currency,
                    other=self.money,
                )
                raise InputError.at((key,), cause)
        return self
