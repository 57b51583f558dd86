"""One tank at a moment of its run, in the terms of a scenario that goes on from there."""

from typing import Any

import numpy as np

from ..model.display import Display
from ..model.operating.control import LOOPS
from ..model.operating.row import INPUT_KEYS, RETURN_KEYS, ROW_KINDS
from ..model.scenario import Scenario
from ..model.trends import TRENDS
from ..solver import arrays
from .engine import Engine
from .loops import make_loops, tick_of

DIGITS = 9

SiRow = dict[str, float]


def snapshot(run: Engine) -> dict[str, Any]:
    def column(values: np.ndarray) -> dict[str, Any]:
        return {"values": [float(f"{value:.10g}") if value > 1e-15 else 0.0 for value in values]}

    u = np.minimum(run.state.u, run.scenario.material.u_max * (1 - 1e-9))  # so that rounding cannot pass the limit
    factors = {"settling_factor": column(run.state.factor)} if run.scenario.varies_settling else {}
    return {"height": {"unit": "m", **column(run.setup.grid.heights)}, "concentration": column(u), **factors}


def _keys_in_force(run: Engine) -> list[str]:
    feed = arrays.FEED_KEYS[run.state.clock["feed_held"][0]]
    pump = "return_ratio" if run.state.ramps["basis"][arrays.UNDERFLOW] == arrays.RATIO else run.scenario.pump_key
    named = [
        key
        for key in INPUT_KEYS
        if run.scenario.plan.names(key).any() or (key == "flocculant" and run.scenario.uses_flocculant)
    ]
    return [feed, pump, *(key for key in named if key not in (*arrays.FEED_KEYS, "underflow", *RETURN_KEYS))]


def rows_in_force(run: Engine, with_ramps: bool) -> list[SiRow]:
    """A row of the present values, and one for the rest of each ramp."""
    keys = _keys_in_force(run)
    rows = [{"at": 0.0} | {key: run.held(key) for key in keys}]
    for key in keys:
        if with_ramps and (ramp := run.state.ramps[arrays.CHANNEL_OF[key]])["end"] > run.time:
            rows.append({"at": 0.0, key: float(ramp["target"]), "ramp": float(ramp["end"] - run.time)})
    return rows


def typed_row(scenario: Scenario, display: Display, row: SiRow) -> dict[str, Any]:
    return {key: _typed(scenario, display, key, value) for key, value in row.items()}


def _typed(scenario: Scenario, display: Display, key: str, value: float) -> str | float:
    if key.endswith("_setpoint"):
        measure = scenario.control.loops()[key.removesuffix("_setpoint")].measure
        return display.typed(TRENDS[measure].kind, value, DIGITS)
    return display.typed(ROW_KINDS[key], value, DIGITS) if key in ROW_KINDS else value


def later_rows(run: Engine, display: Display) -> dict[int, dict[str, str]]:
    """The rows that are still to come, by number, with their times from this moment."""
    column = run.scenario.plan.columns
    repeats = dict(zip(run.setup.rows.timers.tolist(), run.state.timer_counts.tolist(), strict=True))
    later = {}
    for index in range(len(run.scenario.plan)):
        at = column["at"][index] + (repeats[index] * column["repeat_every"][index] if index in repeats else 0)
        times = {"at": at, "repeat_until": column["repeat_until"][index]}
        if not times["repeat_until"] < at if index in repeats else index >= run.state.clock["next_row"][0]:
            later[index] = {
                key: display.typed("time", max(time - run.time, 0), 12) for key, time in times.items() if time >= 0
            }
    return later


def pinned_loops(run: Engine, display: Display) -> dict[str, Any]:
    """[control], with what the loops took by default from the old first row, so that their tuning stays."""
    scenario = run.scenario
    control = scenario.control.to_dict()
    control["tick"] = f"{tick_of(scenario)!r} s"
    for (name, output), record in zip(LOOPS.items(), make_loops(scenario), strict=True):
        if name in scenario.control.loops():
            control[name] |= {
                "mode": "auto" if run.in_auto(name) else "manual",
                "integral_time": display.typed("time", record["integral_time"]),
                **{key: display.typed(ROW_KINDS[output], record[key]) for key in ("minimum", "maximum")},
            }
    if "pump" in control:
        control["pump"]["normal"] = display.typed("flow", scenario.normal_underflow, DIGITS)
    return control
