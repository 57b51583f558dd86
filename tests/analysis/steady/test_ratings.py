"""Capacity, the operating chart and sizing keep within the equipment, and name the limit that binds."""

import math
import re

import numpy as np
import pytest
from equipped import AREA, READING, VANE, by_volume, equipped, slurry_flow, vane_stress
from scipy.optimize import brentq

import sedcore
from sedcore.analysis.runs.judgement import judge_steady
from sedcore.analysis.steady.admissibility import diagnose
from sedcore.analysis.steady.chart_ratings import rating_lines
from sedcore.analysis.steady.duties import Baseline
from sedcore.analysis.steady.operating_chart import capacity_curves

RANGE = {"minimum": "400 m3/h", "maximum": "1200 m3/h"}
TONNES_PER_HOUR = 2.7 * 3600


def test_the_pumps_greatest_flow_bounds_the_throughput():
    answer = sedcore.most_throughput(equipped(pump=RANGE), "57 %w/w")
    assert answer.state.duty.feed_solids * TONNES_PER_HOUR == pytest.approx(1200 * by_volume(57) * 2.7)
    assert answer.summary()["limit"]["kind"] == "pump maximum"
    assert answer.summary()["limit"]["value"] == pytest.approx(1200 / 3600)
    assert answer.sentence().endswith("Beyond that, it needs more than the pump's greatest flow, 1200 m³/h.")


def test_a_limit_that_does_not_bind_changes_no_answer():
    roomy = equipped(
        pump={"minimum": "10 m3/h", "maximum": "9000 m3/h", "max_yield_stress": "900 Pa"}, yield_stress=VANE
    )
    for ask in (sedcore.most_throughput, sedcore.pump_for_density):
        assert str(ask(roomy, "57 %w/w", bed_limit="3.5 m")) == str(ask(equipped(), "57 %w/w", bed_limit="3.5 m"))


@pytest.mark.parametrize(
    ("pump", "feed", "kind", "density"),
    [
        (RANGE, 300, "pump minimum", 300 / 2.7 / 400),
        (RANGE | {"max_yield_stress": "40 Pa"}, 800, "pump yield stress", 0.32),
    ],
)
def test_the_pump_bounds_the_density(pump, feed, kind, density):
    answer = sedcore.highest_density(equipped(pump=pump, yield_stress=VANE), f"{feed} t/h")
    assert answer.limit.kind == kind
    assert answer.state.underflow_concentration == pytest.approx(density, rel=1e-5)


@pytest.mark.parametrize(
    ("pump", "ask", "kind"),
    [
        (RANGE, lambda plant: sedcore.highest_density(plant, "1500 t/h"), "pump maximum"),
        (
            {"minimum": "900 m3/h"},
            lambda plant: sedcore.most_throughput(plant, "60 %w/w", bed_limit="3.5 m"),
            "pump minimum",
        ),
        ({"max_yield_stress": "40 Pa"}, lambda plant: sedcore.most_throughput(plant, "57 %w/w"), "pump yield stress"),
    ],
)
def test_a_pump_can_rule_out_every_state(pump, ask, kind):
    answer = ask(equipped(pump=pump, yield_stress=VANE))
    assert (answer.met, answer.state, answer.limit.kind) == (False, None, kind)
    assert "pump's" in answer.sentence()


def test_the_nearest_to_a_density_too_thin_for_the_pump_is_at_full_speed():
    answer = sedcore.pump_for_density(equipped(pump=RANGE), "45 %w/w")
    assert (answer.met, answer.limit.kind) == (False, "pump maximum")
    assert "The nearest is 47.0 %w/w, pumping 1200 m³/h" in answer.sentence()


@pytest.mark.parametrize("units", ["metric", "us"])
def test_a_printed_rate_is_one_that_the_pump_has(units):
    answer = sedcore.most_throughput(equipped(pump={"maximum": "1100.7 m3/h"}), "57.04 %w/w")
    printed = float(re.search(r"pumping (\d+)", answer.sentence(units))[1])
    assert printed == math.floor(1100.7 * {"metric": 1, "us": 4.402868}[units])
    assert "at 57.1 %w/w" in answer.sentence(units)


@pytest.mark.parametrize(
    ("rake", "kind", "trend", "limit"),
    [
        ({"max_yield_stress": "25 Pa"}, "rake yield stress", "rake_yield_stress", 25),
        ({"reading": READING, "max_torque": "50 %"}, "rake torque", "rake_torque_share", 0.5),
    ],
)
def test_the_rake_bounds_the_density_and_the_answer_holds_in_a_run(rake, kind, trend, limit):
    scenario = equipped(yield_stress=VANE, rake=rake, changes={"solver": None})
    answer = sedcore.highest_density(scenario)
    assert answer.limit.kind == kind
    # The answer must also hold on a run's coarser grids.
    assert 0.98 * limit < answer.state.trends[trend] <= limit
    pump = re.search(r"pumping (\d+)", answer.sentence())[1]
    run = sedcore.simulate(scenario.replace({"operation.schedule.0.underflow": f"{pump} m3/h"}))
    assert not sedcore.verdict(run).abnormal


def test_a_measured_bed_is_matched_whatever_the_pump_can_take():
    answer = sedcore.match_bed_level(equipped(pump={"minimum": "850 m3/h"}), "3.54 m")
    assert answer.met
    assert "Underflow pump is under your limit of 850 m³/h, at 830 m³/h." in answer.sentence()


def test_the_pump_for_a_density_allows_for_the_solids_that_do_not_settle():
    answer = sedcore.pump_for_density(equipped(non_settling_share="5 %"), "57 %w/w")
    feed = slurry_flow(800, 30)
    pump = 3600 * answer.state.duty.underflow
    assert pump * by_volume(57) + (feed - pump) * 0.05 * by_volume(30) == pytest.approx(800 / 2.7)
    assert answer.state.underflow_concentration == pytest.approx(by_volume(57))


def test_dilution_makes_the_upflow_the_limit():
    plant = equipped(dilution={"concentration": "4 %w/w"})

    def lift(tonnes_per_hour):
        """The upflow, less the settling of the thin suspension that carries the solids down, in m/s."""
        pump = slurry_flow(tonnes_per_hour, 57) / 3600
        solids = tonnes_per_hour / TONNES_PER_HOUR
        u = brentq(lambda u: pump * u + AREA * plant.material.flux(np.array([u]))[0] - solids, 0, 0.07)
        return (slurry_flow(tonnes_per_hour, 4) / 3600 - pump) / AREA - plant.material.flux(np.array([u]))[0] / u

    answer = sedcore.most_throughput(plant, "57 %w/w")
    assert answer.limit.kind == "clarification"
    assert answer.state.duty.feed_solids * TONNES_PER_HOUR == pytest.approx(brentq(lift, 100, 1200), rel=0.002)


def test_no_remedy_for_an_overload_asks_more_of_the_pump_than_it_has():
    overloaded = {"operation.schedule.0.feed_solids": "1500 t/h"}
    assert diagnose(sedcore.steady_state(equipped(changes=overloaded))).more_pumping.underflow > 1200 / 3600
    diagnosis = diagnose(sedcore.steady_state(equipped(pump=RANGE, changes=overloaded)))
    assert diagnosis.more_pumping is None
    assert diagnosis.less_feed.feed_solids * TONNES_PER_HOUR < 1000


def test_a_timer_may_make_the_mean_less_than_the_pumps_least_flow():
    timers = [
        {"at": at, "underflow": pump, "repeat_every": "1 h"}
        for at, pump in (("45 min", "0 m3/h"), ("1 h", "1200 m3/h"))
    ]
    changes = {"operation.schedule.0.underflow": "1200 m3/h"}
    state = sedcore.steady_state(equipped(*timers, pump={"minimum": "1000 m3/h"}, changes=changes))
    assert 3600 * state.duty.underflow == pytest.approx(900)
    assert judge_steady(state).inside_limits
    assert judge_steady(sedcore.steady_state(equipped(pump={"minimum": "1000 m3/h"}))).breaches == ("min_underflow",)


def test_the_charts_show_where_the_pump_gives_out():
    plant = equipped(pump=RANGE | {"max_yield_stress": "60 Pa"}, yield_stress=VANE)
    chart = sedcore.operating_chart(plant, points=8)
    for (row, column), regime in np.ndenumerate(chart.regimes):
        u = chart.concentrations[column]
        flow = 3600 * chart.feed_solids[row] / u
        broken = {"pump yield stress": vane_stress(u) > 60, "pump maximum": flow > 1200, "pump minimum": flow < 400}
        expected = next((kind for kind in broken if broken[kind] and regime != 3), None)
        assert chart.summary()["equipment_limit"][row][column] == expected
    lines = rating_lines(chart).lines
    assert lines["pump maximum"][3] == pytest.approx(800 / 2.7 / 1200, rel=2e-3)
    assert lines["pump yield stress"][3] == pytest.approx(0.28 + 0.04 * math.log2(3), rel=2e-3)
    names = {trace.name for trace in sedcore.figures.operating_figure(chart).data}
    assert {"Pump's greatest flow, 1200 m³/h", "Pump's least flow, 400 m³/h", "Pump's yield stress, 60.0 Pa"} <= names
    densities, [most] = capacity_curves(Baseline(plant), [math.inf], points=8)
    assert most == pytest.approx(np.where(vane_stress(densities) > 60, np.nan, densities / 3), rel=2e-3, nan_ok=True)


def test_sizing_names_the_pump_widens_a_cone_for_the_rake_and_leaves_the_torque_behind():
    rake = {"max_yield_stress": "15 Pa", "reading": READING, "max_torque": "31 %"}
    sizing = sedcore.size_thickener(equipped(pump={"maximum": "1000 m3/h"}, yield_stress=VANE, rake=rake))
    assert [limit["kind"] for limit in sizing.summary()["equipment_limits"]] == ["rake yield stress", "pump maximum"]
    assert "The design load needs more than the pump's greatest flow, 1000 m³/h." in str(sizing)
    assert sizing.cone.limit.kind == "rake yield stress"
    design_load = sedcore.Duty(1.2 * 900 / 3600, 1.2 * slurry_flow(800, 30) / 3600, 1.2 * 800 / TONNES_PER_HOUR)
    state = sedcore.steady_state(sizing.scenario("cone"), design_load)
    assert state.trends["rake_yield_stress"] == pytest.approx(15, rel=0.005)
    assert state.scenario.equipment.rake.reading is None


def test_a_diluted_feed_needs_the_area_to_clarify():
    sizing = sedcore.size_thickener(equipped(dilution={"concentration": "4 %w/w"}))
    assert sizing.cylinder.limit.kind == "clarification"
    upflow = 1.2 * (slurry_flow(800, 4) - 900) / 3600
    assert 0.7 * 5e-3 < upflow / sizing.cylinder.shape.widest_area < 5e-3  # a little under a lone floc's 5 mm/s
