"""Capacity, upsets, searches, sweeps, ranges and replays of several units, and of a basin."""

import datetime as dt

import numpy as np
import pytest
from plants import HOUR, basin, clarifiers, cone, thickeners
from support import t1

import sedcore
from sedcore.analysis.steady.duties import Baseline
from sedcore.analysis.steady.own_clarifier import after_sludge_moves, clarifier_of, in_own_clarifier
from sedcore.analysis.studies.upsets import UPSETS
from sedcore.text.steady.scenarios import what_if

UNLIKE = (
    {},
    {"vessel": cone(30), "limits": {"max_bed_level": "3 m"}},
    {"equipment": {"pump": {"maximum": "1200 m3/h"}}},
)
GROWTH = {"waste": "15 m3/h", "sludge_production": "2800 kg/d"}
STORM = ({"at": "2 h", "influent": "2000 m3/h"}, {"at": "16 h", "influent": "900 m3/h"})


def uncertain(plant):
    others = [plant.replace({"material.compression.k": k}).material for k in (5.5, 5.8, 6.2, 6.5)]
    return plant.replace({"material": plant.material.with_ensemble(others)})


def test_the_best_split_fills_every_unit_to_its_own_limit_and_no_more():
    plant = thickeners(units=UNLIKE, limits={"max_bed_level": "3.5 m"}, duration="400 h")
    found = sedcore.plant_capacity(plant, "57 %w/w")
    assert found.most["A"] * 3.6 == pytest.approx(1357, abs=1)
    assert [answer.limit.kind for answer in found.answers.values()] == ["bed limit", "bed limit", "pump maximum"]
    assert found.with_one_out == pytest.approx(found.most["B"] + found.most["C"])
    assert found.verdict().headline.startswith("With A out, the rest can take only")
    for share, fails in ((0.99, False), (1.02, True)):
        feed = share * found.total
        row = {"feed_solids": f"{feed} kg/s", "underflow": f"{feed / 2700 / found.concentration} m3/s"}
        row |= {"at": "0 h", "feed_concentration": "30 %w/w", "split": list(found.best_split.values())}
        units = sedcore.simulate(plant.replace({"operation.schedule": [row]})).units.values()
        assert [sedcore.verdict(unit).abnormal for unit in units] == [fails] * 3


@pytest.mark.slow
def test_a_plant_has_its_ranges():
    plant = uncertain(thickeners({"at": "2 h", "unit": "B", "service": "out"}, duration="8 h"))
    one = sedcore.most_throughput(uncertain(t1()), "57 %w/w", bed_limit="3.5 m").range["feed_solids_kg_s"]
    assert sedcore.plant_capacity(plant, "57 %w/w", bed_limit="3.5 m").range["with_one_out"] == pytest.approx(
        one.scaled(2)
    )
    for scenario in (plant, sedcore.continue_from(plant, 3 * HOUR)):
        run = sedcore.simulate(scenario)
        low, high = run.range["peak_bed_level"]
        assert low < run.series["bed_level_m"].max() < high
        assert "Each unit" in sedcore.report_html(run)


@pytest.mark.parametrize("time", [None, HOUR])
@pytest.mark.parametrize("name", [name for name, upset in UPSETS.items() if not upset.clarifier])
def test_every_upset_strikes_several_units(name, time):
    plant = thickeners(units=({"vessel": cone(45)}, {"underflow": "800 m3/h"}), **{"solver.cells": 40})
    before = sedcore.simulate(plant)
    result = sedcore.simulate(sedcore.upset(plant, name, time=time))
    held = np.array([unit.series["inventory_kg"] for unit in result.units.values()])
    assert held[:, 0] == pytest.approx([unit.series["inventory_kg"][0] for unit in before.units.values()], rel=1e-3)
    assert (np.ptp(held, axis=1) > 0.03 * held[:, 0]).tolist() == {
        "pump-trip": [True, False],
        "unit-out": [False, True],
    }.get(name, [True, True])


@pytest.mark.parametrize("units", [[], clarifiers(900, 500)], ids=["one", "two"])
@pytest.mark.parametrize(
    ("name", "influent", "returned", "mlss"),
    [
        ("storm", 1800, 700, "falls"),
        ("storm-and-return", 1800, 1050, "falls"),
        ("return-trip", 900, 0, "falls"),
        ("more-return", 900, 1050, "stays"),
        ("higher-mlss", 900, 700, "rises"),
        ("bulking", 900, 700, "falls"),
    ],
)
def test_a_clarifiers_upsets_act_on_the_loop(name, influent, returned, mlss, units):
    upset = sedcore.upset(basin(units=units, **{"solver.cells": 60}), name)
    result = sedcore.simulate(upset)
    now = {column: values[result.index_at(4 * HOUR)] for column, values in result.series.items()}
    assert (now["influent_m3_s"] * HOUR, now["return_flow_m3_s"] * HOUR) == pytest.approx((influent, returned))
    assert ["falls", "stays", "rises"][np.digitize(now["basin_concentration"] * 1050, [3.5, 3.7])] == mlss
    assert "MLSS is held" not in upset.description


@pytest.mark.parametrize(("time", "is_told"), [(None, True), (HOUR, True), (3 * HOUR, False)])
def test_an_upset_says_that_it_leaves_out_a_coming_storm(time, is_told):
    plant = basin({"at": "2 h", "influent": "1800 m3/h"}, units=[{"name": "A"}, {"name": "B"}], **{"solver.cells": 60})
    description = sedcore.upset(plant, "unit-out", time=time).description or ""
    assert ("later changes are left out. To keep them" in description) == is_told


def test_a_search_finds_the_return_and_a_sweep_agrees():
    storm = basin(
        {"at": "2 h", "influent": "2300 m3/h"},
        first={"influent": "600 m3/h", "return_flow": "400 m3/h"},
        **{"solver.cells": 80, "basin.initial": "3 g/L", "basin.volume": "20000 m3"},
    )
    found = sedcore.find_setting(storm, "pump", "1 h")
    assert sedcore.verdict(found.present).abnormal
    assert "If a higher return adds" not in str(found.verdict())
    least = 400 * found.factor
    axis = sedcore.Axis.over(found.scenario, "operation.schedule.1.return_flow", least - 5, least + 5, 2)
    assert sedcore.sweep(found.scenario, axis).table()["Status"].tolist() == ["outside", "inside"]


def test_a_search_scales_shared_and_own_pumps_alike():
    rows = [{"at": "1 h", "unit": "C", "underflow": "880 m3/h"}, {"at": "2 h", "feed_solids": "2900 t/h"}]
    plant = thickeners(
        *rows, units=({}, {"underflow": "920 m3/h"}, {}), limits={"max_bed_level": "3.5 m"}, **{"solver.cells": 40}
    )
    found = sedcore.find_setting(plant, "pump", "3 h")
    for hours, factor in ((2, 1), (4, found.factor)):
        pumps = [unit.duty_at(hours * HOUR).underflow * HOUR for unit in found.result.units.values()]
        assert pumps == pytest.approx(factor * np.array([900, 920, 880]))
    assert found.factor > 1.1


def test_another_return_changes_the_feed_and_runs_as_it_was_shown():
    plant = basin(first=GROWTH)
    duty = Baseline(plant).trial(underflow=1015 / HOUR).duty
    assert (duty.influent * HOUR, duty.feed_flow * HOUR) == pytest.approx((900, 1900))
    series = sedcore.simulate(what_if(plant, duty)).series
    assert series["basin_concentration"] == pytest.approx(duty.feed_concentration, rel=1e-3)
    thinner = sedcore.pump_for_density(plant, "6 g/L").state
    assert (thinner.duty.influent * HOUR, thinner.underflow_concentration * 1050) == pytest.approx((900, 6))


def test_a_state_point_is_taken_from_the_loop_and_says_what_the_basin_gives_up():
    plant = basin()
    typed = clarifier_of(plant)
    assert (typed["flow"], typed["return_flow"], typed["mlss"]) == ("900 m3/h", "700 m3/h", "3.6 g/L")
    point = sedcore.state_point(**typed | {"flow": "1700 m3/h"})
    own = in_own_clarifier(point, plant, ["flow"])
    run = sedcore.simulate(own.replace({"operation.duration": "10 d"})).series
    assert (point.outcome != "passes", run["overflowed_kg"][-1]) == (True, 0)
    assert after_sludge_moves(own).feed_concentration == pytest.approx(run["basin_concentration"][-1], rel=0.005)


@pytest.mark.slow
@pytest.mark.parametrize("has_mlss", [True, False])
def test_a_replay_runs_the_loop_through_a_storm_that_daily_samples_miss(tmp_path, has_mlss):
    later = [row | {"at": at} for row, at in zip(STORM, ("26 h", "40 h"), strict=True)]
    truth = sedcore.simulate(basin(*later, first=GROWTH, duration="96 h", **{"operation.report_every": "30 min"}))
    lines = ["Time,Influent flow (m3/h),RAS flow (m3/h),WAS flow (m3/h),MLSS (mg/L)"]
    for time, mlss in zip(truth.times, truth.series["basin_concentration"] * 1.05e6, strict=True):
        sample = f"{mlss:.0f}" if time % 86400 == 0 else ""
        influent = 2000 if 26 <= time / HOUR < 40 else 900
        lines.append(f"{dt.datetime(2026, 1, 5) + dt.timedelta(seconds=time)},{influent},700,15,{sample}")
    (tmp_path / "works.csv").write_text("\n".join(line if has_mlss else line.rpartition(",")[0] for line in lines))
    believed = basin(first=GROWTH, **({"basin.initial": "2.5 g/L"} if has_mlss else {}))
    replay = sedcore.replay(sedcore.read_plant_data(tmp_path / "works.csv", believed), fit=False)
    replayed = np.interp(truth.times, replay.result.times, replay.result.series["basin_concentration"])
    # On the replay's 100 cells, and with a production that five samples give.
    assert replayed == pytest.approx(truth.series["basin_concentration"], rel=0.06)
    assert replayed.min() < 0.75 * replayed[0]
    assert replay.what_if("39 h").first_feed_concentration == pytest.approx(replayed[78], rel=1e-3)
