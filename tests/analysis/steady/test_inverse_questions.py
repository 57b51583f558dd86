"""The inverse questions, the operating chart, sizing and state-point analysis, with their commands."""

import json
import math
from functools import cache

import numpy as np
import plotly.graph_objects as go
import pytest
from support import CASES, case, run_command, t1

import sedcore
from sedcore import Duty, InputError, figures, preset, steady_state
from sedcore.analysis.steady.admissibility import least_return
from sedcore.analysis.steady.capacity import at_density, scaled_feed
from sedcore.analysis.steady.duties import Baseline, scaled_duty
from sedcore.analysis.steady.operating_chart import REGIMES, capacity_curves
from sedcore.analysis.steady.own_clarifier import clarifier_of, sludge_differences
from sedcore.model.display import Display
from sedcore.simulation.setup import Setup
from sedcore.text.steady.state_point import sludge_notes, state_point_headline
from sedcore.text.steady.states import reason

STORM = {"area": "1414 m2", "mlss": "3.2 g/L", "svi": "150 mL/g", "flow": "2000 m3/h"}
T1_FILE = CASES / "tailings-pump-trip.toml"


def tonnes_per_hour(answer):
    return answer.state.duty.feed_solids * 2700 * 3.6


def test_what_three_points_of_density_are_worth():
    answer = sedcore.pump_for_density(t1(), "60 %w/w")
    assert (answer.state.duty.underflow * 3600, answer.state.bed_level) == pytest.approx((830, 3.54), rel=0.005)
    assert answer.met and "70.4 m³/h more water" in str(answer)


def test_a_density_out_of_reach_gives_the_nearest():
    answer = sedcore.pump_for_density(t1(), "60 %w/w", bed_limit="3 m")
    assert (answer.met, answer.limit.kind) == (False, "bed limit")
    # A run's coarser grid has the bed a little higher, and it too must keep under the limit.
    assert 2.999 < answer.state.bed_level <= 3
    assert str(answer).startswith("60.0 %w/w is out of reach at 800 t/h. The nearest is 58.1 %w/w")


@pytest.mark.parametrize(("density", "most"), [("57 %w/w", 1357), ("60 %w/w", 780)])
def test_the_most_throughput_under_a_bed_limit(density, most):
    answer = sedcore.most_throughput(t1(), density, bed_limit="3.5 m")
    assert (tonnes_per_hour(answer), answer.limit.kind) == (pytest.approx(most, rel=0.005), "bed limit")


def test_a_thin_underflow_is_limited_by_clarification():
    answer = sedcore.most_throughput(t1(), "50 %w/w")
    # The upflow equals the feed's settling velocity.
    velocity = 5e-3 * (1 - 0.13699) ** 12
    assert answer.limit.kind == "clarification"
    assert answer.state.duty.overflow == pytest.approx(velocity * math.pi * 400, rel=0.005)


def test_a_density_that_no_throughput_reaches():
    answer = sedcore.most_throughput(t1(), "80 %w/w")
    assert (answer.met, answer.state, answer.limit.kind) == (False, None, "height")


def test_the_highest_density_inverts_the_most_throughput():
    most = sedcore.most_throughput(t1(), "60 %w/w", bed_limit="3.5 m")
    display = Display.of(t1())
    feed = display.text("solids_rate", most.printable_point(display).feed_solids)
    assert str(sedcore.highest_density(t1(), feed, bed_limit="3.5 m")).startswith(f"At most 60.0 %w/w at {feed}")


def test_a_bed_limit_is_named_even_on_the_brink_of_overload():
    assert sedcore.highest_density(t1(), bed_limit="4.5 m").limit.kind == "bed limit"


def test_a_measured_bed_level_gives_its_state():
    answer = sedcore.match_bed_level(t1(), "3.54 m")
    assert answer.met and answer.state.duty.underflow * 3600 == pytest.approx(830, rel=0.005)
    assert not sedcore.match_bed_level(case("sludge-storm"), "3.5 m").met


def test_the_chart_agrees_with_single_states():
    scenario = preset("bkt-0-steady-conventional")
    chart, today = sedcore.operating_chart(scenario, 25), Duty.of_first_row(scenario)
    assert set(chart.regimes.flat) == {0, 1, 2, 3}
    for (row, column), regime in np.ndenumerate(chart.regimes):
        duty = at_density(scaled_feed(today, chart.feed_solids[row] / today.feed_solids), chart.concentrations[column])
        state = steady_state(scenario, duty)
        assert state.regime == REGIMES[regime]
        if state.admissible:
            assert chart.bed_levels[row, column] == pytest.approx(state.bed_level, rel=0.005, abs=1e-3)


def test_sizing_gives_the_area_of_bdk():
    brief = {"bed_limit": "4.019 m", "safety_factor": 1}
    cylinder = sedcore.size_thickener(preset("bdk-3-design-c-conical"), **brief).cylinder
    assert (cylinder.shape.widest_area, cylinder.limit.kind) == (pytest.approx(4.785, rel=0.005), "bed limit")
    safer = sedcore.size_thickener(preset("bdk-3-design-c-conical"), **brief | {"safety_factor": 1.5}).cylinder
    assert safer.shape.widest_area == pytest.approx(1.5 * cylinder.shape.widest_area, rel=1e-3)


def test_an_ideal_suspension_needs_the_area_of_coe_and_clevenger():
    scenario = t1(**{"material.compression": None})
    sizing = sedcore.size_thickener(scenario, safety_factor=1, underflow_concentration=0.45)
    u = np.linspace(0.137, 0.449, 2000)
    area = (sizing.duty.feed_solids * (1 - u / 0.45) / scenario.material.flux(u)).max()
    assert sizing.cylinder.shape.widest_area == pytest.approx(area, rel=0.005)
    assert sizing.cylinder.limit.kind == "thickening"


@pytest.mark.parametrize("name", ["bkt-0-steady-high-rate", "bkt-2a-nu-100", "bsm1-settler"])
def test_the_default_brief_has_an_answer(name):
    assert steady_state(sedcore.size_thickener(preset(name)).scenario()).admissible


@cache
def sized():
    limits = {"floor_slope": "2 deg", "steepest_slope": "30 deg", "outlet_diameter": "1 m", "widest_outlet": "3 m"}
    return sedcore.size_thickener(t1(), **limits)


@pytest.mark.parametrize("name", ["cylinder", "cone", "least_volume"])
@pytest.mark.parametrize("units", ["us", "model"])
def test_a_design_opened_as_a_scenario_carries_its_design_load(name, units):
    scenario, design = sized().scenario(name, units), sized().designs[name]
    state = steady_state(scenario, scaled_duty(Duty.of_first_row(scenario), 1.2))
    assert state.regime == "conventional" and state.bed_level <= 4.5
    assert state.bed_level == pytest.approx(design.bed_level, rel=0.005)
    assert scenario.vessel.shape.volume == pytest.approx(design.shape.volume, rel=1e-4)
    assert go.Figure(figures.design_figure(sized(), name, units).to_dict()).data


def test_no_shape_within_the_limits_is_smaller_than_the_least():
    best, volumes = sized().least_volume, []
    assert math.radians(2) <= math.atan(best.slope) <= math.radians(30) and 1 <= best.shape.diameters[0] <= 3
    for angle in (2, 5, 8, 11, 14, 17):
        for outlet in ("1 m", "3 m"):
            fixed = {"floor_slope": f"{angle} deg", "steepest_slope": f"{angle} deg"}
            found = sedcore.size_thickener(t1(), **fixed, outlet_diameter=outlet, widest_outlet=outlet).least_volume
            volumes += [found.shape.volume] if found else []
    assert best.shape.volume <= 1.002 * min(volumes) < sized().cylinder.shape.volume


@pytest.mark.parametrize(
    ("rate", "outcome", "loading", "limit"), [(600, "thickening", 5.88, 4.50), (1200, "passes", 7.24, 7.41)]
)
def test_the_storm_by_state_point_and_against_time(rate, outcome, loading, limit):
    point = sedcore.state_point(**STORM, return_flow=f"{rate} m3/h")
    summary = point.summary()
    assert summary["outcome"] == outcome
    assert (summary["loading_kg_m2_s"] * 3600, summary["limiting_flux_kg_m2_s"] * 3600) == pytest.approx(
        (loading, limit), abs=0.005
    )
    blanket = sedcore.simulate(point.scenario).series["interface_level_m"][-1]
    assert blanket > 2.4 if outcome == "thickening" else blanket < 0.2
    assert go.Figure(figures.state_point_figure(point, "us").to_dict()).data


def test_the_least_return_is_where_the_solver_overloads():
    least = sedcore.state_point(**STORM, return_flow="600 m3/h").least_return
    for share, passes in ((0.995, False), (1.005, True)):
        point = sedcore.state_point(**STORM, return_flow=f"{share * least} m3/s")
        assert (point.outcome == "passes") == steady_state(point.scenario).admissible == passes


def test_no_return_cures_a_clarification_failure():
    point = sedcore.state_point(**STORM | {"flow": "2500 m3/h"}, return_flow="3000 m3/h")
    assert (point.outcome, point.least_return) == ("clarification", None)
    assert "No return rate passes" in str(point)


def test_state_point_in_us_units():
    point = sedcore.state_point(diameter="90 ft", mlss="3000 mg/L", svi="120 mL/g", flow="5 MGD", return_flow="2.5 MGD")
    assert "29.5 lb/d/ft²" in state_point_headline(point, point.display("us"))
    assert point.display("us").text("rise_rate", point.overflow_rate) == "786 gal/d/ft²"


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: sedcore.pump_for_density(t1(), "60 %"), "underflow_concentration: .*ambiguous"),
        (lambda: sedcore.pump_for_density(t1(), 0), "underflow_concentration: .*above zero"),
        (lambda: sedcore.pump_for_density(t1(), None), "underflow_concentration: A value is needed"),
        (lambda: sedcore.most_throughput(t1(), "20 %w/w"), "denser than the feed"),
        (lambda: sedcore.most_throughput(t1(), "57 %w/w", bed_limit=3.5), "bed_limit: .*needs a unit"),
        (lambda: sedcore.highest_density(case("kaolin-batch")), "feed_solids: .*feeds no solids"),
        (lambda: sedcore.match_bed_level(t1(), "7 m"), "bed_level: .*above the top"),
        (lambda: sedcore.match_bed_level(preset("bsm1-settler"), "1 m"), "does not compress"),
        (lambda: sedcore.operating_chart(t1(), 10**6), "points: .*outside the range"),
        (lambda: sedcore.size_thickener(t1(), safety=2), 'Did you mean "safety_factor"'),
        (lambda: sedcore.size_thickener(t1(), underflow_concentration="80 %w/w"), "No vessel"),
        (lambda: sedcore.size_thickener(t1(), steepest_slope="1 deg"), "steepest_slope: .*flatter"),
        (lambda: sedcore.size_thickener(case("tailings-feed-trip")), "underflow_concentration: .*value is needed"),
        (lambda: sedcore.state_point(**STORM), "return_flow: A value is needed"),
        (lambda: sedcore.state_point(**STORM | {"svi": "2 mL/g"}, return_flow="1 MGD"), "svi: .*10 to 1000"),
        (lambda: sedcore.state_point(**STORM | {"mlss": "3200 g/L"}, return_flow="1 MGD"), "mlss: .*outside"),
    ],
)
def test_bad_input_names_its_place(ask, message):
    with pytest.raises(InputError, match=message):
        ask()


@pytest.mark.parametrize(
    ("arguments", "key", "text"),
    [
        (["steady", "--feed-solids", "960 t/h", "--underflow", "1080 m3/h"], "reason", "2.95 m"),
        (["pump-for-density", "--underflow-concentration", "60 %w/w"], "answer", "Pump 830 m³/h"),
        (["most-throughput", "--underflow-concentration", "57 %w/w", "--bed-limit", "3.5 m"], "answer", "1356 t/h"),
        (["highest-density", "--feed-solids", "780 t/h", "--bed-limit", "3.5 m", "--units", "us"], "answer", "11.5 ft"),
        (["match-bed-level", "--bed-level", "3.54 m"], "answer", "60.0 %w/w"),
        (["operating-chart", "--points", 5], "regime", "overloaded"),
        (["size", "--safety-factor", 1.5, "--floor-slope", "1:6"], "answer", "The safety factor is 1.5"),
    ],
)
def test_commands_print_json(arguments, key, text, capsys):
    assert run_command(arguments[0], T1_FILE, *arguments[1:]) == 0
    assert text in str(json.loads(capsys.readouterr().out, parse_constant=pytest.fail)[key])


def test_the_state_point_command_and_its_refusal(capsys):
    options = [part for key, value in STORM.items() for part in (f"--{key}", value)]
    assert run_command("state-point", *options, "--return-flow", "600 m3/h") == 0
    assert json.loads(capsys.readouterr().out)["outcome"] == "thickening"
    assert run_command("state-point", *options, "--return-flow", "600") == 2
    assert "return_flow: 600 needs a unit" in capsys.readouterr().err


def test_the_capacity_curve_passes_through_the_known_limits():
    densities, (under_limit, under_feedwell) = capacity_curves(Baseline(t1()), [3.5, 4.5])
    known = np.isfinite(under_limit)
    at = t1().material.densities.to_fraction(np.array([57.0, 60.0]), "%w/w")
    assert np.interp(at, densities[known], under_limit[known]) * 2700 * 3.6 == pytest.approx([1357, 780], rel=0.01)
    assert not (under_feedwell < 0.999 * under_limit).any()


def test_the_state_point_takes_its_clarifier_from_a_sludge_scenario_only():
    point = sedcore.state_point(**STORM, return_flow="600 m3/h")
    assert str(sedcore.state_point(**clarifier_of(point.scenario))) == str(point)
    assert clarifier_of(t1()) == {}


def test_the_state_point_of_a_measured_sludge_fails_as_its_steady_state_does():
    washout = preset("sludge-washout")
    keywords = clarifier_of(washout)
    point = sedcore.state_point(**keywords)
    assert (point.outcome, point.settling_velocity * 3600) == ("clarification", pytest.approx(3.47 * math.exp(-0.444)))
    assert reason(steady_state(washout)).endswith("adds to its flow, no rate will do.")
    assert "v0 = 3.47 m/h" in sludge_notes(sludge_differences(washout.material, keywords))[0]
    assert "takes the place" in sludge_notes(sludge_differences(washout.material, STORM))[0]
    with pytest.raises(InputError, match="either an SVI, or v0 and r"):
        sedcore.state_point(**keywords, svi="150 mL/g")


def test_the_steady_state_and_flux_theory_agree_on_the_least_return():
    point = sedcore.state_point(**STORM, return_flow="600 m3/h")
    assert least_return(steady_state(point.scenario)) == pytest.approx(point.least_return, rel=0.01)
    assert sedcore.verdict(
        sedcore.simulate(sedcore.state_point(**STORM, return_flow="1500 m3/h").scenario)
    ).headline == ("No solids overflow; no blanket builds up.")


def test_a_layer_at_the_dip_of_the_flux_curve_settles_in_few_steps(monkeypatch):
    point, steps, advance = sedcore.state_point(**STORM, return_flow="600 m3/h"), [], Setup.advance

    def counted(setup, state, *rest):
        advance(setup, state, *rest)
        steps.append(int(state.clock["steps"][0]))

    monkeypatch.setattr(Setup, "advance", counted)
    start = sedcore.Simulation(point.scenario.replace({"operation.initial": "steady"})).result()
    assert 0 < max(steps) <= 5000
    layer = np.interp([0.5, 1.0, 2.0], start.heights, start.concentration[0])
    assert layer == pytest.approx(point.limiting_concentration, rel=0.005)
