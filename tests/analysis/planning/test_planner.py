"""The planner."""

import json
import tomllib

import numpy as np
import pytest
from plants import HOUR, basin, thickeners
from support import EXAMPLE_SITE, run_command, t1

import sedcore
from sedcore.analysis.planning.plan import ShiftPlan
from sedcore.analysis.planning.planner import knows_dose_response
from sedcore.analysis.planning.scoring import water_per_solids

LIMITS = {"max_bed_level": "3.5 m", "min_underflow_concentration": "55 %w/w"}
SURGE = {"at": "2 h", "feed_solids": "1000 t/h"}

pytestmark = pytest.mark.slow


def assert_sound(plan):
    """On a grid that the planner never saw."""
    run = sedcore.simulate(sedcore.loads(sedcore.dumps(plan.scenario)).replace({"solver.cells": 1500}))
    held = run.series["inventory_kg"]
    assert not sedcore.verdict(run).abnormal
    assert held[-1] < 1.003 * held[0] or plan.finding.outlasted
    return run


def test_a_few_steps_keep_limits_that_no_constant_rate_keeps():
    plan = sedcore.plan_shift(t1(SURGE, duration="12 h", limits=LIMITS))
    assert_sound(plan)
    assert sedcore.verdict(plan.unplanned).abnormal
    assert 1 < len(plan.steps) <= 4
    assert ShiftPlan.from_bytes(plan.to_bytes()).summary() == plan.summary()


def test_a_plan_is_no_worse_than_any_constant_rate_that_keeps_the_limits():
    limits = LIMITS | {"min_underflow_concentration": "50 %w/w"}
    surge = t1(SURGE | {"at": "1 h"}, {"at": "5 h", "feed_solids": "1100 t/h"}, duration="12 h", limits=limits)
    plan = sedcore.plan_shift(surge)
    assert_sound(plan)
    first, *later = surge.to_dict()["operation"]["schedule"]
    constants = [
        sedcore.simulate(
            surge.replace({"operation.schedule": [first, {"at": "0 h", "underflow": f"{rate} m3/h"}, *later]})
        )
        for rate in range(1150, 1350, 5)
    ]
    sound = [
        run
        for run in constants
        if not sedcore.verdict(run).abnormal and np.diff(run.series["inventory_kg"][[0, -1]]) <= 0
    ]
    assert water_per_solids(plan.result) >= max(map(water_per_solids, sound))


def test_a_steady_plant_uses_the_room_over_its_bed_and_is_left_alone_if_it_has_none():
    roomy = sedcore.plan_shift(t1(limits=LIMITS), steps=2)
    assert 3.4 < assert_sound(roomy).series["bed_level_m"].max() <= 3.5
    assert water_per_solids(roomy.result) > 1.02 * water_per_solids(roomy.unplanned)
    full = sedcore.plan_shift(t1(limits={"max_bed_level": "2.74 m"}), steps=2)
    assert (full.steps, full.verdict().headline) == ((), "Change nothing for the next 12 h.")


def test_a_slow_bed_needs_no_cut_in_feed_and_its_pump_never_stops():
    """Its level moves by a cell or two in the shift, so the coarse grid's says little."""
    material = {
        "solids_density": "3829 kg/m3",
        "settling": {"law": "richardson-zaki", "v0": "0.597 mm/s", "n": 8.612},
        "compression": {"law": "power", "gel_point": 0.2126, "sigma0": "46.6 Pa", "k": 6.036},
    }
    shape = [("0 m", "1.051 m"), ("2.563 m", "21.653 m"), ("5.711 m", "21.653 m")]
    vessel = {"feed_height": "4.387 m", "profile": [{"height": at, "diameter": width} for at, width in shape]}
    rows = [
        {"at": "0 h", "feed_solids": "34.24 t/h", "feed_concentration": 0.1291, "underflow": "17.885 m3/h"},
        {"at": "4.1 h", "feed_solids": "51.29 t/h"},
        {"at": "11.08 h", "feed_solids": "34.24 t/h"},
    ]
    limits = {"max_bed_level": "3.39 m", "min_underflow_concentration": 0.426}
    plan = sedcore.plan_shift(t1(material=material, vessel=vessel, limits=limits, **{"operation.schedule": rows}))
    assert_sound(plan)
    assert plan.feed_cut == 0
    assert min(step.pump for step in plan.steps) >= 0.25 * plan.unplanned.series["underflow_m3_s"][0]


def test_a_trip_stands_and_the_feed_is_cut_no_more_than_it_must_be():
    trip = t1(
        {"at": "3 h", "underflow": "0 m3/h"}, {"at": "5 h", "underflow": "900 m3/h"}, limits={"max_bed_level": "3.5 m"}
    )
    plan = sedcore.plan_shift(trip)
    run = assert_sound(plan)
    assert run.duty_at(4 * HOUR).underflow == 0
    assert run.series["feed_solids_kg_s"][-1] * 3.6 == pytest.approx(800 * (1 - plan.feed_cut))
    assert "No plan works at the full feed." in plan.verdict().detail
    more = [
        {"at": "0 h", "feed_solids": f"{800 * (1.05 - plan.feed_cut)} t/h"},
        *trip.to_dict()["operation"]["schedule"][1:],
    ]
    assert sedcore.plan_shift(t1(*more, limits={"max_bed_level": "3.5 m"})).feed_cut > 0


def test_no_plan_is_offered_where_none_works():
    plan = sedcore.plan_shift(
        t1({"at": "0 h", "underflow": "0 m3/h"}, limits={"max_underflow_concentration": "58 %w/w"})
    )
    assert (plan.scenario, plan.summary()["found"], plan.verdict().abnormal) == (None, False, True)


def test_a_limit_that_is_already_broken_is_mended_by_the_end():
    plan = sedcore.plan_shift(t1(limits={"max_bed_level": "2.6 m"}), steps=1)
    assert plan.result.series["bed_level_m"][-1] <= 2.6 < plan.unplanned.series["bed_level_m"][-1]
    assert "A limit is already broken" in plan.summary()["answer"]


def test_the_dose_follows_its_price():
    def dose(price):
        prices = {"water": "1 /m3", "flocculant": f"{price} /kg"}
        plant = t1(prices=prices, **{"operation.schedule.0.flocculant": "20 g/t"})
        return sedcore.plan_shift(plant, goal="cost", steps=1).steps[0].dose

    assert dose(0.1) > 20e-6 > dose(60)


def test_a_plan_starts_at_a_clock_time_and_steps_on_round_ones():
    plant = t1({"at": "Mon 23:00", "feed_solids": "1000 t/h"}, limits=LIMITS, **{"operation.start": "2026-01-05 06:20"})
    plan = sedcore.plan_shift(plant, "22:10", "16 h")
    clocks = [step["clock"] for step in plan.summary()["steps"]]
    assert clocks[0] == "Mon 22:10"
    assert {clock[-2:] for clock in clocks[1:]} == {"00"}
    assert plan.scenario.operation.start == "2026-01-05 22:10"


def test_a_plan_for_several_units_keeps_each_inside_and_leaves_a_tripped_pump_off():
    rows = [{"at": "1 h", "unit": "B", "service": "out"}, {"at": "4 h", "unit": "C", "underflow": "0 m3/h"}]
    plan = sedcore.plan_shift(
        thickeners(*rows, {"at": "4.5 h", "unit": "C", "underflow": "1350 m3/h"}), "0.5 h", steps=2
    )
    run = assert_sound(plan)
    pumps = [[unit.duty_at(hours * HOUR).underflow for unit in run.units.values()] for hours in (3.8, 8)]
    assert (pumps[0][0] > 0, pumps[0][2], pumps[1][1], pumps[1][2]) == (True, 0, 0, pumps[1][0])


def test_a_return_is_found_that_keeps_the_permit_and_the_sludge():
    plan = sedcore.plan_shift(sedcore.preset("sludge-works"), duration="24 h", steps=2)
    run = assert_sound(plan)
    assert sedcore.verdict(plan.unplanned).abnormal
    assert plan.feed_cut == 0
    assert min(step.pump for step in plan.steps) * HOUR >= 560
    assert run.series["overflowed_kg"][-1] < 0.5 * plan.unplanned.series["overflowed_kg"][-1]


def test_a_clarifier_in_dry_weather_is_not_made_to_store_its_sludge():
    assert sedcore.plan_shift(basin(), steps=2).finding.advice == "nothing"


def test_the_share_of_materials_is_that_of_their_own_runs():
    plant = t1(SURGE, limits={"max_bed_level": "3.3 m"})
    others = [plant.replace({"material.compression.sigma0": f"{each} Pa"}).material for each in (100, 140, 400)]
    plan = sedcore.plan_shift(plant.replace({"material": plant.material.with_ensemble(others)}), steps=1)
    kept = [
        not sedcore.verdict(sedcore.simulate(plan.scenario.replace({"material": each}))).abnormal for each in others
    ]
    assert plan.finding.holds == (sum(kept), 3) == (2, 3)
    assert "for 2 of the 3 materials" in plan.verdict().detail


def test_progress_rises_and_can_interrupt():
    seen = []

    def stop(share):
        seen.append(share)
        if share > 0.3:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        sedcore.plan_shift(t1(SURGE, limits=LIMITS), progress=stop)
    assert seen == sorted(seen)


def test_the_command_writes_the_scenario_and_the_page(tmp_path, capsys):
    sedcore.save(t1(SURGE, limits=LIMITS, name="<b>T1</b>"), tmp_path / "t1.toml")
    arguments = ["--steps", 2, "--out", tmp_path / "plan.toml", "--report", tmp_path / "plan.html", "--units", "us"]
    assert run_command("plan", tmp_path / "t1.toml", *arguments) == 0
    first = json.loads(capsys.readouterr().out)["steps"][0]["underflow_m3_s"]
    assert sedcore.simulate(sedcore.load(tmp_path / "plan.toml")).duty_at(600).underflow == pytest.approx(first)
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert "gal/min</td>" in page
    assert "<b>T1" not in page


@pytest.mark.parametrize(
    ("plant", "keywords", "message"),
    [
        (t1(), {"goal": "cost"}, "goal: The least cost needs your prices"),
        (t1(), {"goal": "watr"}, 'Did you mean "water"'),
        (t1(), {"start": "30 h"}, "from: Give a time from 0 up to"),
        (t1(), {"duration": "12"}, "for: 12 needs a unit"),
        (t1(), {"duration": "8 d"}, "for: A plan lasts from 10 minutes to a week"),
        (t1(), {"steps": 0}, "steps: Give a whole number from 1 to 8"),
        (t1(**{"operation.initial": 0}), {"start": "0 h"}, "from: The vessel is empty"),
        (sedcore.preset("bk-1-kaolin"), {}, "A plan needs a vessel with a feedwell"),
    ],
)
def test_a_question_that_cannot_be_planned_is_refused(plant, keywords, message):
    with pytest.raises(sedcore.InputError, match=message):
        sedcore.plan_shift(plant, **keywords)


@pytest.mark.slow
def test_a_storm_that_has_passed_does_not_ask_for_more_return_than_at_its_peak():
    """The sludge in the clarifiers swings for hours afterwards, and happens to be rising when this plan ends."""
    hydrograph = {0: 320, 2: 350, 4: 560, 5: 780, 6: 900, 8: 860, 10: 700, 13: 520, 16: 400}
    rows = [{"at": f"{hour} h", "influent": f"{flow / 3} L/s"} for hour, flow in hydrograph.items()]
    works = sedcore.Scenario.from_dict(
        {
            "material": {"solids_density": "1050 kg/m3", "settling": {"law": "vesilind-svi", "svi": "190 mL/g"}},
            "vessel": {
                "tank": {"diameter": "26 m", "wall_height": "3.8 m", "floor_slope": "1:12", "feedwell_depth": "1.5 m"}
            },
            "basin": {"volume": "2167 m3", "initial": "3.4 g/L"},
            "limits": {"max_interface_level": "1.8 m"},
            "operation": {
                "duration": "20 h",
                "initial": "steady",
                "interface_threshold": "4 g/L",
                "schedule": [rows[0] | {"return_flow": "300 m3/h"}, *rows[1:]],
            },
        }
    )
    plan = sedcore.plan_shift(works, duration="20 h")
    assert 3600 * plan.steps[-1].pump < 400
    assert not sedcore.verdict(plan.result).abnormal


@pytest.mark.slow
def test_the_dose_of_a_sites_own_material_is_left_alone_unless_its_response_is_known():
    dosed = t1({"at": "0 h", "feed_solids": "900 t/h"}, **{"operation.schedule.0.flocculant": "20 g/t"})
    own = dosed.replace({"material.label": "plant-checked"})
    plans = [sedcore.plan_shift(each, duration="2 h", steps=1) for each in (dosed, own)]
    assert [plan.steps[0].dose is None for plan in plans] == [False, True]
    site = sedcore.Site.from_dict(tomllib.loads(EXAMPLE_SITE + 'flocculant = "20 g/t"'))
    assert not knows_dose_response(own.replace({"site": site.to_dict()}))
    tests = {"settling": [{"concentration": "10 %w/w", "velocity": "18 m/h", "dose": "30 g/t"}]}
    assert knows_dose_response(own.replace({"site": site.to_dict() | {"tests": tests}}))
