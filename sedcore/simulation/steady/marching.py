"""Steady profiles that are marched up the vessel, and the trends that are read off a profile."""

import math

import numpy as np

from ...model.duty import Duty
from ...model.quantities.concentration import Floats
from ...model.quantities.units import GRAVITY
from ...model.scenario import Scenario
from ...solver import march
from ...solver.grid import Grid
from ...solver.tables import Tables, tabulate
from ...solver.trends import bed_level, level
from ..setup import load_of

STEADY_CELLS = 2000
_MOST_FINES = 0.01


def carry_over(tables: Tables, grid: Grid, load: march.Load) -> float:
    """The fines that pass the weir of a unit that is not overloaded, in m³/s.

    They are zero unless dilute solids settle more slowly than flocs, as in Takács's law. From 1 % of the feed
    concentration on, a loss counts as overload whatever its cause.
    """
    if load.overflow <= 0:
        return 0.0
    area = grid.face_areas[grid.feed_node + 1 :].max() * load.factor
    upflow = load.overflow + load.dilution
    if area * tables.slope[0] >= upflow:
        return 0.0
    lifted = upflow * tables.knots - area * tables.flux
    fines = lifted[: (lifted < 0).argmax()].max(initial=0.0) * (1 + 1e-9) * (load.overflow / upflow)
    return float(min(fines, _MOST_FINES * load.solids * load.overflow / (load.overflow + load.underflow)))


def filled_to_top(tables: Tables, grid: Grid, load: march.Load, u: Floats) -> bool:
    """Whether a top-fed vessel is overloaded: the bed, or the thick layer past the flux curve's dip, is at the top."""
    if grid.has_feedwell:
        return False
    steepest = tables.slope[: np.searchsorted(tables.knots, u[-1])].min(initial=0.0)
    return bool(u[-1] >= tables.gel_point or load.underflow + grid.face_areas[-2] * load.factor * steepest < 0)


def march_duty(tables: Tables, grid: Grid, duty: Duty, u: Floats) -> float:
    """The steady bed level in m, with the profile left in `u`; nan if the duty overloads the vessel."""
    if duty.underflow == 0:
        u[:] = 0.0
        return math.nan if duty.feed_solids or duty.top_concentration else 0.0
    load = load_of(duty, grid)
    bed = march.bed_level(tables, grid, load, carry_over(tables, grid, load), u)
    return math.nan if math.isnan(bed) or filled_to_top(tables, grid, load, u) else bed


def profile_trends(scenario: Scenario, grid: Grid, u: Floats) -> dict[str, float]:
    """What a loop can measure of a profile, in SI."""
    material = scenario.material
    return {
        "underflow_concentration": float(u[0]),
        "bed_level": bed_level(tabulate(material), grid.heights, u),
        "interface_level": level(grid.heights, u, scenario.interface_threshold),
        "bed_pressure": GRAVITY * material.densities.difference * float(grid.thicknesses @ u),
    }
