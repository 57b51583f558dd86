"""The flux plot of a run counts a timer as the Steady state page does."""

from unittest import mock

import pytest
from support import t1

import sedcore
from callbacks.shell.ranges import Ranges
from callbacks.simulate.results import _flux
from sedcore.analysis.steady.moments import mean_duty_at

HOUR = 3600


def timer(**keys):
    return [
        {"at": "165 min", "underflow": "0 m3/h", "repeat_every": "1 h"} | keys,
        {"at": "180 min", "underflow": "1200 m3/h", "repeat_every": "1 h"} | keys,
    ]


@pytest.mark.parametrize("changes", [{}, {"control.pump": {"measure": "bed_level", "setpoint": "2.7 m"}}])
def test_a_pump_that_its_timer_has_stopped_is_no_overload(changes):
    result = sedcore.simulate(t1(*timer(), duration="8 h", **changes))
    assert result.duty_at(5.9 * HOUR).underflow == 0
    badge, _, text = _flux(result, "metric", 5.9 * HOUR, Ranges(mock.Mock()))["flux-verdict"]["children"]
    assert badge.children == "Conventional"
    assert "57.0" in text
    assert "timers" in text


def test_a_timer_counts_only_while_it_runs_and_with_the_feed_of_that_moment():
    surge = {"at": "4 h", "feed_solids": "960 t/h"}
    result = sedcore.simulate(t1(*timer(repeat_until="6 h"), surge, duration="8 h"))
    assert mean_duty_at(result, 1 * HOUR) is None
    assert mean_duty_at(result, 7.5 * HOUR) is None
    mean = mean_duty_at(result, 5.5 * HOUR)
    assert mean.underflow * HOUR == pytest.approx(900)
    assert mean.feed_solids * 2.7 * HOUR == pytest.approx(960, rel=1e-5)


def test_a_feed_that_its_timer_has_stopped_counts_at_its_mean():
    off = {"at": "1 h", "feed_solids": "0 t/h", "repeat_every": "2 h"}
    result = sedcore.simulate(t1(off, off | {"at": "2 h", "feed_solids": "800 t/h"}, duration="8 h"))
    mean = mean_duty_at(result, 5.5 * HOUR)
    assert mean.feed_solids * 2.7 * HOUR == pytest.approx(400)
    assert mean.feed_concentration == pytest.approx(result.duty_at(0).feed_concentration)


@pytest.mark.parametrize("hours", [1.8, 2.5, 5.9])
def test_an_upset_takes_the_whole_cycle_of_a_timer_that_is_due(hours):
    """At 1.8 h the pump's stop is due within its period, and its restart is not."""
    held = sedcore.upset(t1(*timer(), duration="8 h"), "feed-surge", time=hours * HOUR)
    assert sedcore.Duty.of_first_row(held).underflow * HOUR == pytest.approx(900)
