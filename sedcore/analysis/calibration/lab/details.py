"""What a user types about cylinder tests, as numbers in SI."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ....language import gettext
from ....model.errors import InputError, shorten
from ....model.quantities import units
from ....model.quantities.concentration import WATER_DENSITY, Densities
from ....model.quantities.numbers import split_number
from ....model.quantities.values import Concentration, Measure

DETAILS = ("concentration", "dose", "start_height", "top_diameter", "bottom_diameter")


def read_densities(solids: str, liquid: str = "") -> Densities:
    """Each from "2650 kg/m3", "2.65 SG" or the bare specific gravity. A blank liquid is water."""
    densities = Densities(_read_density(solids, "solids_density"), _read_density(liquid or "1", "liquid_density"))
    if densities.solids <= densities.liquid:
        raise InputError.at(("solids_density",), gettext("The solids must be denser than the liquid."))
    return densities


def _read_density(text: str, key: str) -> float:
    try:
        number, unit = split_number(text)
        density = number * WATER_DENSITY if unit.upper() in ("", "SG") else float(Measure.parse(text, units.DENSITY))
    except ValueError as error:
        raise InputError.at((key,), str(error)) from None
    if not 100 <= density <= 3e4:
        cause = gettext('"{text}" is not a likely density. Write a specific gravity, 2.65, or "2650 kg/m3".', text=text)
        raise InputError.at((key,), cause)
    return density


def read_target(text: str, densities: Densities) -> float | None:
    """The underflow that unit areas are for, as a volume fraction; None if blank."""
    target = read_detail({"concentration": text}, "concentration", densities) if str(text).strip() else None
    if target is not None and target >= 1:
        raise InputError.at((), gettext('An underflow of "{text}" would be all solid.', text=shorten(text)))
    return target


def read_detail(details: Mapping[str, Any], key: str, densities: Densities) -> float | None:
    """One of a test's DETAILS; None if it is not given."""
    if key not in details:
        return None
    try:
        if key == "concentration":
            value = _concentration(details[key], densities)
        elif key == "dose" and (unit := split_number(str(details[key]))[1]).lower() == "mg/l":
            solids = (read_detail(details, "concentration", densities) or np.inf) * densities.solids
            value = split_number(details[key])[0] * units.si_factor(unit.lower()) / solids
        else:
            value = Measure.parse(details[key], units.DOSE if key == "dose" else units.LENGTH)
        if value < 0 or (value == 0 and key not in ("dose", "bottom_diameter")):
            raise ValueError(gettext("This must be above zero."))
    except ValueError as error:
        raise InputError.at((key,), str(error)) from None
    return float(value)


def _concentration(typed: Any, densities: Densities) -> float:
    number, unit = split_number(str(typed))
    if not unit and number > 1:
        other = "%w/w" if number < 100 else "mg/L"
        raise ValueError(gettext('Add the unit: "{one}" or "{other}".', one=f"{typed} g/L", other=f"{typed} {other}"))
    return Concentration.parse(typed).fraction(densities)
