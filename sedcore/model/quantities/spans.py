"""Several values in one text, such as the two ends of a gauge's span."""

import re
from collections.abc import Callable

import numpy as np

from ...language import gettext
from . import units
from .concentration import Floats
from .numbers import split_number

# From a unit as it was typed to its standard spelling; "" if it has none.
Speller = Callable[[str], str]


def in_last_unit(texts: list[str], dimension: units.Dimension, spell: Speller = str) -> tuple[Floats, str]:
    """Values of which at least one states its unit. A bare number takes the last that is stated."""
    typed = [split_number(text) for text in texts]
    stated = [spell(unit) or unit for _, unit in typed]
    if not (last := next(filter(None, reversed(stated)), "")):
        raise ValueError(gettext("The unit is needed."))
    for unit in filter(None, stated):
        units.dimension_of(unit, (dimension,))
    sizes = np.array([units.si_factor(unit or last) for unit in stated]) / units.si_factor(last)
    return np.array([number for number, _ in typed]) * sizes, last


def read_span(text: str, dimension: units.Dimension, spell: Speller = str) -> tuple[float, float, str]:
    """The ends of "0.5 to 6 m", and their unit. A single value is the far end, from zero."""
    ends = re.split(r"\s+(?:to|a)\s+|(?<=[\w ])\s*(?<![eE])[-–]\s*(?=\d)|\.\.", text[:250], maxsplit=1)
    (low, high), unit = in_last_unit(ends if len(ends) == 2 else ["0", text], dimension, spell)
    if low == high:
        raise ValueError(gettext("The two ends must differ."))
    return float(low), float(high), unit
