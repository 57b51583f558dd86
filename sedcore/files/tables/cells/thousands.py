"""Whether a point may group thousands, as in 2.100 m3/h, in a table where no number proves its decimal mark."""

import re
from collections.abc import Iterable

from ....model.quantities.units import si_factor
from ..headings import is_like, known_unit
from .digits import POINT, digits_and_rest, is_doubtful, number_of
from .storage import Cell

# More than any plant or laboratory reads.
_MOST = {"m3/s": 30, "t/h": 50_000, "m": 30, "kg/m3": 3000, "g/t": 50_000, "d": 30, "L": 20, "kPa": 1000, "m/h": 200}
_NEVER_THOUSANDS = re.compile(r"%.*|SG|v/v")


def may_group_thousands(cells: Iterable[Cell], unit: str) -> bool | None:
    """False if numbers such as 2.100 would then be too large for the unit; None if there are none, or nothing tells."""
    written = {digits_and_rest(cell)[0] for cell in set(cells) if isinstance(cell, str)}
    grouped = [
        abs(number_of(each.replace(POINT, ""), POINT)) for each in written if POINT in each and is_doubtful(each)
    ]
    if not grouped:
        return None
    unit = known_unit(unit)
    if _NEVER_THOUSANDS.fullmatch(unit):
        return False
    if like := next((each for each in _MOST if unit and is_like(unit, each)), ""):
        return max(grouped) * si_factor(unit) <= _MOST[like] * si_factor(like)
    # Hundreds without decimals beside ones with three.
    return any(re.fullmatch(r"\d{3}", each) for each in written) or None
