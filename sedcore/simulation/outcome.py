"""From an engine's arrays to named trends, and to a result."""

from collections.abc import Collection, Sequence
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
    crossings |= crossings_between_reports(engine.scenario, series, LIMITS)
    crossings |= _pump_crossings(engine, reports)
    notices = tuple(notices_of(engine.scenario, engine.setup, state, series["bed_level_m"], engine.time))
    notices += tuple(equipment_notices(engine.scenario, series))
    record = Record(
        steps=int(state.clock["steps"][0]),
        solve_seconds=engine.solve_seconds,
        mass_balance_error=balance_error(engine.scenario, engine.solids_given, [reports], with_basin=not engine.part),
        status="stopped" if engine.stopped else "finished" if engine.finished else "paused",
        stop=stop_of(state, engine.setup) if engine.stopped else None,
        notices=(Steered(), *notices) if engine.steered else notices,
        milestones={name: moment for name, moment in crossings.items() if moment <= engine.time},
        row_starts=tuple(moment if moment <= engine.time else None for moment in state.row_starts.tolist()),
    )
    return Result(engine.scenario, engine.setup.grid.heights, reports.profiles, series, record)


def balance_error(scenario: Scenario, given: float, tanks: Sequence[Reports], with_basin: bool = True) -> float:
    """The solids that are not accounted for, as a share of all. `given` is the volume that the tanks started with."""
    totals = np.sum([tank.totals[-1] for tank in tanks], axis=0)
    put_in = given + totals[arrays.FED]
    left = totals[arrays.DISCHARGED] + totals[arrays.OVERFLOWED] + sum(tank.trends[-1, INVENTORY] for tank in tanks)
    if scenario.basin and with_basin:
        put_in = given + totals[arrays.PRODUCED] + scenario.basin.volume * (scenario.first_feed_concentration or 0.0)
        left += scenario.basin.volume * tanks[0].totals[-1, arrays.BASIN] - totals[arrays.RETURNED]
    return float((put_in - left) / (put_in or 1.0))


def _pump_crossings(engine: "Engine", reports: Reports) -> dict[str, float]:
    """Settings are judged, not reports: those would miss a short row, and fault a ramp from a stop."""
    if engine.scenario.limit_conditions.keys().isdisjoint(PUMP_RANGE_KEYS):
        return {}
    if engine.part or engine.scenario.basin:
        # No row gives a rate that follows a share or an influent. A report shows the rate since the one before it.
        flows = reports.flows[1:]
        rates = flows["return_flow" if engine.scenario.basin else "underflow"]
        is_set = (np.diff(rates, append=rates[-1:]) == 0) | engine.scenario.equipment.pump.is_outside(
            "max_underflow", rates
        )
        return range_crossings(
            engine.scenario, rates, np.where(is_set & (flows["in_service"] > 0), reports.times[:-1], np.nan)
        )
    rates = engine.setup.rows.values[:, arrays.UNDERFLOW]
    by_rows = range_crossings(engine.scenario, rates, engine.state.row_starts)
    return by_rows | {key: min(time, by_rows.get(key, time)) for key, time in engine.steered_out_of_range.items()}


def crossings_between_reports(scenario: Scenario, series: dict[str, Floats], keys: Collection[str]) -> dict[str, float]:
    """When each of these limits is first broken, if it is on a trend that the solver does not watch."""
    crossings = {}
    times = series["time_s"]
    for key, condition in scenario.limit_conditions.items():
        limit = LIMITS[key]
        if key not in keys or limit.trend.formula is None or key in PUMP_RANGE_KEYS or limit.trend.column not in series:
            continue
        excess = series[limit.trend.column] - condition.threshold(scenario.material.densities)
        excess = excess if limit.is_upper else -excess
        if "in_service" in series and not limit.declared.of_plant:
            excess = np.where(series["in_service"] > 0, excess, np.nan)
        for first in np.flatnonzero(excess > 0)[:1]:
            around = slice(first - 1, first + 1)
            has_value_before = first > 0 and not np.isnan(excess[first - 1])
            crossings[key] = float(np.interp(0, excess[around], times[around]) if has_value_before else times[first])
    return crossings
