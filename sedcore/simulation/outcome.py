"""From an engine's arrays to named trends, and to a result."""

from typing import TYPE_CHECKING

import numpy as np

from ..model.equipment.section import PUMP_RANGE_KEYS
from ..model.quantities.concentration import Floats
from ..model.scenario import Scenario
from ..model.trends import LIMITS, Moments, series_of
from ..solver import arrays
from ..solver.arrays import Reports
from ..solver.trends import INVENTORY, WATCHED_NAMES
from .equipment_watch import equipment_notices, range_crossings
from .notices import Steered
from .noticing import notices_of, stop_of
from .result import Record, Result

if TYPE_CHECKING:
    from .engine import Engine


def moments_of(engine: "Engine", reports: Reports) -> Moments:
    watched = dict(zip(WATCHED_NAMES, reports.trends.T, strict=True))
    watched["inventory"] = watched["inventory"] * float(engine.scenario.material.solids_density)
    return Moments(
        scenario=engine.scenario,
        inputs=engine.inputs,
        times=reports.times,
        heights=engine.setup.grid.heights,
        volumes=engine.setup.grid.volumes,
        concentration=reports.profiles,
        flows=reports.flows,
        totals=dict(zip(arrays.TOTAL_NAMES, reports.totals.T, strict=True)),
        watched=watched,
        outlet_factor=reports.outlet_factors,
        rake_arms=engine.setup.grid.rake_arms,
        torque_per_stress=engine.torque_per_stress,
    )


def result_of(engine: "Engine", reports: Reports) -> Result:
    state = engine.state
    series = series_of(moments_of(engine, reports))
    crossings = dict(zip(engine.setup.milestones, state.first_crossings.tolist(), strict=True))
    crossings |= _crossings_between_reports(engine.scenario, series)
    crossings |= _pump_crossings(engine)
    fed, discharged, overflowed = reports.totals[-1]
    put_in = engine.solids_given + fed
    notices = tuple(notices_of(engine.scenario, engine.setup, state, series["bed_level_m"], engine.time))
    notices += tuple(equipment_notices(engine.scenario, series))
    record = Record(
        steps=int(state.clock["steps"][0]),
        solve_seconds=engine.solve_seconds,
        mass_balance_error=float((put_in - discharged - overflowed - reports.trends[-1, INVENTORY]) / (put_in or 1.0)),
        status="stopped" if engine.stopped else "finished" if engine.finished else "paused",
        stop=stop_of(state, engine.setup) if engine.stopped else None,
        notices=(Steered(), *notices) if engine.steered else notices,
        milestones={name: moment for name, moment in crossings.items() if moment <= engine.time},
        row_starts=tuple(moment if moment <= engine.time else None for moment in state.row_starts.tolist()),
    )
    return Result(engine.scenario, engine.setup.grid.heights, reports.profiles, series, record)


def _pump_crossings(engine: "Engine") -> dict[str, float]:
    """Settings are judged, not reports: those would miss a short row, and fault a ramp from a stop."""
    if engine.scenario.limit_conditions.keys().isdisjoint(PUMP_RANGE_KEYS):
        return {}
    rates = engine.setup.rows.values[:, arrays.UNDERFLOW]
    by_rows = range_crossings(engine.scenario, rates, engine.state.row_starts)
    return by_rows | {key: min(time, by_rows.get(key, time)) for key, time in engine.steered_out_of_range.items()}


def _crossings_between_reports(scenario: Scenario, series: dict[str, Floats]) -> dict[str, float]:
    """When each limit on a trend that the solver does not watch is first broken."""
    crossings = {}
    times = series["time_s"]
    for key, condition in scenario.limit_conditions.items():
        limit = LIMITS[key]
        if limit.trend.formula is None or key in PUMP_RANGE_KEYS or limit.trend.column not in series:
            continue
        excess = series[limit.trend.column] - condition.threshold(scenario.material.densities)
        excess = excess if limit.is_upper else -excess
        for first in np.flatnonzero(excess > 0)[:1]:
            around = slice(first - 1, first + 1)
            has_value_before = first > 0 and not np.isnan(excess[first - 1])
            crossings[key] = float(np.interp(0, excess[around], times[around]) if has_value_before else times[first])
    return crossings
