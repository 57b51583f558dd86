"""What equipment does to a run and to a steady state."""

import numpy as np
import pytest
from equipped import AREA, READING, VANE, by_volume, equipped, slurry_flow, vane_stress

import sedcore
from sedcore.analysis.runs.judgement import judge_steady
from sedcore.analysis.runs.readings import COLUMNS, readings

FEED = slurry_flow(800, 30)
FEEDWELL = {"dilution": {"concentration": "8 %w/w"}, "non_settling_share": "2 %"}
# The overflow turns dirty, the feed ramps down, and the pump ends by outrunning it.
UPSET = (
    {"at": "1 h", "feed_solids": "2500 t/h", "ramp": "1 h"},
    {"at": "4 h", "feed_solids": "100 t/h", "feed_concentration": "20 %w/w", "ramp": "2 h"},
)
RANGE = {"minimum": "400 m3/h", "maximum": "1200 m3/h"}


@pytest.mark.parametrize(
    ("dilution", "flow"),
    [
        ({"concentration": "15 %w/w"}, slurry_flow(800, 15) - FEED),
        ({"concentration": "15 %w/w", "flow": "1000 m3/h"}, 1000),
        ({"concentration": "35 %w/w"}, 0),
        ({"flow": "3000 m3/h"}, 3000),
    ],
)
def test_dilution_adds_to_the_upflow_and_not_to_the_water_recovered(dilution, flow):
    scenario = equipped(dilution=dilution)
    now = sedcore.Engine(scenario).advance(3600).now()
    assert 3600 * now["dilution_m3_s"] == pytest.approx(flow)
    assert 3600 * now["rise_rate_m_s"] == pytest.approx((FEED + flow - 900) / AREA)
    assert 3600 * now["overflow_m3_s"] == pytest.approx(FEED - 900)
    assert now["water_recovery"] == pytest.approx((FEED - 900) / (800 * 70 / 30))
    assert now["feedwell_concentration"] == pytest.approx(800 / 2.7 / (FEED + flow))
    steady = sedcore.steady_state(scenario).trends
    assert [steady["dilution"], steady["rise_rate"]] == pytest.approx([now["dilution_m3_s"], now["rise_rate_m_s"]])


@pytest.mark.parametrize("scheme", ["adaptive", "explicit", "muscl", "semi-implicit"])
def test_solids_close_while_a_dirty_overflow_dilutes_the_feed(scheme):
    changes = {"solver": {"scheme": scheme, "cells": 30}, "operation.report_every": "1 min"}
    result = sedcore.Engine(equipped(*UPSET, duration="7 h", changes=changes, **FEEDWELL)).advance().result()
    series = result.series
    assert abs(result.summary["mass_balance_error"]) < 1e-12
    assert series["fed_kg"][-1] == pytest.approx(1000 * (800 + 1650 + 2 * 2500 + 2 * 1300 + 100), rel=1e-9)
    # Only the net overflow leaves, and at the concentration that is reported. The rest is the error of the sum.
    leaving = np.trapezoid(series["overflow_m3_s"] * series["overflow_concentration"], result.times) * 2700
    assert series["overflowed_kg"][-1] == pytest.approx(leaving, rel=0.003)
    assert leaving > 0.2 * series["fed_kg"][-1]


def test_an_overloaded_run_ends_on_the_steady_state_with_its_solids_going_round():
    changes = {"operation.schedule.0.feed_solids": "1500 t/h", "operation.initial": 0, "solver.cells": 400}
    scenario = equipped(duration="3000 h", changes=changes, **FEEDWELL)
    state = sedcore.steady_state(scenario)
    run = sedcore.Engine(scenario).advance()
    at_weir = state.overflow_concentration - 0.02 * by_volume(30)
    upflow = (slurry_flow(1500, 8) - 900) / 3600
    for cloud in (np.interp(5.2, run.heights, run.profile), np.interp(5.2, state.heights, state.concentration)):
        # All that the upflow takes over the weir, dilution included, rises through the cloud against its settling.
        lifted = upflow * cloud - AREA * scenario.material.flux(np.array([cloud]))[0]
        assert lifted == pytest.approx(upflow * at_weir, rel=0.005)
    assert run.read("overflow_concentration") == pytest.approx(state.overflow_concentration, rel=0.002)


def test_a_saved_run_and_a_steered_engine_repeat_the_scheduled_run():
    row = {"at": "1 h", "feed_solids": "2500 t/h", "ramp": "1 h"}
    scenario = equipped(row, duration="4 h", **FEEDWELL)
    whole = sedcore.simulate(scenario)
    resumed = sedcore.Simulation.from_bytes(sedcore.Simulation(scenario).advance(9000).to_bytes()).advance().result()
    assert resumed.trends.equals(whole.trends)
    steered = sedcore.Engine(equipped(duration="4 h", **FEEDWELL)).advance(3600)
    steered.set_inputs(feed_solids=2500 / 3.6, ramp=3600).advance()
    assert steered.read("overflowed_kg") == pytest.approx(whole.series["overflowed_kg"][-1], rel=1e-6)


def test_solids_that_do_not_settle_give_the_overflow_a_floor_and_raise_no_alarm():
    scenario = equipped(non_settling_share="2 %")
    result = sedcore.simulate(scenario)
    state = sedcore.steady_state(scenario)
    floor = 0.02 * by_volume(30)  # 7.4 g/L, where 1 g/L of settling solids is an overflow
    lost = 0.02 * 800 * (FEED - 900) / FEED
    assert [*result.series["overflow_concentration"][[0, -1]], state.overflow_concentration] == pytest.approx(
        [floor] * 3
    )
    assert result.series["overflowed_kg"][-1] == pytest.approx(24_000 * lost)
    densities = [result.series["underflow_concentration"][-1], state.underflow_concentration]
    assert densities == pytest.approx([(800 - lost) / 2.7 / 900] * 2)
    assert not sedcore.verdict(result).abnormal
    assert "224 t of solids that do not settle" in sedcore.verdict(result).detail
    assert judge_steady(state).inside_limits


def test_the_floor_counts_against_the_users_own_limit_and_does_not_hide_an_overload():
    limited = equipped(non_settling_share="2 %", changes={"limits.max_overflow_concentration": "5 g/L"})
    assert sedcore.simulate(limited).summary["milestones_s"] == {"max_overflow_concentration": 0}
    trip = {"at": "1 h", "underflow": "0 m3/h"}
    plain, floored = (
        sedcore.simulate(equipped(trip, duration="8 h", **fines)).summary["milestones_s"]["solids_overflow"]
        for fines in ({}, {"non_settling_share": "2 %"})
    )
    assert plain < floored < 1.05 * plain


def test_a_row_outside_the_pumps_range_is_a_broken_limit_but_a_trip_is_not():
    trip = {"at": "1 h", "underflow": "0 m3/h"}, {"at": "1.1 h", "underflow": "900 m3/h", "ramp": "0.5 h"}
    assert not sedcore.verdict(sedcore.simulate(equipped(*trip, pump=RANGE))).abnormal
    # It is over between two reports.
    brief = {"at": "121 min", "underflow": "1500 m3/h"}, {"at": "122 min", "underflow": "300 m3/h"}
    result = sedcore.simulate(equipped(*brief, duration="3 h", pump=RANGE, changes={"operation.report_every": "1 h"}))
    assert result.summary["milestones_s"] == {"max_underflow": 7260, "min_underflow": 7320}
    assert sedcore.verdict(result).headline == "The pump rate passes its limit of 1200 m³/h at 121 min."
    engine = sedcore.Engine(equipped(pump=RANGE)).advance(60).set_inputs(underflow=0.5).advance(61)
    assert engine.result().summary["milestones_s"] == {"max_underflow": 60}


def test_a_loop_stops_at_the_end_of_the_pumps_range_and_says_so():
    changes = {"control.pump": {"measure": "underflow_concentration", "setpoint": "45 %w/w"}}
    scenario = equipped(duration="12 h", pump=RANGE, changes=changes)
    result = sedcore.simulate(scenario)
    assert 3600 * result.series["underflow_m3_s"].max() == pytest.approx(1200)
    assert 3600 * sedcore.steady_state(scenario).duty.underflow == pytest.approx(1200)
    assert any("greatest flow, 1200 m³/h" in notice for notice in result.summary["notices"])
    assert "max_underflow" not in result.summary["milestones_s"]


def test_the_yield_stress_is_judged_and_its_extrapolation_told():
    scenario = equipped({"at": "1 h", "underflow": "780 m3/h"}, yield_stress=VANE, pump={"max_yield_stress": "60 Pa"})
    result = sedcore.simulate(scenario)
    density = result.series["underflow_concentration"]
    assert result.series["underflow_yield_stress_pa"] == pytest.approx(vane_stress(density))
    crossing = np.interp(0.28 + 0.04 * np.log2(3), density, result.times)
    assert result.summary["milestones_s"]["max_underflow_yield_stress"] == pytest.approx(crossing, rel=1e-3)
    assert sedcore.verdict(result).headline.startswith("The yield stress at the pump passes its limit of 60.0 Pa")
    assert [notice.is_thicker for notice in result.record.notices if notice.kind == "extrapolated"] == [True]


def test_the_rake_feels_the_floor_by_the_square_of_its_radius():
    # A bed of 80 Pa fills the cone to half its height, where the radius is 10.5 m of 20.
    bed = [{"height": "0 m", "concentration": 0.36}, *({"height": "1.5 m", "concentration": u} for u in (0.36, 0))]
    scenario = equipped(yield_stress=VANE, changes={"operation.initial": bed, "solver.cells": 2000})
    # The cell that the bed's surface cuts has up to 0.6 % of the lever.
    assert sedcore.Engine(scenario).read("rake_yield_stress_pa") == pytest.approx(80 * (10.5 / 20) ** 3, rel=0.006)


def test_the_torque_is_the_reading_where_that_was_taken_and_linear_from_there():
    rake = {"reading": READING | {"torque": "300 kNm"}, "idle_torque": "50 kNm"}
    today, denser = (
        sedcore.steady_state(equipped(yield_stress=VANE, rake=rake, changes={"operation.schedule.0.underflow": pump}))
        for pump in ("900 m3/h", "830 m3/h")
    )
    assert today.trends["rake_torque"] == pytest.approx(300e3, rel=0.003)  # the reading is rounded
    rise = denser.trends["rake_yield_stress"] / today.trends["rake_yield_stress"]
    assert rise > 2
    assert denser.trends["rake_torque"] - 50e3 == pytest.approx(rise * (today.trends["rake_torque"] - 50e3))


@pytest.mark.parametrize(("rake", "shown"), [({}, "Rake load index"), ({"reading": READING}, "Rake torque")])
def test_a_torque_takes_the_place_of_the_index_only_with_a_reading(rake, shown):
    result = sedcore.Engine(equipped(yield_stress=VANE, rake=rake)).result()
    assert [each.name for each in readings(result, COLUMNS) if each.name.startswith("Rake")] == [shown]


def test_gauges_add_columns_and_change_none():
    gauges = {
        "bed_level": {"span": "1 to 5 m"},
        "interface_level": {"datum": "surface"},
        "bed_pressure": {"water": "included"},
    }
    plain = sedcore.Engine(equipped()).now()
    now = sedcore.Engine(equipped(gauges=gauges)).now()
    assert now == plain | {
        "bed_level_gauge_share": pytest.approx((plain["bed_level_m"] - 1) / 4),
        "interface_level_gauge_m": pytest.approx(6 - plain["interface_level_m"]),
        "bed_pressure_gauge_pa": pytest.approx(plain["bed_pressure_pa"] + 9810 * 6),
    }


def test_a_replay_reads_the_plants_own_gauges_and_runs_its_feedwell(tmp_path):
    gauges = {"bed_level": {"datum": "surface"}, "bed_pressure": {"water": "included"}}
    plant = equipped(duration="6 h", gauges=gauges, pump=RANGE, **FEEDWELL, changes={"operation.report_every": "1 h"})
    truth = sedcore.simulate(plant).trends
    export = truth[["time_s", "bed_level_gauge_m", "bed_pressure_gauge_pa"]].assign(pump=900)
    export.to_csv(
        tmp_path / "export.csv",
        index=False,
        header=["Time (s)", "Bed level (m)", "Bed pressure (Pa)", "Underflow (m3/h)"],
    )
    data = sedcore.read_plant_data(tmp_path / "export.csv", plant)
    assert data.signals["bed_level"].values == pytest.approx(truth["bed_level_m"])
    assert data.water_head == pytest.approx(9810 * 6)
    replayed = sedcore.replay(data, fit=False, meter="none").result
    for column in ("dilution_m3_s", "overflow_concentration"):
        assert replayed.series[column][-1] == pytest.approx(truth[column].iloc[-1])
    assert abs(replayed.summary["mass_balance_error"]) < 1e-12
