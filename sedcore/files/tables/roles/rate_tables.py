"""Tells a laboratory's table of settling rates from one of cylinder tests, and names its columns."""

import re

from ....model.columns.quantities import CONCENTRATION, DOSE
from ....model.columns.role import Role
from ..headings import known_unit, words
from ..layout.table import Column
from ..vocabulary import mentions
from .catalogue import RATES, VELOCITY


def rate_roles(columns: list[Column], as_tests: list[Role | None], chosen: dict[str, str]) -> list[Role | None] | None:
    """None if the table holds cylinder tests, whose sheets often work out a rate beside the readings.

    `as_tests` are the roles that the columns would have in such a table, and `chosen` the user's, by heading.
    """
    free = [each for each in columns if each.heading not in chosen and _may_be_a_reading(each)]
    found = {"velocity": _velocities(free)}
    if not any(map(RATES.role, chosen.values())):
        pairs = zip(columns, as_tests, strict=True)
        readable = {role.key for each, role in pairs if role and (role.key == "time" or role.quantity.takes(each.unit))}
        if not found["velocity"] or any(chosen.values()) or ("time" in readable and len(readable) > 1):
            return None
    others = [each for each in free if each not in found["velocity"]]
    for key, guessed in (("concentration", _concentration(others)), ("dose", _dose(others))):
        found[key] = [] if key in chosen.values() else guessed
    keys = {column.heading: key for key, named in found.items() for column in named} | chosen
    return [RATES.role(keys.get(column.heading, "")) for column in columns]


def _may_be_a_reading(column: Column) -> bool:
    has_numbers = re.search(r"\d", "".join(column.sample(1000)))
    is_other = mentions(words(column.name), "not_a_test", "overflow", "underflow", "thickened", "loading")
    return bool(has_numbers) and not column.is_quality and not is_other


def _velocities(columns: list[Column]) -> list[Column]:
    """Columns in a second unit are the same rates again. One that is named but has no unit is asked for it."""
    speeds = [each for each in columns if VELOCITY.takes(each.unit)]
    named = [each for each in columns if mentions(words(each.name), "settling_rate") and not known_unit(each.unit)]
    return [each for each in speeds if each.unit == speeds[0].unit] or named


def _concentration(columns: list[Column]) -> list[Column]:
    """The solids in the cylinder, and not those of the feed before it was diluted."""
    solids = [each for each in columns if not mentions(words(each.name), "flocculant", "dose")]
    fitting = [each for each in solids if CONCENTRATION.takes(each.unit)]
    named = [each for each in solids if mentions(words(each.name), "concentration", "solids") and not each.unit]
    ranked = sorted(fitting or named, key=lambda each: (_is_constant(each), not mentions(words(each.name), "at_start")))
    return ranked[:1]


def _is_constant(column: Column) -> bool:
    return len(set(column.sample(1000))) == 1


def _dose(columns: list[Column]) -> list[Column]:
    """A dose in another unit is named too, since passing it over would mix the doses."""
    named = [each for each in columns if mentions(words(each.name), "flocculant", "dose")]
    fitting = [each for each in [*named, *columns] if DOSE.takes(each.unit) and (each in named or each.unit != "ppm")]
    return (fitting or [each for each in named if not _is_constant(each) and (each.unit or _is_number(each))])[:1]


def _is_number(column: Column) -> bool:
    """A flocculant's trade name has digits too."""
    return all(re.fullmatch(r"[\d.,]+", text) for text in column.sample())
