"""A plant of several units, as a scenario of one tank for each.

A unit's scenario is written for its normal share of the feed, which is its share in the first row. The solver then
scales those flows as the share changes.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ...language import gettext
from ..errors import InputError, Place, Problem
from ..operating.control import LOOPS
from ..operating.plan import to_si
from ..operating.row import RETURN_KEYS, UNIT_KEYS, Row
from ..operating.schedule import Columns
from ..quantities.concentration import Floats
from ..trends import PLANT_LIMITS
from .shares import Sharing, row_problems, sharing_by_row, unfed_problems
from .unit import OWN_TABLES, Unit

if TYPE_CHECKING:
    from ..scenario import Scenario

# In a row that names no unit, these are the plant's totals.
SHARED_KEYS = (
    "feed_solids",
    "feed_flow",
    "underflow",
    "recirculation",
    "influent",
    "return_flow",
    "waste",
    "sludge_production",
)


@dataclass(frozen=True, eq=False)
class UnitPart:
    """`rows` are the numbers of the plant's rows that this unit's come from, and `own` says which of them name it.

    `shares` and `services` have what changes at each of the unit's rows. A share is a multiple of the normal one.
    """

    name: str
    scenario: "Scenario"
    normal_share: float
    rows: NDArray[np.intp]
    own: NDArray[np.bool_]
    starts_own_pump: bool
    shares: dict[int, float]
    services: dict[int, str]

    def columns_from(self, plant_columns: dict[str, Floats]) -> dict[str, Floats]:
        """Columns of the plant's plan, as this unit's plan has them."""
        columns = {}
        for key, values in plant_columns.items():
            scales = np.where(self.own, 1.0, self.normal_share if key in SHARED_KEYS else 1.0)
            columns[key] = values[self.rows] * scales
            if self.starts_own_pump and key in ("underflow", *RETURN_KEYS):
                columns[key][0] = self.scenario.plan.columns[key][0]
        return columns


def rows_of(plant: "Scenario") -> tuple[Row, ...]:
    """None for a schedule in columns, which cannot name a unit."""
    return () if isinstance(plant.operation.schedule, Columns) else plant.operation.schedule


def sharing_of(plant: "Scenario") -> dict[int, Sharing]:
    areas = np.array([(unit.vessel or plant.vessel).shape.widest_area for unit in plant.units])
    return sharing_by_row(rows_of(plant), [unit.name for unit in plant.units], areas)


def unit_parts(plant: "Scenario") -> tuple[UnitPart, ...]:
    """Raises InputError with the places of the plant's own file."""
    if problems := [*_unit_problems(plant), *row_problems(rows_of(plant), [unit.name for unit in plant.units])]:
        raise InputError(problems)
    if not plant.units:
        return ()
    sharing = sharing_of(plant)
    problems = list(unfed_problems(plant.plan, sharing))
    document = plant.to_dict()
    parts = []
    for index in range(len(plant.units)):
        try:
            parts.append(_part(plant, document, index, sharing))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(dict.fromkeys(problems))
    return tuple(parts)


def _unit_problems(plant: "Scenario") -> Iterator[Problem]:
    names = [unit.name for unit in plant.units]
    for index, unit in enumerate(plant.units):
        if unit.name in names[:index]:
            yield Problem(("units", index, "name"), gettext("Another unit has this name."))
        if (unit.vessel or plant.vessel).shape.feed_height is None and (unit.vessel or not index):
            place = ("units", index, "vessel") if unit.vessel else ("vessel",)
            yield Problem((*place, "feed_height"), gettext("A unit in parallel needs a feedwell."))
    if names and not len(plant.plan):
        yield Problem(("operation", "schedule"), gettext("Units in parallel need a feed to share. Add a row."))


def _part(plant: "Scenario", document: dict[str, Any], index: int, sharing: dict[int, Sharing]) -> UnitPart:
    unit = plant.units[index]
    shares = {row: float(each.shares[index]) for row, each in sharing.items()}
    normal = next(filter(None, shares.values()), 1 / len(plant.units))
    plant_rows = rows_of(plant)
    own = np.zeros(len(plant.plan), dtype=bool)
    kept = np.ones(len(plant.plan), dtype=bool)
    for number, row in enumerate(plant_rows):
        own[number] = row.unit == unit.name
        kept[number] = own[number] or not row.unit or bool(row.service)
    rows = np.flatnonzero(kept)
    tank = _tank(plant, document, unit, normal)
    if plant_rows:
        tank["operation"]["schedule"] = [_row(plant, unit, number, normal) for number in rows.tolist()]
    else:
        tank["operation"]["schedule"] = _columns(plant, unit, normal)
    try:
        scenario = type(plant).from_dict(tank)
    except InputError as error:
        raise InputError(
            Problem(_place(each.place, unit, index, rows), each.message) for each in error.problems
        ) from None
    places = {row: int(np.searchsorted(rows, row)) for row in sharing}
    return UnitPart(
        name=unit.name,
        scenario=scenario,
        normal_share=normal,
        rows=rows,
        own=own[rows],
        starts_own_pump=unit.underflow is not None,
        shares={places[row]: share / normal for row, share in shares.items()},
        services={places[row]: sharing[row].services[index] for row in sharing if own[row] and plant_rows[row].service},
    )


def _tank(plant: "Scenario", document: dict[str, Any], unit: Unit, share: float) -> dict[str, Any]:
    """All of a unit's scenario but its schedule."""
    own = unit.to_dict()
    tank = {key: value for key, value in document.items() if key != "units"}
    tank |= {key: own[key] for key in OWN_TABLES if key in own}
    tank["name"] = f"{plant.name[:150]} ({unit.name})"
    limits = document.get("limits", {}) | own.get("limits", {})
    tank["limits"] = {key: value for key, value in limits.items() if key not in PLANT_LIMITS}
    tank["operation"] = document["operation"] | {key: own[key] for key in ("initial", "rake_reference") if key in own}
    if plant.basin:
        tank["basin"] = document["basin"] | {"volume": f"{plant.basin.volume * share!r} m3"}
    if unit.vessel:
        tank.pop("site", None)
    return tank


def _own_start(plant: "Scenario", unit: Unit) -> tuple[str, float]:
    """The key and the flow of a unit's own first pump rate."""
    shape = (unit.vessel or plant.vessel).shape
    return plant.pump_key, to_si(unit.underflow, plant.material, shape)


def _row(plant: "Scenario", unit: Unit, number: int, share: float) -> dict[str, Any]:
    row = rows_of(plant)[number]
    given = {key: value for key, value in row.to_dict().items() if key not in UNIT_KEYS}
    if row.unit:
        return given if row.unit == unit.name else {"at": given["at"]}
    flows = {key: float(plant.plan.columns[key][number]) * share for key in SHARED_KEYS if key in given}
    if number == 0 and unit.underflow is not None:
        given.pop("return_ratio", None)
        flows.update([_own_start(plant, unit)])
    # A row for the whole plant sets a loop in the units that have one.
    for loop in LOOPS.keys() - (unit.control or plant.control).loops().keys():
        if any(loop in (other.control or plant.control).loops() for other in plant.units):
            given = {key: value for key, value in given.items() if key not in (f"{loop}_mode", f"{loop}_setpoint")}
    return given | {key: f"{flow!r} m3/s" for key, flow in flows.items()}


def _columns(plant: "Scenario", unit: Unit, share: float) -> dict[str, Any]:
    schedule = plant.operation.schedule
    assert isinstance(schedule, Columns)
    columns = {key: {"unit": column.unit, "values": column.values.copy()} for key, column in schedule.named().items()}
    flows = {key: plant.plan.columns[key] * share for key in SHARED_KEYS if key in columns}
    if unit.underflow is not None:
        key, flow = _own_start(plant, unit)
        flows.setdefault(key, np.full(len(schedule), np.nan))[0] = flow
        if "return_ratio" in columns:
            np.asarray(columns["return_ratio"]["values"])[0] = np.nan
    return columns | {key: {"unit": "m3/s", "values": values} for key, values in flows.items()}


def _place(place: Place, unit: Unit, index: int, rows: NDArray[np.intp]) -> Place:
    """Where the plant's file has what is at this place of a unit's scenario."""
    match place:
        case ("operation", "schedule", int(row), *rest):
            return ("operation", "schedule", int(rows[row]), *rest)
        case ("operation", "initial", *rest) if unit.initial is not None:
            return ("units", index, "initial", *rest)
        case ("limits", str(key), *_) if getattr(unit.limits, key, None) is not None:
            return ("units", index, *place)
        case (str(table), *_) if table in OWN_TABLES and getattr(unit, table):
            return ("units", index, *place)
    return place
