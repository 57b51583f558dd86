"""A new scenario that starts from a moment of a run."""

from datetime import timedelta
from typing import Any

import numpy as np

from ..language import gettext
from ..model.display import Display
from ..model.errors import InputError
from ..model.operating.control import LOOPS
from ..model.operating.row import INPUT_KEYS, ROW_KINDS
from ..model.operating.schedule import Columns
from ..model.public import public
from ..model.scenario import Scenario
from ..model.trends import TRENDS
from ..solver import arrays
from .engine import Engine
from .loops import make_loops, tick_of
from .refinement import part_of
from .resolution import ladder, resolution_with
from .result import Result
from .simulation import Progress, simulate

_DIGITS = 9

SiRow = dict[str, float]


@public
def continue_from(
    source: Result | Scenario,
    time: float,
    *,
    keep_schedule: bool = True,
    units: str = "metric",
    progress: Progress | None = None,
) -> Scenario:
    """A scenario whose time zero is a moment of a run. The run is repeated up to that moment.

    Parameters
    ----------
    source : Result or Scenario
        The run.
    time : float
        The moment, in s.
    keep_schedule : bool
        If true, it goes on as the run did, for the rest of its duration (or for as long again, from the end).
        If false, the flows of that moment hold.
    units : {"metric", "us", "model"}
        The units in which new values are written.
    progress : callable, optional
        Gets the share of the run done. It may raise to interrupt.

    Returns
    -------
    Scenario

    Examples
    --------
    >>> import sedcore
    >>> later = sedcore.continue_from(sedcore.preset("tailings-steady").replace({"operation.duration": "8 h"}), 7200)
    >>> later.to_dict()["operation"]["duration"]
    '6 h'
    """
    scenario = source.scenario_to_repeat() if isinstance(source, Result) else source
    if not 0 <= time <= scenario.operation.duration:
        duration = scenario.operation.duration
        cause = gettext("The run lasts from 0 to {end}, not to {time}.", end=duration.typed, time=duration.like(time))
        raise InputError.at(("time",), cause)
    run = _run_up_to(source, scenario, time, progress)
    display = Display.of(scenario, units)
    document = scenario.to_dict()
    operation = scenario.operation
    left = operation.duration - run.time
    document["operation"] |= {
        "duration": display.typed("time", left if left > 1e-6 * operation.duration else operation.duration, _DIGITS),
        "initial": _snapshot(run),
        "interface_threshold": float(f"{scenario.interface_threshold:.{_DIGITS}g}"),
        "schedule": _schedule(run, display, keep_schedule),
    }
    if scenario.material.compression:
        document["operation"]["rake_reference"] = 1 / run.setup.controls.rake_scale
    if start := operation.start_time:
        document["operation"]["start"] = (start + timedelta(seconds=round(run.time))).isoformat(" ").removesuffix(":00")
    if scenario.control.loops():
        _pin_loops(document, run, display)
    document["name"] = gettext("{name}, from {time}", name=scenario.name[:160], time=display.text("time", run.time))
    document.pop("description", None)
    return Scenario.from_dict(document)


def _run_up_to(source: Scenario | Result, scenario: Scenario, time: float, progress: Progress | None) -> Engine:
    """On the grid that the whole run needs."""
    rungs = ladder(scenario)
    if isinstance(source, Scenario) and time > 0 and len(rungs) > 1:
        source = simulate(scenario, progress=part_of(progress, 0.0, 0.6))
        progress = part_of(progress, 0.6, 1.0)
    resolution = resolution_with(scenario, source.heights.size - 1) if isinstance(source, Result) else rungs[0]
    return Engine.at(scenario, resolution).advance(time, progress=progress)


def _snapshot(run: Engine) -> dict[str, Any]:
    def column(values: np.ndarray) -> dict[str, Any]:
        return {"values": [float(f"{value:.10g}") if value > 1e-15 else 0.0 for value in values]}

    u = np.minimum(run.state.u, run.scenario.material.u_max * (1 - 1e-9))  # so that rounding cannot pass the limit
    factors = {"settling_factor": column(run.state.factor)} if run.scenario.varies_settling else {}
    return {"height": {"unit": "m", **column(run.setup.grid.heights)}, "concentration": column(u), **factors}


def _keys_in_force(run: Engine) -> list[str]:
    feed = arrays.FEED_KEYS[run.state.clock["feed_held"][0]]
    named = [key for key in INPUT_KEYS if run.scenario.plan.names(key).any()]
    always = ["underflow", "flocculant"] if run.scenario.uses_flocculant else ["underflow"]
    others = [key for key in INPUT_KEYS if key in (*named, *always) and key not in arrays.FEED_KEYS]
    return [feed, *sorted(others, key=lambda key: key != "underflow")]


def _schedule(run: Engine, display: Display, keep: bool) -> Any:
    scenario = run.scenario
    state = run.state
    now = run.time
    if not len(scenario.plan):
        return []
    keys = _keys_in_force(run)
    rows = [{"at": 0.0} | {key: run.held(key) for key in keys}]
    for key in keys:
        if keep and (ramp := state.ramps[arrays.CHANNEL_OF[key]])["end"] > now:
            rows.append({"at": 0.0, key: float(ramp["target"]), "ramp": float(ramp["end"] - now)})
    waiting = int(state.clock["next_row"][0]) if keep else len(scenario.plan)
    if isinstance(scenario.operation.schedule, Columns) and waiting < len(scenario.plan):
        return _columns(run, display, rows, waiting)
    typed = [{key: _typed(scenario, display, key, value) for key, value in row.items()} for row in rows]
    return typed + (_later_rows(run, display, waiting) if keep else [])


def _typed(scenario: Scenario, display: Display, key: str, value: float) -> str | float:
    if key.endswith("_setpoint"):
        measure = scenario.control.loops()[key.removesuffix("_setpoint")].measure
        return display.typed(TRENDS[measure].kind, value, _DIGITS)
    return display.typed(ROW_KINDS[key], value, _DIGITS) if key in ROW_KINDS else value


def _later_rows(run: Engine, display: Display, waiting: int) -> list[dict[str, Any]]:
    schedule = run.scenario.operation.schedule
    rows = run.setup.rows
    later = []
    repeats = dict(zip(rows.timers.tolist(), run.state.timer_counts.tolist(), strict=True))
    for index, row in enumerate(() if isinstance(schedule, Columns) else schedule):
        times = {} if row.at is None else {"at": row.at + repeats.get(index, 0) * (row.repeat_every or 0)}
        if row.repeat_until is not None:
            times["repeat_until"] = row.repeat_until
        if times.get("repeat_until", np.inf) >= times["at"] if index in repeats else index >= waiting:
            moved = {key: display.typed("time", max(time - run.time, 0), 12) for key, time in times.items()}
            later.append(row.to_dict() | moved)
    return later


def _columns(run: Engine, display: Display, first: list[SiRow], waiting: int) -> dict[str, Any]:
    columns = {}
    for key, values in run.scenario.plan.columns.items():
        later = np.maximum(values[waiting:] - run.time, 0) if key == "at" else values[waiting:]
        joined = np.append([row.get(key, np.nan) for row in first], later)
        if not np.isnan(joined).all():
            kind = ROW_KINDS.get(key)
            columns[key] = (
                {"unit": display.units[kind], "values": display.show(kind, joined)} if kind else {"values": joined}
            )
    return columns


def _pin_loops(document: dict[str, Any], run: Engine, display: Display) -> None:
    """Write out what the loops took by default from the old first row, so that they go on with the same tuning."""
    scenario = run.scenario
    control = document["control"]
    control["tick"] = f"{tick_of(scenario)!r} s"
    for (name, output), record in zip(LOOPS.items(), make_loops(scenario), strict=True):
        if name in scenario.control.loops():
            control[name] |= {
                "mode": "auto" if run.in_auto(name) else "manual",
                "integral_time": display.typed("time", record["integral_time"]),
                **{key: display.typed(ROW_KINDS[output], record[key]) for key in ("minimum", "maximum")},
            }
    if "pump" in control:
        control["pump"]["normal"] = display.typed("flow", scenario.normal_underflow, _DIGITS)
