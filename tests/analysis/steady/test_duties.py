"""The normal duty, other duties, and the copy of a scenario that runs one."""

from operator import attrgetter

import pytest
from support import case, t1

from sedcore import Duty, steady_state
from sedcore.analysis.steady.duties import Baseline
from sedcore.analysis.steady.holding import loop_changes, steady_copy
from sedcore.text.steady.scenarios import what_if


@pytest.mark.parametrize("units", ["metric", "us", "model"])
def test_a_what_if_runs_the_duty_that_was_chosen(units):
    duty = Duty(underflow=0.3, feed_flow=0.7, feed_solids=0.095, settling_factor=0.8)
    flows = attrgetter("underflow", "feed_flow", "feed_solids", "settling_factor")
    scenario = what_if(case("tailings-pump-trip"), duty, units)
    assert flows(Duty.of_first_row(scenario)) == pytest.approx(flows(duty), rel=1e-5)
    assert (scenario.operation.initial, len(scenario.plan)) == ("steady", 1)


def test_a_running_scenario_needs_no_assumption():
    baseline = Baseline(t1())
    assert baseline.assumed_duty is None
    assert baseline.workable is baseline


def test_a_batch_is_given_a_duty_that_it_can_hold():
    baseline = Baseline(case("kaolin-batch"))
    assert baseline.duty == Duty()
    assert baseline.workable.duty.feed_solids == pytest.approx(baseline.assumed_duty.feed_solids, rel=1e-5)
    assert steady_state(baseline.workable.scenario).regime == "conventional"


@pytest.mark.parametrize(("underflow", "change"), [(830, "setpoint"), (100, "manual")])
def test_a_loop_that_would_leave_the_duty_is_changed(underflow, change):
    scenario = t1(**{"control.pump": {"measure": "bed_level", "setpoint": "2.7 m"}})
    duty = Baseline(scenario).trial(underflow=underflow / 3600).duty
    assert loop_changes(scenario, steady_copy(scenario, duty)) == {"pump": change}
