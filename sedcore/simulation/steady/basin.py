"""The concentration that a basin ends on.

With a sludge production, as much must leave in the waste and over the weir. Without one, basin and clarifier keep
the solids that they start with. What the clarifier cannot pass it stores as a blanket, and the rest washes out.
"""

import math
from dataclasses import replace

import numpy as np

from ...model.duty import Duty
from ...model.plant.basin import SludgeLoop
from ...model.quantities.concentration import Floats
from ...model.scenario import Scenario
from ...solver import march
from ...solver.grid import Grid, make_grid
from ...solver.tables import tabulate
from ..setup import load_of
from ..start import typed_profile
from .bisection import edge
from .marching import STEADY_CELLS, carry_over, march_duty
from .settling import settle

# For a profile that takes a run to find.
_RUN_CELLS = 300
_JUST_OVERLOADED = 1.01
# Less than this share of the solids is the search's own error, and no blanket.
_LEAST_STORED = 1e-4
_THINNEST = 1e-9


def solids_at_start(scenario: Scenario) -> float:
    """The volume of solids in the basin and the clarifier."""
    first = Duty.of_first_row(scenario)
    assert first.loop
    grid = make_grid(scenario.vessel.shape, STEADY_CELLS)
    u = typed_profile(scenario, grid)
    if scenario.operation.initial == "steady" and math.isnan(march_duty(tabulate(scenario.material), grid, first, u)):
        u = _overloaded_profile(scenario, first, grid)
    return first.loop.volume * (scenario.first_feed_concentration or 0.0) + float(grid.volumes @ u)


def _at(duty: Duty, concentration: float) -> Duty:
    return replace(duty, feed_solids=duty.feed_flow * concentration)


def balanced(scenario: Scenario, duty: Duty, solids: float) -> Duty:
    """The same flows at the basin's final concentration. `solids` is the volume in the basin and the clarifier now."""
    assert duty.loop
    loop = SludgeLoop(duty.loop.volume, duty.waste, duty.sludge_production)
    duty = replace(duty, loop=loop)
    if not duty.feed_flow or not (loop.production or solids):
        return duty
    if not duty.return_flow:
        return _at(duty, min(loop.production / duty.feed_flow, scenario.material.u_max))
    tables = tabulate(scenario.material)
    grid = make_grid(scenario.vessel.shape, STEADY_CELLS)
    u = np.zeros(grid.heights.size)

    def gains(concentration: float) -> bool:
        trial = _at(duty, concentration)
        load = load_of(trial, grid)
        lost = carry_over(tables, grid, load)
        if math.isnan(march.bed_level(tables, grid, load, lost, u)):
            lost = march.least_loss(tables, grid, load, u)
        wasted = (load.solids - lost) * loop.waste / duty.underflow
        return loop.production > wasted + lost + trial.feed_solids - load.solids

    def holds(concentration: float) -> bool:
        passes = not math.isnan(march_duty(tables, grid, _at(duty, concentration), u))
        return passes and loop.volume * concentration + float(grid.volumes @ u) <= solids

    concentration, _ = edge(gains if loop.production else holds, _THINNEST, scenario.material.u_max, within=1e-8)
    duty = _at(duty, concentration)
    if loop.production or not holds(concentration):
        return duty
    surplus = solids - loop.volume * concentration - float(grid.volumes @ u)
    if surplus < _LEAST_STORED * solids:
        return duty
    room = float(grid.volumes @ (_brim_full(scenario, duty, grid, u) - u))
    if surplus <= room:
        return replace(duty, loop=replace(loop, stored=surplus))
    at_first_loss = max(concentration + (surplus - room) / loop.volume, concentration * (1 + _LEAST_STORED))
    return replace(_at(duty, at_first_loss), loop=replace(loop, falls_to=concentration))


def _overloaded_profile(scenario: Scenario, duty: Duty, grid: Grid) -> Floats:
    coarse = make_grid(scenario.vessel.shape, _RUN_CELLS)
    return np.interp(grid.heights, coarse.heights, settle(scenario, duty, coarse)[0])


def _brim_full(scenario: Scenario, duty: Duty, grid: Grid, u: Floats) -> Floats:
    """The most that a clarifier at the edge of overload can hold. `u` is the least."""
    return np.maximum(_overloaded_profile(scenario, _at(duty, _JUST_OVERLOADED * duty.feed_concentration), grid), u)


def with_stored_sludge(scenario: Scenario, duty: Duty, grid: Grid, u: Floats) -> Floats:
    """The marched profile `u`, with the blanket that the stored sludge makes from the floor up."""
    assert duty.loop
    full = _brim_full(scenario, duty, grid, u)
    return np.where(np.cumsum(grid.volumes * (full - u)) <= duty.loop.stored, full, u)
