"""Tracking one tank."""

import functools
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import run_command, t1
from tracked import DAY, HOUR, believed, changed, frame_of, history, misses, until

import sedcore
from sedcore.analysis.tracking.simulated import simulated_plant
from sedcore.analysis.tracking.tracker import Tracker
from sedcore.simulation.resolution import Resolution
from sedcore.simulation.restarts import Contents, Restarts
from sedcore.solver.tables import scale_into, scaled, tabulate

pytestmark = pytest.mark.slow

QUANTITIES = {
    "bed_level": ("bed_level_m", 0.4),
    "bed_pressure": ("bed_pressure_pa", 0.25),
    "underflow_concentration": ("underflow_concentration", 0.7),
}


@functools.cache
def tracked():
    return sedcore.track(believed(), history().data)


def kinds(found):
    return [remark["kind"] for remark in found.summary()["remarks"]]


def test_tables_scaled_in_place_are_the_scaled_tables():
    tables = tabulate(t1().material)
    spare, expected = scaled(tables, 2, 2), scaled(tables, 0.7, 1.9)
    scale_into(spare, tables, 0.7, 1.9)
    for own, other in zip(spare, expected, strict=True):
        assert np.asarray(own).tobytes() == np.asarray(other).tobytes()


def test_a_restart_is_the_engines_run_and_remembers_no_other():
    plant = t1(**{"solver.cells": 60, "solver.tolerance": 1e-4})
    engine = sedcore.Engine(plant)
    restarts = Restarts(plant, Resolution(60, 1e-4), [tabulate(plant.material)] * 3)
    starts = Contents(np.tile(engine.profile, (3, 1)), np.ones((3, 61)), np.zeros(3))
    flows = {"at": [0.0], "feed_solids": [0.08], "feed_concentration": [0.137], "underflow": [0.2]}
    factors = np.array([[0.8, 1.5], [2.0, 0.5], [0.8, 1.5]])
    runs = restarts.run(
        factors, starts, {k: np.array(v) for k, v in flows.items()}, np.full(3, 1.1), np.array([0.0, 4.0 * HOUR])
    )
    engine.set_material(settling=0.8, strength=1.5)
    engine.set_inputs(feed_solids=0.088 * 2700, feed_concentration=0.137, underflow=0.2).advance(4 * HOUR)
    assert runs.ends.profiles[0] == pytest.approx(engine.profile, abs=2e-3)
    assert np.array_equal(runs.trends[0], runs.trends[2])


@pytest.mark.parametrize("role", QUANTITIES)
def test_forecasts_beat_holding_and_their_ranges_hold(role):
    column, most = QUANTITIES[role]
    ratio, held = misses(tracked(), history().data, role, column)
    assert ratio < most
    assert 0.7 <= held <= 0.92


def test_it_finds_the_change_of_ore_and_the_meters_bias_and_nothing_else():
    meter, ore = tracked().summary()["remarks"]
    assert (meter["kind"], meter["factor"]) == ("meter", pytest.approx(history().meter, abs=0.012))
    assert (ore["kind"], ore["factor"]) == ("settling", pytest.approx(0.65, abs=0.1))
    assert 0 < ore["time"] - history().ore_changes[0] < 5 * HOUR
    assert "% more slowly" in tracked().verdict().detail


@pytest.mark.parametrize("later", ["halved", "frozen", "cut off"])
def test_later_readings_change_no_earlier_forecast(tmp_path, later):
    frame = frame_of(until(history().data, 30 * HOUR), "2026-03-02")
    other, last = frame.copy(), 10 * 12
    readings = frame.columns[-3:]
    other.loc[last + 1 :, readings] = {
        "halved": other.loc[last + 1 :, readings] / 2,
        "frozen": other.loc[last, readings].to_numpy(float),
        "cut off": np.nan,
    }[later]
    found = []
    for each in (frame, other):
        each.to_csv(tmp_path / "export.csv", index=False)
        found.append(sedcore.track(believed(), sedcore.read_plant_data(tmp_path / "export.csv", believed())).forecasts)
    early = [each.query("issued_s <= 36000") for each in found]
    pd.testing.assert_frame_equal(*early, check_exact=True)
    assert len(early[0]) == 33
    assert not found[0].equals(found[1])


def test_a_stored_tracker_goes_on_exactly_as_it_would_have():
    data = {"": history().data}
    whole = Tracker(believed(), 0.0, 4.0 * HOUR).caught_up(data, DAY)
    half = Tracker(believed(), 0.0, 4.0 * HOUR).caught_up(data, 13.0 * HOUR)
    assert half.restored(half.to_bytes()).caught_up(data, DAY).to_bytes() == whole.to_bytes()


def test_it_rides_through_spikes_flushes_a_frozen_sensor_and_a_gap():
    def spiked(times, values):
        values[::37] *= 1.4

    def flushed(times, values):
        values[times % (8 * HOUR) // 1200 == 7] = 0.01

    def frozen(times, values):
        spell = (times >= 20 * HOUR) & (times < 30 * HOUR)
        values[spell] = values[spell][0]

    def lost(times, values):
        values[(times > 34 * HOUR) & (times < 39 * HOUR)] = np.nan

    data = history().data
    for role, change in (("bed_level", spiked), ("underflow_concentration", flushed), ("bed_level", frozen)):
        data = changed(data, role, change)
    for role in data.signals:
        data = changed(data, role, lost)
    found = sedcore.track(believed(), data)
    [stuck] = [each for each in found.summary()["remarks"] if each["kind"] == "stuck"]
    assert (stuck["role"], stuck["time"], stuck["until"]) == ("bed_level", 20 * HOUR, pytest.approx(30 * HOUR, abs=900))
    assert kinds(found).count("settling") == 1
    assert misses(found, history().data, "bed_level", "bed_level_m", since=40 * HOUR)[0] < 0.5
    assert found.states["inventory_kg"].to_numpy()[44:] == pytest.approx(history().held[45 * 12 :: 12], rel=0.12)


def test_after_days_of_silence_it_starts_from_the_next_reading():
    data = history().data
    for role in data.signals:
        data = changed(data, role, lambda times, values: values.__setitem__((times > DAY) & (times < 3 * DAY), np.nan))
    states = sedcore.track(believed(), data).states.set_index("time_s")
    assert 2.5 * DAY not in states.index
    assert states["inventory_kg"][3.5 * DAY] == pytest.approx(history().held[84 * 12], rel=0.1)


@pytest.mark.parametrize("role", QUANTITIES)
def test_any_one_instrument_will_do(role):
    data = history().data
    alone = replace(
        data, signals={key: each for key, each in data.signals.items() if key == role or key not in QUANTITIES}
    )
    found = sedcore.track(believed(), alone)
    assert set(found.forecasts["quantity"]) == {QUANTITIES[role][0]}
    assert misses(found, data, role, QUANTITIES[role][0], since=12 * HOUR)[0] < 0.75


def test_a_stop_and_a_recirculation_are_followed(tmp_path):
    rows = [
        {"at": "10 h", "feed_solids": "0 t/h", "underflow": "0 m3/h", "recirculation": "400 m3/h"},
        {"at": "14 h", "recirculation": "0 m3/h"},
        {"at": "18 h", "feed_solids": "800 t/h", "underflow": "900 m3/h"},
    ]
    run = sedcore.simulate(
        t1(*rows, duration="30 h", **{"material.settling.v0": "4 mm/s", "operation.report_every": "5 min"})
    )
    columns = {
        "Feed flow (m3/s)": "feed_flow_m3_s",
        "Underflow (m3/s)": "underflow_m3_s",
        "Recirculation (m3/s)": "recirculation_m3_s",
    }
    frame = pd.DataFrame(
        {"Time (s)": run.times} | {name: np.roll(run.series[key], -1) for name, key in columns.items()}
    )
    frame["Bed level (m)"] = run.series["bed_level_m"] + np.random.default_rng(1).normal(0, 0.02, run.times.size)
    frame.to_csv(tmp_path / "export.csv", index=False)
    data = sedcore.read_plant_data(tmp_path / "export.csv", t1())
    found = sedcore.track(t1(), data)
    levels = np.interp(found.forecasts["time_s"], run.times, run.series["bed_level_m"])
    assert found.forecasts["value"].to_numpy() == pytest.approx(levels, abs=0.1)
    assert found.states["inventory_kg"].to_numpy() == pytest.approx(run.series["inventory_kg"][12::12], rel=0.1)


def test_a_model_that_earns_nothing_loses_its_weight_and_gives_no_advice():
    unrelated = simulated_plant(believed(), 4, 5).data
    data = history().data
    found = sedcore.track(
        believed(), replace(data, signals=data.signals | {role: unrelated.signals[role] for role in QUANTITIES})
    )
    assert found.summary()["standing"] == "losing"
    assert "no advice" in found.verdict().headline
    assert misses(found, unrelated, "bed_level", "bed_level_m", since=DAY)[0] < 1.1


def test_it_starts_from_the_plants_own_materials():
    plant = believed()
    others = [plant.replace({"material.compression.k": k}).material for k in (5.0, 5.5, 6.5, 7.0)]
    ranged = plant.replace({"material": plant.material.with_ensemble(others)})
    found = sedcore.track(ranged, history().data)
    assert misses(found, history().data, "bed_level", "bed_level_m")[0] < 0.45
    assert {each.compression.k for each in found.scenario().material.members} == {5.0, 5.5, 6.5, 7.0}


def test_the_state_as_a_scenario_meets_its_limit_when_the_outlook_says():
    present = tracked().present
    _, met = present.first_crossing("pump-trip")
    run = sedcore.simulate(sedcore.loads(sedcore.dumps(present.scenario(move="pump-trip"))))
    assert met.key == "max_bed_level"
    assert met.earliest < run.summary["milestones_s"]["max_bed_level"] < met.latest < met.earliest + 1.5 * HOUR
    assert run.series["inventory_kg"][0] == pytest.approx(tracked().states["inventory_kg"].iloc[-1], rel=0.05)


def test_the_command_writes_the_forecasts_as_the_instruments_read(tmp_path, capsys):
    sedcore.save(believed(), tmp_path / "plant.toml")
    frame_of(until(history().data, 12 * HOUR), "2026-03-02 06:07").to_csv(tmp_path / "export.csv", index=False)
    assert (
        run_command(
            "track", tmp_path / "plant.toml", tmp_path / "export.csv", "--ahead", "100 min", "--out", tmp_path / "out"
        )
        == 0
    )
    rows = pd.read_csv(tmp_path / "out" / "forecasts.csv")
    assert list(rows) == ["issued_s", "time_s", "quantity", "value", "low", "high"]
    assert set(rows["time_s"] - rows["issued_s"]) == {6000}
    assert sorted(set(rows["issued_s"])) == [900, *range(HOUR, 11 * HOUR, HOUR)]
    assert rows.query("quantity == 'bed_pressure_pa'")["low"].min() > 9810 * 6
    assert json.loads((tmp_path / "out" / "tracking.json").read_text())["solids_added_kg"] > 0
    assert sedcore.load(tmp_path / "out" / "now.toml").operation.start == "2026-03-02 18:07"
    assert "With no forecast" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("roles", "ahead", "message"),
    [
        (["underflow"], "4 h", "Tracking needs a reading"),
        (["underflow", "bed_level"], "4", "ahead: 4 needs a unit"),
        (["underflow", "bed_level"], "3 d", "ahead: A forecast looks from 15 minutes"),
    ],
)
def test_what_cannot_be_tracked_is_refused(roles, ahead, message):
    data = history().data
    with pytest.raises(sedcore.InputError, match=message):
        sedcore.track(believed(), replace(data, signals={role: data.signals[role] for role in roles}), ahead)
