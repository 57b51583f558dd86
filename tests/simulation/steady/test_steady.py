"""Steady states against the papers, and against long runs from an empty vessel."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from random_scenarios import random_scenario
from support import case, t1

import sedcore
import sedcore.figures
from sedcore import Duty, preset, steady_state
from sedcore.analysis.runs.readings import steady_readings
from sedcore.analysis.steady.admissibility import diagnose
from sedcore.analysis.steady.capacity import Capacity, at_density, scaled_feed
from sedcore.analysis.steady.duties import Baseline
from sedcore.model.display import Display
from sedcore.text.steady.scenarios import what_if
from sedcore.text.steady.states import reason
from sedcore.text.steady.summaries import steady_summary

BKT = preset("bkt-0-steady-conventional")


def bkt(underflow_concentration):
    return steady_state(BKT, Duty(underflow=2.5e-6, feed_flow=1.25e-5, feed_solids=2.5e-6 * underflow_concentration))


def top_fed(name, flow, underflow_concentration):
    return steady_state(preset(name), Duty(underflow=flow, feed_flow=0.0, feed_solids=flow * underflow_concentration))


def row(scenario, **keys):
    return scenario.replace({"operation.initial": 0, "operation.schedule": [{"at": "0 s", **keys}]})


def run_from_empty(scenario, duty, residences=300):
    held = scenario.vessel.shape.volume * max(duty.feed_solids / duty.underflow, 0.05) / duty.feed_solids
    long = {"operation.initial": 0, "operation.duration": f"{residences * held} s", "operation.report_every": None}
    return sedcore.simulate(what_if(scenario, duty).replace(long | {"solver.tolerance": 2e-3}))


def overloaded(result, duty):
    """Solids pass the weir; or, with no weir, the bed or the layer beyond the flux curve's dip is at the top."""
    shape, material = result.scenario.vessel.shape, result.scenario.material
    if shape.feed_height is not None:
        return result.series["overflow_concentration"][-1] > 1e-4 * duty.feed_concentration
    u = np.linspace(0, result.concentration[-1, -1], 500)
    curve = duty.underflow * u + shape.area_at(shape.heights[-1:]) * duty.settling_factor * material.flux(u)
    return result.record.status == "stopped" or u[-1] >= material.gel_point or np.diff(curve).min() < 0


@pytest.mark.parametrize(
    ("density", "bed", "above"),
    [
        (0.30, 0.2014, 0.00759),
        (0.35, 0.4389, 0.00892),
        (0.40, 0.8636, 0.01026),
        (0.41, 0.9792, 0.01053),
        (0.42, 1.1539, 0),
        (0.43, 1.4490, 0),
        (0.435, 1.6700, 0),
        (0.44, 1.9850, 0),
    ],
)
def test_bkt_table(density, bed, above):
    state = bkt(density)
    assert state.regime == ("conventional" if above else "high-rate")
    assert state.bed_level == pytest.approx(bed, rel=1e-3)
    assert np.interp(bed + 0.01, state.heights, state.concentration) == pytest.approx(above, rel=1e-3, abs=1e-9)


@pytest.mark.parametrize("density", [0.445, 0.45, 0.455])
def test_bkt_overload_keeps_the_solids_balance(density):
    state = bkt(density)
    assert (state.regime, diagnose(state).limit.kind) == ("overloaded", "height")
    assert 2.5 * state.underflow_concentration + 10 * state.overflow_concentration == pytest.approx(2.5 * density)


def test_bkt_touching_point():
    u, flux = Capacity(BKT.material, BKT.vessel.shape).pinch(bkt(0.4).duty, 0.5, 1.0)
    assert (u, flux) == pytest.approx((0.703, 1.920e-6), rel=1e-3)


@pytest.mark.parametrize(
    ("name", "flow", "density", "bed"),
    [
        ("bdk-3-design-a-narrow", 1e-4, 0.12, 0.0151),
        ("bdk-3-design-a-narrow", 1e-4, 0.14, 0.0725),
        ("bdk-3-design-a-narrow", 1e-4, 0.16, None),
        ("bdk-3-design-a-narrow", 2.09e-5, 0.235, 4.019),
        ("bdk-3-design-c-conical", 1e-4, 0.18, 1.508),
        ("bdk-3-design-c-conical", 1e-4, 0.20, 2.105),
        ("bdk-3-design-c-conical", 1e-4, 0.22, 2.934),
        ("bdk-3-design-c-conical", 1e-4, 0.235, 4.442),
        ("bdk-6-lab-steady-a-cylinder", 1e-7, 0.175, 0.0411),
        ("bdk-6-lab-steady-b-converging", 1e-7, 0.175, 0.0945),
        ("bdk-6-lab-steady-c-diverging", 1e-7, 0.175, 0.0299),
        ("bdk-6-lab-steady-a-cylinder", 1e-7, 0.19, None),
        ("bdk-6-lab-steady-b-converging", 1e-7, 0.19, 0.1592),
        ("bdk-6-lab-steady-c-diverging", 1e-7, 0.19, None),
    ],
)
def test_bdk_beds(name, flow, density, bed):
    state = top_fed(name, flow, density)
    assert state.admissible == (bed is not None)
    # The thinnest beds are given to three figures.
    assert bed is None or state.bed_level == pytest.approx(bed, rel=1e-3, abs=5e-5)


def test_bdk_concentration_above_the_bed():
    assert top_fed("bdk-3-design-a-narrow", 2.09e-5, 0.235).concentration[-1] == pytest.approx(0.04997, rel=1e-3)


def test_what_the_tailings_thickener_is_doing():
    state = steady_state(t1())
    shown = {each.name: each.shown(Display.of(t1()))[0] for each in steady_readings(state)}
    expected = {"Underflow": 57.0, "Bed level": 2.73, "Solids held": 850, "Solids loading": 0.64}
    decimals = {"Underflow": 1, "Solids held": 0}
    assert {name: round(shown[name], decimals.get(name, 2)) for name in expected} == expected
    assert (round(shown["Rise rate"], 1), round(shown["Water recovered"])) == (1.0, 68)
    assert steady_state(t1(), at_density(scaled_feed(state.duty, 1.2), state.underflow_concentration)).bed_level == (
        pytest.approx(2.95, abs=0.005)
    )


@pytest.mark.slow
def test_a_long_run_from_empty_ends_on_the_predicted_state():
    rng, seen = np.random.default_rng(4), Counter()
    for seed in range(260):
        scenario = random_scenario(seed)
        shape, material = scenario.vessel.shape, scenario.material
        base = Baseline(scenario).workable_duty
        duty = at_density(
            scaled_feed(base, np.exp(rng.uniform(-2.5, 1.5))),
            base.feed_solids / base.underflow * rng.uniform(0.35, 1.3),
        )
        if seed % 3 == 0:  # a thin feed, for washout
            duty = replace(duty, feed_flow=duty.feed_flow * rng.uniform(2, 12))
        elif seed % 3 == 1 and material.compression and shape.feed_height:  # the narrow band of high-rate states
            level = (shape.feed_height + shape.height) / 2
            duty = sedcore.match_bed_level(what_if(scenario, scaled_feed(base, 0.1)), f"{level} m").state.duty
        duty = replace(duty, settling_factor=1.0 if seed % 3 == 1 else rng.choice([1.0, 0.6]))
        state = steady_state(scenario, duty)
        margin = 0.002 if state.regime == "high-rate" else 0.03
        if any(steady_state(scenario, scaled_feed(duty, 1 + side * margin)).regime != state.regime for side in (-1, 1)):
            continue
        result = run_from_empty(scenario, duty)
        end = {name: values[-1] for name, values in result.series.items()}
        if overloaded(result, duty):
            regime = "overloaded"
        else:
            high = end["bed_level_m"] > (shape.feed_height or np.inf)
            regime = "high-rate" if high else "conventional" if end["bed_level_m"] > 0 else "no-bed"
        assert regime == state.regime, seed
        seen[diagnose(state).limit.kind if regime == "overloaded" else regime] += 1
        if result.record.status != "stopped":
            assert end["underflow_concentration"] == pytest.approx(state.underflow_concentration, rel=3e-3), seed
            tolerance = 0.01 * duty.feed_concentration
            assert end["overflow_concentration"] == pytest.approx(state.overflow_concentration, abs=tolerance), seed
            assert end["bed_level_m"] == pytest.approx(state.bed_level, abs=0.02 * shape.height), seed
    assert all(seen[kind] >= 3 for kind in ("no-bed", "conventional", "high-rate", "clarification", "thickening")), seen


OVERLOADS = {
    "clarification": case("sludge-washout"),
    "thickening": row(case("sludge-storm"), feed_flow="500 m3/h", feed_concentration="4 g/L", underflow="80 m3/h"),
    "height": row(BKT, feed_flow="1.25e-5 m3/s", feed_concentration=0.09, underflow="2.5e-6 m3/s"),
    "feedwell": row(t1(), feed_solids="1800 t/h", feed_concentration="30 %w/w", underflow="2025 m3/h"),
    "packing": row(t1(), feed_solids="800 t/h", feed_concentration="30 %w/w", underflow="100 m3/h"),
    "pump": row(t1(), feed_solids="800 t/h", feed_concentration="30 %w/w"),
}


@pytest.mark.parametrize("kind", OVERLOADS)
def test_an_overload_names_its_cause_and_the_nearest_settings(kind):
    scenario = OVERLOADS[kind]
    diagnosis = diagnose(steady_state(scenario))
    assert diagnosis.limit.kind == kind
    pumping, feeding = diagnosis.more_pumping, diagnosis.less_feed
    assert steady_state(scenario, pumping).admissible
    assert not steady_state(scenario, replace(pumping, underflow=0.99 * pumping.underflow)).admissible
    assert (feeding is None) == (kind == "pump")
    if feeding:
        assert steady_state(scenario, feeding).admissible
        assert not steady_state(scenario, scaled_feed(feeding, 1.01)).admissible
    assert f"raise the underflow to {Display.of(scenario).text('flow', pumping.underflow)}" in reason(
        steady_state(scenario)
    )


def test_an_ideal_top_fed_vessel_overloads_at_the_limiting_flux():
    scenario, u = preset("bdk-1-ideal-a-cylinder"), np.linspace(0.4, 1, 2000)
    area = scenario.vessel.shape.widest_area
    limit = (2.5e-6 * u + scenario.material.flux(u)).min() * area
    under, over = (
        steady_state(scenario, Duty(underflow=2.5e-6 * area, feed_flow=0.0, feed_solids=share * limit))
        for share in (0.995, 1.005)
    )
    assert (under.regime, over.regime, diagnose(over).limit.kind) == ("no-bed", "overloaded", "thickening")


def test_with_the_pump_stopped_the_whole_feed_overflows():
    state = steady_state(OVERLOADS["pump"])
    assert state.overflow_concentration == pytest.approx(0.13699, rel=1e-4)


def test_make_up_water_thins_the_underflow():
    state = steady_state(row(t1(), feed_flow="500 m3/h", feed_concentration=0.1, underflow="1000 m3/h"))
    assert (state.regime, state.underflow_concentration) == ("no-bed", pytest.approx(0.05))
    assert state.concentration[-1] == state.overflow_concentration == 0


def test_with_no_flow_the_initial_solids_settle():
    scenario = case("kaolin-batch")
    state, start = steady_state(scenario), scenario.initial_concentrations[0]
    assert state.inventory == pytest.approx(start * scenario.vessel.shape.volume * scenario.material.solids_density)
    # At rest, the stress at the bottom of a cylinder bears the buoyant weight of all the solids.
    weight = scenario.material.densities.difference * 9.81 * start * scenario.vessel.shape.height
    assert scenario.material.stress(state.concentration[:1])[0] == pytest.approx(weight, rel=1e-3)


def test_a_pump_without_feed_empties_the_vessel():
    state = steady_state(row(t1(), underflow="900 m3/h"))
    assert (state.regime, state.inventory) == ("no-bed", 0)


def test_a_held_top_concentration_feeds_what_it_can_carry():
    scenario = row(preset("bdk-3-design-a-narrow"), top_concentration=0.04997, underflow="2.09e-5 m3/s")
    state = steady_state(scenario)
    assert (state.underflow_concentration, state.bed_level) == pytest.approx((0.235, 4.019), rel=1e-3)
    stopped = steady_state(row(scenario, top_concentration=0.05))
    assert steady_summary(stopped)["limit"]["kind"] == "pump"


def test_a_settling_factor_is_a_slower_material():
    slow = steady_state(t1(**{"material.settling.v0": "3 mm/s"}))
    factored = steady_state(t1(), replace(slow.duty, settling_factor=0.6))
    assert factored.bed_level == pytest.approx(slow.bed_level, rel=1e-6)


def test_fines_over_the_weir_are_not_an_overload():
    scenario = preset("bsm1-settler")
    state = steady_state(scenario)
    end = run_from_empty(scenario, state.duty, residences=3000).series  # the fines are the last to settle down
    assert state.admissible
    assert state.underflow_concentration * 1050 == pytest.approx(6.394, rel=1e-3)
    assert np.interp(1, state.heights, state.concentration) * 1050 == pytest.approx(0.356, rel=1e-3)
    assert state.overflow_concentration == pytest.approx(end["overflow_concentration"][-1], rel=1e-6)
    assert not steady_state(scenario, scaled_feed(state.duty, 3)).admissible
