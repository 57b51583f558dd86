"""One export as the data of each unit. A column is the unit's that its heading names; the rest are the plant's."""

import re
from dataclasses import replace

from ...analysis.calibration.plant.data import PlantData
from ...analysis.tracking.inputs import FEED_ROLES
from ...language import gettext, paragraph
from ...model.columns.plant_roles import INPUTS
from ...model.errors import InputError, shorten, suggest
from ...model.plant.parts import SHARED_KEYS
from ...model.scenario import Scenario
from ..tables import HISTORIAN, Mapping, Reading, Table, Use, interpret
from ..tables.roles.mapping import find_column
from .export import plant_data

# A piece of a longer record may hold any one signal, at one time.
_PIECE = replace(HISTORIAN, needs=(("time",),))
_TOTALS = (*SHARED_KEYS, "dilution_water")


def unit_data(table: Table, plant: Scenario, mapping: Mapping, is_piece: bool = False) -> dict[str, PlantData]:
    """By the unit's name, which is "" for one tank. All count their times from the same moment."""
    purpose = _PIECE if is_piece else HISTORIAN
    if not plant.units:
        return {"": plant_data(interpret(table, purpose, mapping), plant, is_piece)}
    owners = _owners(table, plant, mapping)
    readings = {}
    for part in plant.parts:
        others = {heading: Use(role="") for heading, owner in owners.items() if owner not in ("", part.name)}
        own = {
            name: use
            for name, use in mapping.columns.items()
            if (column := find_column(table, name)) is None or column.heading not in others
        }
        reading = interpret(table, purpose, Mapping(columns=own | others, answers=mapping.answers))
        readings[part.name] = _own_series(reading, owners)
    first = min((float(series.times.min()) for each in readings.values() for series in each.series), default=0.0)
    found = {}
    for part in plant.parts:
        reading = readings[part.name]
        if not reading.series and is_piece:
            continue
        if not reading.series:
            raise InputError.at((), gettext("No column's heading names unit {name}.", name=part.name))
        data = plant_data(reading, part.scenario, is_piece, first)
        common = {role for role, signal in data.signals.items() if not owners.get(signal.heading)}
        totals = {role for role in common if role in _TOTALS or data.signals[role].unit == "kg/s"}
        shared = {
            role: replace(data.signals[role], values=data.signals[role].values * part.normal_share) for role in totals
        }
        has_own_feed = bool(data.signals.keys() - common & set(FEED_ROLES))
        found[part.name] = replace(data, signals=data.signals | shared, shares_feed=not has_own_feed)
    return found


def _owners(table: Table, plant: Scenario, mapping: Mapping) -> dict[str, str]:
    """By heading. Of two names that both fit, as "1" and "1 East" might, the longer is meant."""
    names = sorted((unit.name for unit in plant.units), key=len, reverse=True)
    owners = {
        column.heading: next(
            (name for name in names if re.search(rf"(?<![^\W_]){re.escape(name)}(?![^\W_])", column.name)), ""
        )
        for column in table.columns
    }
    for heading, use in mapping.columns.items():
        if use.tank and use.tank not in names:
            cause = gettext('"{name}" is not one of the units.', name=shorten(use.tank))
            raise InputError.at((), paragraph(cause, suggest(use.tank, names)))
        if use.tank is not None and (column := find_column(table, heading)):
            owners[column.heading] = use.tank
    return owners


def _own_series(reading: Reading, owners: dict[str, str]) -> Reading:
    """A reading that names no unit says nothing of this one's bed."""
    return replace(reading, series=[each for each in reading.series if owners.get(each.heading) or each.role in INPUTS])
