"""Finding the least change that keeps a run inside its limits."""

import json
import re

import numpy as np
import pytest
from support import run_command, t1

import sedcore
from sedcore import InputError
from sedcore.analysis.runs.judgement import judge_run
from sedcore.analysis.studies.rescheduling import cut_schedule
from sedcore.analysis.studies.search import nearest_passing
from sedcore.analysis.studies.setting import check_question

HOUR = 3600
PUMP = "operation.schedule.1.underflow"
COARSE = {"solver.cells": 60}
SURGE = t1({"at": "0 h", "feed_solids": "960 t/h", "underflow": "900 m3/h"}, duration="48 h")
TRIP = t1({"at": "1 h", "underflow": "0 m3/h"}, {"at": "7 h", "underflow": "900 m3/h"})


@pytest.mark.slow
@pytest.mark.parametrize(("scenario", "lever", "start"), [(SURGE, "pump", "0 h"), (TRIP, "feed", "2 h")])
def test_the_setting_found_holds_and_a_slightly_smaller_change_does_not(scenario, lever, start):
    scenario = scenario.replace({"limits.max_bed_level": "3.9 m"})
    found = sedcore.find_setting(scenario, lever, start)
    assert sedcore.simulate(found.scenario).series["bed_level_m"].max() <= 3.9
    if lever == "pump":
        smaller = scenario.replace({PUMP: f"{900 * (found.factor - 0.003)} m3/h"})
    else:
        rows = scenario.to_dict()["operation"]["schedule"]
        rows.insert(2, {"at": start, "feed_solids": f"{800 * (found.factor + 0.003)} t/h"})
        smaller = scenario.replace({"operation.schedule": rows})
    assert "max_bed_level" in judge_run(sedcore.simulate(smaller)).breaches
    # Each run is refined by itself, so the starts are compared on one grid.
    starts = [sedcore.Engine(run.scenario).read("inventory_kg") for run in (found.result, found.present)]
    assert starts[0] == starts[1]


def test_a_setting_that_only_delays_the_trouble_says_so():
    assert "still filling" in sedcore.find_setting(SURGE).verdict().detail
    assert "still filling" not in sedcore.find_setting(SURGE.replace({"limits.max_bed_level": "3 m"})).verdict().detail


def test_it_says_when_no_change_is_needed_or_none_helps():
    assert sedcore.find_setting(t1()).factor == 1
    stopped = sedcore.find_setting(TRIP.replace({"solver.cells": 40}), "pump", "1 h")
    assert (stopped.scenario, stopped.verdict().headline) == (
        None,
        "No pump rate from 1 h on keeps this run inside its limits.",
    )
    late = sedcore.find_setting(TRIP, "feed", "6 h")
    hours = late.present.record.milestones["bed_reaches_feed"] / 3600
    assert f"Before the change can act, the bed reaches the feedwell at {hours:.1f} h" in late.verdict().detail
    with pytest.raises(InputError, match="control loop"):
        sedcore.find_setting(t1(**{"control.pump": {"measure": "bed_level", "setpoint": "3 m"}}))


@pytest.mark.parametrize(("low", "high", "nearest"), [(1.321, 1.33, 1.321), (0.5, 0.77, 0.77), (3.5, 4, None)])
def test_the_search_finds_a_narrow_band_on_either_side(low, high, nearest):
    found = nearest_passing(lambda factor: frozenset(["bed"] * (factor < low) + ["thin"] * (factor > high)), (1, -1))
    assert found == (nearest and pytest.approx(nearest, abs=0.002))


@pytest.mark.parametrize("until", [None, "5.5 h", "7 h"])
@pytest.mark.parametrize("start", ["0 h", "2 h", "4.1 h", "5 h"])
@pytest.mark.parametrize(
    "rows",
    [
        [{"at": "1 h", "underflow": "1200 m3/h", "ramp": "6 h"}],
        [
            {"at": "1 h", "underflow": "0 m3/h", "repeat_every": "2 h"},
            {"at": "1.5 h", "underflow": "1100 m3/h", "repeat_every": "2 h", "repeat_until": "8 h"},
        ],
        [{"at": "2 h", "feed_solids": "700 t/h"}, {"at": "2 h", "underflow": "700 m3/h", "ramp": "1 h"}],
        [{"at": "0 h", "feed_solids": "700 t/h"}, {"at": "5 h", "underflow": "700 m3/h"}],
        [{"at": "0 h", "feed_solids": "1000 t/h"}, {"when": "bed_level > 2.8 m", "underflow": "950 m3/h"}],
    ],
    ids=["ramp", "timer", "ramp at the start", "step at the start", "condition"],
)
def test_scaling_changes_the_rate_from_its_start_to_its_end_and_not_outside(rows, start, until):
    scenario = t1(*rows, duration="10 h", **{"solver.cells": 30})
    present = sedcore.simulate(scenario)
    moment, end = check_question(scenario, "pump", start, until)
    if until and "when" in rows[-1] and present.record.row_starts[-1] >= moment:
        with pytest.raises(InputError, match="until: Row 3 waits for a condition"):
            cut_schedule(present, ("underflow",), moment, end)
        return
    factor = 1 if "when" in rows[-1] else 1.5  # another rate would meet the condition at another time
    changed = sedcore.simulate(
        scenario.replace({"operation.schedule": cut_schedule(present, ("underflow",), moment, end).scaled_rows(factor)})
    )
    inside = (present.times > moment) & (present.times < (end or np.inf))
    expected = present.series["underflow_m3_s"] * np.where(inside, factor, 1)
    apart = (present.times != moment) & (present.times != end)
    assert changed.series["underflow_m3_s"][apart] == pytest.approx(expected[apart], rel=1e-6)


def test_a_setting_names_the_rate_that_it_sets():
    rows = [{"at": "2 h", "feed_solids": "1200 t/h", "underflow": "1000 m3/h"}]
    scenario = t1(*rows, limits={"max_bed_level": "3.5 m"}, **COARSE)
    found = sedcore.find_setting(scenario, "pump", "2 h")
    assert f"to {1000 * found.factor:.0f} m³/h, from 2 h on." in found.verdict().headline
    earlier = sedcore.find_setting(scenario, "pump", "1 h").verdict()
    assert "m³/h" not in earlier.headline
    assert re.match(r"The scheduled rates become \d+ m³/h, then \d+ m³/h\.", earlier.detail)


def test_a_change_can_be_given_an_end(tmp_path, capsys):
    trip = t1({"at": "1 h", "underflow": "0 m3/h"}, {"at": "5 h", "underflow": "900 m3/h"}, **COARSE)
    sedcore.save(trip, tmp_path / "trip.toml")
    options = ("--change", "feed", "--from", "1 h", "--until", "5 h", "--out", tmp_path / "cut.toml")
    assert run_command("find-setting", tmp_path / "trip.toml", *options) == 0
    printed = json.loads(capsys.readouterr().out)
    assert "from 1 h until 5 h." in printed["answer"]
    result = sedcore.simulate(sedcore.load(tmp_path / "cut.toml"))
    cut = (result.times > HOUR) & (result.times <= 5 * HOUR)
    assert result.series["feed_solids_kg_s"] * 3.6 == pytest.approx(np.where(cut, 800 * printed["factor"], 800))
    assert judge_run(result).inside_limits
    with pytest.raises(sedcore.InputError, match="until: Give a time after"):
        sedcore.find_setting(trip, "feed", "2 h", until="1 h")
