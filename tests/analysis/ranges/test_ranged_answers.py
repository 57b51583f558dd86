"""Each range is checked against the members' own scenarios, put through the public functions one by one."""

import json

import numpy as np
import pytest
from support import run_command, t1
from uncertain import MEMBERS, each_alone, middle, uncertain

import sedcore
from sedcore.analysis.ranges.curves import MOST_FEED, member_capacities
from sedcore.analysis.ranges.next_tests import next_tests
from sedcore.analysis.ranges.starts import MemberStarts

PLANT = uncertain()
TRIP = uncertain({"at": "0 h", "underflow": "0 m3/h"}, duration="6 h")


@pytest.fixture
def printed(tmp_path, capsys):
    def run(command, scenario, *options):
        sedcore.save(scenario, tmp_path / "plant.toml")
        assert run_command(command, tmp_path / "plant.toml", *options) == 0
        return json.loads(capsys.readouterr().out)

    return run


@pytest.mark.slow
def test_the_throughput_has_its_range_on_the_command_line_and_its_curve(printed):
    answer = printed("most-throughput", PLANT, "--underflow-concentration", "57 %w/w", "--bed-limit", "3.5 m")
    alone = [sedcore.most_throughput(each, "57 %w/w", bed_limit="3.5 m").state for each in each_alone(PLANT)]
    ends = middle(state.duty.feed_solids * 2700 for state in alone)
    assert answer["range"]["feed_solids_kg_s"] == pytest.approx(ends)
    low, high = (f"{round(3.6 * end, -2):.0f}" for end in ends)
    assert answer["answer"].startswith(f"At most about 1400 t/h ({low} to {high}) at 57.0 %w/w")
    assert "covers the material only" in answer["range_note"]
    curve = member_capacities(PLANT, [alone[0].underflow_concentration], 3.5).bands[MOST_FEED]
    # The curve's search ends within 1 %, on a coarser grid.
    assert curve[:, 0] * 2700 == pytest.approx(ends, rel=0.015)


def test_the_next_test_is_the_one_that_tells_the_members_answers_apart():
    # So fast that the bed depends on the gel point alone.
    speeds, gels = np.array([(v0, gel) for v0 in (50, 100, 200, 400) for gel in (0.17, 0.2, 0.23, 0.26)]).T
    laws = [
        {"material.settling.v0": f"{v0} mm/s", "material.compression.gel_point": gel}
        for v0, gel in zip(speeds, gels, strict=True)
    ]
    plant = uncertain(members=[t1(**each).material for each in laws])
    assert next_tests(plant, speeds)[0].kind == "settling"
    assert "settling" not in [test.kind for test in next_tests(plant, gels)]
    answer = sedcore.most_throughput(plant, "57 %w/w")
    assert answer.range.next_test.kind == "settling"
    assert answer.summary()["range_note"].endswith("What would narrow it most is a settling test at 30.0 %w/w.")


def test_a_typed_material_has_no_range_and_an_edited_one_says_why(printed):
    assert not {"range", "members", "range_note"} & printed("steady", t1()).keys()
    edited = printed("highest-density", PLANT.replace({"material.settling.n": 11}))
    assert "range" not in edited
    assert edited["range_note"].startswith("There is no range, since the material has been changed")


def test_a_density_that_some_materials_cannot_reach_is_open_ended():
    answer = sedcore.pump_for_density(PLANT, "60 %w/w", bed_limit="3.7 m")
    failing = sum(not sedcore.pump_for_density(each, "60 %w/w", bed_limit="3.7 m").met for each in each_alone(PLANT))
    assert answer.met and failing >= 2
    assert f"or more). That is out of reach for {failing} of 10 materials." in answer.sentence()
    assert answer.summary()["range"]["bed_level_m"][1] is None


def test_a_steady_state_counts_the_materials_that_it_overloads(printed):
    answer = printed("steady", PLANT, "--feed-solids", "880 t/h")
    fuller = PLANT.replace({"operation.schedule.0.feed_solids": "880 t/h"})
    overloaded = sum(not sedcore.steady_state(each).admissible for each in each_alone(fuller))
    assert answer["admissible"] and overloaded >= 2
    assert answer["reason"].startswith(f"It is overloaded for {overloaded} of 10 materials.")
    assert answer["range"]["bed_level_m"] == [pytest.approx(sedcore.steady_range(fuller)["bed_level_m"].low), None]


def test_each_members_loop_finds_its_own_pump_rate():
    held = uncertain(**{"control.pump": {"measure": "bed_level", "setpoint": "3 m"}})
    found = sedcore.steady_range(held)
    assert found["bed_level_m"] == pytest.approx((3, 3), rel=1e-3)
    assert found["underflow_m3_s"] == pytest.approx(
        middle(sedcore.steady_state(each).duty.underflow for each in each_alone(held))
    )


@pytest.mark.slow
def test_sizing_gives_the_diameters_that_the_members_need():
    brief = {"bed_limit": "4 m", "steepest_slope": "9 deg", "widest_outlet": "2 m"}
    plant = uncertain(members=[MEMBERS[0], MEMBERS[-1]])
    found = sedcore.size_thickener(plant, **brief).summary()["range"]
    wide, narrow = (sedcore.size_thickener(each, **brief) for each in each_alone(plant))
    for name, design in narrow.designs.items():
        # The members are sized on 400 cells, not 2,000.
        assert found[name]["diameter_m"] == pytest.approx([design.diameter, wide.designs[name].diameter], rel=0.01)


@pytest.mark.slow
def test_a_run_has_the_range_of_its_times_and_trends(tmp_path):
    result = sedcore.simulate(TRIP)
    sedcore.write_outputs(result, tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text())
    alone = [sedcore.simulate(each) for each in each_alone(TRIP)]
    ends = middle(run.record.milestones["solids_overflow"] for run in alone)
    # A member's own run may be refined, and its run for a range is not.
    assert summary["range"]["milestones_s"]["solids_overflow"] == pytest.approx(ends, rel=0.005)
    assert summary["members"]["milestones"]["solids_overflow"] == 10
    assert sedcore.verdict(result).headline.startswith(
        f"Solids overflow at 4.2 h ({ends[0] / 3600:.1f} to {ends[1] / 3600:.1f})"
    )
    beds = middle(run.series["bed_level_m"][0] for run in alone)
    [band] = (trace for trace in sedcore.figures.trends_figure(result).data if trace.name == "Bed level, range")
    assert [band.y[0], band.y[-1]] == pytest.approx(beds, rel=0.005)
    report = sedcore.report_html(result)
    assert f"<td>4.2 ({ends[0] / 3600:.1f} to" in report
    assert "covers the material only" in report


def test_trouble_for_many_members_leads_the_verdict_of_a_run_that_is_fine():
    surge = uncertain({"at": "0 h", "feed_solids": "960 t/h"}, duration="16 h")
    result = sedcore.simulate(surge)
    times = [sedcore.simulate(each).record.milestones.get("bed_reaches_feed") for each in each_alone(surge)]
    count = sum(time is not None for time in times)
    answer = sedcore.verdict(result)
    assert not sedcore.verdict(result.with_range(None)).abnormal
    assert answer.abnormal
    assert answer.headline.startswith(f"The bed reaches the feedwell in {count} of 10 materials, the earliest at")
    assert "On the best estimate, no solids overflow" in answer.detail
    assert result.summary["range"]["milestones_s"]["bed_reaches_feed"][1] is None


def starts(scenario):
    changes_for = MemberStarts(scenario).changes_for
    return [sedcore.Engine(scenario.replace({"material": each} | changes_for(each))) for each in MEMBERS[1:3]]


def test_a_what_if_starts_each_member_from_its_own_steady_state():
    own = [sedcore.steady_state(each).inventory for each in each_alone(PLANT)[1:3]]
    for options in ({}, {"time": 3600}):
        engines = starts(sedcore.upset(PLANT, "pump-trip", **options))
        assert [engine.read("inventory_kg") for engine in engines] == pytest.approx(own, rel=0.01)
        assert [engine.read("rake_load") for engine in engines] == pytest.approx([1, 1], rel=0.01)


def test_a_measured_bed_is_each_members_own_steady_bed_at_that_level():
    engines = starts(sedcore.upset(PLANT, "pump-trip", bed_level=3.3))
    own = [sedcore.match_bed_level(each, "3.3 m").state for each in each_alone(PLANT)[1:3]]
    for engine, state in zip(engines, own, strict=True):
        assert engine.read("bed_level_m") == pytest.approx(3.3, abs=0.02)
        assert engine.read("underflow_concentration") == pytest.approx(state.underflow_concentration, rel=0.002)


def test_a_continued_run_gives_each_member_the_same_bed_level_and_outlet():
    going_on = sedcore.continue_from(TRIP.replace({"solver.cells": 200}), 3600)
    central = sedcore.Engine(going_on)
    for engine in starts(going_on):
        assert engine.read("bed_level_m") == pytest.approx(central.read("bed_level_m"), abs=0.02)
        assert engine.read("underflow_concentration") == pytest.approx(central.read("underflow_concentration"))


@pytest.mark.slow
def test_members_that_cannot_be_run_are_counted_and_a_steered_run_has_no_range():
    packed = t1(**{"material.settling.u_max": 0.25}).material
    plant = uncertain(members=[packed, *MEMBERS[:2]], duration="1 h", **{"operation.initial": 0.3})
    summary = sedcore.simulate(plant).summary
    assert summary["members"]["count"] == 2
    assert "left out: 1." in summary["range_note"]
    assert sedcore.Engine(PLANT).set_inputs(underflow=0.2).advance().result().range is None


@pytest.mark.slow
def test_a_setting_has_the_range_of_the_members_settings():
    changes = {"duration": "20 h", "solver.cells": 40, "limits.max_bed_level": "3.5 m"}
    surge = uncertain({"at": "0 h", "feed_solids": "960 t/h"}, members=[MEMBERS[0], MEMBERS[-1]], **changes)
    summary = sedcore.find_setting(surge).summary()
    most, least = (sedcore.find_setting(each).factor for each in each_alone(surge))
    assert summary["range"]["factor"] == [least, most]
    assert "That is enough for 1 of 2 materials. The change needed ranges from +" in summary["answer"]


def test_the_flux_plots_band_is_that_of_the_members_curves():
    def thickening(scenario, name):
        [trace] = (
            each for each in sedcore.figures.flux_figure(sedcore.steady_state(scenario)).data if each.name == name
        )
        return np.array(trace.x), np.array(trace.y)

    x, y = thickening(PLANT, "Thickening, range")
    at = x.size // 8
    curves = [np.interp(x[at], *thickening(each, "Thickening")) for each in each_alone(PLANT)]
    assert [y[at], y[-1 - at]] == pytest.approx(middle(curves), rel=1e-3)
