"""A historian's export as plant data in SI."""

import numpy as np

from ..analysis.plant_data import PlantData, clean
from ..model import units
from ..model.concentration import BY_WEIGHT, Floats
from ..model.duty import Duty
from ..model.errors import InputError, shorten
from ..model.scenario import Scenario
from .tables import HISTORIAN, Reading
from .tables.reading import Series
from .tables.stamps import moment

LONGEST_DAYS = 3660


def plant_data(reading: Reading, scenario: Scenario) -> PlantData:
    """The scenario gives the densities that convert concentrations, and the limits of what is possible."""
    stamps = np.concatenate([series.times for series in reading.series])
    start, duration = float(stamps.min()), float(np.ptp(stamps))
    if not 1 <= duration <= LONGEST_DAYS * 86400:
        cause = f"The times span {duration / 86400:,.4g} days; a replay takes from a second to {LONGEST_DAYS:,} days."
        raise InputError.at((), f"{cause} Check the unit of the time column, and look for a mistyped date.")
    signals = {}
    for series in reading.series:
        values, most = _in_si(series, scenario)
        signal = clean(series.role, series.heading, series.times - start, values, series.bad, most, duration)
        if signal is None or signal.bad.get("out of range", 0) > signal.times.size:
            cause = f"most values are impossible in {series.unit} for this material and vessel. Check the unit."
            raise InputError.at((), f'Column "{shorten(series.heading)}": {cause}')
        signals[series.role] = signal
    notes = (*reading.dialogue.notes, *_assumptions(set(signals), scenario))
    return PlantData(signals, duration, moment(start) if reading.dated else None, notes)


def _in_si(series: Series, scenario: Scenario) -> tuple[Floats, float]:
    material, shape = scenario.material, scenario.vessel.shape
    if series.role.endswith("concentration"):
        values = np.minimum(series.values, 101) if series.unit == BY_WEIGHT else series.values
        with np.errstate(divide="ignore"):
            return material.densities.to_fraction(values, series.unit), material.u_max
    values = series.values * units.si_factor(series.unit)
    if series.role.endswith("level"):
        return values, 1.5 * shape.height
    if series.role != "flocculant":
        dimension = units.dimension_of(series.unit, (units.FLOW, units.MASS_RATE, units.VELOCITY))
        values *= {units.MASS_RATE: 1 / material.solids_density, units.VELOCITY: shape.widest_area}.get(dimension, 1.0)
    return values, np.inf


def _assumptions(roles: set[str], scenario: Scenario) -> list[str]:
    feeds = roles & {"feed_flow", "feed_solids"}
    missing = {
        "feed_solids": not feeds,
        "feed_concentration": "feed_concentration" not in roles and len(feeds) < 2,
        "underflow": "underflow" not in roles,
    }
    notes = []
    for key in filter(missing.get, missing):
        label = role.label.lower() if (role := HISTORIAN.role(key)) else key
        needed = key != "feed_concentration" or "feed_flow" in roles or scenario.vessel.shape.feed_height is not None
        if needed and not (len(scenario.plan) and getattr(Duty.of_first_row(scenario), key)):
            raise InputError.at((), f"Neither the file nor the first row of the scenario gives the {label}.")
        notes.append(f"The file has no {label}, so that of the scenario's first row is held.")
    if len(feeds) == 2 and "feed_concentration" in roles:
        notes.append("The feed solids follow from the feed's flow and density; their own column is not used.")
    if "flocculant" in roles and not scenario.material.dose_response:
        notes.append("The material has no dose response, so the flocculant dose changes nothing.")
    return notes
