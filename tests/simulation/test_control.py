"""Loops, recirculation, repeating rows and limits."""

import numpy as np
import pytest
from support import case, t1

import sedcore
from sedcore import Engine
from sedcore.simulation.loops import turnover_time

SURGE = {"at": "1 h", "feed_solids": "960 t/h"}
DENSITY = {"measure": "underflow_concentration", "setpoint": "57 %w/w"}
COLUMNS = {"underflow_concentration": "", "bed_level": "m", "interface_level": "m", "bed_pressure": "Pa"}
ONE_TANK = [name for name in sedcore.preset_names() if not (sedcore.preset(name).units or sedcore.preset(name).basin)]
RUNNING = [name for name in ONE_TANK if sedcore.Duty.of_first_row(sedcore.preset(name)).underflow]


def pump(result):
    return result.series["underflow_m3_s"] * 3600


@pytest.mark.parametrize("measure", ["underflow_concentration", "bed_level", "bed_pressure"])
@pytest.mark.slow
def test_the_default_pump_tuning_brings_every_running_preset_back_after_a_surge(measure):
    tried = 0
    for name in RUNNING:
        state = sedcore.steady_state(sedcore.preset(name))
        if (
            not state.admissible
            or not state.duty.feed_solids
            or (measure != "underflow_concentration" and not state.bed_level)
        ):
            continue
        scenario = sedcore.upset(sedcore.preset(name), "feed-surge")
        column, unit = f"{measure}_{COLUMNS[measure].lower()}".rstrip("_"), COLUMNS[measure]
        setpoint = Engine(scenario).now()[column]
        row = {"at": "0 s", "feed_solids": f"{0.9 * state.duty.feed_solids} m3/s"}
        changes = {
            "control.pump": {"measure": measure, "setpoint": f"{setpoint} {unit}"},
            "operation.duration": f"{60 * turnover_time(scenario)} s",
            "operation.schedule.1": row,
        }
        result = sedcore.simulate(scenario.replace(changes))
        late = slice(-result.times.size // 5, None)
        assert result.series[column][late] == pytest.approx(setpoint, rel=0.01), name
        assert np.ptp(pump(result)[late]) < 0.02 * pump(result)[-1], name
        tried += 1
    assert tried >= 10


@pytest.mark.parametrize("measure", ["bed_level", "interface_level"])
def test_a_flocculant_loop_makes_up_for_a_poorer_ore(measure):
    loop = {"measure": measure, "setpoint": "2.73 m"}
    result = sedcore.simulate(t1({"at": "1 h", "settling_factor": 0.7}, duration="4 d", control={"flocculant": loop}))
    assert result.series[f"{measure}_m"][-100:] == pytest.approx(2.73, abs=0.03)
    assert result.series["settling_factor"][-1] == pytest.approx(1, abs=0.06)


def test_the_dose_is_not_driven_past_its_optimum():
    loop = {"measure": "bed_level", "setpoint": "1 m"}
    assert sedcore.simulate(t1(control={"flocculant": loop})).series["flocculant_kg_kg"].max() == pytest.approx(50e-6)


def test_limits_and_the_rate_limit_hold_and_the_integral_does_not_wind_up():
    loop = DENSITY | {"maximum": "1000 m3/h", "rate_limit": "1 m3/h/min"}
    result = sedcore.simulate(
        t1(SURGE, {"at": "20 h", "feed_solids": "800 t/h"}, duration="60 h", control={"pump": loop})
    )
    assert pump(result).max() == pytest.approx(1000)
    assert np.abs(np.diff(pump(result)) / np.diff(result.times / 60)).max() <= 1 + 1e-9
    # A wound-up integral would hold the pump at its limit long after the density came back down.
    thin = result.series["underflow_concentration"] < 0.328
    assert thin.any()
    assert pump(result)[thin].max() < 1000


def test_feed_forward_meets_a_surge_before_the_bed_moves():
    loop = {"measure": "bed_level", "setpoint": "2.73 m"}
    plain, forward = (
        sedcore.simulate(t1(SURGE, control={"pump": loop | {"feed_forward": on}})) for on in (False, True)
    )
    assert pump(forward)[forward.index_at(3800)] == pytest.approx(1080, rel=5e-3)
    assert np.ptp(forward.series["bed_level_m"]) < np.ptp(plain.series["bed_level_m"])


def test_setting_the_pump_by_hand_puts_its_loop_in_manual_and_auto_resumes_without_a_bump():
    rows = [
        {"at": "1 h", "underflow": "700 m3/h"},
        {"at": "3 h", "pump_mode": "auto"},
        {"at": "20 h", "pump_setpoint": "55 %w/w"},
    ]
    result = sedcore.simulate(
        t1(*rows, duration="48 h", control={"pump": DENSITY}, **{"operation.report_every": "1 min"})
    )
    assert pump(result)[61:181] == pytest.approx(700)
    assert 700 < pump(result)[182] < 710
    assert result.series["underflow_concentration"][-1] == pytest.approx(0.31161, rel=1e-4)


def test_a_controlled_run_does_not_depend_on_how_it_is_cut_up():
    scenario = t1(SURGE, {"at": "2 h", "flocculant": "15 g/t"}, duration="6 h", control={"pump": DENSITY})
    run = sedcore.Simulation(scenario)
    for time in (1234.5, 3600, 7777):
        run = sedcore.Simulation.from_bytes(run.advance(time).to_bytes())
    assert run.advance().result().trends.equals(sedcore.simulate(scenario).trends)


@pytest.mark.parametrize("scheme", ["adaptive", "explicit", "semi-implicit"])
def test_recirculation_loads_the_bed_and_ends_on_its_steady_state(scheme):
    base = t1(duration="240 h", solver={"scheme": scheme, "cells": 50})
    returning = base.replace({"operation.schedule.0.recirculation": "300 m3/h"})
    result = sedcore.simulate(returning.replace({"operation.initial": 0}))
    assert abs(result.record.mass_balance_error) < 1e-11
    assert result.series["inventory_kg"][-1] == pytest.approx(Engine(returning).now()["inventory_kg"], rel=1e-3)
    # Under the feed it is a thickener with a third more feed and a third more underflow.
    bigger = sedcore.Duty(underflow=1200 / 3600, feed_flow=2463 / 3600, feed_solids=800 / 3.6 / 2700 * 4 / 3)
    assert sedcore.steady_state(returning).bed_level == pytest.approx(sedcore.steady_state(base, bigger).bed_level)


def test_repeating_rows_run_a_pump_timer_beside_the_other_rows():
    timer = [
        {"at": "1 h", "underflow": "0 m3/h", "repeat_every": "2 h", "repeat_until": "6 h"},
        {"at": "90 min", "underflow": "1200 m3/h", "repeat_every": "2 h"},
    ]
    result = sedcore.simulate(t1(*timer, {"when": "inventory > 1000 t", "feed_solids": "700 t/h"}, duration="10 h"))
    hours = [0.9, 1.2, 2, 3.2, 5.2, 6, 7.2]
    assert pump(result)[[result.index_at(3600 * hour) for hour in hours]] == pytest.approx(
        [900, 0, 1200, 0, 0, 1200, 1200]
    )
    assert 3600 < result.record.row_starts[3] < 5400
    assert result.record.notices == ()


def test_each_limit_is_timed_and_named_in_the_verdict():
    limits = {"max_bed_level": "3.5 m", "max_rake_load": 2, "max_bed_pressure": "200 kPa", "max_inventory": "2000 t"}
    changes = {"limits": limits, "operation.start": "2026-01-06 22:00"}
    result = sedcore.simulate(t1({"at": "0 h", "underflow": "0 m3/h"}, duration="2 h").replace(changes))
    crossed = result.record.milestones
    assert crossed.keys() == {"max_bed_level", "max_rake_load", "max_inventory"}
    assert np.interp(crossed["max_bed_level"], result.times, result.series["bed_level_m"]) == pytest.approx(
        3.5, abs=0.01
    )
    assert result.series["rake_load"][0] == pytest.approx(1)
    assert "bed level passes its limit of 3.50 m at Tue 23:01" in str(sedcore.verdict(result))


def test_the_excess_bed_pressure_of_a_column_is_its_buoyant_weight():
    pressure = sedcore.simulate(case("kaolin-batch")).series["bed_pressure_pa"]
    assert pressure == pytest.approx(9.81 * 1690 * 0.05)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"control.pump": DENSITY | {"setpoint": "3 m"}}, "control.pump.setpoint: This loop measures the underflow"),
        ({"control.pump": DENSITY | {"minimum": "9 m3/s", "maximum": "1 m3/s"}}, "minimum is above the maximum"),
        ({"control": {"pump": DENSITY, "tick": "1 ms"}}, "Use a longer tick"),
        ({"operation.schedule.0.pump_mode": "auto"}, "There is no pump loop"),
        ({"operation.schedule.0.repeat_every": "1 ms"}, "repeat more than"),
        ({"operation.start": "05/01/2026"}, "2026-01-05 22:00"),
        ({"material.dose_response": [{"dose": "5 g/t", "factor": 1}] * 2}, "row 2, dose"),
    ],
)
def test_errors(changes, message):
    with pytest.raises(sedcore.InputError, match=message):
        sedcore.simulate(t1().replace(changes))
