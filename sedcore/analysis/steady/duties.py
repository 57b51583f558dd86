"""A scenario's normal duty, and other duties to try on it."""

from dataclasses import dataclass, replace
from functools import cached_property

from ...model.duty import Duty
from ...model.scenario import Scenario
from ...simulation.steady.running import Running, normal_running, settled
from ...simulation.steady.state import SteadyState, steady_state
from .capacity import QUICK_CELLS, WIDEST_SEARCH, Capacity, at_density, scaled_feed
from .holding import steady_copy

# Shares of the most feed that a pump rate can take.
_OTHER_FEEDS = (0.7, 0.8, 0.9, 0.98, 1.1, 1.25)


@dataclass(frozen=True, eq=False)
class Baseline:
    """How a scenario runs today. Under loops that takes a search, so make one of these and pass it on."""

    scenario: Scenario

    @cached_property
    def running(self) -> Running:
        return normal_running(self.scenario)

    @property
    def duty(self) -> Duty:
        return self.running.duty

    @cached_property
    def workable_duty(self) -> Duty:
        """`duty`, with a workable feed and pump rate in place of any that it lacks."""
        return self.duty if self.duty.feed_solids and self.duty.underflow else _filled_in(self.scenario, self.duty)

    @property
    def assumed_duty(self) -> Duty | None:
        """The workable duty, if anything had to be filled in."""
        return None if self.workable_duty == self.duty else self.workable_duty

    @cached_property
    def workable(self) -> "Baseline":
        """This one if nothing is assumed, and otherwise that of a copy of the scenario at the workable duty."""
        return Baseline(steady_copy(self.scenario, self.assumed_duty)) if self.assumed_duty else self

    def with_feed(self, feed_solids: float) -> Duty:
        """Another solids rate, in m³/s, at the same feed concentration and pump rate."""
        fed = scaled_feed(self.workable_duty, feed_solids / self.workable_duty.feed_solids)
        return replace(fed, underflow=self.duty.underflow)

    def trial(self, feed_solids: float | None = None, underflow: float | None = None) -> Running:
        """Normal running with another solids rate or pump rate, both in m³/s, at the same feed concentration.

        The loops answer the change, but a pump rate that is given overrides its loop.
        """
        if feed_solids is None and underflow is None:
            return self.running
        duty = self.duty if feed_solids is None else self.with_feed(feed_solids)
        if underflow is not None:
            duty = duty.pumping(underflow)
        by_hand = () if underflow is None else ("pump",)
        return replace(settled(self.scenario, duty, by_hand), timed=self.running.timed)

    def other_feeds(self, underflow: float) -> list[SteadyState]:
        """States at this pump rate, in m³/s, whose feeds lie on both sides of the most that it can take."""
        if underflow == 0:
            return []
        duty = self.workable_duty.pumping(underflow)
        capacity = Capacity(self.scenario.material, self.scenario.vessel.shape, QUICK_CELLS)
        all_solids = underflow / duty.feed_solids
        most, _ = capacity.boundary(lambda share: scaled_feed(duty, share), all_solids / WIDEST_SEARCH, all_solids)
        return [steady_state(self.scenario, scaled_feed(most, share)) for share in _OTHER_FEEDS] if most else []


def _filled_in(scenario: Scenario, duty: Duty) -> Duty:
    material = scenario.material
    feed = duty.feed_concentration or scenario.first_feed_concentration or scenario.interface_threshold
    capacity = Capacity(material, scenario.vessel.shape, QUICK_CELLS)
    dense = 1.3 * material.gel_point if material.compression else 3 * feed
    dense = min(max(dense, 1.5 * feed), (feed + capacity.tables.range_end) / 2)
    solids = duty.feed_solids or float(capacity.tables.flux.max()) * scenario.vessel.shape.widest_area
    trial = at_density(replace(duty, feed_flow=solids / feed, feed_solids=solids, top_concentration=None), dense)
    if duty.feed_solids:
        return duty.pumping(trial.underflow)
    most, _ = capacity.boundary(lambda share: scaled_duty(trial, share), 1 / WIDEST_SEARCH, 1.0)
    return scaled_duty(most or trial, 0.7)


def scaled_duty(duty: Duty, factor: float) -> Duty:
    """More or less feed at the same underflow concentration."""
    return at_density(scaled_feed(duty, factor), duty.underflow_concentration)
