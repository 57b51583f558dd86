"""Units in parallel."""

import json

import numpy as np
import pytest
from plants import HOUR, basin, clarifiers, cone, thickeners
from support import run_command, t1

import sedcore

OUTAGE = ({"at": "2 h", "unit": "B", "service": "out"}, {"at": "10 h", "unit": "B", "service": "in"})
LOOP = {"pump": {"measure": "bed_level", "setpoint": "2.8 m"}}
FIXED = {"solver.cells": 100}


def per_hour(result, column, hours):
    return [unit.series[column][unit.index_at(hours * HOUR)] * HOUR for unit in result.units.values()]


def test_each_unit_runs_as_one_tank_would_on_its_share():
    plant = sedcore.simulate(thickeners(*OUTAGE, **FIXED))
    more, usual = ({"feed_solids": f"{800 * k} t/h", "underflow": f"{900 * k} m3/h"} for k in (1.5, 1))
    alone = sedcore.simulate(t1({"at": "2 h"} | more, {"at": "10 h"} | usual, **FIXED))
    idle = sedcore.simulate(
        t1({"at": "2 h", "feed_solids": "0 t/h", "underflow": "0 m3/h"}, {"at": "10 h"} | usual, **FIXED)
    )
    for name, twin in (("A", alone), ("B", idle), ("C", alone)):
        assert plant.units[name].concentration == pytest.approx(twin.concentration, abs=1e-7)
    assert plant.series["inventory_kg"] == pytest.approx(2 * alone.series["inventory_kg"] + idle.series["inventory_kg"])
    assert plant.series["feed_solids_kg_s"] * 3.6 == pytest.approx(2400)
    assert abs(plant.record.mass_balance_error) < 1e-13


def test_the_feed_goes_by_area_until_a_row_splits_it_and_an_own_pump_stays():
    rows = [{"at": "1 h", "unit": "B", "underflow": "400 m3/h"}, {"at": "2 h", "split": "1:3"}]
    rows += [{"at": "3 h", "underflow": "2000 m3/h"}]
    result = sedcore.simulate(thickeners(*rows, units=({}, {"vessel": cone(20)}), duration="4 h", **FIXED))
    assert per_hour(result, "feed_solids_kg_s", 0.5) == pytest.approx([1_280_000, 320_000])
    assert per_hour(result, "feed_solids_kg_s", 2.5) == pytest.approx([400_000, 1_200_000])
    pumps = [per_hour(result, "underflow_m3_s", hours) for hours in (0.5, 1.5, 2.5, 3.5)]
    assert np.array(pumps) == pytest.approx(np.array([[1440, 360], [1440, 400], [450, 400], [500, 1500]]))


def test_a_drained_unit_stops_its_pump_and_is_held_to_nothing_while_out():
    limits = {"min_underflow_concentration": "50 %w/w"}
    result = sedcore.simulate(thickeners({"at": "1 h", "unit": "B", "service": "drain"}, limits=limits))
    drained = result.units["B"].series
    assert drained["inventory_kg"][-1] < 0.005 * drained["inventory_kg"][0]
    assert (per_hour(result, "underflow_m3_s", 1.5)[1], drained["underflow_m3_s"][-1]) == (pytest.approx(900), 0)
    assert not sedcore.verdict(result).abnormal
    assert result.record.notices == ()


def test_a_loop_rests_while_its_unit_is_out_and_takes_up_again():
    result = sedcore.simulate(thickeners(*OUTAGE, units=({}, {"control": LOOP}, {}), duration="72 h"))
    assert per_hour(result, "underflow_m3_s", 6) == pytest.approx([1350, 0, 1350])
    assert [unit.series["bed_level_m"][-1] for unit in result.units.values()] == pytest.approx(
        [2.73, 2.8, 2.73], abs=0.02
    )


def test_the_verdict_names_the_unit_in_trouble_by_its_own_limits():
    trip = {"at": "1 h", "unit": "C", "underflow": "0 m3/h"}
    result = sedcore.simulate(thickeners(trip, units=({"limits": {"max_bed_level": "3 m"}}, {}, {}), duration="8 h"))
    assert sedcore.verdict(result).headline.startswith(
        "In unit C, solids overflow at 5.2 h; in unit C, the bed reaches"
    )
    tight = sedcore.simulate(
        thickeners(
            *OUTAGE, limits={"max_bed_level": "3 m"}, units=({}, {}, {}, {"limits": {"max_bed_level": "4 m"}})
        ).replace({"limits.max_bed_level": "2.85 m"})
    )
    assert sedcore.verdict(tight).headline.startswith("In units A and C, the bed level passes its limit of 2.85 m")


def test_a_pump_that_follows_the_feed_past_its_range_is_found():
    result = sedcore.simulate(thickeners(*OUTAGE, equipment={"pump": {"maximum": "1200 m3/h"}}))
    assert result.record.milestones["max_underflow"] == pytest.approx(2 * HOUR)


def test_a_standby_unit_starts_empty():
    plant = thickeners({"at": "1 h", "split": [1, 1, 1]}, **{"operation.schedule.0.split": "1:1:0"}, **FIXED)
    result = sedcore.simulate(plant)
    assert result.units["C"].series["inventory_kg"][0] == 0
    assert per_hour(result, "feed_solids_kg_s", 2) == pytest.approx([800_000] * 3)


def test_clarifiers_that_differ_only_in_size_are_one_clarifier():
    storm = basin(
        {"at": "2 h", "influent": "2600 m3/h", "ramp": "1 h"}, first={"waste": "15 m3/h", "sludge_production": "3 t/d"}
    )
    one, three = (sedcore.simulate(each) for each in (storm, storm.replace({"units": clarifiers(700, 420, 280)})))
    for column in ("basin_concentration", "inventory_kg", "overflowed_kg", "wasted_kg"):
        assert three.series[column] == pytest.approx(one.series[column], abs=1e-3 * one.series[column].max())


def test_unlike_clarifiers_on_one_basin_close_their_solids_and_converge():
    rows = [{"at": "1 h", "influent": "2000 m3/h", "split": "1:1:1"}, {"at": "4 h", "unit": "A", "service": "drain"}]
    plant = basin(*rows, {"at": "12 h", "unit": "A", "service": "in"}, units=clarifiers(700, 420, 280), **FIXED)
    result, fine = (sedcore.simulate(plant.replace({"solver.tolerance": each})) for each in (4e-4, 4e-6))
    series = result.series
    total = series["inventory_kg"] + series["overflowed_kg"] + series["basin_concentration"] * 12_000 * 1050
    assert total == pytest.approx(total[0], rel=1e-12)
    assert series["basin_concentration"] == pytest.approx(fine.series["basin_concentration"], rel=0.003)


BUSY = {
    "thickeners": lambda: thickeners(
        {"at": "1 h", "feed_solids": "2700 t/h", "underflow": "3000 m3/h", "ramp": "6 h", "flocculant": "22 g/t"},
        OUTAGE[0],
        {"at": "3 h", "unit": "A", "underflow": "1500 m3/h", "flocculant": "24 g/t", "ramp": "4 h"},
        {"at": "4 h", "split": "5:3:4"},
        {"unit": "A", "when": "bed_level > 3.3 m", "underflow": "1700 m3/h"},
        OUTAGE[1],
        units=({}, {"vessel": cone(35), "underflow": "700 m3/h"}, {"control": LOOP}),
        duration="16 h",
    ),
    "clarifiers": lambda: basin(
        {"at": "1 h", "influent": "1700 m3/h", "return_ratio": 0.7, "ramp": "6 h"},
        OUTAGE[0] | {"service": "drain"},
        {"at": "3 h", "unit": "C", "return_flow": "300 m3/h"},
        OUTAGE[1],
        units=clarifiers(700, 420, 280),
        duration="16 h",
    ),
}


@pytest.mark.parametrize("name", BUSY)
def test_a_plant_can_be_saved_stored_and_continued(name):
    plant = BUSY[name]()
    whole = sedcore.simulate(plant)
    saved = sedcore.Simulation(plant).advance(5 * HOUR).to_bytes()
    assert sedcore.Simulation.from_bytes(saved).advance().result().trends.equals(whole.trends)
    assert sedcore.Result.from_bytes(whole.to_bytes()).units["C"].trends.equals(whole.units["C"].trends)
    assert sedcore.loads(sedcore.dumps(plant)) == plant
    rest = sedcore.simulate(sedcore.continue_from(whole, 5 * HOUR))
    for hours in (6, 9, 16):
        for column in ("feed_flow_m3_s", "underflow_m3_s", "inventory_kg"):
            # A loop starts again without its filter.
            assert per_hour(rest, column, hours - 5) == pytest.approx(
                per_hour(whole, column, hours), rel=0.02, abs=4e4 * (column == "inventory_kg")
            )


def test_the_command_writes_the_totals_and_each_unit(tmp_path, capsys):
    sedcore.save(thickeners(*OUTAGE, **FIXED), tmp_path / "plant.toml")
    assert run_command("run", tmp_path / "plant.toml", "--out", tmp_path) == 0
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert sum(unit["water_recovered_m3"] for unit in summary["units"].values()) == pytest.approx(
        summary["water_recovered_m3"]
    )
    assert (tmp_path / "unit-3-profiles.csv").read_text() == (tmp_path / "profiles.csv").read_text()
    capsys.readouterr()
    assert run_command("steady", tmp_path / "plant.toml") == 2
    assert "--tank: This is for one tank" in capsys.readouterr().err
    assert run_command("steady", tmp_path / "plant.toml", "--tank", "B") == 0
    assert json.loads(capsys.readouterr().out)["bed_level_m"] == pytest.approx(2.73, abs=0.01)


@pytest.mark.parametrize(
    "ask", [sedcore.Engine, sedcore.steady_state, sedcore.operating_chart, sedcore.highest_density]
)
def test_a_question_for_one_tank_is_refused_and_never_put_to_the_whole_feed(ask):
    with pytest.raises(sedcore.InputError, match="Choose one of: A, B, C"):
        ask(thickeners())


def out(*names, at="2 h"):
    return [{"at": at, "unit": name, "service": "out"} for name in names]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (out("A", "B", "C"), "row 4, service: This leaves no unit to take the feed"),
        ([*out("A", "B"), {"at": "3 h", "split": "1:1:0"}], "row 4, split: This leaves no unit to take the feed"),
        (
            [{"at": "1 h", "feed_solids": "0 t/h"}, *out("A", "B", "C"), {"at": "5 h", "feed_solids": "9 t/h"}],
            "row 6, feed_solids: No unit is in service to take this",
        ),
        ([{"at": "1 h", "feed_solids": "0 t/h", "ramp": "2 h"}, *out("A", "B", "C")], "row 5, service: This leaves no"),
        (out("D"), 'row 2, unit: There is no unit "D"'),
        ([{"at": "1 h", "service": "out"}], "row 2, unit: Name the unit that goes out"),
        ([{"at": "1 h", "unit": "A", "service": "off"}], 'row 2, service: "off" is not one of the choices'),
        ([{"at": "1 h", "split": "1:2"}], "row 2, split: Give one number for each of the 3 units"),
        ([{"at": "1 h", "split": "half"}], "row 2, split: .* is not a split"),
        ([{"at": "1 h", "split": "1:1:2", "ramp": "1 h"}], "row 2, ramp: The split and a unit's service change once"),
        ([{"at": "1 h", "unit": "A", "feed_solids": "1 t/h"}], "row 2, feed_solids: This belongs to the whole plant"),
        ([{"when": "bed_level > 3 m", "underflow": "1 m3/h"}], "row 2, unit: Name the unit whose condition this is"),
        ([*out("A"), {"at": "3 h", "unit": "B", "pump_mode": "auto"}], "row 3, pump_mode: There is no pump loop"),
    ],
)
def test_an_impossible_row_is_refused_at_its_place(rows, message):
    with pytest.raises(sedcore.InputError, match=message):
        thickeners(*rows)


def test_every_unit_may_be_out_while_the_feed_is_stopped():
    rows = [*out("A", "B", "C"), {"at": "2 h", "feed_solids": "0 t/h"}, {"at": "4 h", "feed_solids": "800 t/h"}]
    result = sedcore.simulate(thickeners(*rows, {"at": "4 h", "unit": "A", "service": "in"}, duration="6 h", **FIXED))
    assert result.series["fed_kg"][-1] == pytest.approx(2 * 2_400_000 + 2 * 800_000)
    assert np.isfinite(result.series["underflow_concentration"]).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"units.1.name": "A"}, "units row 2, name: Another unit has this name"),
        ({"units": [{"name": str(number)} for number in range(13)]}, "units: This is longer than 12 rows"),
        (
            {"units.1.vessel": {"profile": cone(30)["profile"]}},
            "units row 2, vessel.feed_height: A unit in parallel needs",
        ),
        (
            {
                "units.2.control": {"pump": {"measure": "bed_level", "setpoint": "2 m", "maximum": "2 m3/s"}},
                "equipment.pump.maximum": "1 m3/s",
            },
            "units row 3, control.pump.maximum",
        ),
        ({"units.0.limits": {"max_daily_overflow_concentration": "1 g/L"}}, "This limit is for the whole plant"),
    ],
)
def test_an_impossible_unit_is_refused_at_its_place(changes, message):
    with pytest.raises(sedcore.InputError, match=message):
        thickeners(**changes)
