"""Conditions on a trend, such as "bed_level > 3 m"."""

import re
from dataclasses import dataclass
from typing import Self

from ..errors import shorten, suggest
from ..quantities import units
from ..quantities.concentration import Densities
from ..quantities.numbers import parse_number
from ..quantities.values import Concentration, Measure

# Trends that a condition can name, with their dimension; None marks a concentration.
WATCHED_TRENDS = {
    "underflow_concentration": None,
    "overflow_concentration": None,
    "bed_level": units.LENGTH,
    "interface_level": units.LENGTH,
    "inventory": units.MASS,
    "bed_pressure": units.STRESS,
    "rake_load": units.INDEX,
}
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
            raise ValueError(
                f'"{shorten(text)}" is not a condition. Write a trend, one of > >= < <=, and a value, '
                'such as "bed_level > 3 m".'
            )
        trend = re.sub(r"_(m|kg|pa)$", "", "_".join(match[1].lower().split()))
        if trend not in WATCHED_TRENDS:
            raise ValueError(f'The trend "{shorten(match[1].strip())}" is not known. {suggest(trend, WATCHED_TRENDS)}')
        dimension, value = WATCHED_TRENDS[trend], match[3].strip()
        if dimension is units.INDEX:
            return cls(trend, match[2], parse_number(value), str(text))
        threshold = Measure.parse(value, dimension) if dimension else Concentration.parse(value)
        return cls(trend, match[2], threshold, str(text))

    def threshold(self, densities: Densities) -> float:
        """The value in SI; an inventory is in kg."""
        return self.value.fraction(densities) if isinstance(self.value, Concentration) else float(self.value)
