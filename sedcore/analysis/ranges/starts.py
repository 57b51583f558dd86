"""The scenario that a member runs. What the central material left in it is replaced by the member's own."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...model.duty import Duty
from ...model.materials.material import Material
from ...model.operating.initial import Snapshot
from ...model.quantities.concentration import Floats
from ...model.scenario import Scenario
from ...simulation.setup import rake_reference
from ...simulation.steady.bisection import edge
from ...simulation.steady.marching import march_duty
from ...simulation.steady.state import SteadyState, steady_state
from ...solver.grid import Grid, make_grid
from ...solver.tables import tabulate
from ..steady.capacity import QUICK_CELLS, at_density

# A profile is a steady one if it holds no more than this share of its solids elsewhere.
_STEADY_WITHIN = 0.03
# Shares of the pump rate, and of the vessel's height.
_SAME_PUMP = 1e-3
_SAME_LEVEL = 0.01
# A suspension under this share of both gel points is the same for both materials.
_DILUTE = 0.7
# Finer grids are the user's wish for the central run alone.
_MOST_OWN_CELLS = 300


@dataclass(frozen=True, eq=False)
class MemberStarts:
    """A saved profile is the central material's. Another material would slump or swell in it, so each gets its own:

    - its own steady state, if the profile is that of the first row;
    - its own steady bed at the same level, if the profile is another steady one;
    - otherwise the same bed level and outlet density, with the bed thinning to its own gel point.
    """

    scenario: Scenario

    def changes_for(self, member: Material) -> dict[str, Any]:
        scenario = self.scenario
        changes: dict[str, Any] = {}
        if (scenario.solver.cells or math.inf) > _MOST_OWN_CELLS:
            changes["solver"] = None
        if isinstance(initial := scenario.operation.initial, Snapshot):
            changes["operation.initial"] = self._steady_start(member) or self._same_bed(member, initial)
        if (reference := scenario.operation.rake_reference) and member.compression:
            changes["operation.rake_reference"] = reference * self._rake_load(member) / self._central_rake_load
        return changes

    @cached_property
    def _grid(self) -> Grid:
        return make_grid(self.scenario.vessel.shape, QUICK_CELLS)

    @cached_property
    def _unreferenced(self) -> Scenario:
        return self.scenario.replace({"operation.rake_reference": None})

    def _rake_load(self, material: Material) -> float:
        return rake_reference(self._unreferenced, tabulate(material), self._grid)

    @cached_property
    def _central_rake_load(self) -> float:
        return self._rake_load(self.scenario.material)

    @cached_property
    def _steady(self) -> SteadyState | None:
        """The steady state of the first row's feed that the saved profile is, if it is one."""
        snapshot = self.scenario.operation.initial
        assert isinstance(snapshot, Snapshot)
        duty = Duty.of_first_row(self.scenario)
        saved = snapshot.concentration.values
        if not (duty.feed_solids and saved[0]):
            return None
        state = steady_state(self.scenario, at_density(duty, float(saved[0])))
        if not state.admissible:
            return None
        astray = np.abs(np.interp(state.heights, snapshot.height.values, saved) - state.concentration)
        volumes = state.grid.volumes
        return state if volumes @ astray <= _STEADY_WITHIN * (volumes @ state.concentration) else None

    def _steady_start(self, member: Material) -> str | dict[str, Any] | None:
        if (state := self._steady) is None:
            return None
        first_row = Duty.of_first_row(self.scenario)
        # Above the feedwell, the pump rate says next to nothing about the level.
        if state.regime != "high-rate" and math.isclose(state.duty.underflow, first_row.underflow, rel_tol=_SAME_PUMP):
            return "steady"
        tables = tabulate(member)
        u = np.zeros(self._grid.heights.size)

        def bed_level(density: float) -> float:
            return march_duty(tables, self._grid, at_density(first_row, density), u)

        top = float(tables.knots[-1])
        density, _ = edge(lambda density: bed_level(density) <= state.bed_level, 1e-6 * top, top, within=1e-12)
        if not state.bed_level or not abs(bed_level(density) - state.bed_level) < _SAME_LEVEL * self._grid.heights[-1]:
            return None
        return _snapshot(self._grid.heights, u, member)

    def _same_bed(self, member: Material, snapshot: Snapshot) -> dict[str, Any]:
        u = snapshot.concentration.values
        gel_points = self.scenario.material.gel_point, member.gel_point
        if (densest := float(u.max())) > max(gel_points):
            dilute = _DILUTE * min(gel_points)
            central, own = ([0.0, dilute, gel_point, densest] for gel_point in gel_points)
            u = np.interp(u, central, own)
        return snapshot.to_dict() | _snapshot(snapshot.height.values, u, member)


def member_changes(scenario: Scenario) -> Callable[[Material], dict[str, Any]]:
    """Gives what is to be replaced in the scenario, or in each of its units, for a member to run it."""
    if not scenario.units:
        return MemberStarts(scenario).changes_for
    starts = [MemberStarts(tank) for tank in scenario.tanks]
    return lambda member: {
        key.replace("operation.", f"units.{index}."): value
        for index, own in enumerate(starts)
        for key, value in own.changes_for(member).items()
    }


def _snapshot(heights: Floats, u: Floats, member: Material) -> dict[str, Any]:
    fractions = np.clip(u, 0.0, member.u_max * (1 - 1e-9))
    return {"height": {"unit": "m", "values": heights}, "concentration": {"values": fractions}}
