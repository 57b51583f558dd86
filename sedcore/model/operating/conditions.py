"""Conditions on a trend, such as "bed_level > 3 m"."""

import re
from dataclasses import dataclass
from typing import Self

from ...language import gettext, paragraph
from ..errors import shorten, suggest
from ..quantities import units
from ..quantities.concentration import Densities
from ..quantities.numbers import parse_number
from ..quantities.values import Concentration, Measure
from ..trends import WATCHED

_CONDITION = re.compile(r"([^<>=]+)(<=|>=|<|>)([^<>=]+)")


@dataclass(frozen=True)
class Condition:
    trend: str
    comparison: str
    value: float | Concentration
    typed: str

    @classmethod
    def parse(cls, text: object) -> Self:
        match = _CONDITION.fullmatch(text.replace("≥", ">=").replace("≤", "<=")) if isinstance(text, str) else None
        if not match:
            cause = gettext(
                '"{text}" is not a condition. Write a trend, one of > >= < <=, and a value, such as "bed_level > 3 m".',
                text=shorten(text),
            )
            raise ValueError(cause)
        trend = re.sub(r"_(m|kg|pa)$", "", "_".join(match[1].lower().split()))
        if trend not in WATCHED:
            cause = gettext('The trend "{name}" is not known.', name=shorten(match[1].strip()))
            raise ValueError(paragraph(cause, suggest(trend, WATCHED)))
        dimension = WATCHED[trend].dimension
        value = match[3].strip()
        if dimension is units.INDEX:
            return cls(trend, match[2], parse_number(value), str(text))
        threshold = Measure.parse(value, dimension) if dimension else Concentration.parse(value)
        return cls(trend, match[2], threshold, str(text))

    def threshold(self, densities: Densities) -> float:
        """The value in SI; an inventory is in kg."""
        return self.value.fraction(densities) if isinstance(self.value, Concentration) else float(self.value)
