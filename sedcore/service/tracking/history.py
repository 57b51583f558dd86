"""The readings of a followed plant: one value a minute at most for each signal, for a set number of days."""

from collections.abc import Iterator, Mapping

import numpy as np
import sqlalchemy as sa
from sqlalchemy.dialects.sqlite import insert

from ...analysis.calibration.plant.data import PlantData, Signal
from ...analysis.tracking.inputs import FEED_ROLES
from ...analysis.tracking.tracker import unit_names
from ...model.columns.plant_roles import PLANT_ROLES
from ...model.equipment.gauges import EXCLUDED, INCLUDED, water_head
from ...model.quantities.concentration import Floats
from ...model.quantities.units import DAY
from ...model.scenario import Scenario
from ..storage.database import readings
from .clock import EPOCH, seconds_of

KEPT_DAYS = 35
_MINUTE = 60
_SHARED = "shared"
_RATE = "kg/s"

Row = tuple[int, float]


def _form(data: PlantData, signal: Signal) -> str:
    """What must be known of a value besides its role."""
    if signal.role == "bed_pressure" and data.water_is_stated:
        return INCLUDED if data.water_head else EXCLUDED
    return _SHARED if signal.role in FEED_ROLES and data.shares_feed else signal.unit


def _by_minute(times: Floats, values: Floats) -> list[Row]:
    """The last of each minute, stamped with its end, so that no reading is known before its time."""
    minutes = np.ceil(times / _MINUTE).astype(np.int64) * _MINUTE
    last = np.diff(minutes, append=minutes[-1:] + 1) > 0
    return list(zip(minutes[last].tolist(), values[last].tolist(), strict=True))


def _of(plant: str, unit: str, role: str) -> sa.ColumnElement[bool]:
    return sa.and_(readings.c.plant == plant, readings.c.unit == unit, readings.c.role == role)


def _signals(scenario: Scenario) -> Iterator[tuple[str, str]]:
    return ((unit, role) for unit in unit_names(scenario) for role in PLANT_ROLES)


def span(connection: sa.Connection, plant: str, scenario: Scenario) -> tuple[int, int] | None:
    """The times of the first reading and the last. Asked signal by signal, it needs no scan."""
    ends = [
        sa.select(end(readings.c.time)).where(_of(plant, *signal)).scalar_subquery()
        for signal in _signals(scenario)
        for end in (sa.func.min, sa.func.max)
    ]
    times = [time for time in connection.execute(sa.select(*ends)).one() if time is not None]
    return (min(times), max(times)) if times else None


def add(connection: sa.Connection, plant: str, pieces: Mapping[str, PlantData], oldest: float) -> list[int]:
    """Stores what is new or differs, from `oldest` on. Returns the times of those values."""
    changed = []
    for unit, data in pieces.items():
        assert data.start
        for role, signal in data.signals.items():
            rows = [row for row in _by_minute(signal.times + seconds_of(data.start), signal.values) if row[0] >= oldest]
            if not rows:
                continue
            known = sa.select(readings.c.time, readings.c.value).where(_of(plant, unit, role))
            stored = set(map(tuple, connection.execute(known.where(readings.c.time.between(rows[0][0], rows[-1][0])))))
            common = {"plant": plant, "unit": unit, "role": role, "form": _form(data, signal)}
            if new := [common | {"time": time, "value": value} for time, value in rows if (time, value) not in stored]:
                connection.execute(insert(readings).prefix_with("OR REPLACE"), new)
                changed += [time for time, value in rows if (time, value) not in stored]
    return changed


def prune(connection: sa.Connection, plant: str, scenario: Scenario, newest: float) -> None:
    old = readings.c.time < newest - KEPT_DAYS * DAY
    units, roles = readings.c.unit.in_(unit_names(scenario)), readings.c.role.in_(list(PLANT_ROLES))
    connection.execute(sa.delete(readings).where(readings.c.plant == plant, units, roles, old))


def load(connection: sa.Connection, plant: str, scenario: Scenario, since: float, until: float) -> dict[str, PlantData]:
    """On the plant's clock. Each signal also has its last value from before `since`, which may still hold."""
    return {
        unit: _unit_data(connection, plant, unit, tank, since, until)
        for unit, tank in zip(unit_names(scenario), scenario.tanks, strict=True)
    }


def _unit_data(
    connection: sa.Connection, plant: str, unit: str, tank: Scenario, since: float, until: float
) -> PlantData:
    signals, forms = {}, {}
    for role in PLANT_ROLES:
        own = _of(plant, unit, role)
        earlier = sa.select(sa.func.max(readings.c.time)).where(own, readings.c.time <= since).scalar_subquery()
        query = sa.select(readings.c.time, readings.c.value, readings.c.form).order_by(readings.c.time)
        if rows := connection.execute(query.where(own, readings.c.time >= sa.func.coalesce(earlier, since))).all():
            forms[role] = rows[-1].form
            # A dose and a rate of flocculant are not to be mixed.
            rows = [row for row in rows if (row.form == _RATE) == (forms[role] == _RATE)]
            times, values = np.array([row[:2] for row in rows], dtype=float).T.copy()
            signals[role] = Signal(role, role, times, values, unit=_RATE * (forms[role] == _RATE))
    water = forms.get("bed_pressure", "")
    head = water_head(tank.vessel.shape.height, tank.material.liquid_density) * (water == INCLUDED)
    shares_feed = bool(unit) and all(forms[role] == _SHARED for role in FEED_ROLES if role in forms)
    return PlantData(tank, signals, until, EPOCH, (), head, bool(water), shares_feed)
