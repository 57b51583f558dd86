"""What must hold for any material, vessel and schedule."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import scenarios

import sedcore


def check_conserved_and_bounded(result):
    series, u_max = result.series, result.scenario.material.u_max
    net = series["fed_kg"] - series["discharged_kg"] - series["overflowed_kg"]
    solids = series["inventory_kg"][0] + series["fed_kg"][-1]
    assert np.abs(series["inventory_kg"] - series["inventory_kg"][0] - net).max() <= 1e-11 * solids
    assert result.concentration.min() >= -1e-13
    assert result.concentration.max() <= u_max * (1 + 1e-11)
    if result.record.status != "finished":
        assert "packed to the top" in result.record.stop_reason
        assert result.scenario.vessel.feed_height is None


@pytest.mark.slow
@settings(max_examples=400)
@given(scenarios())
def test_the_default_scheme_conserves_solids_and_stays_in_bounds(scenario):
    check_conserved_and_bounded(sedcore.simulate(scenario))


@pytest.mark.parametrize("scheme", ["explicit", "muscl", "semi-implicit"])
@pytest.mark.slow
@settings(max_examples=50)
@given(scenario=scenarios(longest=3))
def test_the_papers_schemes_conserve_solids_and_stay_in_bounds_at_their_automatic_step(scheme, scenario):
    scenario = scenario.replace({"solver": {"scheme": scheme, "cells": 16}})
    if scenario.material.compression and scheme != "semi-implicit":
        # An explicit step through a stiff bed is safe but tiny; a softer bed keeps this test quick.
        soft = {"law": "power", "sigma0": "1 Pa", "k": 2, "gel_point": scenario.material.gel_point}
        scenario = scenario.replace({"material.compression": soft})
    check_conserved_and_bounded(sedcore.simulate(scenario))


@pytest.mark.slow
@settings(max_examples=100)
@given(scenarios(), st.lists(st.floats(0, 1), max_size=4))
def test_a_run_saved_and_resumed_in_pieces_equals_the_run_made_at_once(scenario, shares):
    run = sedcore.Simulation(scenario)
    for share in sorted(shares):
        run = sedcore.Simulation.from_bytes(run.advance(share * scenario.operation.duration).to_bytes())
    pieces, whole = run.advance().result(), sedcore.simulate(scenario)
    assert np.array_equal(pieces.concentration, whole.concentration)
    assert pieces.trends.equals(whole.trends)
    assert (pieces.record.notices, pieces.record.row_starts) == (whole.record.notices, whole.record.row_starts)


@pytest.mark.slow
@settings(max_examples=40)
@given(scenarios())
def test_reporting_does_not_change_the_answer(scenario):
    once = sedcore.simulate(scenario.replace({"operation.report_every": scenario.operation.duration.typed}))
    assert np.array_equal(once.concentration[-1], sedcore.simulate(scenario).concentration[-1])


@pytest.mark.slow
@settings(max_examples=40)
@given(scenarios())
def test_a_scenario_survives_being_written_and_read(scenario):
    assert sedcore.loads(sedcore.dumps(scenario)) == scenario
