"""Finds a run's notices in the solver's state."""

from collections.abc import Iterator

import numpy as np

from ..model.operating.control import LOOPS
from ..model.quantities.concentration import Floats
from ..model.scenario import Scenario
from ..solver import arrays
from ..solver.arrays import State
from .notices import LoopPutInManual, MakeUp, Notice, RowsNotStarted, Stop, StopCause, ThinBed
from .setup import Setup

STOP_CAUSES: dict[int, StopCause] = {
    arrays.PACKED: "packed",
    arrays.STALLED: "stalled",
    arrays.STEP_LIMIT: "step-limit",
    arrays.DRY_FEED: "dry-feed",
    arrays.UNSTABLE: "unstable",
}

_LEAST_CELLS_IN_BED = 8
_MOST_ROWS_NAMED = 5


def stop_of(state: State, setup: Setup) -> Stop:
    return Stop(kind=STOP_CAUSES[int(state.clock["status"][0])], most_steps=setup.controls.most_steps)


def notices_of(scenario: Scenario, setup: Setup, state: State, bed_levels: Floats, now: float) -> Iterator[Notice]:
    if count := int(state.clock["makeup_spells"][0]):
        spells = tuple((start, end) for start, end in state.makeup_spells[:count].tolist())
        yield MakeUp(spells=spells, count=count, volume=float(state.clock["makeup_volume"][0]), run_time=now)
    yield from _rows_not_started(state, setup.rows.timers, now >= scenario.operation.duration)
    yield from _loops_put_in_manual(scenario, setup, state, now)
    cells = int(np.searchsorted(setup.grid.heights, bed_levels.max()))
    if 0 < cells < _LEAST_CELLS_IN_BED:
        yield ThinBed(cells=cells)


def _loops_put_in_manual(scenario: Scenario, setup: Setup, state: State, now: float) -> Iterator[Notice]:
    """The first row that takes each loop out of auto."""
    for index, name in enumerate(LOOPS):
        if not (loop := scenario.control.loops().get(name)):
            continue
        modes = setup.rows.modes[:, index]
        rows = np.flatnonzero((modes >= 0) & (state.row_starts <= now))
        in_auto = loop.mode == "auto"
        for row in rows[np.argsort(state.row_starts[rows], kind="stable")].tolist():
            if in_auto and not modes[row]:
                by_output = not scenario.plan.names(f"{name}_mode")[row]
                time = float(state.row_starts[row])
                yield LoopPutInManual(loop=name, row=row, time=time, by_output=by_output, run_time=now)
                break
            in_auto = bool(modes[row])


def _rows_not_started(state: State, timers: arrays.Indices, has_ended: bool) -> Iterator[Notice]:
    waiting = np.flatnonzero(np.isnan(state.row_starts))
    is_skipped = (waiting < state.clock["next_row"][0]) & ~np.isin(waiting, timers)
    if skipped := waiting[is_skipped].tolist():
        yield RowsNotStarted(kind="skipped-rows", first_rows=tuple(skipped[:_MOST_ROWS_NAMED]), count=len(skipped))
    if has_ended and (late := waiting[~is_skipped].tolist()):
        yield RowsNotStarted(kind="unreached-rows", first_rows=tuple(late[:_MOST_ROWS_NAMED]), count=len(late))
