"""A drill's own words, for a reader whose console shows other units than its author wrote."""

import re

from ...language import gettext
from ...model.display import Display, Kind
from ...model.quantities.numbers import rounded
from ...model.quantities.units import plain_unit
from ..instruments import read_value

_UNITS: dict[Kind, tuple[str, ...]] = {
    "length": ("m", "ft"),
    "area": ("m2", "ft2"),
    "mass": ("t", "kg", "st", "lb"),
    "flow": ("m3/h", "gal/min", "MGD"),
    "solids_rate": ("t/h", "kg/h", "st/h", "lb/h", "lb/d"),
    "dose": ("g/t", "lb/st"),
    "pressure": ("kPa", "psi"),
    "concentration": ("%w/w",),
    "dilute": ("g/L", "mg/L"),
}
_KINDS = {unit: kind for kind, units in _UNITS.items() for unit in units}
_NUMBER = r"\d[\d.,]{0,20}"
_QUANTITY = re.compile(rf"(?<![\w.,])(?:({_NUMBER})( to | a ))?({_NUMBER}) ([%a-zA-Z][\w/]*)")


def in_shown_units(text: str, display: Display) -> str:
    """Follows each quantity in another unit with its value in the shown one: "3.5 m (11.5 ft)".

    The words of a drill that ships with Sedcore are translated first.
    """

    def convert(match: re.Match[str]) -> str:
        kind = _KINDS.get(unit := plain_unit(match[4]))
        if not kind or unit == display.units[kind]:
            return match[0]
        try:
            values = [read_value(kind, f"{number} {unit}", display) for number in match.group(1, 3) if number]
        except ValueError:
            return match[0]
        shown = (match[2] or "").join(rounded(display.show(kind, value)) for value in values)
        return f"{match[0]} ({shown} {display.unit(kind)})"

    return _QUANTITY.sub(convert, gettext(text))
