"""The steady state of a duty: the state that a run from an empty vessel ends on."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from ...model.duty import Duty
from ...model.public import public
from ...model.quantities.concentration import Floats
from ...model.scenario import Scenario
from ...model.trends import TRENDS, Moments
from ...solver import arrays, march
from ...solver.grid import Grid, make_grid
from ...solver.tables import Tables, tabulate
from ...solver.trends import bed_level, rake_load
from ..history import make_reports
from ..rake import torque_per_stress
from ..setup import Setup, constant_setup, load_of, make_state, rake_reference
from ..start import typed_profile
from .marching import STEADY_CELLS, carry_over, filled_to_top, profile_trends
from .running import normal_duty

Regime = Literal["no-bed", "conventional", "high-rate", "overloaded"]

# Steps more than double once little changes, so a very long run costs few of them.
_TIME_SCALES_TO_SETTLE = 1e8
_STEPS_PER_LOOK = 1000
_STILL = 1e-3


@dataclass(frozen=True, eq=False)
class SteadyState:
    """What a duty settles down to. `steady_state` makes one.

    Attributes
    ----------
    regime : {"no-bed", "conventional", "high-rate", "overloaded"}
        Where the bed's surface stands: nowhere, under the feed or above it. An overloaded vessel loses solids.
    underflow_concentration, overflow_concentration : float
        Solids volume fractions.
    bed_level : float
        In m above the outlet.

    Examples
    --------
    >>> import sedcore
    >>> round(sedcore.steady_state(sedcore.preset("tailings-steady")).inventory / 1000)
    850
    """

    scenario: Scenario
    duty: Duty
    grid: Grid
    regime: Regime
    underflow_concentration: float
    overflow_concentration: float
    # None where only running the transient tells them; `concentration` and `bed_level` then do that on demand.
    _marched_profile: Floats | None
    _marched_bed_level: float | None

    @property
    def admissible(self) -> bool:
        return self.regime != "overloaded"

    @property
    def heights(self) -> Floats:
        return self.grid.heights

    @cached_property
    def concentration(self) -> Floats:
        """The profile at `heights`."""
        if self._marched_profile is not None:
            return self._marched_profile
        coarse = make_grid(self.scenario.vessel.shape, 300)
        return np.interp(self.heights, coarse.heights, settle(self.scenario, self.duty, coarse)[0])

    @property
    def bed_level(self) -> float:
        if self._marched_bed_level is not None:
            return self._marched_bed_level
        return bed_level(tabulate(self.scenario.material), self.heights, self.concentration)

    @property
    def inventory(self) -> float:
        """The solids held, in kg."""
        return float(self.grid.volumes @ self.concentration) * self.scenario.material.solids_density

    @cached_property
    def moments(self) -> Moments:
        """The state as one moment of a run. It has no time and no totals."""
        duty = self.duty
        tables = tabulate(self.scenario.material)
        reference = rake_reference(self.scenario, tables, self.grid)
        watched = profile_trends(self.scenario, self.grid, self.concentration) | {
            "underflow_concentration": self.underflow_concentration,
            "overflow_concentration": self.overflow_concentration,
            "bed_level": self.bed_level,
            "inventory": self.inventory,
            "rake_load": rake_load(tables, self.grid, self.concentration) / reference,
        }
        flows = {name: getattr(duty, name, None) for name in arrays.FLOWS.names or ()}
        return Moments(
            scenario=self.scenario,
            inputs=self.scenario.inputs_in_use,
            times=np.array([np.nan]),
            heights=self.heights,
            volumes=self.grid.volumes,
            concentration=self.concentration[None, :],
            flows={name: np.array([value], dtype=float) for name, value in flows.items()},
            totals=dict.fromkeys(arrays.TOTAL_NAMES, np.array([np.nan])),
            watched={name: np.array([value]) for name, value in watched.items()},
            outlet_factor=np.array([duty.settling_factor]),
            rake_arms=self.grid.rake_arms,
            torque_per_stress=torque_per_stress(self.scenario),
        )

    @cached_property
    def trends(self) -> dict[str, float]:
        """Every trend by its name, in SI; nan for one that has no steady value."""
        now = self.moments
        known = {name: trend for name, trend in TRENDS.items() if trend.formula is None or trend.present(now)}
        return dict.fromkeys(TRENDS, math.nan) | {name: float(trend.of(now)[0]) for name, trend in known.items()}


@public
def steady_state(scenario: Scenario, duty: Duty | None = None) -> SteadyState:
    """The state that a run from an empty vessel ends on; with no flow, the initial solids once settled.

    Parameters
    ----------
    scenario : Scenario
        The vessel and the material.
    duty : Duty, optional
        The flows, in m³/s. By default the first schedule row's, averaged over its timers, with the pump rate and the
        dose that its loops end on.

    Returns
    -------
    SteadyState

    References
    ----------
    Bürger, Karlsen and Towers (2005), A model of continuous sedimentation of flocculated suspensions in
    clarifier-thickener units, section 5.

    Examples
    --------
    >>> import sedcore
    >>> state = sedcore.steady_state(sedcore.preset("tailings-steady"))
    >>> state.regime, round(state.bed_level, 2)
    ('conventional', 2.73)
    """
    duty = replace(duty or normal_duty(scenario), feedwell=scenario.feedwell)
    shape = scenario.vessel.shape
    if duty.underflow == 0 or duty.top_concentration is not None:
        return _by_running(scenario, duty, make_grid(shape, STEADY_CELLS // 4))
    grid = make_grid(shape, STEADY_CELLS)
    tables = tabulate(scenario.material)
    load = load_of(duty, grid)
    u = np.zeros(grid.heights.size)
    fines = carry_over(tables, grid, load)
    bed = march.bed_level(tables, grid, load, fines, u)
    if not math.isnan(bed):
        regime = "overloaded" if filled_to_top(tables, grid, load, u) else regime_of(scenario, bed, u[0])
        cloud = duty.overflow_floor + (fines / load.overflow if fines else 0.0)
        return SteadyState(scenario, duty, grid, regime, float(u[0]), cloud, None if fines else u, bed)
    lost = march.least_loss(tables, grid, load, u)
    overflow_concentration = duty.overflow_floor + lost / load.overflow if load.overflow > 0 else 0.0
    return SteadyState(scenario, duty, grid, "overloaded", float(u[0]), overflow_concentration, None, None)


def regime_of(scenario: Scenario, bed: float, underflow_concentration: float) -> Regime:
    """The regime of a fed vessel that is not overloaded."""
    shape = scenario.vessel.shape
    if underflow_concentration < scenario.material.gel_point and bed == 0:
        return "no-bed"
    return "high-rate" if bed > (shape.feed_height or math.inf) else "conventional"


def _by_running(scenario: Scenario, duty: Duty, grid: Grid) -> SteadyState:
    u, _ = settle(scenario, duty, grid)
    bed = bed_level(tabulate(scenario.material), grid.heights, u)
    regime: Regime = "conventional" if u.max() >= scenario.material.gel_point else "no-bed"
    lost = 0.0
    if duty.underflow == 0 and (duty.feed_solids > 0 or duty.top_concentration):
        regime = "overloaded"
        lost = duty.feed_concentration if grid.has_feedwell else 0.0
    return SteadyState(scenario, duty, grid, regime, float(u[0]), lost, u, bed)


def settle(
    scenario: Scenario, duty: Duty, grid: Grid, sharpen: bool = True, tables: Tables | None = None
) -> tuple[Floats, bool]:
    """The steady profile on `grid`, and False if there is none: a top-fed vessel that packs first."""
    tables = tables or tabulate(scenario.material)
    u = np.zeros(grid.heights.size)
    if duty.top_concentration is None and duty.underflow > 0:
        load = load_of(duty, grid, sharpen)
        if not math.isnan(march.bed_level(tables, grid, load, 0.0, u)):
            return u, True
        march.least_loss(tables, grid, load, u)
        u[grid.feed_node + 1 :] = 0.0
    elif duty.feed_solids == 0 and not duty.top_concentration:
        u = typed_profile(scenario, grid)
    scales = [grid.heights[-1] / tables.most_slope[-1] / duty.settling_factor]
    scales += [grid.volumes.sum() / flow for flow in (duty.underflow, duty.feed_flow, duty.feed_solids) if flow > 0]
    return _run_out(
        constant_setup(scenario, duty, tables, grid, _TIME_SCALES_TO_SETTLE * max(scales), sharpen), u, duty
    )


def _run_out(setup: Setup, u: Floats, duty: Duty) -> tuple[Floats, bool]:
    state = make_state(setup, u)
    work = arrays.make_work(setup.grid.face_areas)
    work.slip_area[:] *= duty.settling_factor
    clock = state.clock[0]
    end = setup.controls.duration
    reports = make_reports(np.zeros(0), u.size)
    while clock["time"] < end and clock["status"] == arrays.RUNNING:
        before = state.u.copy()
        setup.advance(state, work, reports, end, _STEPS_PER_LOOK)
        # A layer at the dip of the flux curve has no wave speed: Newton's method jitters there, and steps stop growing.
        moved = setup.grid.volumes @ np.abs(state.u - before)
        if clock["time"] > 1e-5 * end and moved < _STILL * (setup.grid.volumes @ state.u):
            break
    return state.u, clock["status"] != arrays.PACKED
