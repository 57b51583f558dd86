"""From a cloud of materials to the central one and the few that stand for the rest."""

import math
from collections.abc import Iterator

import numpy as np

from ....model.duty import Duty
from ....model.materials.material import Material
from ....model.quantities.concentration import Floats
from ....model.scenario import Scenario
from ...ranges.next_tests import reference_bed_limit
from ...steady.capacity import Capacity
from ..draws import MEMBERS
from .pieces import PlantReading
from .sampler import Cloud
from .space import SPEED, STRENGTH, Draws
from .unit import Unit
from .weighing import no_material_matches

# Steps that fill a square evenly: the powers of the plastic number.
_STEPS = np.array([0.7548777, 0.5698403])
# The central material gives the first reading's level within this many metres, or this share of the vessel's height.
_MATCH = 0.02
_MATCH_SHARE = 0.004
# A slower and stronger material stands higher. It is never moved further than this, in standard deviations.
_MOST_NUDGE = 1.5
_BISECTIONS = 12
_MOST_STARTS = 8


class Choice:
    """The cloud's levels come from the quick kernel. Every material that is chosen is checked by the solver itself."""

    def __init__(self, cloud: Cloud, unit: Unit, bare: Scenario) -> None:
        first = cloud.pieces[0]
        assert isinstance(first, PlantReading)
        running = first.running
        self._first = first
        self._draws = cloud.draws
        self._shape = bare.vessel.shape
        self._duty = Duty.of_first_row(bare)
        self._levels = first.gauges(self._draws)[:, 0]
        duty = (running.feed_solids, running.feed_concentration, running.underflow_concentration)
        capacities = unit.capacities(self._draws.laws, *duty, reference_bed_limit(bare))
        working = np.flatnonzero(self._levels <= unit.height)
        if working.size < 2 * MEMBERS:
            raise no_material_matches(first)
        self._by_capacity = working[np.argsort(capacities[working], kind="stable")]

    def _level(self, material: Material) -> float:
        level = Capacity(material, self._shape).bed_level(self._duty)
        return math.inf if math.isnan(level) else level

    def members(self) -> list[Material]:
        """One from each equal share of the capacities. Within those, their levels and speeds are spread evenly too."""
        found = []
        for index, rows in enumerate(np.array_split(self._by_capacity, MEMBERS)):
            traits = np.column_stack((self._levels[rows], self._draws.points[rows, SPEED]))
            ranks = (traits.argsort(axis=0).argsort(axis=0) + 0.5) / rows.size
            distances = np.linalg.norm(ranks - (0.5 + index * _STEPS) % 1, axis=1)
            preferred = rows[distances.argsort()[:_MOST_STARTS]]
            materials = (self._draws.material(row) for row in preferred)
            found.append(next((material for material in materials if self._level(material) < math.inf), None))
        members = [member for member in found if member]
        if 2 * len(members) < MEMBERS:
            raise no_material_matches(self._first)
        return members

    def central(self) -> Draws:
        """A material of middling capacity and ordinary parameters, which gives the first reading's level."""
        level = self._first.running.bed_level
        for start in self._starts(float(np.median(self._levels)) if level is None else level):
            if central := self._nudged(start, level):
                return central
        raise no_material_matches(self._first)

    def _starts(self, level: float) -> Iterator[Floats]:
        rows = self._by_capacity
        points = self._draws.points[rows]
        rank = np.linspace(-1, 1, rows.size)
        distance = (rank / 0.3) ** 2 + ((self._levels[rows] - level) / (0.03 * self._shape.height)) ** 2
        weights = np.exp((distance.min() - distance) / 2)
        centre = weights @ points / weights.sum()
        yield centre
        yield from points[np.argsort(distance + np.sum((points - centre) ** 2, axis=1) / 4)[:_MOST_STARTS]]

    def _nudged(self, start: Floats, level: float | None) -> Draws | None:
        direction = np.zeros(start.size)
        direction[[SPEED, STRENGTH]] = -0.4, 0.9
        low = -_MOST_NUDGE
        high = _MOST_NUDGE
        for _ in range(_BISECTIONS):
            nudge = (low + high) / 2
            trial = Draws(self._draws.space, (start + nudge * direction)[None])
            found = self._level(trial.material(0))
            if level is None:
                return trial if found <= self._levels[self._by_capacity].max() else None
            if abs(found - level) <= min(_MATCH, _MATCH_SHARE * self._shape.height):
                return trial
            low, high = (nudge, high) if found < level else (low, nudge)
        return None
