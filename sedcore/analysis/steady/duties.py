"""Duties to try on a scenario, and the scenario that runs one of them."""

from dataclasses import replace

from ...model.display import Display
from ...model.duty import Duty
from ...model.scenario import Scenario
from ...simulation.steady.running import Running, normal_duty, normal_running, under_loops
from ...simulation.steady.state import SteadyState, steady_state
from .capacity import QUICK_CELLS, WIDEST_SEARCH, Capacity, at_density, scaled_feed
from .holding import held_at, loop_changes_text, with_rake_reference

# Shares of the most feed that a pump rate can take.
_FAMILY = (0.7, 0.8, 0.9, 0.98, 1.1, 1.25)


def reference_duty(scenario: Scenario) -> Duty:
    """The normal duty, with a workable feed and pump rate in place of any that it lacks."""
    duty, material = normal_duty(scenario), scenario.material
    if duty.feed_solids and duty.underflow:
        return duty
    feed = duty.feed_concentration or scenario.plan.first_positive("feed_concentration") or scenario.interface_threshold
    capacity = Capacity(material, scenario.vessel.shape, QUICK_CELLS)
    dense = 1.3 * material.gel_point if material.compression else 3 * feed
    dense = min(max(dense, 1.5 * feed), (feed + capacity.tables.range_end) / 2)
    solids = duty.feed_solids or float(capacity.tables.flux.max()) * scenario.vessel.shape.widest_area
    trial = Duty(solids / dense, solids / feed, solids, None, duty.settling_factor, duty.recirculation)
    if duty.feed_solids:
        return replace(duty, underflow=trial.underflow)
    most, _ = capacity.boundary(lambda share: scaled_duty(trial, share), 1 / WIDEST_SEARCH, 1.0)
    return scaled_duty(most or trial, 0.7)


def running(scenario: Scenario) -> Scenario:
    """The scenario itself if its first row has a feed and a pump rate, and otherwise a what-if at a workable duty."""
    duty = reference_duty(scenario)
    return scenario if duty == normal_duty(scenario) else what_if(scenario, duty)


def assumed_duty(scenario: Scenario, display: Display) -> str:
    """What `running` fills in, in words; nothing if the first row lacks nothing."""
    duty = reference_duty(scenario)
    if duty == normal_duty(scenario):
        return ""
    feed = f" at {display.text('concentration', duty.feed_concentration)}" if duty.feed_concentration else ""
    flows = f"{display.text('solids_rate', duty.feed_solids)}{feed}, pumping {display.text('flow', duty.underflow)}"
    lack = "The first row lacks a feed or a pump rate" if len(scenario.plan) else "This is a batch, with no flows"
    return f"{lack}, so the figures for continuous running assume {flows}."


def scaled_duty(duty: Duty, factor: float) -> Duty:
    """More or less feed at the same underflow concentration."""
    return at_density(scaled_feed(duty, factor), duty.feed_solids / duty.underflow)


def trial_running(scenario: Scenario, feed_solids: float | None = None, underflow: float | None = None) -> Running:
    """Normal running with another solids rate or pump rate, both in m³/s, at the same feed concentration.

    The loops answer the change, but a pump rate that is given overrides its loop.
    """
    normal = normal_running(scenario)
    if feed_solids is None and underflow is None:
        return normal
    duty = normal.duty if feed_solids is None else with_feed(scenario, feed_solids)
    if underflow is not None:
        duty = replace(duty, underflow=underflow)
    by_hand = () if underflow is None else ("pump",)
    return replace(under_loops(scenario, duty, by_hand), timed=normal.timed)


def with_feed(scenario: Scenario, feed_solids: float) -> Duty:
    """The normal duty with another solids rate, in m³/s, at the same feed concentration and pump rate."""
    reference = reference_duty(scenario)
    return replace(
        scaled_feed(reference, feed_solids / reference.feed_solids), underflow=normal_duty(scenario).underflow
    )


def family(state: SteadyState) -> list[SteadyState]:
    """States with the same pump rate, whose feeds lie on both sides of the most that it can take."""
    scenario, pump = state.scenario, state.duty.underflow
    if pump == 0:
        return []
    duty = replace(reference_duty(scenario), underflow=pump)
    capacity = Capacity(scenario.material, scenario.vessel.shape, QUICK_CELLS)
    all_solids = pump / duty.feed_solids
    most, _ = capacity.boundary(lambda share: scaled_feed(duty, share), all_solids / WIDEST_SEARCH, all_solids)
    return [steady_state(scenario, scaled_feed(most, share)) for share in _FAMILY] if most else []


def what_if(scenario: Scenario, duty: Duty, units: str = "metric") -> Scenario:
    """The scenario running steadily at `duty`, ready for further rows."""
    held = with_rake_reference(held_at(scenario, duty, Display.of(scenario, units)), scenario)
    name = f"What if: {scenario.name.removeprefix('What if: ')}"[:200]
    about = f"It starts from a steady state. Add a row to change something. {loop_changes_text(scenario, held)}"
    return held.replace({"name": name, "description": about.strip()})
