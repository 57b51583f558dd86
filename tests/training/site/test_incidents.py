"""Recorded hours as a drill."""

import numpy as np
import pytest

import sedcore
from sedcore import InputError
from sedcore.training.authoring.drafts import draft_of, text_of
from sedcore.training.debrief import Debrief
from sedcore.training.drill import read_drill
from sedcore.training.recorded import as_steps
from sedcore.training.scoring import try_out
from sedcore.training.shift import Shift
from sedcore.training.site.incident import incident_drill

PLANT = sedcore.preset("tailings-steady").replace({"operation.schedule.0.flocculant": "20 g/t"})


def night(*rows, plant=PLANT):
    return plant.replace({"operation.schedule": [plant.to_dict()["operation"]["schedule"][0], *rows]})


def passes(drill):
    return [score.passed for score in try_out(drill, seed=77).values()]


@pytest.mark.slow
def test_the_crews_night_is_played_again_from_the_bed_that_they_had():
    before = sedcore.continue_from(night({"at": "0 h", "underflow": "820 m3/h"}), 6 * 3600, keep_schedule=False)
    recorded = night(
        {"at": "1 h", "feed_solids": "1000 t/h", "feed_concentration": "27 %w/w", "ramp": "1 h"},
        {"at": "3 h", "underflow": "0 m3/h"},
        {"at": "4 h", "underflow": "950 m3/h"},
        {"at": "7 h", "flocculant": "0 g/t"},
        {"at": "7.5 h", "flocculant": "25 g/t"},
        plant=before,
    )
    drill = read_drill(text_of(draft_of(incident_drill(recorded))))
    faults = [(fault.kind, fault.earliest / 3600, fault.lasts / 3600) for fault in drill.faults]
    assert faults == [("pump-trip", 3, 1), ("flocculant-loss", 7, 0.5)]
    crew = Debrief(Shift(drill, 1).advance()).crew
    as_a_drill_runs = {"operation.duration": "12 h", "operation.report_every": "1 min", "solver.cells": 120}
    run = sedcore.simulate(recorded.replace(as_a_drill_runs))
    assert run.series["bed_level_m"][0] > 2.9
    # A cell is 0.05 m, and the ramp is played in steps.
    assert crew.true("bed_level") == pytest.approx(run.series["bed_level_m"], abs=0.08)
    assert crew.true("fed_kg")[-1] == pytest.approx(run.series["fed_kg"][-1], rel=1e-3)
    assert crew.true("discharged_kg")[-1] == pytest.approx(run.series["discharged_kg"][-1], rel=5e-3)
    assert passes(drill) == [False, False, True]
    assert 60 < drill.first_trouble(seed=1) < 90  # early in the ramp


@pytest.mark.slow
def test_a_pump_that_slowed_is_a_fault_only_if_nothing_else_calls_for_a_response():
    slowed = {"at": "2 h", "underflow": "630 m3/h"}
    alone = read_drill(incident_drill(night(slowed)))
    assert [(fault.kind, fault.size) for fault in alone.faults] == [("pump-wear", 0.7)]
    assert 3600 * Debrief(Shift(alone, 1).advance()).crew.true("underflow")[-1] == pytest.approx(630)
    assert passes(alone) == [False, False, True]
    assert read_drill(incident_drill(night(slowed, {"at": "3 h", "feed_solids": "1000 t/h"}))).faults == ()


@pytest.mark.slow
def test_a_storm_with_its_basin():
    drill = read_drill(incident_drill(sedcore.continue_from(sedcore.preset("sludge-basin"), 10 * 3600)))
    untouched = Shift(drill, 1).advance()
    assert 3600 * untouched.true("influent")[[0, -1]] == pytest.approx([1100, 2900], rel=1e-3)
    assert 3600 * untouched.true("return_flow")[-1] == pytest.approx(660)
    assert passes(drill) == [False, False, True]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        (PLANT, "does as well as any response"),
        (night({"at": "5 min", "underflow": "0 m3/h"}), "Start while all are still running"),
        (PLANT.replace({"operation.duration": "90 min"}), "at least two hours"),
        (sedcore.preset("tailings-three-units"), "for one tank"),
    ],
    ids=["quiet", "stopped", "short", "units"],
)
def test_hours_that_make_no_drill_say_why(scenario, message):
    with pytest.raises(InputError, match=message):
        incident_drill(scenario)


def test_steps_keep_a_series_total_and_its_jumps():
    values = np.concatenate([np.ones(25), np.linspace(2, 3, 60), np.zeros(15)])
    steps = as_steps({"feed": values}, change=0.1, shortest=10)
    lengths = np.diff([*steps, values.size])
    assert list(steps)[:3] == [0, 25, 35]
    assert lengths @ [row["feed"] for row in steps.values()] == pytest.approx(values.sum())
