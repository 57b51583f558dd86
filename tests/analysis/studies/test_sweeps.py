"""Sweeps, finding a setting, and comparisons."""

import json

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from support import case, run_command, t1

import sedcore
from sedcore import Axis, InputError, figures
from sedcore.analysis.runs.differences import means_the_same
from sedcore.analysis.runs.judgement import judge_run
from sedcore.analysis.runs.variables import variables
from sedcore.analysis.studies.rescheduling import cut_schedule
from sedcore.analysis.studies.search import nearest_passing
from sedcore.analysis.studies.setting import check_question
from sedcore.model.display import Display
from sedcore.service.tasks.studies import read_sweep, run_sweep_part, sweep_parts
from sedcore.text.runs.comparison import comparison_headline, difference_rows, run_names
from sedcore.text.runs.key_figures import key_figure_rows
from sedcore.text.studies.sweeps import shown_figure

PUMP, FEED = "operation.schedule.1.underflow", "operation.schedule.1.feed_solids"
SURGE = t1({"at": "0 h", "feed_solids": "960 t/h", "underflow": "900 m3/h"}, duration="48 h")
TRIP = t1({"at": "1 h", "underflow": "0 m3/h"}, {"at": "7 h", "underflow": "900 m3/h"})


def test_a_sweep_gives_what_single_runs_give_on_threads_or_in_parts():
    axes = [Axis.over(SURGE, PUMP, 900, 1080, 3), Axis.over(SURGE, "material.solids_density", "2,7 t/m3", 3, 2)]
    done = sedcore.sweep(SURGE, *axes)
    single = sedcore.simulate(SURGE.replace({PUMP: "990 m3/h", "material.solids_density": "3 t/m3"}))
    row, u = done.table("us").iloc[3], single.series["underflow_concentration"][-1]
    assert row.iloc[:2].tolist() == [990, 3]
    assert row["Highest bed level (ft)"] == pytest.approx(single.series["bed_level_m"].max() / 0.3048)
    assert row["Final underflow (%w/w)"] == pytest.approx(300 * u / (1 + 2 * u))
    parts = sweep_parts(SURGE.to_dict(), axes)
    assert read_sweep(run_sweep_part(part, lambda _: None) for part in parts).outcomes == done.outcomes
    drawn = go.Figure(figures.sweep_figure(done, "peak_bed_level", "us").to_dict())
    assert (
        np.asarray(figures.sweep_figure(done, "peak_bed_level", "us").data[0].z)[1, 1] == row["Highest bed level (ft)"]
    )
    assert drawn.layout.xaxis.title.text == "Row 2, underflow pump (m³/h)"
    go.Figure(figures.sweep_figure(done, "solids_overflow", curves=True).to_dict())


def test_invalid_and_stopped_runs_are_kept_and_marked():
    top_fed = SURGE.replace({"vessel.feed_height": None, "solver.cells": 40})
    done = sedcore.sweep(top_fed, Axis.over(top_fed, PUMP, -1100, 1100, 3))
    assert [run.status for run in done.outcomes] == ["invalid", "stopped", "inside"]
    assert shown_figure(done, "final_inventory")[:2] == [None, None]
    assert "1 stopped early" in done.verdict().detail
    marks = {trace.name: list(trace.x) for trace in go.Figure(figures.sweep_figure(done).to_dict()).data[-2:]}
    assert set(marks) == {"Stopped early", "Could not be run"}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (("operation.schedule.1.underflo", 1, 2, 3), f'Did you mean "{PUMP}"'),
        (("material.label", 1, 2, 3), "no number"),
        ((PUMP, "1,000", 2, 3), "from: .* ambiguous"),
        ((PUMP, "1 m", "2 m", 3), "not the unit of a flow"),
        ((PUMP, "1 m3/h", "2 gal/min", 3), "one unit"),
        ((PUMP, 1, 1, 3), "the same"),
        ((PUMP, 1, 2, "1e9"), "count: .*2,500"),
    ],
)
def test_a_bad_range_is_refused_by_place(given, message):
    with pytest.raises(InputError, match=message):
        Axis.over(SURGE, *given)


@pytest.mark.parametrize("name", sedcore.preset_names()[::5])
def test_every_number_offered_can_be_written_back_in_any_units(name):
    scenario = sedcore.preset(name)
    for units in ("us", "model"):
        for path, variable in variables(scenario).items():
            if found := variable.number(Display.of(scenario, units)):
                typed = f"{found[0]!r} {found[1]}"
                again = variables(scenario.replace({path: typed}))[path]
                assert means_the_same(again, variable), path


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
    assert found.result.series["inventory_kg"][0] == found.present.series["inventory_kg"][0]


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


def test_a_comparison_lists_real_differences_only():
    results = [
        sedcore.simulate(each) for each in (SURGE, SURGE.replace({PUMP: "300 L/s", "operation.duration": "2 d"}))
    ]
    assert difference_rows(results) == [["Row 2, underflow pump", "900 m³/h", "1080 m³/h"]]
    rows = {name: values for name, *values in key_figure_rows(results, "metric")}
    assert (float(rows["Solids overflow at (h)"][0]), rows["Solids overflow at (h)"][1]) == (
        pytest.approx(34, rel=0.05),
        "never",
    )
    assert float(rows["Final bed level (m)"][1]) == pytest.approx(2.95, rel=0.05)
    assert comparison_headline(results, ["A", "B"]) == "B stays out of trouble; A does not."


def test_unlike_runs_share_their_units():
    results = [sedcore.simulate(each) for each in (case("kaolin-batch"), SURGE, case("sludge-storm"))]
    for units in ("metric", "us", "model"):
        go.Figure(figures.compared_trends(results, units).to_dict())
        go.Figure(figures.compared_profiles(results, units, time=3600).to_dict())
        assert difference_rows(results, units)
    assert {row[0]: row[1] for row in key_figure_rows(results, "model")}["Solids overflow at (s)"] == "–"
    with pytest.raises(InputError, match="1 to 4"):
        figures.compared_trends(results * 2)


def test_the_commands(tmp_path, capsys):
    sedcore.save(SURGE, file := tmp_path / "surge.toml")
    assert run_command("inputs", file) == 0
    assert PUMP in capsys.readouterr().out
    grid = ("--vary", PUMP, 900, 1080, 2, "--and-vary", FEED, "800 t/h", "960 t/h")
    assert run_command("sweep", file, *grid, 2000, "--out", tmp_path / "no.csv") == 2
    assert "4,000 runs" in capsys.readouterr().err
    assert run_command("sweep", file, *grid, 2, "--out", tmp_path / "sweep.csv") == 0
    assert "3 of 4 runs" in capsys.readouterr().out
    table = pd.read_csv(tmp_path / "sweep.csv")
    assert table.query("Status == 'outside'")[
        ["Row 2, underflow pump (m3/h)", "Row 2, feed solids (t/h)"]
    ].values.tolist() == [[900, 960]]
    assert run_command("find-setting", file, "--change", "feed", "--from", "4 h", "--out", tmp_path / "cut.toml") == 0
    assert json.loads(capsys.readouterr().out)["answer"].startswith("Cut the feed by")
    assert not sedcore.verdict(sedcore.simulate(sedcore.load(tmp_path / "cut.toml"))).abnormal
    assert not (tmp_path / "no.csv").exists()


def test_runs_are_named_by_what_differs_in_their_names():
    one, two = (sedcore.simulate(TRIP.replace({"name": f"No. 2: {story}"})) for story in ("trip", "surge"))
    assert run_names({3: one, 4: two}) == ["Run 3: trip", "Run 4: surge"]
    assert run_names({3: one, 4: one}) == ["Run 3", "Run 4"]
