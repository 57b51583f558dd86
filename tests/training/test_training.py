"""Drills, instruments, the console and scores."""

import json
from contextlib import suppress

import numpy as np
import plotly.graph_objects as go
import pytest
from classroom import CLAY, DOSING, FROZEN, START_UP, STORM, SURGE, TEXTS, TRIP, changed, metric, shift_with

from sedcore import InputError
from sedcore.training.actions import INJECT, LESSON_STEP, Action, numeric_actions
from sedcore.training.console import charts
from sedcore.training.console.prose import in_shown_units
from sedcore.training.console.view import console_view
from sedcore.training.debrief import Debrief
from sedcore.training.drill import first_lesson, read_drill
from sedcore.training.faults import FAULTS
from sedcore.training.responses import reference_response
from sedcore.training.scoring import try_out
from sedcore.training.shift import Shift


@pytest.mark.slow
@pytest.mark.parametrize("name", TEXTS)
def test_only_the_reference_response_passes(name):
    for seed in (11, 12, 13, 14):
        passed = {response: score.passed for response, score in try_out(read_drill(TEXTS[name]), seed).items()}
        assert passed == {"Doing nothing": False, "Stopping the feed": False, "Reference response": True}, seed


def test_the_reference_response_cannot_wait_on_what_a_trainee_does_not_see():
    step = {"when": "overflow_concentration > 1 g/L", "action": "feed", "value": "0 t/h"}
    with pytest.raises(InputError, match=r"reference row 1, when: .* cannot be read here"):
        read_drill(changed(SURGE, reference=[step]))
    drill = read_drill(changed(FROZEN, reference=[step | {"when": "bed_level > 3.4 m"}]))
    fooled = reference_response(drill, 1)
    assert fooled.true("bed_level").max() > 4
    assert fooled.actions == []


def test_onsets_differ_by_seed_within_their_window():
    ticks = {Shift(read_drill(SURGE), seed).onsets[0].tick for seed in range(30)}
    assert len(ticks) > 15
    assert 30 <= min(ticks) < 50 < 100 < max(ticks) <= 120


def test_instruments_are_noisy_and_lag():
    shift = shift_with({"kind": "feed-change", "size": 1.5}).advance(200)
    true = shift.true("feed_solids")
    shown = shift.shown("feed_solids")
    assert metric(shift, "solids_rate", true[[10, 11]]) == pytest.approx([800, 1200])
    # One reading has 0.8 % of noise, and 160 readings give its spread to 6 %. Each bound is over three times that.
    assert metric(shift, "solids_rate", shown[11]) == pytest.approx(800 + 400 * (1 - np.exp(-0.5)), rel=0.03)
    assert np.std(shown[40:] / true[40:]) == pytest.approx(0.008, rel=0.2)


def test_small_readings_keep_their_digits_and_a_stopped_flow_reads_zero():
    assert "0.0013" in console_view(Shift(read_drill(STORM), 1), "us")["mimic"]
    assert console_view(shift_with({"kind": "pump-trip"}).advance(30))["texts"]["pump.reading"] == "0 m³/h"


def test_a_loop_follows_a_faulty_gauge_and_a_sample_tells_the_truth_later():
    shift = shift_with({"kind": "density-bias", "size": 3})
    shift.do("pump_mode", "auto")
    shift.advance(600).do("sample", "underflow_concentration")
    with pytest.raises(InputError, match="already on its way"):
        shift.do("sample", "underflow_concentration")
    assert "sample.underflow_concentration" not in shift.advance(614).panel()
    panel = shift.advance(615).panel()
    found = [metric(shift, "concentration", panel[f"{source}underflow_concentration"]) for source in ("", "sample.")]
    # The gauge and the sample each have 0.3 % of noise, and the loop has not quite settled.
    assert found == pytest.approx([57, 54], abs=0.4)


def test_a_tripped_pump_ignores_its_faceplate_and_comes_back_in_auto():
    shift = shift_with({"kind": "pump-trip", "lasts": "30 min"})
    shift.advance(20).do("pump", "1200")
    shift.advance(25).do("pump_mode", "auto")
    flow = metric(shift, "flow", shift.advance().true("underflow"))
    assert not flow[11:41].any()
    # The loop has made one move by then, and it ends swinging slowly about the flow that holds its setpoint.
    assert flow[41] == pytest.approx(1200, rel=0.01)
    assert flow[-1] == pytest.approx(900, rel=0.02)


def test_a_dosing_fault_strikes_the_pump_that_is_running():
    shift = shift_with({"kind": "flocculant-loss"})
    shift.do("dosing_pump", "B")
    shift.advance(20).do("dosing_pump", "A")
    assert metric(shift, "dose", shift.advance(30).true("flocculant")[[5, 15, 25]]) == pytest.approx([20, 0, 20])


def test_an_alarm_is_listed_until_it_has_cleared_and_been_acknowledged():
    shift = shift_with({"kind": "flocculant-loss", "lasts": "4 min"})

    def listed():
        alarms = console_view(shift)["alarms"]
        return [(each["active"], each["acknowledged"]) for each in alarms if each["text"] == "Flocculant flow low"]

    assert (listed(), shift.advance(14) and listed(), shift.advance(40) and listed()) == (
        [],
        [(True, False)],
        [(False, False)],
    )
    shift.do("acknowledge", "0")
    assert listed() == []


def test_the_console_is_the_same_until_the_instruments_differ():
    def sent(shift):
        return json.dumps(console_view(shift)) + go.Figure(charts.trends_figure(shift)).to_json()

    assert len({sent(Shift(read_drill(text), 3).advance(29)) for text in (SURGE, TRIP, DOSING, CLAY, FROZEN)}) == 1
    shift = Shift(read_drill(FROZEN), 3).advance(700)
    before = sent(shift)
    shift.true("bed_level")[:] = shift.true("underflow_concentration")[:] = 0
    shift.onsets.clear()
    assert sent(shift) == before


@pytest.mark.slow
@pytest.mark.parametrize(
    ("diagnoses", "delay", "met"),
    [
        (["bed-sensor-frozen"], 120, True),
        (["bed-sensor-frozen"], 121, False),
        (["bed-sensor-frozen"], -1, False),
        (["pump-trip", "pump-wear", "bed-sensor-frozen"], 60, True),
        (list(FAULTS), 60, False),
    ],
)
def test_a_diagnosis_counts_if_it_is_timely_and_not_one_of_many_guesses(diagnoses, delay, met):
    tick = Shift(drill := read_drill(FROZEN), 1).onsets[0].tick + delay
    shift = Shift(drill, 1, [Action(tick, "diagnose", kind) for kind in diagnoses]).advance()
    assert Debrief(shift).score().lines[0].met is met


def test_holding_the_feed_back_fails_on_tonnes_alone():
    shift = Shift(read_drill(SURGE), 1)
    shift.do("feed", "800")
    score = Debrief(shift.advance()).score()
    assert ([line.met for line in score.lines], score.percent) == ([True, True, False], 75)
    assert score.lines[-1].found == "9600 t treated"


def test_doing_as_the_lesson_says_reaches_each_goal():
    shift = Shift(read_drill(first_lesson()), 1)
    steps = [("sample", "bed_level"), ("pump", "650"), ("pump", "1200"), ("pump_mode", "auto"), ("flocculant", "0")]
    for index, step in enumerate([*steps, ("pump", "400")]):
        shift.record(LESSON_STEP, index)
        assert not shift.advance(shift.tick + 1).goal_met, step
        shift.do(*step)
        limit = shift.tick + 600
        while not shift.advance(shift.tick + 1).goal_met:
            assert shift.tick < limit, step
        shift.do("flocculant", "20")
    # The feed's line ends at the density that the pump would have to carry, in %w/w.
    (feed_line,) = (trace for trace in charts.lesson_flux_figure(shift).data if trace.name == "Feed: not admissible")
    solids = 800 / 2.7 / 400
    assert feed_line.x[-1] == pytest.approx(100 * 2.7 * solids / (1 + 1.7 * solids))


@pytest.mark.slow
@pytest.mark.parametrize(("text", "units"), [(TRIP, "metric"), (STORM, "us"), (START_UP, "model")], ids=str.__len__)
def test_the_charts_are_valid(text, units):
    shift = Shift(read_drill(text), 1)
    figures = [charts.trends_figure(shift, units)]
    figures += [charts.truth_figure(shift.advance(), units), charts.responses_figure(Debrief(shift), units)]
    for figure in figures:
        assert all(np.isfinite(trace["y"]).all() for trace in go.Figure(figure).data)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "marks_met", "percent"),
    [
        (0, [True, False, True], 50),
        (1, [False, False, True, True], 40),
        (2, [False, False], 0),
        (3, [True, False, False], 25),
        (4, [False, False, True, False], 20),
        (5, [True, True], 100),
    ],
)
def test_wild_actions_and_faults_still_end_in_a_debrief(seed, marks_met, percent):
    """Stored attempts are replayed, so these scores must stay as they were recorded."""
    random = np.random.default_rng(seed)
    shift = Shift(read_drill([SURGE, START_UP, STORM][seed % 3]), seed)
    scenario = shift.drill.scenario
    choices = [(name, f"{size:g}") for name in numeric_actions(scenario) for size in (0, 0.01, 5, 99, 400, 1200, 3999)]
    choices += [(f"{name}_mode", "auto") for name in shift.outputs] * 4
    while not shift.finished:
        with suppress(InputError):
            shift.do(*choices[random.integers(len(choices))])
        if random.random() < 0.2:
            name, kind = list(FAULTS.items())[random.integers(7)]  # those of release 0.1.0
            size = {"size": float(random.choice([kind.least, kind.most]))} if kind.size_unit else {}
            shift.record(INJECT, {"kind": name} | size)
        json.dumps(console_view(shift.advance(shift.tick + 20)), allow_nan=False)
    assert abs(shift.run.result().record.mass_balance_error) < 1e-12
    score = Debrief(shift).score()
    assert ([line.met for line in score.lines], score.percent) == (marks_met, percent)


@pytest.mark.parametrize(
    ("name", "typed", "message"),
    [
        ("pump", "-5", "negative"),
        ("pump", "1e9", "The most is 4500 m³/h"),
        ("pump", "3 m", "flow"),
        ("pump", "", "value is needed"),
        ("pump_setpoint", "0", "above zero"),
        ("pump_setpoint", "150", "more than 100"),
        ("diagnose", "", "Choose one"),
        (INJECT, "pump-trip", "not an action"),
    ],
)
def test_a_bad_action_changes_nothing(name, typed, message):
    shift = Shift(read_drill(SURGE), 1)
    with pytest.raises(InputError, match=message):
        shift.do(name, typed)
    assert shift.actions == []


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"faults": [{"kind": "pump-trp"}]}, 'faults row 1, kind: .* Did you mean "pump-trip"'),
        ({"faults": [{"kind": "pump-trip", "latest": "13 h"}]}, "faults row 1, latest: .* end of the shift"),
        ({"marks": [{"kind": "hold", "what": "bed_level < 3"}]}, "marks row 1, what: 3 needs a unit"),
        ({"marks": [{"kind": "respond", "what": "bed_level < 3 m"}]}, "marks row 1, within"),
        ({"marks": []}, "at least one pass mark"),
        ({"plant": "bk-1-kaolin"}, "plant: .* feedwell"),
        ({"plant": 5}, "plant: Expected a table"),
        ({"start": {"pump_setpoint": "3 m"}}, "start.pump_setpoint: This loop measures"),
        ({"start": {"pump_setpoint": "57 %w/w", "feed_solids": "0 t/h"}}, "start.feed_solids"),
        ({"duration": "30 d"}, "duration"),
        ({"debrief": "x" * 200_000}, "at most 100 kB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_drill_names_its_place(keys, message):
    with pytest.raises(InputError, match=message):
        read_drill(changed(SURGE, **keys))


@pytest.mark.parametrize(
    ("units", "written", "shown"),
    [
        ("us", "Pump 900 m³/h, bed 2,5 m.", "Pump 900 m³/h (3963 gal/min), bed 2,5 m (8.20 ft)."),
        ("us", "From 2 to 3 m for 5 min at 57 %w/w", "From 2 to 3 m (6.56 to 9.84 ft) for 5 min at 57 %w/w"),
        ("us", "An ambiguous 1,200 m3/h; 3 more", "An ambiguous 1,200 m3/h; 3 more"),
        ("metric", "10 ft of bed, 800 t/h", "10 ft (3.05 m) of bed, 800 t/h"),
    ],
)
def test_a_drills_words_are_also_given_in_the_consoles_units(units, written, shown):
    assert in_shown_units(written, read_drill(SURGE).display(units)) == shown


def test_every_card_is_different():
    drills = [read_drill(text) for text in TEXTS.values()]
    assert len({drill.title for drill in drills}) == len({drill.summary for drill in drills}) == len(drills)


def test_a_tank_that_is_out_sends_its_feed_and_stands_as_an_alarm():
    shift = shift_with({"kind": "unit-out", "size": 1.5, "lasts": "30 min"}).advance(60)
    assert metric(shift, "solids_rate", shift.true("feed_solids")[[10, 11, 40, 41]]) == pytest.approx(
        [800, 1200, 1200, 800]
    )
    [alarm] = (each for each in shift.alarms if each.text == "Another tank is out of service")
    assert (alarm.raised, alarm.cleared) == (11, 41)


def test_a_stiffer_bed_multiplies_the_torque_above_idle_and_changes_nothing_else():
    shift = Shift(read_drill(TEXTS["10-rake-torque"]), 1).advance()
    # The reading that scales it is of this state, to the 0.1 points that its grid gives.
    assert shift.true("rake_torque_share")[[0, -1]] == pytest.approx([0.30, 0.05 + 3.4 * 0.25], abs=0.002)
    assert np.ptp(shift.true("underflow_concentration")) < 1e-6
    mimic = console_view(shift)["mimic"]
    assert ("Rake torque" in mimic, "Rake load index" in mimic) == (True, False)


def test_with_a_basin_the_return_is_held_and_joins_the_feed_and_the_influent_is_what_counts():
    shift = Shift(read_drill(TEXTS["11-basin-storm"]), 1)
    shift.do("feed", "1000 m3/h")
    shift.advance(300).do("pump", "900 m3/h")
    flows = {key: 3600 * shift.advance().true(key)[[300, -1]] for key in ("return_flow", "feed_flow")}
    assert flows == {"return_flow": pytest.approx([660, 900]), "feed_flow": pytest.approx([1660, 1900])}
    assert Debrief(shift).score().lines[-1].found.replace("\u00a0", " ") == "12 000 m³ treated"


def test_an_instrument_that_the_plant_lacks_is_refused():
    with pytest.raises(InputError, match="marks row 1, what: This plant has no such instrument"):
        read_drill(changed(SURGE, marks=[{"kind": "hold", "what": "rake_torque_share < 70 %"}]))
    with pytest.raises(InputError, match="faults row 1, kind: This plant has no reading of the load"):
        read_drill(changed(TEXTS["11-basin-storm"], faults=[{"kind": "stiff-bed"}]))
    with pytest.raises(InputError, match=r"recorded row 1, feed_concentration: .*packing"):
        read_drill(changed(SURGE, recorded=[{"at": "1 h", "feed_concentration": 9}]))
