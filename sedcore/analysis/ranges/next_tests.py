"""Which further test or reading would narrow a range most.

Each member says what the test would show. A test narrows a range as far as that tells the members' answers apart,
beyond the test's own error.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from ...model.duty import Duty
from ...model.materials.material import Material
from ...model.operating.control import Limits
from ...model.quantities.concentration import Floats
from ...model.quantities.units import GRAVITY
from ...model.scenario import Scenario
from ...model.shape import Shape
from ...model.site.accuracy import LAB_SPREADS, LEVEL_ERROR, LOAD_ERROR, PRESSURE_ERROR, RIG_ERROR, SETTLING_ERROR
from ...model.site.tests import Tests
from ...model.sludge_words import is_sludge
from ...simulation.steady.bisection import edge
from ...simulation.steady.marching import march_duty
from ..steady.capacity import Capacity, at_density
from ..steady.duties import scaled_duty
from .spread import NextTest, Range, Spread, TestKind

_CELLS = 200
_WIDEST_SEARCH = 1e3
_CLOSE_ENOUGH = 5e-3
# A trial on the plant goes no further than these factors, nor past what nine members in ten take inside the bed limit.
_MORE_FEED = 1.35
_LESS_FEED = 0.65
_DENSER = 1.08
_THINNER = 0.9
_LEAST_CHANGE = 0.25
_RIG_BED = 0.25
# Less than this is within the scatter of forty members.
_LEAST_NARROWING = 0.04


# A test, what each member would show in it, and its error.
_Trial = tuple[NextTest, Floats, float]


def reference_bed_limit(plant: Scenario) -> float:
    """The bed limit at which set-ups are compared, in m: the plant's own, or else its feedwell."""
    return _bed_limit(plant.limits, plant.vessel.shape)


def _bed_limit(limits: Limits, shape: Shape) -> float:
    return min(float(limits.max_bed_level or shape.feed_height or shape.height), shape.height)


def with_next_test(found: Range, scenario: Scenario, key: str) -> Range:
    """With the test that would narrow this figure's range most, if any would."""
    answers = found.values.get(key)
    if answers is None or found.refused or np.isnan(answers).any():
        return found
    return replace(found, next_test=next(iter(next_tests(scenario.tanks[0], answers)), None))


def next_tests(scenario: Scenario, answers: Floats | None = None) -> tuple[NextTest, ...]:
    """The most telling first. `answers` has a figure for each member; by default, its capacity at today's density."""
    duty = _duty_today(scenario)
    if not (scenario.material.has_range and duty.feed_flow and duty.underflow) or duty.overflow <= 0:
        return ()
    members = _Members(scenario, duty)
    scores = _normal_scores(members.capacities if answers is None else answers)
    found = []
    for test, shown, error in (*members.readings(), *members.bench_tests()):
        if np.ptp(shown) > 0 and np.ptp(scores) > 0:
            correlation = np.corrcoef(scores, _normal_scores(shown))[0, 1]
            # So few members show some correlation by chance.
            told = max(correlation**2 - (1 - correlation**2) / max(scores.size - 2, 1), 0.0)
            explained = told * shown.var() / (shown.var() + error**2)
            found.append(replace(test, narrowing=float(1 - math.sqrt(1 - explained))))
    worthwhile = [test for test in found if test.narrowing >= _LEAST_NARROWING]
    return tuple(sorted(worthwhile, key=lambda test: -test.narrowing))


def _duty_today(scenario: Scenario) -> Duty:
    """A test is made on the plant as it stands, whatever a what-if has changed."""
    if (site := scenario.site) is None:
        return Duty.of_first_row(scenario)
    today = site.running[0]
    return Duty(today.underflow, today.feed_flow, today.feed_solids, feedwell=site.equipment.feedwell(site.densities))


def _normal_scores(values: Floats) -> Floats:
    ranks = ((values[:, None] > values).sum(axis=1) + (values[:, None] == values).sum(axis=1) / 2) / values.size
    return np.array([NormalDist().inv_cdf(rank) for rank in ranks])


class _Members:
    def __init__(self, scenario: Scenario, duty: Duty) -> None:
        self._scenario = scenario
        self._duty = duty
        self._shape = (scenario.site or scenario).vessel.shape
        self._density = duty.underflow_concentration
        self._limit = _bed_limit(scenario.limits, self._shape)
        self._vessels = [Capacity(member, self._shape, _CELLS) for member in scenario.material.members]
        self.capacities = np.array([self._most_feed(vessel) for vessel in self._vessels])

    def _most_feed(self, vessel: Capacity) -> float:
        def works(share: float) -> bool:
            return vessel.works(scaled_duty(self._duty, share), self._limit)

        return edge(works, 1 / _WIDEST_SEARCH, _WIDEST_SEARCH, _CLOSE_ENOUGH)[0]

    def _levels(self, duty: Duty) -> Floats:
        return np.nan_to_num([vessel.bed_level(duty) for vessel in self._vessels], nan=self._shape.height)

    def _pressure(self, vessel: Capacity) -> float:
        u = np.zeros(vessel.grid.heights.size)
        if math.isnan(march_duty(vessel.tables, vessel.grid, self._duty, u)):
            u[:] = self._density
        return GRAVITY * vessel.material.densities.difference * float(vessel.grid.thicknesses @ u)

    def _reading(self, kind: TestKind, duty: Duty) -> _Trial:
        levels = self._levels(duty)
        scatter = np.median(levels - self._levels(scaled_duty(duty, 1 - LOAD_ERROR)))
        test = NextTest(kind, 0.0, duty.feed_solids, duty.underflow_concentration)
        return test, levels, math.hypot(LEVEL_ERROR * self._shape.height, 2 * scatter)

    def readings(self) -> Iterator[_Trial]:
        duty = self._duty
        known = self._scenario.site.running if self._scenario.site else ()
        if not any(each.bed_level is not None for each in known):
            yield self._reading("bed_level", duty)
        if not any(each.bed_pressure is not None for each in known) and not is_sludge(self._scenario.material):
            pressures = np.log([self._pressure(vessel) for vessel in self._vessels])
            yield NextTest("bed_pressure", 0.0, duty.feed_solids, self._density), pressures, 1.5 * PRESSURE_ERROR
        if known and not any(each.is_gauged for each in known):
            return
        more = min(_MORE_FEED, Spread.of(self.capacities).low)
        if more - 1 > _LEAST_CHANGE * (_MORE_FEED - 1):
            yield self._reading("more_feed", scaled_duty(duty, more))
        yield self._reading("less_feed", scaled_duty(duty, _LESS_FEED))
        for share in (1.0, 0.5, _LEAST_CHANGE):
            denser = at_density(duty, self._density * _DENSER**share)
            if Spread.of(self._levels(denser)).high < self._limit:
                yield self._reading("denser", denser)
                break
        if _THINNER * self._density > duty.feed_concentration:
            yield self._reading("thinner", at_density(duty, _THINNER * self._density))

    def bench_tests(self) -> Iterator[_Trial]:
        """Only of a kind not yet made, since a repeat shares the first one's distance from the plant."""
        made = self._scenario.site.tests if self._scenario.site else Tests()
        members = [vessel.material for vessel in self._vessels]
        feed = self._duty.feed_concentration
        if not (made.settling or made.cylinders):
            speeds = np.log([max(float(member.flux(np.array([feed]))[0]), 1e-300) for member in members])
            yield NextTest("settling", 0.0, 0.0, feed), speeds, math.hypot(LAB_SPREADS["speed"], 2 * SETTLING_ERROR)
        if not (made.loading or is_sludge(self._scenario.material)):
            densities = np.log([self._rig_density(member) for member in members])
            error = math.hypot(RIG_ERROR, LAB_SPREADS["gel_point"], 0.1 * LAB_SPREADS["strength"])
            yield NextTest("loading", 0.0, self._duty.feed_solids, feed), densities, error

    def _rig_density(self, member: Material) -> float:
        widest = float(self._shape.diameters.max())
        rig = Capacity(member, Shape(np.array([0.0, 2 * _RIG_BED]), np.array([widest, widest])), _CELLS // 4)
        duty = Duty(feed_solids=self._duty.feed_solids, settling_factor=self._duty.settling_factor)
        thinnest = self._duty.feed_concentration
        return edge(lambda u: rig.works(at_density(duty, u), _RIG_BED), thinnest, 1.0, _CLOSE_ENOUGH)[0]
