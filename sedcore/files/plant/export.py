"""A historian's export as plant data in SI."""

import math
from dataclasses import replace

import numpy as np

from ...analysis.calibration.plant.data import PlantData, Signal, clean
from ...analysis.calibration.plant.flows import recorded_flows, solids_fed
from ...analysis.calibration.plant.gaps import unknown_spells
from ...language import all_of, gettext, paragraph
from ...model.columns.bad_samples import OUT_OF_RANGE
from ...model.columns.plant_roles import MAIN_INPUTS, PLANT_ROLES, READINGS, SHOWN
from ...model.columns.quantities import CONCENTRATION, DOSING, FLOW, LEVEL, PRESSURE
from ...model.columns.role import StandsFor
from ...model.equipment.gauges import INCLUDED, SURFACE, LevelGauge, PressureGauge, water_head
from ...model.errors import InputError, shorten
from ...model.quantities import units
from ...model.quantities.concentration import BY_WEIGHT, Floats
from ...model.quantities.numbers import rounded
from ...model.scenario import Scenario
from ..plausible import check_size
from ..tables import Reading
from ..tables.cells.stamps import moment
from ..tables.combining import GAPS
from ..tables.reading import Series
from ..tables.roles.raw_signals import datum_of, states_datum
from .notes import notes_on

LONGEST_DAYS = 3660
# A flow that rises no faster than this over the vessel's area, in m/s, is never a spike.
_ORDINARY_RISE = 0.1 / 3600
# A gauge that reads less than this share of the water's weight cannot include it.
_WITH_WATER = 0.9


def plant_data(reading: Reading, scenario: Scenario, is_piece: bool = False, first: float = math.inf) -> PlantData:
    """The scenario gives the densities that convert concentrations, and the limits of what is possible.

    A piece of a longer record may be one moment, with gaps anywhere. Times count from `first`, if that is earlier.
    """
    scenario.as_one_tank()
    start, duration = _span(reading, first, is_piece)
    signals: dict[str, Signal] = {}
    notes = list(reading.dialogue.notes)
    head, is_stated = 0.0, False
    for series in (_as_gauged(each, scenario) for each in reading.series):
        role = _replayed_as(series)
        if cause := _why_unused(series, reading):
            notes.append(cause)
            continue
        try:
            signals[role] = replace(_signal(series, scenario, start, duration), role=role)
        except InputError as error:
            if role not in SHOWN:
                raise
            notes.append(paragraph(str(error), gettext("It is not used.")))
            continue
        if role == "bed_pressure":
            head, note = _water_head(series, signals[role], scenario)
            is_stated = bool(series.use.water)
            notes.append(note)
        elif _is_depth(series):
            notes.append(
                gettext(
                    '"{heading}" counts down from the surface, {height} above the outlet.',
                    heading=shorten(series.heading),
                    height=f"{rounded(scenario.vessel.shape.height)} m",
                )
            )
    unknown = unknown_spells(list(signals.values()), duration, reading.dialogue.answers.get(GAPS, ""))
    signals = {role: replace(signal, unknown=unknown[role]) for role, signal in signals.items()}
    notes += notes_on(set(signals), scenario) + _lopsided_flows(signals)
    clock = moment(start) if reading.dated else None
    data = PlantData(scenario, signals, duration, clock, tuple(notes), head, is_stated)
    if is_piece:
        return data
    if not data.stretches:
        gappy = all_of(
            f'"{shorten(each.heading)}"' for each in signals.values() if each.role in MAIN_INPUTS and each.unknown
        )
        cause = gettext("There is no time at which every flow is known, for the gaps in {columns}.", columns=gappy)
        raise InputError.at((), cause)
    if "flocculant" in signals and signals["flocculant"].unit:
        return replace(data, notes=(*notes, *_mean_dose(data)))
    return data


def _span(reading: Reading, first: float, is_piece: bool) -> tuple[float, float]:
    """The time of the first sample, and the seconds from it to the last."""
    if not reading.series:
        raise InputError.at((), gettext("No column is one of the plant's signals."))
    start = min(first, *(float(series.times.min()) for series in reading.series))
    duration = max(float(series.times.max()) for series in reading.series) - start
    least = 0 if is_piece else 1
    if not least <= duration <= LONGEST_DAYS * 86400:
        cause = gettext(
            "The times span {days} days; a replay takes from a second to {most} days. "
            "Check the unit of the time column, and look for a mistyped date.",
            days=f"{duration / 86400:,.4g}",
            most=f"{LONGEST_DAYS:,}",
        )
        raise InputError.at((), cause)
    return start, duration


def _replayed_as(series: Series) -> str:
    part = PLANT_ROLES[series.role].replay
    return part.key if isinstance(part, StandsFor) else series.role


def _as_gauged(series: Series, scenario: Scenario) -> Series:
    """The scenario's gauge says how a column reads, unless the user or its heading has."""
    gauge = dict(scenario.equipment.gauges).get(_replayed_as(series))
    if isinstance(gauge, PressureGauge) and "water" in gauge.model_fields_set and not series.use.water:
        return replace(series, use=series.use.model_copy(update={"water": gauge.water}))
    if isinstance(gauge, LevelGauge) and gauge.datum == SURFACE and not states_datum(series.use, series.heading):
        return replace(series, use=series.use.model_copy(update={"datum": SURFACE}))
    return series


def _why_unused(series: Series, reading: Reading) -> str:
    role = _replayed_as(series)
    heading = shorten(series.heading)
    if role != series.role and reading.of(role):
        noun = gettext(PLANT_ROLES[role].noun)
        return gettext('The {signal} has its own column, so "{heading}" is not used.', signal=noun, heading=heading)
    if role == "bed_pressure" and not (series.values > 0).any():
        return gettext('"{heading}" never reads above zero, so it is not used.', heading=heading)
    return ""


def _lopsided_flows(signals: dict[str, Signal]) -> list[str]:
    """Each flow may suit the vessel while one is out by a thousand, as when 2.100 stands for 2100."""
    feed = signals.get("feed_flow")
    underflow = signals.get("underflow")
    if not feed or not underflow or not 0 < 100 * feed.values.max() < np.median(underflow.values):
        return []
    note = gettext(
        '"{underflow}" is over 100 times the highest value of "{feed}". '
        "Check their units, and whether a point groups thousands.",
        underflow=shorten(underflow.heading),
        feed=shorten(feed.heading),
    )
    return [note]


def _mean_dose(data: PlantData) -> list[str]:
    """Checks the dose that a rate of flocculant comes to, and names it, so that a wrong strength shows."""
    scenario = data.scenario
    flocculant = data.signals["flocculant"]
    edges = np.linspace(*max(data.stretches, key=lambda spell: spell[1] - spell[0]), 1000)
    if not (solids := solids_fed(recorded_flows(data, edges)).sum() * scenario.material.solids_density):
        return []
    dose = float(flocculant.means(edges).sum() / solids) / units.si_factor("g/t")
    check_size(flocculant.heading, "flocculant", "g/t", np.array([dose]), scenario.vessel.shape.widest_area)
    heading = shorten(flocculant.heading)
    return [gettext('"{heading}" comes to a mean dose of {dose}.', heading=heading, dose=f"{rounded(dose)} g/t")]


def _is_depth(series: Series) -> bool:
    return PLANT_ROLES[series.role].quantity is LEVEL and datum_of(series.use, series.heading) == SURFACE


def _signal(series: Series, scenario: Scenario, start: float, duration: float) -> Signal:
    area = scenario.vessel.shape.widest_area
    check_size(series.heading, series.role, series.unit, series.values, area)
    values, most, unit = _in_si(series, scenario)
    ordinary = _ORDINARY_RISE * area if PLANT_ROLES[series.role].quantity is FLOW else 0.0
    signal = clean(series.role, series.heading, series.times - start, values, series.bad, most, duration, ordinary)
    if signal is None or signal.bad.get(OUT_OF_RANGE, 0) > signal.times.size:
        cause = gettext(
            'Column "{heading}": most values are impossible in {unit} for this material and vessel. Check the unit.',
            heading=shorten(series.heading),
            unit=series.unit,
        )
        raise InputError.at((), cause)
    return replace(signal, unit=unit)


def _in_si(series: Series, scenario: Scenario) -> tuple[Floats, float, str]:
    """The values, the greatest that is possible, and their unit if it is not the role's own."""
    material = scenario.material
    shape = scenario.vessel.shape
    quantity = PLANT_ROLES[series.role].quantity
    if series.role in READINGS and not READINGS[series.role].trend:
        return series.values, np.inf, series.unit
    if quantity is CONCENTRATION:
        values = np.minimum(series.values, 101) if series.unit == BY_WEIGHT else series.values
        with np.errstate(divide="ignore"):
            return material.densities.to_fraction(values, series.unit), material.u_max, ""
    values = series.values * units.si_factor(series.unit)
    if quantity is LEVEL:
        return (shape.height - values if _is_depth(series) else values), 1.5 * shape.height, ""
    if quantity is PRESSURE:
        return values, 1.5 * units.GRAVITY * material.solids_density * shape.height, ""
    if quantity is DOSING:
        is_rate = units.dimension_of(series.unit, (units.DOSE, units.MASS_RATE)) is units.MASS_RATE
        return values, np.inf, "kg/s" if is_rate else ""
    dimension = units.dimension_of(series.unit, (units.FLOW, units.MASS_RATE, units.VELOCITY))
    values *= {units.MASS_RATE: 1 / material.solids_density, units.VELOCITY: shape.widest_area}.get(dimension, 1.0)
    return values, np.inf, ""


def _water_head(series: Series, pressure: Signal, scenario: Scenario) -> tuple[float, str]:
    """What the water adds to the gauge's readings, and a note that says so."""
    head = water_head(scenario.vessel.shape.height, scenario.material.liquid_density)
    usual = float(np.median(pressure.values))
    weight = f"{rounded(head / units.si_factor(series.unit))} {series.unit}"
    named = {"heading": shorten(series.heading), "weight": weight}
    if pressure.values.max() < 1e-5 * head or (series.use.water == INCLUDED and usual < _WITH_WATER * head):
        cause = gettext(
            'Column "{heading}": the readings are too low for this vessel, whose water alone weighs {weight}. '
            "Check the unit, and whether they include the water.",
            **named,
        )
        raise InputError.at((), cause)
    if series.use.water == INCLUDED or (not series.use.water and usual >= _WITH_WATER * head):
        note = gettext('"{heading}" is taken to include the water above the gauge, {weight} at the outlet.', **named)
        return head, note
    note = gettext('"{heading}" is taken to be without the water above the gauge, which would add {weight}.', **named)
    return 0.0, note
