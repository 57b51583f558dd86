"""A new scenario that starts from a moment of a run."""

from datetime import timedelta
from typing import Any

import numpy as np

from ..language import gettext
from ..model.display import Display
from ..model.errors import InputError
from ..model.operating.row import ROW_KINDS
from ..model.operating.schedule import Columns
from ..model.public import public
from ..model.scenario import Scenario
from .engine import Engine
from .moment import DIGITS, SiRow, later_rows, pinned_loops, rows_in_force, snapshot, typed_row
from .parallel import AnyEngine, ParallelEngine, engine_at
from .plant_branching import plant_rows, units_at
from .refinement import part_of
from .resolution import ladder, resolution_with
from .result import Result
from .simulation import Progress, simulate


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
    lasting = left if left > 1e-6 * operation.duration else operation.duration
    document["operation"]["duration"] = display.typed("time", lasting, DIGITS)
    document["operation"]["interface_threshold"] = float(f"{scenario.interface_threshold:.{DIGITS}g}")
    if isinstance(run, ParallelEngine):
        document["units"] = units_at(run, display)
        document["operation"]["schedule"] = plant_rows(run, display, keep_schedule)
    else:
        _put_tank(document, run, display, keep_schedule)
    if scenario.basin:
        document["basin"]["initial"] = display.typed(
            "concentration", run.result().series["basin_concentration"][-1], DIGITS
        )
    if start := operation.start_time:
        document["operation"]["start"] = (start + timedelta(seconds=round(run.time))).isoformat(" ").removesuffix(":00")
    document["name"] = gettext("{name}, from {time}", name=scenario.name[:160], time=display.text("time", run.time))
    document.pop("description", None)
    return Scenario.from_dict(document)


def _run_up_to(source: Scenario | Result, scenario: Scenario, time: float, progress: Progress | None) -> AnyEngine:
    """On the grid that the whole run needs."""
    rungs = ladder(scenario)
    if isinstance(source, Scenario) and time > 0 and len(rungs) > 1:
        source = simulate(scenario, progress=part_of(progress, 0.0, 0.6))
        progress = part_of(progress, 0.6, 1.0)
    resolution = resolution_with(scenario, source.heights.size - 1) if isinstance(source, Result) else rungs[0]
    return engine_at(scenario, resolution).advance(time, progress=progress)


def _put_tank(document: dict[str, Any], run: Engine, display: Display, keep: bool) -> None:
    document["operation"] |= {"initial": snapshot(run), "schedule": _schedule(run, display, keep)}
    if run.scenario.material.compression:
        document["operation"]["rake_reference"] = 1 / run.setup.controls.rake_scale
    if run.scenario.control.loops():
        document["control"] = pinned_loops(run, display)


def _schedule(run: Engine, display: Display, keep: bool) -> Any:
    scenario = run.scenario
    schedule = scenario.operation.schedule
    if not len(schedule):
        return []
    rows = rows_in_force(run, keep)
    typed = [typed_row(scenario, display, row) for row in rows]
    if not keep:
        return typed
    if not isinstance(schedule, Columns):
        return typed + [schedule[index].to_dict() | times for index, times in later_rows(run, display).items()]
    waiting = int(run.state.clock["next_row"][0])
    return _columns(run, display, rows, waiting) if waiting < len(schedule) else typed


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
