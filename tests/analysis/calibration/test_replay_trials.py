"""A trial of a replay's fit, on a copy of an engine, is the run that a scenario with its factors gives."""

from dataclasses import replace

import pytest
from exporting import data_of, table
from support import t1

from sedcore.analysis.calibration.replay.run import run_stretches
from sedcore.analysis.calibration.replay.scenario import Factors
from sedcore.analysis.calibration.replay.start import starting_bed
from sedcore.analysis.calibration.replay.trials import Trials

HOURS = [half / 2 for half in (*range(12), *range(40, 50))]


@pytest.mark.parametrize("meter", ["feed", "underflow"])
@pytest.mark.parametrize(
    ("heading", "reading", "origins"),
    [
        ("Bed level (m)", 2.5, ["level", "level"]),
        ("Bed pressure (kPa)", 13, ["pressure", "pressure"]),
        ("Interface level (m)", 3, ["steady", "carried"]),
    ],
)
def test_a_trial_is_the_run_of_its_factors(heading, reading, origins, meter):
    rows = [(hour, 2000 + 200 * (hour % 1), 950 - 5 * hour, reading + hour / 100) for hour in HOURS]
    data = data_of(table(f"Time (h),Feed (m3/h),Pump (m3/h),{heading}", *rows), t1(**{"solver.cells": 40}))
    beds = {spell: starting_bed(data, spell) for spell in data.stretches}
    start = Factors(meter=meter, meter_factor=0.97)
    tried = replace(start, settling=0.8, strength=1.5, bed_offset=0.2, pressure_offset=900, meter_factor=0.985)
    trials = Trials(data, beds, start, 1800)
    trials.run(replace(tried, settling=2), lambda share: None)  # must leave no trace
    stretches, expected, _ = run_stretches(data, beds, tried, 1800)
    assert [stretch.origin for stretch in stretches] == origins
    for trial, run in zip(trials.run(tried, lambda share: None), expected, strict=True):
        for trend in ("inventory_kg", "underflow_concentration", "bed_pressure_pa", "bed_level_m"):
            # The two may take different steps, each within the solver's tolerance.
            assert trial.series[trend] == pytest.approx(run.series[trend], rel=1e-4)
