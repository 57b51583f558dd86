"""The initial state that a scenario describes, on a run's own grid."""

import numpy as np

from ..model.duty import Duty
from ..model.operating.initial import Snapshot
from ..model.quantities.concentration import Floats
from ..model.scenario import Scenario
from ..solver.grid import Grid


def typed_profile(scenario: Scenario, grid: Grid) -> Floats:
    """The initial concentration as it was given, averaged over each cell; zero for a steady start."""
    initial = scenario.operation.initial
    fractions = scenario.initial_concentrations
    if isinstance(initial, Snapshot):
        return cell_means(scenario, grid, *_as_steps(initial, initial.concentration.values))
    if isinstance(initial, tuple):
        return cell_means(scenario, grid, np.array([float(row.height) for row in initial]), np.array(fractions))
    return np.full(grid.heights.size, fractions[0] if fractions else 0.0)


def starting_factors(scenario: Scenario, grid: Grid) -> Floats:
    """Unless a snapshot says otherwise, the solids in the vessel settle as those of a row at time zero do."""
    initial = scenario.operation.initial
    if isinstance(initial, Snapshot) and initial.factors is not None:
        return cell_means(scenario, grid, *_as_steps(initial, initial.factors))
    starts_at_once = initial == "steady" or (scenario.plan.columns["at"][:1] == 0).any()
    return np.full(grid.heights.size, Duty.of_first_row(scenario).settling_factor if starts_at_once else 1.0)


def _as_steps(snapshot: Snapshot, values: Floats) -> tuple[Floats, Floats]:
    """Rows that are constant in each of the snapshot's cells, so that its own grid gets its values back."""
    heights = snapshot.height.values
    return np.repeat((heights[1:] + heights[:-1]) / 2, 2), np.repeat(values, 2)[1:-1]


def cell_means(scenario: Scenario, grid: Grid, heights: Floats, values: Floats) -> Floats:
    shape = scenario.vessel.shape
    faces = (grid.heights[1:] + grid.heights[:-1]) / 2
    edges = np.unique(np.concatenate((grid.heights, faces, np.clip(heights, 0, shape.height))))
    middles = (edges[1:] + edges[:-1]) / 2
    volumes = np.diff(shape.volume_below(edges))
    cells = np.searchsorted(faces, middles)
    means: Floats = np.bincount(cells, np.interp(middles, heights, values) * volumes) / np.bincount(cells, volumes)
    return means
