"""Every page and study judges a run, and a steady state, by the same rules."""

import json
import re

import numpy as np
import pytest
from support import case, run_command, t1

import sedcore
from sedcore import Axis
from sedcore.analysis.runs.judgement import judge_run, judge_steady
from sedcore.analysis.runs.readings import COLUMNS, readings
from sedcore.analysis.runs.verdict import headline_time
from sedcore.analysis.steady.duties import Baseline
from sedcore.figures.runs.frames import frames
from sedcore.figures.steady.capacity import capacity_figure
from sedcore.model.display import Display
from sedcore.text.runs.comparison import comparison_detail, comparison_headline
from sedcore.text.runs.events import limits_text
from sedcore.text.steady.state_point import state_point_detail
from sedcore.text.steady.states import reason, standing

HOUR = 3600
ROW = "operation.schedule.0"
COARSE = {"solver.cells": 60}
TRIP = t1({"at": "1 h", "underflow": "0 m3/h"}, duration="12 h", **COARSE)
TIMER = [
    {"at": "45 min", "underflow": "0 m3/h", "repeat_every": "1 h"},
    {"at": "60 min", "underflow": "1200 m3/h", "repeat_every": "1 h"},
]


@pytest.mark.parametrize(
    ("limits", "breaches"),
    [
        ({}, ["bed_reaches_feed", "solids_overflow"]),
        ({"min_underflow_concentration": "40 %w/w"}, ["bed_reaches_feed", "solids_overflow"]),
        ({"max_bed_level": "7 m"}, ["solids_overflow"]),
        ({"max_overflow_concentration": "1000 g/L"}, ["bed_reaches_feed"]),
        ({"max_overflow_concentration": "1000 g/L", "max_bed_level": "7 m"}, []),
    ],
)
def test_overflow_and_the_feedwell_count_unless_the_user_limits_them(limits, breaches):
    scenario = TRIP.replace({"limits": limits})
    result = sedcore.simulate(scenario)
    assert list(judge_run(result).breaches) == breaches
    assert ("no solids overflow" in limits_text(scenario)) == ("solids_overflow" in breaches)
    assert sedcore.verdict(result).abnormal == bool(breaches)
    assert "No solids overflow" not in sedcore.verdict(result).headline
    assert "go over the weir" in sedcore.verdict(result).detail
    swept = sedcore.sweep(scenario, Axis.over(scenario, "operation.schedule.1.underflow", 0, 900, 2))
    assert [run.status for run in swept.outcomes] == ["outside" if breaches else "inside", "inside"]
    assert (sedcore.find_setting(scenario, "feed", "1 h").factor == 1) == (not breaches)


def test_the_headline_opens_with_a_limit_that_is_crossed_first():
    result = sedcore.simulate(TRIP.replace({"limits.max_bed_pressure": "17 kPa"}))
    headline = sedcore.verdict(result).headline
    assert re.fullmatch(r"The bed pressure passes its limit .*; solids overflow .*; the bed reaches .*", headline)
    assert 0 <= headline_time(result) - result.record.milestones["max_bed_pressure"] < result.times[1]


def test_a_batch_and_a_stopped_run_name_their_limits_too():
    batch = sedcore.simulate(case("kaolin-batch").replace({"limits.max_bed_level": "0.1 m"}))
    assert sedcore.verdict(batch).headline.startswith("The bed level passes its limit of 0.100 m")
    stopped = sedcore.simulate(TRIP.replace({"vessel.feed_height": None, "limits.max_bed_level": "4 m"}))
    assert re.match(r"The run stopped at .*; the bed level passes its limit", sedcore.verdict(stopped).headline)


def test_the_figures_open_on_the_washout_and_not_after_it():
    result = sedcore.simulate(case("sludge-washout").replace({"operation.report_every": "1 min"}))
    played = frames(result, Display.of(result.scenario), headline_time(result))
    overflow = played["readings"][1]
    assert overflow[-1] == "0"
    assert float(overflow[played["opening"]]) >= 12
    assert 0 <= played["seconds"][played["opening"]] - result.record.milestones["solids_overflow"] < 60


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ({"feed_solids": "0 t/h"}, "pumped"),
        ({"underflow": "1800 m3/h"}, "The bed is pumped out"),
    ],
)
def test_a_run_that_stops_thickening_is_not_out_of_trouble(row, words):
    steady, ruined = (sedcore.simulate(t1(*rows, **COARSE)) for rows in ([], [{"at": "1 h"} | row]))
    assert words in sedcore.verdict(ruined).headline
    assert comparison_headline([steady, ruined], ["A", "B"]) == "A stays out of trouble; B does not."
    assert comparison_detail([steady, ruined], ["A", "B"]).startswith("A: After 24 h the underflow is 57.0 %w/w")


def test_a_pump_that_outdraws_the_feed_is_trouble_in_a_run_and_in_a_steady_state():
    scenario = t1(**COARSE, **{f"{ROW}.underflow": "3000 m3/h"})
    assert sedcore.verdict(sedcore.simulate(scenario)).headline.startswith("The underflow is thinner than the feed")
    state = sedcore.steady_state(scenario)
    assert judge_steady(state).make_up * HOUR == pytest.approx(3000 - 2163.0, abs=0.1)
    assert standing(state) == "Needs make-up water"
    assert "837 m³/h of make-up water" in reason(state)


def test_a_sweep_says_that_runs_inside_the_limits_lose_their_bed():
    scenario = t1({"at": "1 h", "underflow": "900 m3/h"}, **COARSE)
    swept = sedcore.sweep(scenario, Axis.over(scenario, "operation.schedule.1.underflow", 900, 1800, 2))
    assert "In 1 of those that stay inside, the bed is pumped out." in swept.verdict().detail


@pytest.mark.parametrize(
    ("key", "holds", "breaks"),
    [
        ("max_bed_level", "2.8 m", "2.7 m"),
        ("max_interface_level", "2.8 m", "2.7 m"),
        ("min_underflow_concentration", "56 %w/w", "58 %w/w"),
        ("max_underflow_concentration", "58 %w/w", "56 %w/w"),
        ("max_bed_pressure", "20 kPa", "10 kPa"),
        ("max_rake_load", 1.05, 0.95),
        ("max_inventory", "870 t", "830 t"),
    ],
)
def test_a_steady_state_breaks_the_limits_that_its_run_does(key, holds, breaks):
    for value, broken in ((holds, []), (breaks, [key])):
        scenario = t1(duration="1 h", limits={key: value})
        state = sedcore.steady_state(scenario)
        assert list(judge_steady(state).breaches) == list(judge_run(sedcore.simulate(scenario)).breaches) == broken
        assert ("your limit" in reason(state)) == bool(broken)


@pytest.mark.parametrize(
    ("timers", "feed", "pump"),
    [
        (TIMER, 800, 900),
        ([TIMER[0] | {"at": "5.75 h"}, TIMER[1] | {"at": "6 h"}], 800, 900),
        ([TIMER[0] | {"repeat_until": "3 h"}, TIMER[1]], 800, 1200),
        (
            [
                {"at": "2 h", "feed_solids": "700 t/h"},
                *(row | {"at": f"{300 + 15 * n} min"} for n, row in enumerate(TIMER)),
            ],
            800,
            1200,
        ),
        (
            [
                *TIMER,
                {"at": "6 h", "feed_solids": "900 t/h", "ramp": "12 h", "repeat_every": "24 h"},
                {"at": "18 h", "feed_solids": "500 t/h", "ramp": "12 h", "repeat_every": "24 h"},
            ],
            700,
            900,
        ),
    ],
    ids=["pump timer", "starting late", "ending early", "after another change", "with a daily cycle"],
)
def test_a_steady_state_takes_the_mean_of_the_timers_that_stand(timers, feed, pump, tmp_path, capsys):
    sedcore.save(t1(*timers, **{f"{ROW}.underflow": "1200 m3/h"}), tmp_path / "plant.toml")
    assert run_command("steady", tmp_path / "plant.toml") == 0
    printed = json.loads(capsys.readouterr().out)
    assert (printed["feed_solids_kg_s"] * 3.6, printed["underflow_m3_s"] * HOUR) == pytest.approx((feed, pump))
    assert pump == 1200 or "these are their means" in printed["reason"]


@pytest.mark.parametrize(
    "control",
    [
        {"pump": {"measure": "bed_level", "setpoint": "3.2 m"}},
        {"pump": {"measure": "bed_pressure", "setpoint": "15 kPa"}},
        {"pump": {"measure": "underflow_concentration", "setpoint": "59 %w/w"}},
        {"pump": {"measure": "underflow_concentration", "setpoint": "59 %w/w", "minimum": "880 m3/h"}},
        {"pump": {"measure": "bed_level", "setpoint": "3.2 m", "mode": "manual"}},
        {"flocculant": {"measure": "bed_level", "setpoint": "2.9 m"}},
        {
            "pump": {"measure": "underflow_concentration", "setpoint": "58 %w/w"},
            "flocculant": {"measure": "interface_level", "setpoint": "2.8 m"},
        },
    ],
)
def test_the_steady_state_is_where_the_loops_end(control):
    scenario = t1(duration="300 h", control=control | {"tick": "10 min"}, **{"solver.cells": 150})
    state = sedcore.steady_state(scenario)
    series = sedcore.simulate(scenario).series
    assert state.bed_level == pytest.approx(series["bed_level_m"][-1], abs=0.02)
    assert state.duty.underflow == pytest.approx(series["underflow_m3_s"][-1], rel=0.005)


def test_questions_and_remedies_keep_to_the_scenarios_own_bed_limit():
    limited = t1(**{"limits.max_bed_level": "3.5 m"})
    assert str(sedcore.most_throughput(limited, "57 %w/w")) == str(
        sedcore.most_throughput(t1(), "57 %w/w", bed_limit="3.5 m")
    )
    overloaded = sedcore.steady_state(limited.replace({f"{ROW}.underflow": "600 m3/h"}))
    pump = re.search(r"raise the underflow to (\d+)", reason(overloaded))[1]
    assert 3.3 < sedcore.steady_state(limited.replace({f"{ROW}.underflow": f"{pump} m3/h"})).bed_level <= 3.5


def printed_figures(sentence):
    """The feed, density and pump rate of an answer, as a user would type them."""
    first, second, pump = re.match(r"At most (.+?) at (.+?), pumping (.+?), with", sentence).groups()
    return (second, first, pump) if "/h" in second or "/d" in second or "/s" in second else (first, second, pump)


def assert_works_as_printed(scenario, answer, units):
    feed, density, pump = printed_figures(answer.sentence(units))
    row = {f"{ROW}.feed_flow": None, f"{ROW}.feed_solids": feed, f"{ROW}.underflow": pump}
    typed = scenario.replace(row | {"operation.initial": "steady"})
    assert sedcore.steady_state(typed).admissible
    # With no limit on it, the bed may stand at the feedwell or above.
    allowed = set(judge_steady(answer.state).breaches) & {"bed_reaches_feed"}
    assert set(judge_run(sedcore.simulate(typed)).breaches) <= allowed
    assert sedcore.pump_for_density(scenario, density, feed_solids=feed).met


@pytest.mark.slow
@pytest.mark.parametrize("units", ["metric", "us", "model"])
@pytest.mark.parametrize("limits", [{}, {"max_bed_level": "3.5 m"}])
def test_the_most_that_is_printed_works_as_printed(limits, units):
    scenario = t1(duration="12 h", limits=limits)
    for density in ("45 %w/w", "53.26 %w/w", "57 %w/w", "61 %w/w"):
        assert_works_as_printed(scenario, sedcore.most_throughput(scenario, density), units)
    assert_works_as_printed(scenario, sedcore.highest_density(scenario, "933.4 t/h"), units)


@pytest.mark.parametrize("flow", np.linspace(1500, 2400, 12))
def test_the_least_return_passes_as_printed(flow):
    clarifier = {"svi": "150 mL/g", "mlss": "3.2 g/L", "flow": f"{flow} m3/h", "area": "1414 m2"}
    for units in ("metric", "us"):
        point = sedcore.state_point(**clarifier, return_flow="300 m3/h")
        detail = state_point_detail(point, Display.of(point.scenario, units))
        if least := re.search(r"passes is (.+?),", detail):
            assert sedcore.state_point(**clarifier, return_flow=least[1]).outcome == "passes"
        else:
            most = re.search(r"Cut the flow to (.+?) or less", detail)[1]
            assert sedcore.state_point(**clarifier | {"flow": most}, return_flow="300 m3/h").outcome != "clarification"


@pytest.mark.parametrize("brief", [{"underflow_concentration": "40 %w/w"}, {"feed_concentration": "8 %w/w"}, {}])
def test_sizing_names_no_height_outside_the_vessel(brief):
    sizing = sedcore.size_thickener(t1(), steepest_slope="9 deg", **brief)
    for design in filter(None, sizing.designs.values()):
        assert design.limit is None or design.limit.height <= design.shape.height
    named = [float(height) for height in re.findall(r"height of ([\d.]+) m", str(sizing))]
    assert max(named, default=0) <= sizing.cylinder.shape.height


@pytest.mark.parametrize(
    ("row", "notice"),
    [
        ({"underflow": "950 m3/h"}, "Row 2 puts the pump loop in manual at 2 h. It sets the underflow by hand"),
        ({"pump_mode": "manual"}, "Row 2 puts the pump loop in manual at 2 h."),
        ({"underflow": "950 m3/h", "pump_mode": "auto"}, None),
    ],
)
def test_a_row_that_puts_a_loop_in_manual_is_announced(row, notice):
    scenario = t1({"at": "2 h"} | row, control={"pump": {"measure": "bed_level", "setpoint": "3 m"}}, **COARSE)
    notices = [each.text for each in sedcore.simulate(scenario).record.notices if each.kind == "manual"]
    assert [text[: len(notice or "")] for text in notices] == ([notice] if notice else [])


def test_a_run_that_ends_in_a_timers_pause_does_not_read_as_a_stopped_pump():
    result = sedcore.simulate(t1(*TIMER, **COARSE, **{f"{ROW}.underflow": "1200 m3/h"}))
    assert "the pump is in its timer's pause" in sedcore.verdict(result).detail


def test_the_capacity_chart_reaches_its_answer():
    scenario = t1(**{f"{ROW}.feed_solids": "200 t/h", f"{ROW}.underflow": "225 m3/h"})
    display = Display.of(scenario)
    target = display.to_si("concentration", 57.0), display.to_si("solids_rate", 200.0)
    assert capacity_figure(Baseline(scenario), 3.5, target, display).layout.yaxis.range[1] > 1357


def test_the_verdict_gives_the_times_of_a_pump_trip():
    result = sedcore.simulate(t1({"at": "0 h", "underflow": "0 m3/h"}, duration="6 h"))
    times = re.fullmatch(
        r"Solids overflow at (.*) h; the bed reaches the feedwell at (.*) h\.", sedcore.verdict(result).headline
    )
    assert [float(hours) for hours in times.groups()] == pytest.approx([4.2, 2.4], rel=0.05)


def test_a_trends_texts_are_those_of_its_values_one_by_one():
    result = sedcore.simulate(TRIP.replace({"solver.cells": 30}))
    display = Display.of(result.scenario, "us")
    for reading in readings(result, COLUMNS):
        assert reading.texts(display) == [reading._text(value) for value in reading.shown(display).tolist()]
