"""A historian's export as plant data in SI."""

from dataclasses import replace

import numpy as np

from ...analysis.calibration.plant.data import MAIN_INPUTS, SHOWN, PlantData, Signal, clean
from ...analysis.calibration.plant.flows import recorded_flows, solids_fed
from ...analysis.calibration.plant.gaps import unknown_spells
from ...model.columns.quantities import FLOW, LEVEL
from ...model.errors import InputError, shorten
from ...model.quantities import units
from ...model.quantities.concentration import BY_WEIGHT, Floats
from ...model.quantities.numbers import rounded
from ...model.scenario import Scenario
from ..plausible import check_size
from ..tables import HISTORIAN, Reading
from ..tables.cells.stamps import moment
from ..tables.combining import GAPS
from ..tables.reading import Series
from ..tables.roles.raw_signals import INCLUDED, SURFACE, datum_of
from .notes import notes_on

LONGEST_DAYS = 3660
# A flow that rises no faster than this over the vessel's area, in m/s, is never a spike.
_ORDINARY_RISE = 0.1 / 3600
# A gauge that reads less than this share of the water's weight cannot include it.
_WITH_WATER = 0.9


def plant_data(reading: Reading, scenario: Scenario) -> PlantData:
    """The scenario gives the densities that convert concentrations, and the limits of what is possible."""
    start = min(float(series.times.min()) for series in reading.series)
    duration = max(float(series.times.max()) for series in reading.series) - start
    if not 1 <= duration <= LONGEST_DAYS * 86400:
        cause = f"The times span {duration / 86400:,.4g} days; a replay takes from a second to {LONGEST_DAYS:,} days."
        raise InputError.at((), f"{cause} Check the unit of the time column, and look for a mistyped date.")
    signals: dict[str, Signal] = {}
    notes = list(reading.dialogue.notes)
    water_head = 0.0
    for series in reading.series:
        role = "interface_level" if series.role == "blanket_depth" else series.role
        if series.role == "blanket_depth" and reading.of("interface_level"):
            notes.append(f'The interface level has its own column, so "{shorten(series.heading)}" is not used.')
            continue
        if role == "bed_pressure" and not (series.values > 0).any():
            notes.append(f'"{shorten(series.heading)}" never reads above zero, so it is not used.')
            continue
        try:
            signals[role] = replace(_signal(series, scenario, start, duration), role=role)
        except InputError as error:
            if role not in SHOWN:
                raise
            notes.append(f"{error} It is not used.")
            continue
        if role == "bed_pressure":
            water_head, note = _water_head(series, signals[role], scenario)
            notes.append(note)
        elif _is_depth(series):
            top = rounded(scenario.vessel.shape.height)
            notes.append(f'"{shorten(series.heading)}" counts down from the surface, {top} m above the outlet.')
    unknown = unknown_spells(list(signals.values()), duration, reading.dialogue.answers.get(GAPS, ""))
    signals = {role: replace(signal, unknown=unknown[role]) for role, signal in signals.items()}
    notes += notes_on(set(signals), scenario) + _lopsided_flows(signals)
    data = PlantData(signals, duration, moment(start) if reading.dated else None, tuple(notes), water_head)
    if not data.stretches:
        gappy = " and ".join(
            f'"{shorten(each.heading)}"' for each in signals.values() if each.role in MAIN_INPUTS and each.unknown
        )
        raise InputError.at((), f"There is no time at which every flow is known, for the gaps in {gappy}.")
    if "flocculant" in signals and signals["flocculant"].unit:
        return replace(data, notes=(*notes, *_mean_dose(data, scenario)))
    return data


def _lopsided_flows(signals: dict[str, Signal]) -> list[str]:
    """Each flow may suit the vessel while one is out by a thousand, as when 2.100 stands for 2100."""
    feed = signals.get("feed_flow")
    underflow = signals.get("underflow")
    if not feed or not underflow or not 0 < 100 * feed.values.max() < np.median(underflow.values):
        return []
    cause = f'"{shorten(underflow.heading)}" is over 100 times the highest value of "{shorten(feed.heading)}".'
    return [f"{cause} Check their units, and whether a point groups thousands."]


def _mean_dose(data: PlantData, scenario: Scenario) -> list[str]:
    """Checks the dose that a rate of flocculant comes to, and names it, so that a wrong strength shows."""
    flocculant = data.signals["flocculant"]
    edges = np.linspace(*max(data.stretches, key=lambda spell: spell[1] - spell[0]), 1000)
    if not (solids := solids_fed(recorded_flows(data, scenario, edges)).sum() * scenario.material.solids_density):
        return []
    dose = float(flocculant.means(edges).sum() / solids) / units.si_factor("g/t")
    check_size(flocculant.heading, "flocculant", "g/t", np.array([dose]), scenario.vessel.shape.widest_area)
    return [f'"{shorten(flocculant.heading)}" comes to a mean dose of {rounded(dose)} g/t.']


def _is_depth(series: Series) -> bool:
    role = HISTORIAN.role(series.role)
    return bool(role and role.quantity is LEVEL) and datum_of(series.use, series.heading) == SURFACE


def _signal(series: Series, scenario: Scenario, start: float, duration: float) -> Signal:
    check_size(series.heading, series.role, series.unit, series.values, scenario.vessel.shape.widest_area)
    values, most, unit = _in_si(series, scenario)
    role = HISTORIAN.role(series.role)
    ordinary = _ORDINARY_RISE * scenario.vessel.shape.widest_area if role and role.quantity is FLOW else 0.0
    signal = clean(series.role, series.heading, series.times - start, values, series.bad, most, duration, ordinary)
    if signal is None or signal.bad.get("out of range", 0) > signal.times.size:
        cause = f"most values are impossible in {series.unit} for this material and vessel. Check the unit."
        raise InputError.at((), f'Column "{shorten(series.heading)}": {cause}')
    return replace(signal, unit=unit)


def _in_si(series: Series, scenario: Scenario) -> tuple[Floats, float, str]:
    """The values, the greatest that is possible, and their unit if it is not the role's own."""
    material = scenario.material
    shape = scenario.vessel.shape
    if series.role == "rake_torque":
        return series.values, np.inf, series.unit
    if series.role.endswith("concentration"):
        values = np.minimum(series.values, 101) if series.unit == BY_WEIGHT else series.values
        with np.errstate(divide="ignore"):
            return material.densities.to_fraction(values, series.unit), material.u_max, ""
    values = series.values * units.si_factor(series.unit)
    if series.role.endswith(("level", "depth")):
        return (shape.height - values if _is_depth(series) else values), 1.5 * shape.height, ""
    if series.role == "bed_pressure":
        return values, 1.5 * units.GRAVITY * material.solids_density * shape.height, ""
    if series.role == "flocculant":
        is_rate = units.dimension_of(series.unit, (units.DOSE, units.MASS_RATE)) is units.MASS_RATE
        return values, np.inf, "kg/s" if is_rate else ""
    dimension = units.dimension_of(series.unit, (units.FLOW, units.MASS_RATE, units.VELOCITY))
    values *= {units.MASS_RATE: 1 / material.solids_density, units.VELOCITY: shape.widest_area}.get(dimension, 1.0)
    return values, np.inf, ""


def _water_head(series: Series, pressure: Signal, scenario: Scenario) -> tuple[float, str]:
    """What the water adds to the gauge's readings, and a note that says so."""
    head = units.GRAVITY * scenario.material.liquid_density * scenario.vessel.shape.height
    usual = float(np.median(pressure.values))
    weight = f"{rounded(head / units.si_factor(series.unit))} {series.unit}"
    heading = shorten(series.heading)
    if pressure.values.max() < 1e-5 * head or (series.use.water == INCLUDED and usual < _WITH_WATER * head):
        cause = f"the readings are too low for this vessel, whose water alone weighs {weight}."
        raise InputError.at((), f'Column "{heading}": {cause} Check the unit, and whether they include the water.')
    if series.use.water == INCLUDED or (not series.use.water and usual >= _WITH_WATER * head):
        return head, f'"{heading}" is taken to include the water above the gauge, {weight} at the outlet.'
    return 0.0, f'"{heading}" is taken to be without the water above the gauge, which would add {weight}.'
