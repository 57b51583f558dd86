"""The scale of the rake's torque, from the site's own reading.

Torque is close to linear in the yield stress at the rake (Rudman and others, 2008).
"""

import math

import numpy as np

from ..model.duty import Duty
from ..model.quantities.concentration import Floats
from ..model.scenario import Scenario
from ..solver.grid import Grid, make_grid
from ..solver.tables import Tables, tabulate
from .steady.bisection import edge
from .steady.marching import STEADY_CELLS, march_duty

# Pump rates are tried this factor either way from the one that settling alone would suggest.
_WIDEST_SEARCH = 1e5


def torque_per_stress(scenario: Scenario) -> float:
    """The torque above idle for each Pa at the rake; nan without a reading. The schedule plays no part in it."""
    rake = scenario.equipment.rake
    if rake.reading is None or scenario.yield_curve is None:
        return math.nan
    grid = make_grid(scenario.vessel.shape, STEADY_CELLS)
    density = rake.reading.underflow_concentration.fraction(scenario.material.densities)
    profile = _bed_as_read(tabulate(scenario.material), grid, density, rake.reading.bed_level)
    stress = float(scenario.yield_curve.at_rake(profile, grid.rake_arms))
    return (rake.reading.torque - (rake.idle_torque or 0.0)) / max(stress, 1e-30)


def _bed_as_read(tables: Tables, grid: Grid, density: float, level: float) -> Floats:
    """The steady bed with this underflow and this level; failing that, the nearest, stretched to the level."""
    u = np.zeros(grid.heights.size)

    def bed_at(rate: float) -> float:
        return march_duty(tables, grid, Duty(underflow=rate, feed_flow=rate, feed_solids=rate * density), u)

    typical = float(tables.flux.max() * grid.face_areas.max()) / density
    rate, _ = edge(lambda rate: bed_at(rate) <= level, typical / _WIDEST_SEARCH, typical * _WIDEST_SEARCH, 1e-5)
    if not (bed := bed_at(rate)) > 0:
        return np.where(grid.heights <= level, density, 0.0)
    return np.interp(grid.heights * bed / level, grid.heights, u)
