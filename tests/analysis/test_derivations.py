"""A derived scenario keeps all of its source that it is not meant to change, and runs as it was shown."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import t1

import sedcore
from sedcore.analysis.steady.duties import Baseline
from sedcore.analysis.steady.own_clarifier import clarifier_of, in_own_clarifier
from sedcore.analysis.studies.axes import variant
from sedcore.analysis.studies.upsets import UPSETS
from sedcore.simulation.steady.running import normal_duty
from sedcore.text.steady.scenarios import what_if

HOUR = 3600
ROW = "operation.schedule.0"
BED_LOOP = {"control.pump": {"measure": "bed_level", "setpoint": "3.2 m"}}
DENSITY_LOOP = {"control.pump": {"measure": "underflow_concentration", "setpoint": "57 %w/w"}}
DOSE_LOOP = {"control.flocculant": {"measure": "interface_level", "setpoint": "2.9 m"}}
TIMER = [
    {"at": "45 min", "underflow": "0 m3/h", "repeat_every": "1 h"},
    {"at": "60 min", "underflow": "1200 m3/h", "repeat_every": "1 h"},
]
EXTRAS = {
    "source": "The site's survey",
    "material.label": "lab-fitted",
    "material.liquid_density": "1010 kg/m3",
    "material.dose_response": [{"dose": "0 g/t", "factor": 0.4}, {"dose": "40 g/t", "factor": 1.6}],
    "operation.start": "2026-01-05 22:00",
    "operation.interface_threshold": "150 g/L",
    "operation.rake_reference": 2e6,
    f"{ROW}.recirculation": "100 m3/h",
    f"{ROW}.flocculant": "25 g/t",
    f"{ROW}.settling_factor": 0.9,
    "control.flocculant": {"measure": "bed_level", "setpoint": "3 m", "mode": "manual", "gain": 1},
    "control.pump": {"measure": "bed_pressure", "setpoint": "9 kPa", "mode": "manual", "rate_limit": "20 m3/h/min"},
    "limits.max_bed_level": "4 m",
    "limits.max_inventory": "3000 t",
    "solver.tolerance": 2e-4,
}
# The time of the first row is zero in any unit.
STORY = ("name", "description", f"{ROW}.at")
PUMP_AND_FEED = (f"{ROW}.underflow", f"{ROW}.feed_solids")
MOMENT = ("operation.initial", "operation.duration", "operation.start", "operation.interface_threshold")
# Each derivation, and the keys that it is meant to change.
DERIVATIONS = {
    "a steady point": (
        lambda s: what_if(s, sedcore.pump_for_density(s, "58 %w/w", feed_solids="700 t/h").state.duty),
        PUMP_AND_FEED,
    ),
    "an upset": (lambda s: sedcore.upset(s, "feed-surge"), ("operation.duration",)),
    "an upset from a bed": (lambda s: sedcore.upset(s, "pump-trip", bed_level=3.5), MOMENT[:2]),
    "an upset from a moment": (lambda s: sedcore.upset(s, "ore-change", time=HOUR), MOMENT),
    "continuing": (lambda s: sedcore.continue_from(s, HOUR), MOMENT),
    "a design": (
        lambda s: sedcore.size_thickener(s, steepest_slope="9 deg", widest_outlet="2 m").scenario(),
        ("vessel", "operation.rake_reference"),
    ),
    "a sweep's run": (
        lambda s: variant(s, [sedcore.Axis.over(s, f"{ROW}.underflow", 800, 900, 2)], [800]),
        PUMP_AND_FEED[:1],
    ),
}


def leaves(value, path=""):
    if not isinstance(value, dict | list):
        return {path: value}
    pairs = value.items() if isinstance(value, dict) else enumerate(value)
    return {key: leaf for name, inner in pairs for key, leaf in leaves(inner, f"{path}.{name}".lstrip(".")).items()}


def lost(source, derived, meant):
    kept = leaves(derived.to_dict())
    given = leaves(source.to_dict()).items()
    return {key: kept.get(key) for key, value in given if kept.get(key) != value and not key.startswith(meant)}


@pytest.mark.parametrize("name", DERIVATIONS)
@settings(max_examples=4)
@given(left_out=st.sets(st.sampled_from(sorted(EXTRAS))))
def test_every_key_that_is_not_meant_to_change_survives(name, left_out):
    source = t1(duration="3 h", **{key: value for key, value in EXTRAS.items() if key not in left_out})
    derive, meant = DERIVATIONS[name]
    assert lost(source, derive(source), (*STORY, *meant)) == {}


def test_a_found_setting_changes_only_the_schedule():
    source = t1({"at": "1 h", "feed_solids": "1400 t/h"}, duration="12 h", **EXTRAS, **{"solver.cells": 50})
    found = sedcore.find_setting(source, "feed", "2 h")
    assert found.factor < 1
    assert lost(source, found.scenario, ("name",)) == {}


@pytest.mark.parametrize(
    "changes",
    [{f"{ROW}.recirculation": "600 m3/h"}, DENSITY_LOOP, BED_LOOP, DOSE_LOOP, DENSITY_LOOP | DOSE_LOOP],
    ids=["recirculation", "density loop", "bed loop", "dose loop", "both loops"],
)
@pytest.mark.parametrize("units", ["metric", "model"])
def test_a_point_runs_as_it_was_shown(changes, units):
    scenario = t1(duration="48 h", **changes)
    state = sedcore.pump_for_density(scenario, "59 %w/w", feed_solids="700 t/h").state
    series = sedcore.simulate(what_if(scenario, state.duty, units)).series
    assert series["bed_level_m"] == pytest.approx(state.bed_level, abs=0.02)
    assert series["underflow_concentration"] == pytest.approx(state.underflow_concentration, rel=0.003)


def test_a_loop_that_cannot_hold_a_point_goes_to_manual_and_says_so():
    scenario = t1(**DENSITY_LOOP, **{"control.pump.minimum": "880 m3/h"})
    point = what_if(scenario, Baseline(scenario).trial(underflow=830 / HOUR).duty)
    assert "The pump loop is in manual" in point.description
    assert sedcore.simulate(point).series["underflow_m3_s"] * HOUR == pytest.approx(830)


def test_a_point_keeps_the_scale_of_the_rake_index():
    scenario = t1()
    state = sedcore.pump_for_density(scenario, "60 %w/w").state
    assert state.trends["rake_load"] > 1.5
    load = sedcore.simulate(what_if(scenario, state.duty)).series["rake_load"]
    assert load == pytest.approx(state.trends["rake_load"], rel=0.01)


def test_an_upset_strikes_the_state_that_the_loop_holds():
    result = sedcore.simulate(sedcore.upset(t1(**BED_LOOP), "pump-trip"))
    assert result.series["bed_level_m"][0] == pytest.approx(3.2, abs=0.01)
    assert result.record.milestones["solids_overflow"] / HOUR == pytest.approx(3.6, abs=0.05)


@pytest.mark.parametrize("name", [name for name in UPSETS if name not in ("pump-trip", "unit-out")])
@pytest.mark.parametrize("time", [None, 2.9 * HOUR])
def test_an_upset_takes_a_timers_mean_even_while_it_has_the_pump_stopped(name, time):
    struck = sedcore.upset(t1(*TIMER, **{f"{ROW}.underflow": "1200 m3/h"}), name, time=time)
    assert sedcore.Duty.of_first_row(struck).underflow * HOUR == pytest.approx(900)
    assert "means" in struck.description


def test_a_point_keeps_a_dose_that_only_later_rows_name():
    curve = [{"dose": "0 g/t", "factor": 0.4}, {"dose": "40 g/t", "factor": 0.8}]
    scenario = t1({"at": "5 h", "flocculant": "10 g/t"}, **{"material.dose_response": curve})
    duty = replace(normal_duty(scenario), underflow=0.3)
    assert sedcore.Duty.of_first_row(what_if(scenario, duty)).settling_factor == pytest.approx(0.8)


@pytest.mark.parametrize("design", ["cylinder", "cone", "least_volume"])
@pytest.mark.parametrize("changes", [{}, {"limits.max_bed_level": "3.5 m", f"{ROW}.recirculation": "200 m3/h"}])
@pytest.mark.slow
def test_sizing_a_design_again_gives_the_same_vessels(design, changes):
    first = sedcore.size_thickener(t1(**changes), safety_factor=1.3, steepest_slope="15 deg")
    again = sedcore.size_thickener(sedcore.loads(sedcore.dumps(first.scenario(design, "us"))))
    for name in first.designs:
        for key in ("diameter_m", "height_m", "volume_m3"):
            assert again.summary()[name][key] == pytest.approx(first.summary()[name][key], rel=1e-3), (name, key)


def test_a_design_with_a_bed_loop_holds_its_duty():
    sizing = sedcore.size_thickener(t1(**BED_LOOP), underflow_concentration="55 %w/w", steepest_slope="9 deg")
    series = sedcore.simulate(sizing.scenario("cylinder")).series
    assert series["underflow_m3_s"] == pytest.approx(sizing.duty.underflow, rel=0.005)


def test_the_state_points_blanket_is_that_of_the_editors_clarifier():
    clarifier = sedcore.preset("sludge-washout").replace({"limits.max_interface_level": "2 m", "source": "Drawing 7"})
    point = sedcore.state_point(**clarifier_of(clarifier) | {"return_flow": "400 m3/h"})
    blanket = in_own_clarifier(point, clarifier, ["return_flow"])
    assert lost(clarifier, blanket, (*STORY, "operation")) == {}
    duty = sedcore.Duty.of_first_row(blanket)
    assert np.array([duty.feed_flow, duty.underflow]) * HOUR == pytest.approx([1750, 400])


def test_changing_a_fitted_parameter_ends_the_label():
    fitted = t1(**{"material.label": "lab-fitted"})
    assert fitted.replace({"material.settling.v0": "0.5 cm/s"}).material.label == "lab-fitted"
    assert fitted.replace({"material.settling.v0": "6 mm/s"}).material.label == "illustrative"
