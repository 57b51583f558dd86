"""The inverse questions."""

import math

import pytest
from support import case, t1

import sedcore
from sedcore import InputError, preset
from sedcore.model.display import Display


def tonnes_per_hour(answer):
    return answer.state.duty.feed_solids * 2700 * 3.6


def test_what_three_points_of_density_are_worth():
    answer = sedcore.pump_for_density(t1(), "60 %w/w")
    assert (answer.state.duty.underflow * 3600, answer.state.bed_level) == pytest.approx((830, 3.54), rel=0.005)
    assert answer.met and "70.4 m³/h more water" in str(answer)


def test_a_density_out_of_reach_gives_the_nearest():
    answer = sedcore.pump_for_density(t1(), "60 %w/w", bed_limit="3 m")
    assert (answer.met, answer.limit.kind) == (False, "bed limit")
    # A run's coarser grid has the bed a little higher, and it too must keep under the limit.
    assert 2.999 < answer.state.bed_level <= 3
    assert str(answer).startswith("60.0 %w/w is out of reach at 800 t/h. The nearest is 58.1 %w/w")


@pytest.mark.parametrize(("density", "most"), [("57 %w/w", 1357), ("60 %w/w", 780)])
def test_the_most_throughput_under_a_bed_limit(density, most):
    answer = sedcore.most_throughput(t1(), density, bed_limit="3.5 m")
    assert (tonnes_per_hour(answer), answer.limit.kind) == (pytest.approx(most, rel=0.005), "bed limit")


def test_a_thin_underflow_is_limited_by_clarification():
    answer = sedcore.most_throughput(t1(), "50 %w/w")
    # The upflow equals the feed's settling velocity.
    velocity = 5e-3 * (1 - 0.13699) ** 12
    assert answer.limit.kind == "clarification"
    assert answer.state.duty.overflow == pytest.approx(velocity * math.pi * 400, rel=0.005)


def test_a_density_that_no_throughput_reaches():
    answer = sedcore.most_throughput(t1(), "80 %w/w")
    assert (answer.met, answer.state, answer.limit.kind) == (False, None, "height")


def test_the_highest_density_inverts_the_most_throughput():
    most = sedcore.most_throughput(t1(), "60 %w/w", bed_limit="3.5 m")
    display = Display.of(t1())
    feed = display.text("solids_rate", most.printable_point(display).feed_solids)
    assert str(sedcore.highest_density(t1(), feed, bed_limit="3.5 m")).startswith(f"At most 60.0 %w/w at {feed}")


def test_a_bed_limit_is_named_even_on_the_brink_of_overload():
    assert sedcore.highest_density(t1(), bed_limit="4.5 m").limit.kind == "bed limit"


def test_a_measured_bed_level_gives_its_state():
    answer = sedcore.match_bed_level(t1(), "3.54 m")
    assert answer.met and answer.state.duty.underflow * 3600 == pytest.approx(830, rel=0.005)
    assert not sedcore.match_bed_level(case("sludge-storm"), "3.5 m").met


@pytest.mark.parametrize(
    ("keywords", "gain"),
    [
        # 800 t/h of solids at 60 % and at 55 % by weight are 829.63 and 950.84 m³/h of slurry.
        ({"underflow_concentration": "60 %w/w"}, 70.37),
        ({"underflow_concentration": "55 %w/w"}, -50.84),
        ({"underflow_concentration": "57 %w/w"}, 0),
        ({"underflow_concentration": "60 %w/w", "feed_solids": "700 t/h"}, 0),
    ],
)
def test_the_water_gained_counts_if_it_is_notable_and_at_the_same_feed(keywords, gain):
    assert sedcore.pump_for_density(t1(), **keywords).water_gain * 3600 == pytest.approx(gain, abs=0.01)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: sedcore.pump_for_density(t1(), "60 %"), "underflow_concentration: .*ambiguous"),
        (lambda: sedcore.pump_for_density(t1(), 0), "underflow_concentration: .*above zero"),
        (lambda: sedcore.pump_for_density(t1(), None), "underflow_concentration: A value is needed"),
        (lambda: sedcore.most_throughput(t1(), "20 %w/w"), "denser than the feed"),
        (lambda: sedcore.most_throughput(t1(), "57 %w/w", bed_limit=3.5), "bed_limit: .*needs a unit"),
        (lambda: sedcore.highest_density(case("kaolin-batch")), "feed_solids: .*feeds no solids"),
        (lambda: sedcore.match_bed_level(t1(), "7 m"), "bed_level: .*above the top"),
        (lambda: sedcore.match_bed_level(preset("bsm1-settler"), "1 m"), "does not compress"),
    ],
)
def test_bad_input_names_its_place(ask, message):
    with pytest.raises(InputError, match=message):
        ask()
