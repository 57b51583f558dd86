"""The ways a plant states a concentration, and their conversion to the solids volume fraction."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ...language import N_, gettext, paragraph
from .units import DENSITY, dimension_of, si_factor

Floats = NDArray[np.float64]
Values = TypeVar("Values", float, Floats)

FRACTION = "v/v"
BY_WEIGHT = "%w/w"
BY_VOLUME = "%v/v"
SPECIFIC_GRAVITY = "SG"
WATER_DENSITY = 1000.0
EXAMPLES = N_('Write, for example, "30 %w/w", "13.7 %v/v", "370 g/L", "1.23 SG" or the volume fraction 0.137.')

_SPELLINGS = {
    "": FRACTION,
    "v/v": FRACTION,
    "%w/w": BY_WEIGHT,
    "wt%": BY_WEIGHT,
    "%wt": BY_WEIGHT,
    "%m/m": BY_WEIGHT,
    "%p/p": BY_WEIGHT,
    "%v/v": BY_VOLUME,
    "vol%": BY_VOLUME,
    "%vol": BY_VOLUME,
    "sg": SPECIFIC_GRAVITY,
    "ppm": "mg/L",
}


def concentration_unit(typed: str) -> str:
    """The standard spelling of a concentration unit."""
    tight = typed.replace(" ", "").lower()
    if tight in _SPELLINGS:
        return _SPELLINGS[tight]
    if tight in ("%", "%solids"):
        raise ValueError(
            gettext('A bare "%" is ambiguous. Write %w/w for per cent by weight or %v/v for per cent by volume.')
        )
    try:
        dimension_of(typed, (DENSITY,))
    except ValueError:
        cause = gettext('"{unit}" is not a unit of concentration.', unit=typed)
        raise ValueError(paragraph(cause, gettext(EXAMPLES))) from None
    return typed


@dataclass(frozen=True)
class Densities:
    """Solids and liquid densities in kg/m³: all that is needed to convert a concentration."""

    solids: float
    liquid: float

    @property
    def difference(self) -> float:
        return self.solids - self.liquid

    def to_fraction(self, value: Values, unit: str) -> Values:
        if unit == BY_WEIGHT:
            return value * self.liquid / (100 * self.solids - value * self.difference)
        if unit == SPECIFIC_GRAVITY:
            return (value * WATER_DENSITY - self.liquid) / self.difference
        return value / self._per_fraction(unit)

    def from_fraction(self, fraction: Values, unit: str) -> Values:
        if unit == BY_WEIGHT:
            return 100 * fraction * self.solids / (self.liquid + fraction * self.difference)
        if unit == SPECIFIC_GRAVITY:
            return (self.liquid + fraction * self.difference) / WATER_DENSITY
        return fraction * self._per_fraction(unit)

    def _per_fraction(self, unit: str) -> float:
        if unit == FRACTION:
            return 1.0
        return 100.0 if unit == BY_VOLUME else self.solids / si_factor(unit)
