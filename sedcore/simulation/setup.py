"""From a scenario to the arrays that the kernels take."""

from dataclasses import asdict, dataclass

import numpy as np

from ..language import gettext
from ..model.duty import Duty
from ..model.equipment.feedwell import Feedwell
from ..model.errors import InputError
from ..model.materials.dosing import DoseCurve
from ..model.operating.conditions import Condition
from ..model.operating.control import LOOPS
from ..model.operating.plan import KEYS, Plan, to_si
from ..model.plant.parts import UnitPart
from ..model.quantities.concentration import Floats
from ..model.quantities.units import GRAVITY
from ..model.scenario import Scenario
from ..model.trends import WATCHED
from ..solver import arrays, driver, march
from ..solver.arrays import Controls, Records, Reports, Rows, State, Work
from ..solver.grid import Grid, grid_through, make_grid
from ..solver.tables import Tables, tabulate
from ..solver.trends import rake_load
from .loops import make_loops, tick_of
from .resolution import MOST_REPORTED_VALUES, Resolution, fixed_resolution
from .rows import make_rows, make_watches
from .start import starting_factors

MOST_REPEATS = 1_000_000
SCHEMES = {
    "adaptive": arrays.ADAPTIVE,
    "explicit": arrays.EXPLICIT,
    "muscl": arrays.MUSCL,
    "semi-implicit": arrays.SEMI_IMPLICIT,
}
BED_AT_FEED = "bed_reaches_feed"
SOLIDS_OVERFLOW = "solids_overflow"

_MOST_ADAPTIVE_STEPS = 20_000_000
_MOST_CLASSIC_STEPS = 500_000_000


@dataclass(frozen=True, eq=False)
class Setup:
    """What stays fixed through a run. `milestones` names the `limits` whose first crossings are timed."""

    tables: Tables
    grid: Grid
    rows: Rows
    controls: Controls
    milestones: tuple[str, ...]
    limits: Records
    feedwell: Feedwell | None = None

    def advance(self, state: State, work: Work, reports: Reports, until: float, budget: int) -> None:
        """Step until `state` spans the time `until`, the run stops, or about `budget` steps are spent."""
        fixed = (self.tables, self.grid, self.rows, self.limits, self.controls)
        driver.advance(*fixed, state, work, reports, until, budget)


def check_size(scenario: Scenario) -> None:
    """Refuse what is valid but cannot be run."""
    for tank in scenario.tanks:
        tick_of(tank)
        make_loops(tank)
    for row in np.flatnonzero(scenario.plan.columns["repeat_every"] < scenario.operation.duration / MOST_REPEATS)[:1]:
        cause = gettext("This row would repeat more than {most} times, which is the limit.", most=f"{MOST_REPEATS:,}")
        raise InputError.at(("operation", "schedule", int(row), "repeat_every"), cause)
    reports = scenario.operation.report_times().size
    nodes = (fixed_resolution(scenario).cells + 1) * len(scenario.tanks)
    if reports * nodes > MOST_REPORTED_VALUES:
        cause = gettext(
            "{reports} reports of {nodes} heights exceed the limit of {most} values. "
            "Report less often, or use fewer cells.",
            reports=f"{reports:,}",
            nodes=f"{nodes:,}",
            most=f"{MOST_REPORTED_VALUES:,}",
        )
        raise InputError.at(("operation", "report_every"), cause)


def overflow_threshold(scenario: Scenario) -> float:
    """Solids count as overflowing from 1 g/L, or from a hundredth of a thinner feed, above the floor."""
    feed = scenario.first_feed_concentration or np.inf
    return min(1 / scenario.material.solids_density, feed / 100)


def make_setup(
    scenario: Scenario,
    resolution: Resolution | None = None,
    heights: Floats | None = None,
    part: UnitPart | None = None,
) -> Setup:
    """`heights` are the nodes of a saved run, in place of those that this version would choose."""
    scenario.as_one_tank()
    resolution = resolution or fixed_resolution(scenario)
    solver = scenario.solver
    plan = scenario.plan
    shape = scenario.vessel.shape
    adaptive = solver.scheme == "adaptive"
    material = scenario.material
    tables = tabulate(scenario.material)
    grid = make_grid(shape, resolution.cells, graded=adaptive) if heights is None else grid_through(shape, heights)
    feeds = [scenario.first_feed_concentration or 0.0] if scenario.basin else plan.columns["feed_concentration"]
    concentrations = np.concatenate((scenario.initial_concentrations, feeds))
    concentrations = concentrations[concentrations > 0]
    sharpen = solver.scheme in ("adaptive", "muscl")
    controls = Controls(
        scheme=SCHEMES[solver.scheme],
        tolerance=resolution.tolerance,
        theta=solver.theta,
        fixed_step=resolution.time_step,
        duration=float(scenario.operation.duration),
        most_steps=_MOST_ADAPTIVE_STEPS if adaptive else _MOST_CLASSIC_STEPS,
        interface_threshold=scenario.interface_threshold,
        typical_concentration=float(np.median(concentrations)) if concentrations.size else scenario.interface_threshold,
        carries_factor=scenario.varies_settling,
        sharpen=sharpen,
        tick=tick_of(scenario),
        buoyant_weight=GRAVITY * material.densities.difference,
        rake_scale=1 / rake_reference(scenario, tables, grid, sharpen),
    )
    milestones = _milestones(scenario, grid)
    limits = make_watches(list(milestones.values()), material.densities)
    limits["above_floor"] = [name == SOLIDS_OVERFLOW for name in milestones]
    return Setup(
        tables, grid, schedule_rows(scenario, plan, part), controls, tuple(milestones), limits, scenario.feedwell
    )


def _milestones(scenario: Scenario, grid: Grid) -> dict[str, Condition]:
    """What the solver times: two events that need no setting, and the limits on the trends that it watches."""
    milestones = {}
    if len(scenario.plan):
        milestones[BED_AT_FEED] = Condition("bed_level", ">=", bed_at_feed_level(grid), "")
    if grid.has_feedwell:
        milestones[SOLIDS_OVERFLOW] = Condition("overflow_concentration", ">=", overflow_threshold(scenario), "")
    return milestones | {key: limit for key, limit in scenario.limits.conditions().items() if limit.trend in WATCHED}


def schedule_rows(scenario: Scenario, plan: Plan, part: UnitPart | None = None) -> Rows:
    return make_rows(plan, scenario.material.densities, scenario.operation.initial == "steady", part)


def load_of(duty: Duty, grid: Grid, sharpen: bool = True) -> march.Load:
    overflow = duty.overflow if grid.has_feedwell else 0.0
    flows = (duty.underflow, overflow, duty.settling_solids, duty.settling_factor, duty.recirculation)
    underflow, overflow, solids, factor, recirculation = map(float, flows)
    return march.Load(underflow, overflow, solids, factor, sharpen, recirculation, float(duty.dilution))


def bed_at_feed_level(grid: Grid) -> float:
    """The foot of the feed's cell: a feed thinner than the gel point keeps that cell itself out of the bed."""
    return float(grid.heights[grid.feed_node] - grid.spacings[grid.feed_node] / 2)


def rake_reference(scenario: Scenario, tables: Tables, grid: Grid, sharpen: bool = True) -> float:
    """The load at which the rake's index reads 1.

    Unless the scenario gives it, it is that of the first row's steady state; failing that, of a bed half as deep as
    the vessel.
    """
    if scenario.operation.rake_reference:
        return scenario.operation.rake_reference
    duty = Duty.of_first_row(scenario)
    u = np.zeros(grid.heights.size)
    if duty.underflow and march.carries(tables, grid, load_of(duty, grid, sharpen), 0.0, u):
        load = rake_load(tables, grid, u)
        if load > 0:
            return load
    weight = GRAVITY * scenario.material.densities.difference * min(tables.gel_point, 1.0)
    return float(weight * np.maximum(grid.heights[-1] / 2 - grid.heights, 0) @ grid.rake_arms)


def run_rake_reference(scenario: Scenario) -> float:
    """The same, as the scenario's own run has it."""
    return scenario.operation.rake_reference or 1 / make_setup(scenario).controls.rake_scale


def make_state(setup: Setup, u: Floats, scenario: Scenario | None = None) -> State:
    """The state at time zero, before the first row. With no scenario, there are no loops and no flocculant."""
    clock = np.zeros(1, arrays.CLOCK)
    ramps = np.zeros(arrays.CHANNELS, arrays.RAMP)
    factor = starting_factors(scenario, setup.grid) if scenario else np.ones(u.size)
    clock["next_step"] = first_step(setup, factor)
    clock["next_row"] = setup.rows.in_sequence[0]
    for name, value in asdict(setup.feedwell).items() if setup.feedwell else ():
        clock[name] = value
    clock["share"] = 1.0
    clock["longest_step"] = np.inf
    totals = np.zeros(len(arrays.TOTAL_NAMES))
    if scenario and scenario.basin:
        clock["feed_held"] = arrays.INFLUENT_HELD
        clock["basin_volume"] = scenario.basin.volume
        totals[arrays.BASIN] = scenario.first_feed_concentration or 0.0
    held = ramps["target"]
    held[arrays.ORE_FACTOR] = 1.0
    for name, channel in zip(LOOPS, arrays.LOOP_SETPOINTS, strict=True):
        if scenario and (loop := scenario.control.loops().get(name)):
            held[channel] = to_si(loop.setpoint, scenario.material, scenario.vessel.shape)
    state = State(
        clock=clock,
        u=u.copy(),
        previous_u=u.copy(),
        factor=factor,
        mean_flux=np.zeros(u.size + 1),
        totals=totals,
        previous_totals=totals.copy(),
        ramps=ramps,
        loops=make_loops(scenario) if scenario else np.zeros(0, arrays.LOOP),
        dose_curve=np.array([[0.0], [1.0]]),
        row_starts=np.full(setup.rows.at.size, np.nan),
        timer_counts=np.zeros(setup.rows.timers.size, np.int64),
        first_crossings=np.full(setup.limits.size, np.nan),
        makeup_spells=np.zeros((arrays.MOST_MAKEUP_SPELLS, 2)),
    )
    return start_dosing(state, scenario.material.dose_curve) if scenario and scenario.uses_flocculant else state


def first_step(setup: Setup, factor: Floats) -> float:
    """The time in which the fastest wave crosses the smallest cell."""
    return float(setup.grid.spacings.min() / max(factor.max() * setup.tables.most_slope[-1], 1e-12))


def start_dosing(state: State, curve: DoseCurve) -> State:
    """The same state, at the dose that changes nothing."""
    state.ramps["target"][arrays.DOSE] = curve.normal
    return state._replace(dose_curve=np.array([curve.doses, curve.factors]))


def constant_setup(scenario: Scenario, duty: Duty, tables: Tables, grid: Grid, duration: float, sharpen: bool) -> Setup:
    """A coarse-stepping run of one duty, for when only its end matters."""
    columns = {key: np.array([np.nan]) for key in KEYS}
    given = {"at": 0.0, "underflow": duty.underflow, "top_concentration": duty.top_concentration}
    given["recirculation"] = duty.recirculation
    if duty.top_concentration is None:
        feed = "feed_flow" if grid.has_feedwell else "feed_solids"
        given |= {feed: getattr(duty, feed), "feed_concentration": duty.feed_concentration}
    columns |= {key: np.array([value], dtype=float) for key, value in given.items()}
    typical = duty.feed_concentration or scenario.interface_threshold
    controls = Controls(arrays.ADAPTIVE, 3e-3, 1.0, 0.0, float(duration), 10**6, typical, typical, False, sharpen)
    rows = make_rows(Plan(columns, {}), scenario.material.densities)
    return Setup(tables, grid, rows, controls, (), np.zeros(0, arrays.WATCH), duty.feedwell)
