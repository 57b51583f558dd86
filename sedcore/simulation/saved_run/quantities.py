"""The quantities of a saved run, to and from an engine.

A quantity that a later solver adds must have a default here, since earlier runs lack it.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...model.operating.control import LOOPS
from ...model.operating.operation import MOST_CELLS
from ...model.plant.parts import UnitPart
from ...model.quantities.concentration import Floats
from ...model.scenario import Scenario
from ...solver import arrays
from ...solver.trends import INVENTORY, WATCHED_NAMES
from ..engine import Engine
from ..history import joined
from ..noticing import STOP_CAUSES
from ..resolution import resolution_with
from ..rows import SERVICES
from ..setup import first_step

Facts = dict[str, Any]
Series = dict[str, NDArray[Any]]

# Those of a loop's fields that say where it stands, and how it was tuned.
LOOP_FIELDS = (
    "auto",
    "running",
    "offset",
    "filtered",
    "integral",
    "gain",
    "integral_time",
    "minimum",
    "maximum",
    "rate_limit",
    "feed_forward",
)
RAMP_FIELDS = ("start", "end", "origin", "target")
# What lets the same scheme go on bit for bit. Without it, the next step is a short one of first order.
SCHEME_FIELDS = ("next_step", "peak_content", "smooth")

_BASES = {arrays.SHARED: "shared", arrays.OWN: "own", arrays.RATIO: "ratio"}
_MIXING_FIELDS = ("share", "basin_drift", "longest_step")
_STATUSES = {None: arrays.RUNNING} | {cause: status for status, cause in STOP_CAUSES.items()}


def fields_of(record: Any, names: tuple[str, ...]) -> dict[str, float]:
    return {name: record[name].item() for name in names}


def quantities_of(engine: Engine) -> tuple[Facts, Series]:
    state = engine.state
    clock = state.clock[0]
    facts: Facts = {
        "time": engine.time,
        "solve_seconds": engine.solve_seconds,
        "steps": int(clock["steps"]),
        "stop": STOP_CAUSES.get(int(clock["status"])),
        "step_start": {"time": float(clock["previous_time"]), **_named_totals(state.previous_totals)},
        "step_end": {"time": float(clock["time"]), **_named_totals(state.totals)},
        "feed_held": arrays.FEED_KEYS[clock["feed_held"]],
        "inputs": {name: fields_of(state.ramps[index], RAMP_FIELDS) for index, name in enumerate(arrays.CHANNEL_NAMES)},
        "loops": {name: fields_of(state.loops[index], LOOP_FIELDS) for index, name in enumerate(LOOPS)},
        "ticks_done": int(clock["next_tick"]),
        "waiting_row": int(clock["next_row"]),
        "waiting_row_is_due": bool(clock["triggered"]),
        "repeats_by_row": dict(zip(map(str, engine.setup.rows.timers), state.timer_counts.tolist(), strict=True)),
        "milestones": {
            name: moment
            for name, moment in zip(engine.setup.milestones, state.first_crossings.tolist(), strict=True)
            if not math.isnan(moment)
        },
        "make_up": {"volume": float(clock["makeup_volume"]), "count": int(clock["makeup_spells"])},
        "scheme": fields_of(clock, SCHEME_FIELDS),
    }
    for name, ramp in zip(arrays.CHANNEL_NAMES, state.ramps, strict=True):
        facts["inputs"][name]["basis"] = _BASES[ramp["basis"]]
    if engine.part:
        facts["unit"] = fields_of(clock, _MIXING_FIELDS) | {"service": list(SERVICES)[clock["service"]]}
    reports = joined(*engine.history.parts(engine.reports_made))
    series = {
        "heights": engine.setup.grid.heights,
        "step_start.concentration": state.previous_u,
        "step_end.concentration": state.u,
        "step_end.settling_factor": state.factor,
        "row_starts": state.row_starts,
        "make_up.spells": state.makeup_spells[: clock["makeup_spells"]],
        "scheme.solids_flux": state.mean_flux,
        "reports.time": reports.times,
    }
    return facts, series | _report_columns(reports)


def _named_totals(totals: Floats) -> dict[str, float]:
    return dict(zip(arrays.TOTAL_NAMES, totals.tolist(), strict=True))


def _report_columns(reports: arrays.Reports) -> Series:
    """Views, so they can also be filled."""
    columns = {"concentration": reports.profiles, "outlet_settling_factor": reports.outlet_factors}
    columns |= zip(WATCHED_NAMES, reports.trends.T, strict=True)
    columns |= zip(arrays.TOTAL_NAMES, reports.totals.T, strict=True)
    columns |= {name: reports.flows[name] for name in arrays.FLOWS.names or ()}
    return {f"reports.{name}": values for name, values in columns.items()}


def engine_from(scenario: Scenario, facts: Facts, series: Series, part: UnitPart | None = None) -> Engine:
    """Raises LookupError, ValueError or the like if the quantities do not fit the scenario."""
    heights = series["heights"].astype(float)
    if not _is_grid(heights, scenario.vessel.shape.height):
        raise ValueError("heights")
    engine = Engine.on_grid(scenario, resolution_with(scenario, heights.size - 1), heights, part)
    engine.time = float(facts["time"])
    engine.solve_seconds = float(facts["solve_seconds"])
    _restore_vessel(engine, facts, series)
    _restore_operation(engine, facts, series)
    _restore_reports(engine, series)
    clock = engine.state.clock[0]
    # The kernels index with these unchecked.
    if min(clock["next_row"], clock["makeup_spells"]) < 0 or not 0 <= engine.time <= clock["time"]:
        raise ValueError("counts")
    return engine


def _is_grid(heights: Floats, top: float) -> bool:
    rising = heights.ndim == 1 and 2 < heights.size <= 2 * MOST_CELLS and (np.diff(heights) > 0).all()
    return bool(rising and heights[0] == 0 and math.isclose(heights[-1], top))


def _fill(target: NDArray[Any], values: NDArray[Any]) -> None:
    target[...] = values.reshape(target.shape)


def _set_fields(record: Any, values: Facts, names: tuple[str, ...]) -> None:
    for name in names:
        record[name] = values[name]


def _restore_vessel(engine: Engine, facts: Facts, series: Series) -> None:
    state = engine.state
    clock = state.clock[0]
    _fill(state.previous_u, series["step_start.concentration"])
    _fill(state.u, series["step_end.concentration"])
    _fill(state.factor, series["step_end.settling_factor"])
    state.previous_totals[:] = [facts["step_start"][name] for name in arrays.TOTAL_NAMES]
    state.totals[:] = [facts["step_end"][name] for name in arrays.TOTAL_NAMES]
    clock["previous_time"] = facts["step_start"]["time"]
    clock["time"] = facts["step_end"]["time"]
    clock["steps"] = facts["steps"]
    clock["status"] = _STATUSES[facts["stop"]]
    if "scheme" in facts:
        _set_fields(clock, facts["scheme"], SCHEME_FIELDS)
        _fill(state.mean_flux, series["scheme.solids_flux"])
    else:
        clock["next_step"] = first_step(engine.setup, state.factor)


def _restore_operation(engine: Engine, facts: Facts, series: Series) -> None:
    state = engine.state
    clock = state.clock[0]
    clock["feed_held"] = arrays.FEED_KEYS.index(facts["feed_held"])
    for name, ramp in facts["inputs"].items():
        record = state.ramps[arrays.CHANNEL_NAMES.index(name)]
        _set_fields(record, ramp, RAMP_FIELDS)
        record["basis"] = list(_BASES.values()).index(ramp.get("basis", "shared"))
    if engine.part:
        _set_fields(clock, facts["unit"], _MIXING_FIELDS)
        clock["service"] = SERVICES[facts["unit"]["service"]]
    for name, loop in facts["loops"].items():
        _set_fields(state.loops[list(LOOPS).index(name)], loop, LOOP_FIELDS)
    if (state.loops["auto"] > state.loops["present"]).any():
        raise ValueError("loops")
    clock["next_tick"] = facts["ticks_done"]
    clock["next_row"] = facts["waiting_row"]
    clock["triggered"] = facts["waiting_row_is_due"]
    _fill(state.row_starts, series["row_starts"])
    state.timer_counts[:] = [facts["repeats_by_row"][str(row)] for row in engine.setup.rows.timers]
    state.first_crossings[:] = [facts["milestones"].get(name, math.nan) for name in engine.setup.milestones]
    clock["makeup_volume"] = facts["make_up"]["volume"]
    clock["makeup_spells"] = facts["make_up"]["count"]
    _fill(state.makeup_spells[: clock["makeup_spells"]], series["make_up.spells"])


def _restore_reports(engine: Engine, series: Series) -> None:
    count = series["reports.time"].size
    [reports] = engine.history.parts(count)
    _fill(reports.times, series["reports.time"])
    for name, column in _report_columns(reports).items():
        _fill(column, series[name])
    engine.state.clock["next_report"] = count
    engine.solids_given = float(reports.trends[0, INVENTORY])
