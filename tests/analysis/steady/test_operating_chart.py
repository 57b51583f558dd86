"""The operating chart and the capacity curves."""

import numpy as np
import pytest
from support import t1

import sedcore
from sedcore import Duty, InputError, preset, steady_state
from sedcore.analysis.steady.capacity import at_density, scaled_feed
from sedcore.analysis.steady.duties import Baseline
from sedcore.analysis.steady.operating_chart import REGIMES, capacity_curves


def test_the_chart_agrees_with_single_states():
    scenario = preset("bkt-0-steady-conventional")
    chart = sedcore.operating_chart(scenario, 25)
    today = Duty.of_first_row(scenario)
    assert set(chart.regimes.flat) == {0, 1, 2, 3}
    for (row, column), regime in np.ndenumerate(chart.regimes):
        duty = at_density(scaled_feed(today, chart.feed_solids[row] / today.feed_solids), chart.concentrations[column])
        state = steady_state(scenario, duty)
        assert state.regime == REGIMES[regime]
        if state.admissible:
            assert chart.bed_levels[row, column] == pytest.approx(state.bed_level, rel=0.005, abs=1e-3)


def test_the_capacity_curve_passes_through_the_known_limits():
    densities, (under_limit, under_feedwell) = capacity_curves(Baseline(t1()), [3.5, 4.5])
    known = np.isfinite(under_limit)
    at = t1().material.densities.to_fraction(np.array([57.0, 60.0]), "%w/w")
    assert np.interp(at, densities[known], under_limit[known]) * 2700 * 3.6 == pytest.approx([1357, 780], rel=0.01)
    assert not (under_feedwell < 0.999 * under_limit).any()


def test_too_many_points_are_refused():
    with pytest.raises(InputError, match="points: 1000000 is outside the range 2 to 300"):
        sedcore.operating_chart(t1(), 10**6)
