"""Upsets, and continuing from a moment."""

import numpy as np
import pytest
from support import case, t1

import sedcore
from sedcore.analysis.studies.upsets import UPSETS

HOUR = 3600
TIMER = [
    {"at": "1 h", "underflow": "600 m3/h", "repeat_every": "4 h"},
    {"at": "3 h", "underflow": "1200 m3/h", "repeat_every": "4 h"},
]
LOOP = {"pump": {"measure": "bed_level", "setpoint": "3 m"}}
HOURS = np.arange(24.0)
COLUMNS = {
    "at": {"unit": "h", "values": HOURS},
    "feed_solids": {"unit": "t/h", "values": 800 + 100 * np.sin(HOURS)},
    "feed_concentration": {"unit": "%w/w", "values": 30 + 0 * HOURS},
    "underflow": {"unit": "m3/h", "values": 900 + 0 * HOURS},
}


@pytest.mark.parametrize(
    ("scenario", "hours"),
    [
        (case("tailings-feed-trip"), 6),
        (case("carbonate-fill-and-drain"), 70),
        (case("kaolin-batch"), 2),
        (t1({"at": "5 h", "flocculant": "8 g/t"}, *TIMER), 6),
        (t1({"at": "9 h", "feed_solids": "900 t/h"}, control=LOOP), 2),
        (t1(**{"operation.schedule": COLUMNS}), 5.5),
    ],
    ids=["in a ramp", "with a row waiting", "batch", "timers and flocculant", "in auto", "columns"],
)
def test_a_continued_run_goes_on_as_the_first_did(scenario, hours):
    whole = sedcore.simulate(scenario)
    rest = sedcore.simulate(sedcore.loads(sedcore.dumps(sedcore.continue_from(whole, hours * HOUR, units="us"))))
    assert rest.times[-1] == pytest.approx(whole.times[-1] - hours * HOUR)
    for name in ("inventory_kg", "bed_pressure_pa", "rake_load"):
        expected = np.interp(rest.times + hours * HOUR, whole.times, whole.series[name])
        assert np.abs(rest.series[name] - expected).max() < 0.01 * expected.max(), name


def test_continuing_moves_the_clock_and_can_hold_the_flows():
    scenario = case("tailings-pump-trip").replace({"operation.start": "2026-01-05 06:00"})
    rest = sedcore.continue_from(scenario, 50 * HOUR, keep_schedule=False).to_dict()["operation"]
    assert rest["start"] == "2026-01-07 08:00"
    assert rest["schedule"] == [
        {"at": "0 h", "feed_solids": "960 t/h", "feed_concentration": "30 %w/w", "underflow": "900 m3/h"}
    ]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["pump-trip", "feed-surge", "flocculant-loss"])
def test_the_default_grid_times_an_overflow_as_a_fine_one_does(name):
    scenario = sedcore.upset(t1(), name)
    default, fine = (
        sedcore.simulate(scenario.replace({"solver": solver})).record.milestones["solids_overflow"]
        for solver in ({}, {"cells": 2000, "tolerance": 3e-5})
    )
    assert default == pytest.approx(fine, rel=0.004)


def test_twenty_per_cent_more():
    alone = sedcore.simulate(sedcore.upset(case("tailings-pump-trip"), "feed-surge"))
    assert alone.record.milestones["solids_overflow"] / HOUR == pytest.approx(34, rel=0.05)
    matched = sedcore.simulate(sedcore.upset(case("tailings-pump-trip"), "feed-and-pump"))
    assert matched.series["bed_level_m"][-1] == pytest.approx(2.95, abs=0.01)


def test_a_trip_from_a_higher_bed_leaves_less_time():
    result = sedcore.simulate(sedcore.upset(t1(), "pump-trip", bed_level=3.5))
    assert result.series["bed_level_m"][0] == pytest.approx(3.5, abs=0.01)
    assert result.record.milestones["bed_reaches_feed"] < 1.8 * HOUR
    with pytest.raises(sedcore.InputError, match="above the top of the vessel"):
        sedcore.upset(t1(), "pump-trip", bed_level=9)


@pytest.mark.parametrize("name", [name for name, upset in UPSETS.items() if not upset.needs_units])
@pytest.mark.parametrize("preset", ["tailings-pump-trip", "sludge-storm"])
def test_every_upset_moves_the_vessel_from_a_moment_of_a_run(name, preset):
    result = sedcore.simulate(sedcore.upset(sedcore.preset(preset), name, time=40 * HOUR))
    assert np.ptp(result.series["inventory_kg"]) > 0.05 * result.series["inventory_kg"][0]


BASE_ROW = {"at": "1 h", "feed_solids": "900 t/h", "flocculant": "25 g/t", "ramp": "1 h", "repeat_every": "3 h"}
BASE = t1(
    BASE_ROW,
    {"at": "2 h", "feed_solids": "700 t/h", "repeat_every": "3 h"},
    duration="8 h",
    control={
        "pump": {"measure": "underflow_concentration", "setpoint": "57 %w/w"},
        "flocculant": {"measure": "interface_level", "setpoint": "2.6 m"},
    },
    solver={"cells": 60},
)
ROW = "operation.schedule.1"


@pytest.mark.parametrize(
    ("key", "value"),
    {
        "material.solids_density": "2800 kg/m3",
        "material.liquid_density": "1030 kg/m3",
        "material.settling.v0": "4 mm/s",
        "material.settling.n": 11,
        "material.settling.u_max": 0.9,
        "material.compression.gel_point": 0.21,
        "material.compression.sigma0": "170 Pa",
        "material.compression.k": 6.5,
        "material.dose_response": [{"dose": "0 g/t", "factor": 0.5}, {"dose": "30 g/t", "factor": 2}],
        "vessel.feed_height": "2.5 m",
        "vessel.profile.0.diameter": "4 m",
        "operation.initial": 0.1,
        "operation.interface_threshold": 0.25,
        f"{ROW}.at": "0.5 h",
        f"{ROW}.feed_solids": "950 t/h",
        f"{ROW}.feed_concentration": "1 %w/w",
        f"{ROW}.underflow": "950 m3/h",
        f"{ROW}.recirculation": "100 m3/h",
        f"{ROW}.flocculant": "30 g/t",
        f"{ROW}.settling_factor": 0.8,
        f"{ROW}.pump_mode": "manual",
        f"{ROW}.pump_setpoint": "58 %w/w",
        f"{ROW}.flocculant_mode": "auto",
        "operation.schedule.0.flocculant_setpoint": "2 m",
        f"{ROW}.ramp": "0.2 h",
        f"{ROW}.repeat_every": "2 h",
        f"{ROW}.repeat_until": "2 h",
        "control.tick": "10 min",
        "control.pump.mode": "manual",
        "control.pump.gain": 1,
        "control.pump.integral_time": "20 min",
        "control.pump.normal": "500 m3/h",
        "control.pump.minimum": "895 m3/h",
        "control.pump.maximum": "900 m3/h",
        "control.pump.rate_limit": "0.1 m3/h/min",
        "control.pump.feed_forward": True,
        "control.flocculant.gain": 30,
        "control.flocculant.integral_time": "2 min",
        "control.flocculant.minimum": "30 g/t",
        "control.flocculant.maximum": "15 g/t",
    }.items(),
)
def test_every_input_moves_some_output(key, value):
    before, after = (sedcore.simulate(scenario).series for scenario in (BASE, BASE.replace({key: value})))
    outputs = ("underflow_concentration", "bed_level_m", "interface_level_m", "inventory_kg")
    assert max(np.abs(after[name] / before[name] - 1).max() for name in outputs) > 1e-3


@pytest.mark.parametrize("level", [4.6, 5.0, 5.5, 5.9])
def test_an_upset_starts_from_a_bed_above_the_feedwell(level):
    trip = sedcore.upset(t1(), "pump-trip", bed_level=level)
    assert sedcore.simulate(trip).series["bed_level_m"][0] == pytest.approx(level, abs=0.03)
    assert trip.name.endswith(f"pump trip from a bed of {level:.2f} m")


def test_an_overloaded_unit_has_no_running_state_to_upset():
    with pytest.raises(sedcore.InputError, match="overloads the unit"):
        sedcore.upset(t1().replace({"operation.schedule.0.underflow": "600 m3/h"}), "pump-trip")
