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
from ...solver.tables import tabulate
from ...solver.trends import bed_level, rake_load
from ..rake import torque_per_stress
from ..setup import load_of, rake_reference
from .basin import with_stored_sludge
from .marching import STEADY_CELLS, carry_over, filled_to_top, profile_trends
from .running import normal_duty
from .settling import settle

Regime = Literal["no-bed", "conventional", "high-rate", "overloaded"]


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
        dose that its loops end on, and the concentration that its basin ends on.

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
    scenario.as_one_tank()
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
        if duty.loop and duty.loop.stored:
            u = with_stored_sludge(scenario, duty, grid, u)
            bed = max(bed, bed_level(tables, grid.heights, u))
        regime = "overloaded" if filled_to_top(tables, grid, load, u) else regime_of(scenario, bed, u[0])
        cloud = duty.overflow_floor + (fines / load.overflow if fines else 0.0)
        return SteadyState(
            scenario,
            duty,
            grid,
            regime,
            float(u[0]),
            cloud,
            None if fines and not (duty.loop and duty.loop.stored) else u,
            bed,
        )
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
