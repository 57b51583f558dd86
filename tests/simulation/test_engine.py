"""Whatever the engine is told in numbers, it does as a scenario that says the same in text."""

from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest
from public_surface import FORMAT_1
from support import case, t1

import sedcore
from sedcore import Engine, InputError
from sedcore.simulation import engine as engines
from sedcore.solver import driver

HOUR = 3600.0
PLANT = t1(duration="6 h")
LOOP = {"control.pump": {"measure": "bed_level", "setpoint": "3 m"}}


def run_of(scenario):
    """On the grid that an engine has, which is never refined."""
    return sedcore.simulate(scenario.replace({"solver.tolerance": scenario.solver.tolerance}))


def assert_same_run(result, scenario):
    expected = run_of(scenario)
    assert list(result.series) == list(expected.series)
    for column, values in expected.series.items():
        assert result.series[column] == pytest.approx(values, rel=1e-9, abs=1e-12, nan_ok=True), column
    assert result.record.milestones == pytest.approx(expected.record.milestones)


@pytest.mark.parametrize(
    ("row", "inputs", "changes"),
    [
        ({"underflow": "0 m3/s"}, {"underflow": 0}, {}),
        ({"feed_solids": "270 kg/s", "ramp": "1 h"}, {"feed_solids": 270, "ramp": HOUR}, {}),
        ({"feed_flow": "0.5 m3/s", "ramp": "1 h"}, {"feed_flow": 0.5, "ramp": HOUR}, {}),
        ({"feed_concentration": 0.1}, {"feed_concentration": 0.1}, {}),
        ({"recirculation": "0.1 m3/s"}, {"recirculation": 0.1}, {}),
        ({"underflow": "0.2 m3/s"}, {"underflow": 0.2}, LOOP),
        ({"underflow": "0.2 m3/s", "pump_mode": "auto"}, {"pump_mode": "auto", "underflow": 0.2}, LOOP),
        ({"pump_setpoint": "2 m"}, {"pump_setpoint": 2.0}, LOOP),
    ],
)
def test_inputs_act_as_a_row_does(row, inputs, changes):
    engine = Engine(PLANT.replace(changes)).advance(HOUR).set_inputs(**inputs)
    assert_same_run(engine.advance().result(), t1({"at": "1 h", **row}, duration="6 h", **changes))


@pytest.mark.parametrize(
    ("row", "inputs"), [({"flocculant": "10 g/t"}, {"flocculant": 1e-5}), 2 * ({"settling_factor": 0.6},)]
)
def test_settling_can_change_in_a_scenario_that_never_names_it(row, inputs):
    steered = Engine(PLANT).advance(HOUR).set_inputs(**inputs).advance()
    scheduled = run_of(t1({"at": "1 h", **row}, duration="6 h")).series
    assert steered.now() == pytest.approx({column: values[-1] for column, values in scheduled.items()}, rel=1e-6)
    assert steered.read("bed_level_m") > 1.05 * scheduled["bed_level_m"][0]


def test_a_first_dose_follows_the_normal_one_on_the_present_materials_curve():
    response = [{"dose": "0 g/t", "factor": 0.5}, {"dose": "40 g/t", "factor": 1.5}]
    other = PLANT.replace({"material.dose_response": response}).material
    engine = Engine(PLANT).advance(HOUR).set_material(other).set_inputs(flocculant=10e-6).advance(2 * HOUR)
    series = engine.result().series
    assert series["flocculant_kg_kg"][[0, -1]] == pytest.approx([20e-6, 10e-6])
    assert series["settling_factor"][[0, -1]] == pytest.approx([1, 0.75])


def test_what_is_read_can_be_set_again():
    engine = Engine(PLANT).advance(HOUR)
    now = engine.now()
    engine.set_inputs(feed_solids=now["feed_solids_kg_s"], underflow=now["underflow_m3_s"])
    assert engine.now() == pytest.approx(now)


def test_a_later_row_overrides_an_input():
    engine = Engine(t1({"at": "2 h", "underflow": "0.3 m3/s"})).set_inputs(underflow=0.1)
    assert [engine.advance(hours * HOUR).read("underflow_m3_s") for hours in (0, 1, 3)] == [0.1, 0.1, 0.3]


def weaker(scenario, settling, strength):
    material = scenario.material
    speed = f"{settling * material.settling.v0} m/s"
    stress = f"{strength * material.compression.sigma0} Pa"
    return scenario.replace({"material.settling.v0": speed, "material.compression.sigma0": stress})


def test_a_material_given_at_the_start_runs_as_its_own_scenario_does():
    batch = case("kaolin-batch")
    other = weaker(batch, 0.7, 1.6)
    by_laws = Engine(batch).set_material(other.material).advance().result()
    by_factors = Engine(batch).set_material(settling=3).set_material(settling=0.7, strength=1.6).advance().result()
    expected = run_of(other).concentration
    assert np.array_equal(by_laws.concentration, expected)
    # Round-off in the tables moves the steps, and so the answer by a part of the solver's tolerance.
    assert np.abs(by_factors.concentration - expected).mean() < 1e-5
    assert np.abs(run_of(batch).concentration - expected).mean() > 1e-3


def test_a_material_changed_in_mid_run_ends_on_its_own_steady_state():
    other = weaker(t1(duration="200 h"), 1.5, 0.8)
    engine = Engine(t1(duration="200 h")).advance(HOUR).set_material(other.material)
    at_once = engine.copy().set_steady().read("inventory_kg")
    assert at_once == Engine(other).read("inventory_kg")
    assert engine.advance().read("inventory_kg") == pytest.approx(at_once, rel=1e-4)


def test_a_profile_given_in_mid_run_goes_on_as_a_run_from_it():
    filling = t1(duration="2 h", **{"operation.initial": 0.05})
    engine = Engine(PLANT).advance(HOUR).set_profile(0.05)
    assert engine.profile == pytest.approx(np.full(engine.heights.size, 0.05))
    result = engine.advance(3 * HOUR).result()
    expected = run_of(filling).series
    assert result.series["inventory_kg"][-1] == pytest.approx(expected["inventory_kg"][-1], rel=1e-4)
    assert abs(result.summary["mass_balance_error"]) < 1e-13


@pytest.mark.parametrize("moment", [0, HOUR])
def test_a_copy_goes_on_as_its_source_would_and_leaves_it_alone(moment):
    source = Engine(t1({"at": "2 h", "underflow": "0 m3/h"}, duration="6 h", **LOOP)).advance(moment)
    before = source.result()
    kept = before.concentration.copy()
    twin = source.copy().copy()
    source.copy().set_inputs(feed_solids=0).set_material(settling=2).set_profile(0.01).advance()
    assert twin.advance().result().trends.equals(source.copy().advance().result().trends)
    assert twin.result().trends.equals(Engine(source.scenario).advance(moment).advance().result().trends)
    source.set_profile(0.02).advance()
    assert np.array_equal(before.concentration, kept)
    assert np.array_equal(twin.result().concentration[: len(kept) - 1], kept[:-1])


def test_copies_run_in_threads_without_the_gil():
    assert driver.advance.targetoptions["nogil"]
    source = Engine(PLANT).advance(HOUR)

    def bed(rate):
        return source.copy().set_inputs(underflow=rate).advance().read("bed_level_m")

    rates = np.linspace(0.2, 0.3, 6)
    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(bed, rates)) == [bed(rate) for rate in rates]


def test_the_kernels_always_get_the_same_types(monkeypatch):
    """The engine calls them unchecked, so another type would be misread and not compiled."""
    seen = {direct: set() for direct in (engines._ADVANCE, engines._REPORT, engines._STEER)}
    for direct, types in seen.items():

        def checked(*arguments, direct=direct, types=types):
            types.add(tuple(map(numba.typeof, arguments)))
            assert len(types) == 1
            direct.kernel(*arguments)

        monkeypatch.setattr(direct, "call", checked)
    columns = {"at": {"unit": "h", "values": [0]}, "underflow": {"unit": "m3/h", "values": [900]}}
    in_columns = PLANT.replace({"operation.schedule": columns, "solver": {"scheme": "muscl", "cells": 9, "theta": 1}})
    for scenario in (*map(sedcore.load, FORMAT_1.rglob("*.toml")), case("kaolin-batch"), in_columns):
        engine = Engine(scenario).set_reports(np.arange(8)[::2], most_steps=np.int32(50))
        if len(scenario.plan):
            engine.set_schedule(underflow=scenario.plan.columns["underflow"].astype("f4"))
            engine.set_inputs(flocculant=np.float32(1e-5), underflow=0, ramp=1)
        engine.set_material(scenario.material, settling=2).set_profile(0).copy().advance(np.int8(1)).now()
    sedcore.Simulation.from_bytes((FORMAT_1 / "clarifier.run").read_bytes()).advance(20_000).result()
    assert [len(types) for types in seen.values()] == [1, 1, 1]


def test_steering_reads_no_scenario(monkeypatch):
    engine = Engine(PLANT)
    monkeypatch.setattr("sedcore.model.section.Section.model_validate", None)
    monkeypatch.setattr("sedcore.simulation.engine.make_setup", None)
    engine.advance(HOUR).set_inputs(underflow=0.2).set_material(strength=2).set_profile(0.1).copy().advance().result()


@pytest.mark.parametrize("moment", [0, HOUR])
def test_the_rows_can_be_given_other_numbers(moment):
    source = t1({"at": "2 h", "underflow": "0.1 m3/s"}, duration="6 h")
    rates = source.plan.columns["underflow"] * [1, 2]
    engine = Engine(source).advance(2 * moment).set_schedule(underflow=rates)
    assert_same_run(engine.advance().result(), t1({"at": "2 h", "underflow": "0.2 m3/s"}, duration="6 h"))


def test_a_steered_result_is_not_taken_for_its_scenarios():
    assert sedcore.continue_from(Engine(PLANT).advance().result(), HOUR).operation.duration == 5 * HOUR
    steered = Engine(PLANT).set_inputs(underflow=0).advance().result()
    for repeat in (lambda: sedcore.continue_from(steered, HOUR), lambda: sedcore.check_accuracy(steered)):
        with pytest.raises(InputError, match="would not repeat it"):
            repeat()
    assert steered.summary["notices"][0].startswith("A program steered this run.")
    report = sedcore.report_html(steered)
    assert "A program steered this run." in report
    assert "to repeat this run" not in report


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda engine: engine.set_inputs(underflow=-1), "underflow: -1 is not a finite number"),
        (lambda engine: engine.set_inputs(feed_flow=0.5, underflow=np.nan), "underflow: nan is not a finite number"),
        (lambda engine: engine.set_inputs(underflow="900 m3/h"), "underflow: Give a number in SI"),
        (lambda engine: engine.set_inputs(underflow=None), "underflow: Give a number in SI"),
        (lambda engine: engine.set_inputs(underflow=900), "Flows are in m³/s"),
        (lambda engine: engine.set_inputs(flocculant=20), "A dose is in kg/kg"),
        (lambda engine: engine.set_material(0.8), "or name a factor"),
        (lambda engine: engine.set_profile("30 %w/w"), "Give one volume fraction"),
        (lambda engine: engine.advance("2 h"), "until: Give a number in SI"),
        (lambda engine: engine.advance(600), "already at 3600.0 s"),
        (lambda engine: Engine("tailings-steady"), "Expected Scenario, not str"),
        (lambda engine: engine.set_inputs(underflo=0.2), 'Did you mean "underflow"'),
        (lambda engine: engine.set_inputs(feed_flow=0.5, feed_solids=0.1), "Give only one of"),
        (lambda engine: engine.set_inputs(feed_concentration=30), "above the material's packing limit"),
        (lambda engine: engine.set_inputs(top_concentration=0.1), "Only a vessel without a feedwell"),
        (lambda engine: engine.set_inputs(pump_mode="auto"), "pump_mode: The scenario has no such loop"),
        (lambda engine: engine.set_inputs(underflow=0.1, ramp=-1), "ramp: -1 is not"),
        (lambda engine: engine.set_material(settling=0), "settling: This must be above zero"),
        (lambda engine: engine.set_material(case("kaolin-batch").material), "The densities must be"),
        (lambda engine: engine.set_profile([0.1, 0.2]), "one for each of the 401 heights"),
        (lambda engine: engine.set_profile(np.nan), "must be from 0 to"),
        (lambda engine: engine.advance(np.nan), "until: nan is not"),
        (lambda engine: engine.read("bed_level"), 'Did you mean "bed_level_m"'),
    ],
)
def test_what_cannot_be_run_is_refused_and_changes_nothing(call, message):
    engine = Engine(PLANT).advance(HOUR)
    untouched = engine.copy()
    with pytest.raises(InputError, match=message):
        call(engine)
    assert engine.advance().now() == untouched.advance().now()


def test_a_batch_has_no_inputs():
    with pytest.raises(InputError, match="A batch has no flows"):
        Engine(case("kaolin-batch")).set_inputs(underflow=1e-6)
