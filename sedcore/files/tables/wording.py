"""The values that go into the reader's messages: lists, and the names of units."""

from collections.abc import Iterable
from functools import reduce

from ...language import N_, all_of, gettext, one_of
from ...model.columns.quantities import SLURRY_DENSITY
from ...model.errors import shorten

# The units that are words. A mapping stores them by key.
_WORDED_UNITS = {
    "date": N_("date"),
    "clock": N_("clock"),
    "Excel date": N_("Excel date"),  # untranslated: the key
    SLURRY_DENSITY: N_("kg/m³ of slurry"),
}


def unit_label(unit: str) -> str:
    return gettext(_WORDED_UNITS[unit]) if unit in _WORDED_UNITS else unit


def quoted(text: object) -> str:
    return f'"{shorten(text)}"'


def joined_by_and(items: Iterable[str]) -> str:
    """As in "a and b and c", which stays clear when the items have commas of their own."""
    return reduce(lambda first, last: all_of((first, last)), items)


def joined_by_or(items: Iterable[str]) -> str:
    return reduce(lambda first, last: one_of((first, last)), items)
