"""How finely a run is solved: as its scenario says, or on a ladder of ever finer grids."""

from typing import NamedTuple

from ..model.materials.material import Material
from ..model.scenario import Scenario

MOST_REPORTED_VALUES = 12_000_000

# Cells and tolerance. No count is a multiple of another: grids that share faces would share errors, and hide them.
_LADDER = ((300, 4e-4), (560, 2e-4), (1100, 1e-4), (2300, 4e-5))
# How many times fewer cells a run's check has.
_COARSER = 2.7
_FEWEST_CELLS = 4
_LOOSEST_TOLERANCE = 0.1


class Resolution(NamedTuple):
    """`time_step` is in s, and zero lets the scheme choose."""

    cells: int
    tolerance: float
    time_step: float = 0.0

    def coarser(self) -> "Resolution":
        """That of the run which this one's error is estimated against."""
        cells = max(round(self.cells / _COARSER), _FEWEST_CELLS)
        ratio = self.cells / cells
        return Resolution(cells, min(self.tolerance * ratio**1.5, _LOOSEST_TOLERANCE), self.time_step * ratio)


def _cells_factor(material: Material) -> int:
    """Without compression to smooth them, fronts are only first-order accurate and need more cells."""
    return 1 if material.compression else 2


def fixed_resolution(scenario: Scenario) -> Resolution:
    """That of a run that is not refined."""
    solver = scenario.solver
    default_cells = 400 * _cells_factor(scenario.material) if solver.scheme == "adaptive" else 200
    return Resolution(solver.cells or default_cells, solver.tolerance, float(solver.time_step or 0))


def default_ladder(material: Material) -> list[Resolution]:
    rungs = [Resolution(cells * _cells_factor(material), tolerance) for cells, tolerance in _LADDER]
    return [rung for rung in rungs if rung.cells <= _LADDER[-1][0]]


def ladder(scenario: Scenario) -> list[Resolution]:
    """Those that a run may take, coarsest first. There is only one if the scenario has set its own."""
    solver = scenario.solver
    if solver.scheme != "adaptive" or solver.cells or "tolerance" in solver.model_fields_set:
        return [fixed_resolution(scenario)]
    first, *finer = default_ladder(scenario.material)
    reports = scenario.operation.report_times().size * len(scenario.tanks)
    return [first, *(rung for rung in finer if reports * (rung.cells + 1) <= MOST_REPORTED_VALUES)]


def resolution_with(scenario: Scenario, cells: int) -> Resolution:
    """That of the scenario's run which has this many cells."""
    return min((*ladder(scenario), fixed_resolution(scenario)), key=lambda each: abs(each.cells - cells))
