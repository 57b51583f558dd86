"""From a scenario to the arrays that the kernels take."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..model.concentration import Densities, Floats
from ..model.conditions import WATCHED_TRENDS, Condition
from ..model.duty import Duty
from ..model.errors import InputError
from ..model.operation import InitialRow
from ..model.plan import KEYS, Plan
from ..model.scenario import Scenario
from ..solver import arrays
from ..solver.arrays import Controls, Records, Reports, Rows, State
from ..solver.grid import Grid, make_grid
from ..solver.tables import Tables, tabulate
from ..solver.trends import TRENDS

MOST_REPORTED_VALUES = 12_000_000
SCHEMES = {
    "adaptive": arrays.ADAPTIVE,
    "explicit": arrays.EXPLICIT,
    "muscl": arrays.MUSCL,
    "semi-implicit": arrays.SEMI_IMPLICIT,
}
BED_AT_FEED, SOLIDS_OVERFLOW = "bed_reaches_feed", "solids_overflow"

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


def cells_for(scenario: Scenario) -> int:
    """Without compression to smooth them, fronts are only first-order accurate and need more cells."""
    if scenario.solver.cells:
        return scenario.solver.cells
    if scenario.solver.scheme != "adaptive":
        return 200
    return 400 if scenario.material.compression else 800


def check_size(scenario: Scenario) -> None:
    reports, nodes = scenario.operation.report_times().size, cells_for(scenario) + 1
    if reports * nodes > MOST_REPORTED_VALUES:
        cause = (
            f"{reports:,} reports of {nodes:,} heights exceed the limit of {MOST_REPORTED_VALUES:,} values. "
            "Report less often, or use fewer cells."
        )
        raise InputError.at(("operation", "report_every"), cause)


def overflow_threshold(scenario: Scenario) -> float:
    """Solids count as overflowing from 1 g/L, or from a hundredth of a thinner feed."""
    feed = scenario.plan.first_positive("feed_concentration") or np.inf
    return min(1 / scenario.material.solids_density, feed / 100)


def make_setup(scenario: Scenario) -> Setup:
    solver, plan, shape = scenario.solver, scenario.plan, scenario.vessel.shape
    adaptive = solver.scheme == "adaptive"
    concentrations = np.concatenate((scenario.initial_concentrations, plan.columns["feed_concentration"]))
    concentrations = concentrations[concentrations > 0]
    controls = Controls(
        scheme=SCHEMES[solver.scheme],
        tolerance=solver.tolerance,
        theta=solver.theta,
        fixed_step=float(solver.time_step or 0),
        duration=float(scenario.operation.duration),
        most_steps=_MOST_ADAPTIVE_STEPS if adaptive else _MOST_CLASSIC_STEPS,
        interface_threshold=scenario.interface_threshold,
        typical_concentration=float(np.median(concentrations)) if concentrations.size else scenario.interface_threshold,
        carries_factor=bool(plan.names("settling_factor").any()),
        sharpen=solver.scheme in ("adaptive", "muscl"),
    )
    milestones = {BED_AT_FEED: f"bed_level >= {shape.feed_height or shape.height!r} m"} if len(plan) else {}
    if shape.feed_height is not None:
        milestones[SOLIDS_OVERFLOW] = f"overflow_concentration >= {overflow_threshold(scenario)!r}"
    densities = scenario.material.densities
    rows = _rows(plan, densities)
    if scenario.operation.initial == "steady":
        # The vessel is already running at the first row, so that row has nothing to wait for or ramp from.
        rows.at[0], rows.due[0], rows.ramp[0] = 0.0, 0, 0.0
    return Setup(
        tables=tabulate(scenario.material),
        grid=make_grid(shape, cells_for(scenario), graded=adaptive),
        rows=rows,
        controls=controls,
        milestones=tuple(milestones),
        limits=_watches([Condition.parse(text) for text in milestones.values()], densities),
    )


def _watches(conditions: Sequence[Condition], densities: Densities) -> Records:
    watches = np.zeros(len(conditions), arrays.WATCH)
    for index, condition in enumerate(conditions):
        threshold = condition.threshold(densities) / (densities.solids if condition.trend == "inventory" else 1)
        sign, strict = (1 if ">" in condition.comparison else -1), "=" not in condition.comparison
        watches[index] = (list(WATCHED_TRENDS).index(condition.trend), sign, strict, threshold)
    return watches


def _rows(plan: Plan, densities: Densities) -> Rows:
    column, count = plan.columns, len(plan)
    values = np.empty((count, arrays.CHANNELS))
    values[:, arrays.UNDERFLOW] = column["underflow"]
    values[:, arrays.FEED] = np.fmax(column["feed_flow"], column["feed_solids"])
    values[:, arrays.FEED_CONCENTRATION] = column["feed_concentration"]
    values[:, arrays.TOP_CONCENTRATION] = column["top_concentration"]
    values[:, arrays.SETTLING_FACTOR] = column["settling_factor"]
    feed_held = np.full(count, -1, np.int64)
    feed_held[plan.names("feed_flow")] = arrays.FLOW_HELD
    feed_held[plan.names("feed_solids")] = arrays.SOLIDS_HELD
    feed_held[plan.names("top_concentration")] = arrays.TOP_HELD
    conditions = np.zeros(count, arrays.WATCH)
    conditions[list(plan.conditions)] = _watches(list(plan.conditions.values()), densities)
    timed = np.flatnonzero(plan.names("at"))
    due = np.append(timed, -1)[np.searchsorted(timed, np.arange(count))].astype(np.int64)
    return Rows(column["at"].copy(), due, np.nan_to_num(column["ramp"]), values, feed_held, conditions)


def starting_factor(scenario: Scenario) -> float:
    """The solids already in the vessel settle as those of a row at time zero do."""
    starts_at_once = scenario.operation.initial == "steady" or (scenario.plan.columns["at"][:1] == 0).any()
    return Duty.of_first_row(scenario).settling_factor if starts_at_once else 1.0


def make_state(setup: Setup, u: Floats, factor: float = 1.0) -> State:
    """The state at time zero, before the first row."""
    clock, ramps = np.zeros(1, arrays.CLOCK), np.zeros(arrays.CHANNELS, arrays.RAMP)
    clock["next_step"] = setup.grid.spacings.min() / max(setup.tables.most_slope[-1], 1e-12)
    ramps["target"][arrays.SETTLING_FACTOR] = factor
    return State(
        clock=clock,
        u=u.copy(),
        previous_u=u.copy(),
        factor=np.full(u.size, factor),
        mean_flux=np.zeros(u.size + 1),
        totals=np.zeros(3),
        previous_totals=np.zeros(3),
        ramps=ramps,
        row_starts=np.full(setup.rows.at.size, np.nan),
        first_crossings=np.full(setup.limits.size, np.nan),
        makeup_spells=np.zeros((arrays.MOST_MAKEUP_SPELLS, 2)),
    )


def make_reports(times: Floats, nodes: int) -> Reports:
    count = times.size
    flows = np.zeros(count, arrays.FLOWS)
    return Reports(times, np.zeros((count, nodes)), np.zeros((count, TRENDS)), flows, np.zeros((count, 3)))


def typed_profile(scenario: Scenario, grid: Grid) -> Floats:
    """The initial concentration as typed; zero for a steady start. Rows are averaged over each cell."""
    initial, fractions = scenario.operation.initial, scenario.initial_concentrations
    if not isinstance(initial, tuple):
        return np.full(grid.heights.size, fractions[0] if fractions else 0.0)
    return _cell_means(initial, fractions, scenario, grid)


def _cell_means(rows: tuple[InitialRow, ...], fractions: list[float], scenario: Scenario, grid: Grid) -> Floats:
    shape, heights = scenario.vessel.shape, np.array([float(row.height) for row in rows])
    faces = (grid.heights[1:] + grid.heights[:-1]) / 2
    edges = np.unique(np.concatenate((grid.heights, faces, np.minimum(heights, shape.height))))
    middles, volumes = (edges[1:] + edges[:-1]) / 2, np.diff(shape.volume_below(edges))
    solids = np.bincount(np.searchsorted(faces, middles), np.interp(middles, heights, fractions) * volumes)
    means: Floats = solids / np.bincount(np.searchsorted(faces, middles), volumes)
    return means


def constant_setup(scenario: Scenario, duty: Duty, grid: Grid, duration: float, sharpen: bool) -> Setup:
    """A coarse-stepping run of one duty, for when only its end matters."""
    columns = {key: np.array([np.nan]) for key in KEYS}
    given = {"at": 0.0, "underflow": duty.underflow, "top_concentration": duty.top_concentration}
    if duty.top_concentration is None:
        feed = "feed_flow" if grid.has_feedwell else "feed_solids"
        given |= {feed: getattr(duty, feed), "feed_concentration": duty.feed_concentration}
    columns |= {key: np.array([value], dtype=float) for key, value in given.items()}
    typical = duty.feed_concentration or scenario.interface_threshold
    controls = Controls(arrays.ADAPTIVE, 3e-3, 1.0, 0.0, float(duration), 10**6, typical, typical, False, sharpen)
    rows = _rows(Plan(columns, {}), scenario.material.densities)
    return Setup(tabulate(scenario.material), grid, rows, controls, (), np.zeros(0, arrays.WATCH))
