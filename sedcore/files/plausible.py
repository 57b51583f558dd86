"""Whether a column's values can be true of a vessel. A wrong unit is out by a factor of a thousand or more."""

import numpy as np

from ..language import N_, gettext, paragraph
from ..model.columns.plant_roles import PLANT_ROLES
from ..model.columns.quantities import DOSING, SOLIDS, Quantity
from ..model.errors import InputError, shorten
from ..model.quantities import units
from ..model.quantities.concentration import Floats
from ..model.quantities.numbers import rounded

# Far outside practice at either end. Rise rates run from about 0.1 to 15 m/h, and solids loadings from about
# 1 kg/m²/h in a clarifier to 3 t/m²/h in a thickener.
_FEED_PER_AREA = (1e-3 / 3600, 300 / 3600)
_FLOW_PER_AREA = (1e-5 / 3600, 300 / 3600)
_SOLIDS_PER_AREA = (1e-2 / 3600, 3e5 / 3600)
_DOSE = (1e-8, 0.2)
# By whether it is a dose, and whether it is too small.
_CAUSES = {
    (True, True): N_('Column "{heading}": {value} {unit} is far too little for a dose.'),
    (True, False): N_('Column "{heading}": {value} {unit} is far too much for a dose.'),
    (False, True): N_('Column "{heading}": {value} {unit} is far too little for a vessel {diameter} m across.'),
    (False, False): N_('Column "{heading}": {value} {unit} is far too much for a vessel {diameter} m across.'),
}


def check_size(heading: str, role: str, unit: str, values: Floats, area: float, each: bool = False) -> None:
    """Refuses flows, solids rates and doses that a vessel whose widest section is `area` m² cannot have.

    `values` are in `unit`. The usual value is judged, since an export has spikes; with `each`, the largest is.
    """
    running = values[values > 0]
    if not running.size or not (bounds := _bounds(role, unit, area)):
        return
    value = float(running.max() if each else np.median(running))
    least, most = (bound / units.si_factor(unit) for bound in bounds)
    if least <= value <= most:
        return
    cause = gettext(
        _CAUSES[_measures(role, DOSING), value < least],
        heading=shorten(heading),
        value=rounded(value),
        unit=unit,
        diameter=rounded(2 * (area / np.pi) ** 0.5),
    )
    if unit.lower().startswith("ml"):
        raise InputError.at((), paragraph(cause, gettext("Check the unit: ML is a megalitre, and mL a millilitre.")))
    raise InputError.at((), paragraph(cause, gettext("Check the unit.")))


def _measures(role: str, quantity: Quantity) -> bool:
    return role in PLANT_ROLES and PLANT_ROLES[role].quantity is quantity


def _bounds(role: str, unit: str, area: float) -> tuple[float, float] | None:
    try:
        dimension = units.dimension_of(unit, (units.FLOW, units.MASS_RATE, units.DOSE))
    except ValueError:
        return None
    if _measures(role, DOSING):
        return _DOSE if dimension is units.DOSE else None
    if _measures(role, SOLIDS) and dimension is units.MASS_RATE:
        least, most = _SOLIDS_PER_AREA
    elif dimension is units.FLOW:
        is_bulk = role in PLANT_ROLES and PLANT_ROLES[role].bulk_flow
        least, most = _FEED_PER_AREA if is_bulk else _FLOW_PER_AREA
    else:
        return None
    return least * area, most * area
