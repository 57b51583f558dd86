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
from ..tables import HISTORIAN, Mapping, Table, Use, interpret
from ..tables.roles.mapping import find_column, uses
from .export import plant_data

# A piece of a longer record may hold any one signal, at one time.
_PIECE = replace(HISTORIAN, needs=(("time",),))
_TOTALS = (*SHARED_KEYS, "dilution_water")
_PUMP_ROLES = ("underflow", "return_flow")


def unit_data(table: Table, plant: Scenario, mapping: Mapping, is_piece: bool = False) -> dict[str, PlantData]:
    """By the unit's name, which is "" for one tank. All count their times from the same moment."""
    purpose = _PIECE if is_piece else HISTORIAN
    if not plant.units:
        return {"": plant_data(interpret(table, purpose, mapping), plant, is_piece)}
    owners = _owners(table, plant, mapping)
    readings, totals = {}, {}
    for part in plant.parts:
        own, totals[part.name] = _mapping_for(part.name, owners, table, mapping)
        readings[part.name] = interpret(table, purpose, own)
    first = min((float(series.times.min()) for each in readings.values() for series in each.series), default=0.0)
    found = {}
    for part in plant.parts:
        reading = readings[part.name]
        if not reading.series and is_piece:
            continue
        if not reading.series:
            raise InputError.at((), gettext("No column's heading names unit {name}.", name=part.name))
        data = plant_data(reading, part.scenario, is_piece, first)
        shared = {
            role: replace(signal, values=signal.values * part.normal_share)
            for role, signal in data.signals.items()
            if role in totals[part.name] and (role in _TOTALS or signal.unit == "kg/s")
        }
        has_own_feed = any(role in data.signals and role not in shared for role in FEED_ROLES)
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


def _without(headings: list[str], table: Table, mapping: Mapping) -> Mapping:
    columns = {name: find_column(table, name) for name in mapping.columns}
    kept = {name: mapping.columns[name] for name, each in columns.items() if not each or each.heading not in headings}
    return Mapping(columns=kept | dict.fromkeys(headings, Use(role="")), answers=mapping.answers)


def _mapping_for(unit: str, owners: dict[str, str], table: Table, mapping: Mapping) -> tuple[Mapping, set[str]]:
    """The mapping that reads one unit, and the roles in it that are the whole plant's.

    Of the plant's columns it takes only the flows and feed that the unit has no column of its own for.
    """
    mapping = _without([heading for heading, owner in owners.items() if owner not in ("", unit)], table, mapping)

    def roles_of(owner: str) -> dict[str, str]:
        alone = _without([heading for heading in owners if owners[heading] != owner], table, mapping)
        pairs = zip(table.columns, uses(table, HISTORIAN, alone if owner else mapping), strict=True)
        return {each.heading: use.role for each, use in pairs if owners[each.heading] == owner and use.role}

    own = set(roles_of(unit).values())
    own |= set(FEED_ROLES) if own & set(FEED_ROLES) else set()
    own |= set(_PUMP_ROLES) if own & set(_PUMP_ROLES) else set()
    common = {heading: role for heading, role in roles_of("").items() if role != "time"}
    unused = [heading for heading, role in common.items() if role in own or role not in INPUTS]
    return _without(unused, table, mapping), set(INPUTS) - own
