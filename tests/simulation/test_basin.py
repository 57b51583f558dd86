"""The basin, and the running totals of water and flocculant."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plants import DAY, HOUR, basin
from support import case, t1

import sedcore

STORM = ({"at": "2 h", "influent": "2600 m3/h"}, {"at": "14 h", "influent": "900 m3/h"})
GROWTH = {"waste": "15 m3/h", "sludge_production": "2800 kg/d"}


def sludge(result):
    series = result.series
    return series["inventory_kg"] + series["basin_concentration"] * result.scenario.basin.volume * 1050


def test_a_steady_day_has_its_totals():
    summary = sedcore.simulate(t1(**{"operation.schedule.0.flocculant": "20 g/t"})).summary
    solids = 800 / 2.7
    feed = solids + 800 * 70 / 30
    assert summary["water_recovered_m3"] == pytest.approx(24 * (feed - 900))
    assert summary["water_in_underflow_m3"] == pytest.approx(24 * (900 - solids))
    assert (summary["flocculant_kg"], summary["make_up_water_m3"]) == (pytest.approx(384), 0)


def test_a_scenario_with_no_dose_counts_no_flocculant_and_a_batch_no_water():
    assert sedcore.simulate(t1()).summary["flocculant_kg"] == 0
    assert sedcore.simulate(case("kaolin-batch")).summary["water_recovered_m3"] == 0


def test_the_water_closes_through_ramps_trips_and_an_overflow():
    rows = [{"at": "1 h", "feed_solids": "1400 t/h", "ramp": "3 h"}, {"at": "5 h", "underflow": "0 m3/h"}]
    rows += [{"at": "12 h", "feed_solids": "0 t/h", "underflow": "500 m3/h"}]
    result = sedcore.simulate(t1(*rows, duration="16 h"))
    summary, series = result.summary, result.series
    fed_water = series["fed_kg"][-1] * 70 / 30 / 1000
    displaced = np.diff(series["inventory_kg"][[0, -1]])[0] / 2700
    assert series["overflowed_kg"][-1] > 1e6
    assert summary["make_up_water_m3"] == pytest.approx(2000)
    left = summary["water_recovered_m3"] + summary["water_in_underflow_m3"]
    assert left == pytest.approx(fed_water + summary["make_up_water_m3"] + displaced, rel=1e-9)


def test_with_no_return_the_basin_washes_out_as_a_stirred_tank():
    result = sedcore.simulate(basin({"at": "0 h", "return_flow": "0 m3/h"}, duration="6 h"))
    assert result.series["basin_concentration"] == pytest.approx(
        3.6 / 1050 * np.exp(-result.times / HOUR * 900 / 12000), rel=1e-4
    )


def test_a_storm_that_a_held_feed_would_lose_is_kept_by_the_loop():
    looped = case("storm-held")
    rows = [("0 h", 1500), ("12.5 h", 3600), ("26.5 h", 1500)]
    flows = [{"at": at, "feed_flow": f"{1.6 * q} m3/h", "underflow": f"{0.6 * q} m3/h"} for at, q in rows]
    flows[0]["feed_concentration"] = "3.7 g/L"
    held = looped.replace({"basin": None, "operation.schedule": flows})
    assert sedcore.simulate(held).series["overflowed_kg"][-1] > 10_000
    assert sedcore.simulate(looped).series["overflowed_kg"][-1] == 0


@settings(max_examples=12)
@given(
    volume=st.sampled_from(["5 m3", "12000 m3", "1e6 m3"]),
    influent=st.floats(0, 4000),
    ratio=st.floats(0, 3),
    ramp=st.sampled_from(["0 h", "3 h"]),
    equipment=st.sampled_from([{}, {"non_settling_share": "2 %", "dilution": {"flow": "200 m3/h"}}]),
    recirculation=st.sampled_from(["0 m3/h", "300 m3/h"]),
)
def test_solids_close_at_every_report(volume, influent, ratio, ramp, equipment, recirculation):
    row = {"at": "1 h", "influent": f"{influent:.1f} m3/h", "return_ratio": round(ratio, 3), "ramp": ramp}
    changes = {"basin.volume": volume, "equipment": equipment, "solver.cells": 60}
    result = sedcore.simulate(basin(row | {"recirculation": recirculation}, first=GROWTH, duration="12 h", **changes))
    series = result.series
    gained = series["produced_kg"] - series["wasted_kg"] - series["overflowed_kg"]
    assert result.record.status == "finished"
    assert sludge(result) - sludge(result)[0] == pytest.approx(gained, abs=1e-9 * sludge(result)[0])
    assert abs(result.record.mass_balance_error) < 1e-11


@pytest.mark.parametrize("scheme", ["explicit", "muscl", "semi-implicit"])
def test_the_papers_schemes_run_the_loop_too(scheme):
    scenario = basin(*STORM, duration="8 h")
    result = sedcore.simulate(scenario.replace({"solver.scheme": scheme}))
    # They are of first order, on 200 even cells.
    assert result.series["basin_concentration"] == pytest.approx(
        sedcore.simulate(scenario).series["basin_concentration"], rel=0.02
    )
    assert abs(result.record.mass_balance_error) < 1e-12


def test_the_return_that_was_named_last_is_held_and_ramps_from_where_it_was():
    rows = [{"at": "1 h", "return_ratio": "50 %", "ramp": "2 h"}, {"at": "4 h", "influent": "2000 m3/h"}]
    rows += [{"at": "5 h", "return_flow": "800 m3/h"}, {"at": "6 h", "influent": "500 m3/h"}]
    result = sedcore.simulate(basin(*rows, first=GROWTH, duration="7 h", **{"operation.report_every": "1 h"}))
    assert result.series["return_flow_m3_s"] * HOUR == pytest.approx([700, 700, 575, 450, 450, 1000, 800, 800])
    assert result.series["underflow_m3_s"] - result.series["return_flow_m3_s"] == pytest.approx(15 / HOUR)


def test_a_loop_sets_the_return_and_its_steady_state_is_where_the_run_ends():
    loop = {"measure": "underflow_concentration", "setpoint": "7 g/L"}
    scenario = basin(duration="6 d", **{"control.pump": loop})
    series, state = sedcore.simulate(scenario).series, sedcore.steady_state(scenario)
    assert series["underflow_concentration"][-1] * 1050 == pytest.approx(7, rel=1e-3)
    assert state.duty.return_flow == pytest.approx(series["return_flow_m3_s"][-1], rel=0.005)
    assert state.duty.feed_concentration == pytest.approx(series["basin_concentration"][-1], rel=0.002)


def test_growth_settles_where_the_waste_takes_it():
    state = sedcore.steady_state(basin(first=GROWTH))
    wasted = 2800 / 24 / 15
    assert state.underflow_concentration * 1050 == pytest.approx(wasted)
    assert state.duty.feed_concentration * 1050 == pytest.approx(wasted * 715 / 1600)


@pytest.mark.parametrize(
    ("influent", "stores", "loses"), [(800, False, False), (1700, True, False), (3000, False, True)]
)
def test_without_growth_the_steady_state_is_where_the_sludge_ends_up(influent, stores, loses):
    scenario = basin(first={"influent": f"{influent} m3/h"}, duration="60 d", **{"operation.initial": 0})
    series, state = sedcore.simulate(scenario).series, sedcore.steady_state(scenario)
    loop = state.duty.loop
    assert (loop.stored > 0, not state.admissible, series["overflowed_kg"][-1] > 1) == (stores, loses, loses)
    assert (loop.falls_to or state.duty.feed_concentration) == pytest.approx(
        series["basin_concentration"][-1], rel=0.005
    )
    if not loses:
        assert state.inventory == pytest.approx(series["inventory_kg"][-1], rel=0.01)


def test_a_permit_is_a_flow_weighted_average_that_takes_the_place_of_no_overflow():
    limits = {"max_daily_overflow_concentration": "500 mg/L", "max_weekly_overflow_concentration": "20 mg/L"}
    result = sedcore.simulate(basin(*STORM, duration="48 h", limits=limits, **{"operation.report_every": "10 min"}))
    series, end, start = result.series, result.index_at(30 * HOUR), result.index_at(6 * HOUR)
    lost = series["overflowed_kg"][end] - series["overflowed_kg"][start]
    assert series["daily_overflow_concentration"][end] * 1050 == pytest.approx(lost / (8 * 2600 + 16 * 900))
    week = 12 * 2600 + (7 * 24 - 12) * 900
    assert series["weekly_overflow_concentration"][-1] * 1050 == pytest.approx(series["overflowed_kg"][-1] / week)
    assert "solids_overflow" in result.record.milestones
    assert sedcore.verdict(result).headline.startswith("The effluent's weekly average passes its limit of 20.0 mg/L")
    allowed = result.scenario.replace({"limits.max_weekly_overflow_concentration": None})
    assert not sedcore.verdict(sedcore.simulate(allowed)).abnormal


def test_a_run_goes_on_from_a_moment_with_its_basin():
    ratio = {"at": "3 h", "return_ratio": 0.5, "ramp": "4 h"}
    whole = sedcore.simulate(basin(STORM[0], ratio, STORM[1], first=GROWTH))
    rest = sedcore.simulate(sedcore.continue_from(whole, 5 * HOUR))
    for column in ("basin_concentration", "return_flow_m3_s", "inventory_kg"):
        assert rest.series[column][-1] == pytest.approx(whole.series[column][-1], rel=0.002)
    saved = sedcore.Simulation(whole.scenario).advance(5 * HOUR).to_bytes()
    assert sedcore.Simulation.from_bytes(saved).advance().result().trends.equals(whole.trends)


def test_an_engine_is_steered_by_the_basins_keys():
    scheduled = sedcore.Engine(basin({"at": "1 h", "influent": "1800 m3/h", "return_ratio": 0.5})).advance(DAY)
    steered = sedcore.Engine(basin()).advance(HOUR).set_inputs(influent=0.5, return_ratio=0.5).advance(DAY)
    assert steered.now() == pytest.approx(scheduled.now())
    with pytest.raises(sedcore.InputError, match="underflow: The basin sets this"):
        steered.set_inputs(underflow=0.1)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"operation.schedule.0.feed_concentration": "3 g/L"}, "row 1, feed_concentration: The basin sets this"),
        ({"operation.schedule.0.return_ratio": 0.5}, "row 1, return_ratio: Give the return as a flow or as a ratio"),
        ({"operation.schedule.0.return_ratio": 60}, "Write 60 per cent as 0.6"),
        ({"basin": None}, "row 1, influent: Only a scenario with a basin has this"),
        ({"basin.volume": "0 m3"}, "basin.volume: .* must be above zero"),
        ({"vessel.feed_height": None}, "vessel.feed_height: A vessel with a basin needs a feedwell"),
        (
            {"limits.max_daily_overflow_concentration": "30 mg/L", "operation.report_every": "12 h"},
            "limits.max_daily_overflow_concentration: An average needs a report at least every 3 h",
        ),
    ],
)
def test_what_a_basin_cannot_take_is_refused_at_its_place(changes, message):
    with pytest.raises(sedcore.InputError, match=message):
        basin(**changes)
