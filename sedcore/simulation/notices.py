"""What a run has to tell its reader, in words."""

from collections.abc import Iterator

import numpy as np

from ..model.operating.control import LOOPS
from ..model.quantities.concentration import Floats
from ..model.quantities.numbers import duration_text, rounded
from ..model.quantities.units import si_factor
from ..model.scenario import Scenario
from ..solver import arrays
from ..solver.arrays import State
from .result import Notice
from .setup import Setup

_LEAST_CELLS_IN_BED = 8
_MOST_ROWS_NAMED = 5


def stop_reason(status: int, setup: Setup) -> str:
    return {
        arrays.PACKED: "The vessel is packed to the top: the feed arrives faster than the solids can move down.",
        arrays.STALLED: "The solver found no time step that works. Check the material for an extreme exponent.",
        arrays.STEP_LIMIT: f"The run reached the limit of {setup.controls.most_steps:,} time steps.",
        arrays.DRY_FEED: "Solids are fed at a feed density of zero, since the row that sets it never started.",
        arrays.UNSTABLE: "The scheme became unstable. Shorten solver.time_step, or leave it out for a safe step.",
    }[status]


def notices(scenario: Scenario, setup: Setup, state: State, bed_levels: Floats, now: float) -> Iterator[Notice]:
    yield from _makeup(state, now)
    yield from _rows_not_started(state, setup.rows.timers, now, scenario.operation.duration)
    yield from _loops_put_in_manual(scenario, setup, state, now)
    cells = int(np.searchsorted(setup.grid.heights, bed_levels.max()))
    if 0 < cells < _LEAST_CELLS_IN_BED:
        yield Notice(
            "thin-bed", f"The bed is never more than {cells} cells deep, so it is not resolved. Use more cells."
        )


def _makeup(state: State, now: float) -> Iterator[Notice]:
    count, volume = int(state.clock["makeup_spells"][0]), float(state.clock["makeup_volume"][0])
    if not count:
        return
    spells = [f"{duration_text(start, now)} to {duration_text(end, now)}" for start, end in state.makeup_spells[:count]]
    if count > len(spells):
        spells.insert(-1, f"{count - len(spells)} more times")
    yield Notice(
        "make-up",
        f"The underflow exceeds the feed from {', '.join(spells)}. "
        f"The vessel is taken to stay full on {rounded(volume)} m³ ({rounded(volume / si_factor('gal'))} gal) "
        "of clear make-up water.",
    )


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
                moment = duration_text(state.row_starts[row], now)
                text = f"Row {row + 1} puts the {name} loop in manual at {moment}."
                if not scenario.plan.names(f"{name}_mode")[row]:
                    text += f" It sets the {LOOPS[name]} by hand; to keep the loop on, give the row the mode auto."
                yield Notice("manual", text)
                break
            in_auto = bool(modes[row])


def _rows_not_started(state: State, timers: arrays.Indices, now: float, duration: float) -> Iterator[Notice]:
    passed = int(state.clock["next_row"][0])
    waiting = np.flatnonzero(np.isnan(state.row_starts))
    skipped = (waiting < passed) & ~np.isin(waiting, timers)
    groups = {"skipped-rows": (waiting[skipped], "skipped: a later row came before the condition was met")}
    if now >= duration:
        groups["unreached-rows"] = (waiting[~skipped], "not reached before the end of the run")
    for kind, (rows, what) in groups.items():
        if rows.size:
            names = ", ".join(str(row + 1) for row in rows[:_MOST_ROWS_NAMED])
            more = f" and {rows.size - _MOST_ROWS_NAMED:,} more" if rows.size > _MOST_ROWS_NAMED else ""
            yield Notice(kind, f"Row {names} was {what}." if rows.size == 1 else f"Rows {names}{more} were {what}.")
