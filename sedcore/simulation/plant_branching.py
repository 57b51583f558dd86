"""A new scenario that starts from a moment of a run of several units."""

from typing import Any

from ..model.display import Display
from ..model.operating.control import LOOPS
from ..model.operating.row import RETURN_KEYS
from ..model.operating.schedule import Columns
from ..model.plant.parts import SHARED_KEYS, rows_of
from ..model.plant.shares import PLANT_KEYS
from ..solver import arrays
from .engine import Engine
from .moment import SiRow, later_rows, pinned_loops, rows_in_force, snapshot, typed_row
from .parallel import ParallelEngine
from .rows import SERVICES

Row = dict[str, Any]

_PUMP_KEYS = ("underflow", *RETURN_KEYS)


def units_at(run: ParallelEngine, display: Display) -> list[dict[str, Any]]:
    """The [[units]], each with what it holds now."""
    units = []
    for unit, engine in zip(run.scenario.units, run.units, strict=True):
        table = {key: value for key, value in unit.to_dict().items() if key != "underflow"}
        table["initial"] = snapshot(engine)
        if _is_own(engine, "underflow"):
            table["underflow"] = display.typed("flow", engine.held("underflow"), 9)
        if engine.scenario.material.compression:
            table["rake_reference"] = 1 / engine.setup.controls.rake_scale
        if engine.scenario.control.loops():
            table["control"] = pinned_loops(engine, display)
        units.append(table)
    return units


def plant_rows(run: ParallelEngine, display: Display, keep: bool) -> list[Row]:
    """The plant's own rows come first, since they set every unit. Then what sets one unit apart."""
    in_force = [rows_in_force(engine, keep) for engine in run.units]
    shared = _shared_rows(run, in_force)
    rows = [typed_row(run.units[0].scenario, display, row) for row in shared]
    splits = [row.split for row in rows_of(run.scenario) if row.split and row.at is not None and row.at <= run.time]
    rows[0] |= {"split": splits[-1].typed} if splits else {}
    for unit, engine, own in zip(run.scenario.units, run.units, in_force, strict=True):
        for row in _own_rows(engine, own, shared):
            rows.append(typed_row(engine.scenario, display, row) | {"unit": unit.name})
        if (service := list(SERVICES)[engine.state.clock["service"][0]]) != "in":
            rows.append({"at": rows[0]["at"], "unit": unit.name, "service": service})
        modes = {f"{name}_mode": "auto" for name in engine.scenario.control.loops() if engine.in_auto(name)}
        if modes and any(
            LOOPS[key.removesuffix("_mode")] in row or row.keys() & RETURN_KEYS for key in modes for row in rows[1:]
        ):
            rows.append({"at": rows[0]["at"], "unit": unit.name, **modes})
    return rows + (_later_rows(run, display) if keep else [])


def _is_own(engine: Engine, key: str) -> bool:
    return bool(engine.state.ramps["basis"][arrays.CHANNEL_OF[key]] == arrays.OWN)


def _shared_rows(run: ParallelEngine, in_force: list[list[SiRow]]) -> list[SiRow]:
    """Each value is taken from the first unit that follows the plant in it. If none does, it is the units' sum."""
    rows: list[SiRow] = [{"at": 0.0}]
    for key in dict.fromkeys(key for own in in_force for key in own[0] if key != "at" and "setpoint" not in key):
        if key in _PUMP_KEYS and rows[0].keys() & _PUMP_KEYS:
            continue
        having = [index for index, own in enumerate(in_force) if key in own[0]]
        following = [index for index in having if not _is_own(run.units[index], key)]
        if not following:
            if len(having) == len(in_force) or key not in _PUMP_KEYS:
                rows[0][key] = sum(in_force[index][0][key] for index in having)
            continue
        first, *ramps = in_force[following[0]]
        scale = 1 / run.scenario.parts[following[0]].normal_share if key in SHARED_KEYS else 1.0
        rows[0][key] = first[key] * scale
        rows += [ramp | {key: ramp[key] * scale} for ramp in ramps if key in ramp]
    return rows


def _own_rows(engine: Engine, own: list[SiRow], shared: list[SiRow]) -> list[SiRow]:
    """Rows for the values that are not the plant's. A pump's own flow starts in the unit's table."""

    def of(key: str, rows: list[SiRow]) -> list[SiRow]:
        return [{name: row[name] for name in ("at", "ramp", key) if name in row} for row in rows if key in row]

    rows = []
    for key in [key for key in own[0] if key not in ("at", *PLANT_KEYS)]:
        if not (_is_own(engine, key) if key in SHARED_KEYS else of(key, own) != of(key, shared)):
            continue
        is_in_its_table = key in ("underflow", "return_flow") and not any(row.keys() & _PUMP_KEYS for row in shared[1:])
        rows += of(key, own)[is_in_its_table:]
    return rows


def _later_rows(run: ParallelEngine, display: Display) -> list[Row]:
    schedule = run.scenario.operation.schedule
    to_come: dict[int, Row] = {}
    for engine, part in zip(run.units, run.scenario.parts, strict=True):
        for number, times in later_rows(engine, display).items():
            index = int(part.rows[number])
            to_come[index] = (
                schedule.row(index) if isinstance(schedule, Columns) else schedule[index].to_dict()
            ) | times
    return [to_come[index] for index in sorted(to_come)]
