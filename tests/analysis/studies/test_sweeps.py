"""Sweeps of one input or two."""

import json

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from support import run_command, t1

import sedcore
from sedcore import Axis, InputError, figures
from sedcore.analysis.runs.differences import means_the_same
from sedcore.analysis.runs.variables import variables
from sedcore.model.display import Display
from sedcore.service.tasks.studies import read_sweep, run_sweep_part, sweep_parts
from sedcore.text.studies.sweeps import shown_figure

PUMP = "operation.schedule.1.underflow"
FEED = "operation.schedule.1.feed_solids"
SURGE = t1({"at": "0 h", "feed_solids": "960 t/h", "underflow": "900 m3/h"}, duration="48 h")


def test_a_sweep_gives_what_single_runs_give_on_threads_or_in_parts():
    axes = [Axis.over(SURGE, PUMP, 900, 1080, 3), Axis.over(SURGE, "material.solids_density", "2,7 t/m3", 3, 2)]
    done = sedcore.sweep(SURGE, *axes)
    single = sedcore.simulate(SURGE.replace({PUMP: "990 m3/h", "material.solids_density": "3 t/m3"}))
    row = done.table("us").iloc[3]
    u = single.series["underflow_concentration"][-1]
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
    assert "1 could not be run. Flows are entered" in done.verdict().detail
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


@pytest.mark.slow
@pytest.mark.parametrize("name", sedcore.preset_names()[::5])
def test_every_number_offered_can_be_written_back_in_any_units(name):
    scenario = sedcore.preset(name)
    for units in ("us", "model"):
        for path, variable in variables(scenario).items():
            if found := variable.number(Display.of(scenario, units)):
                typed = f"{found[0]!r} {found[1]}"
                again = variables(scenario.replace({path: typed}))[path]
                assert means_the_same(again, variable), path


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
