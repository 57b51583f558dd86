"""Runs that go on from a shared start are the runs of their own scenarios."""

from unittest import mock

import numpy as np
import pytest
from support import t1

import sedcore
from sedcore import Axis
from sedcore.analysis.runs.key_figures import measure
from sedcore.analysis.studies.axes import variant
from sedcore.analysis.studies.rescheduling import cut_schedule
from sedcore.analysis.studies.setting import check_question
from sedcore.simulation import engine

SURGE = {"at": "1 h", "feed_solids": "1000 t/h"}
PUMP = {"at": "3 h", "underflow": "1000 m3/h"}
DOSING = {"flocculant": {"measure": "bed_level", "setpoint": "2.9 m"}}


def plant(*rows, **changes):
    return t1(*rows, duration="8 h", **{"solver.cells": 20} | changes)


@pytest.fixture
def set_ups():
    with mock.patch.object(engine, "make_setup", wraps=engine.make_setup) as counted:
        yield counted


def on_the_own_grid(set_ups):
    """The others are for the coarser runs that estimate the error."""
    return sum(call.args[1].cells == 20 for call in set_ups.call_args_list)


@pytest.mark.parametrize(
    ("scenario", "shares"),
    [
        (plant(SURGE, PUMP), True),
        (plant(SURGE, PUMP, control=DOSING), True),
        (plant(SURGE, PUMP, **{"solver.scheme": "semi-implicit"}), True),
        (plant(SURGE, PUMP | {"repeat_every": "1 h"}), True),
        (plant(SURGE, PUMP | {"at": "7 h", "when": "bed_level > 2.9 m"}), True),
        # 4.1 h is a round-off short of 246 min, and the solver starts both rows together.
        (plant(SURGE | {"at": "4.1 h"}, PUMP | {"at": "246 min"}), True),
        (
            plant(SURGE, PUMP, control=DOSING, **{"operation.initial": 0, "operation.schedule.0.underflow": "0 m3/h"}),
            False,
        ),
    ],
    ids=["timed", "with a loop", "a paper's scheme", "a timer", "a condition", "round-off", "the rate tunes a loop"],
)
def test_a_sweep_of_a_rate_gives_the_very_numbers_of_each_runs_scenario(scenario, shares, set_ups):
    axis = Axis.over(scenario, "operation.schedule.2.underflow", 400, 1600, 3)
    swept = sedcore.sweep(scenario, axis, workers=2)
    assert on_the_own_grid(set_ups) == (1 if shares else 3)
    for run in swept.outcomes:
        assert run.figures == measure(sedcore.simulate(variant(scenario, [axis], run.point)))


def test_a_swept_run_is_refined_as_its_own_scenario_is():
    scenario = t1(SURGE, PUMP, duration="8 h")
    axis = Axis.over(scenario, "operation.schedule.2.underflow", 0, 1600, 3)
    alone = [sedcore.simulate(variant(scenario, [axis], [rate])) for rate in (0, 800, 1600)]
    assert len({result.heights.size for result in alone}) > 1
    assert [run.figures for run in sedcore.sweep(scenario, axis).outcomes] == [measure(result) for result in alone]


def test_a_search_sets_up_no_scenario_for_its_trials(set_ups):
    found = sedcore.find_setting(plant(SURGE, limits={"max_bed_level": "3.2 m"}), "pump", "2 h")
    assert found.runs > 8
    # The run as it stands, the start that the trials share, and the answer.
    assert on_the_own_grid(set_ups) == 3
    assert not found.result.record.steered


def test_a_trials_rates_are_rounded_as_they_will_be_written():
    scenario = plant({"at": "3 h", "underflow": "4755.123456 gal/min"}, {"at": "5 h", "underflow": "0 m3/h"})
    schedule = cut_schedule(sedcore.simulate(scenario), ("underflow",), *check_question(scenario, "pump", "2 h"))
    cut, written = (
        scenario.replace({"operation.schedule": rows}) for rows in (schedule.rows, schedule.scaled_rows(1.283))
    )
    rates = schedule.column_scaler(cut.plan)(1.283)["underflow"]
    np.testing.assert_allclose(rates, written.plan.columns["underflow"], rtol=1e-15)
