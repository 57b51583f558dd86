import re
from dataclasses import astuple, replace
from functools import cache

import numpy as np
import plotly.graph_objects as go
import pytest
import synthetic
from exporting import data_of as data_in
from support import overflow_export, t1

import sedcore
from sedcore import InputError
from sedcore.analysis.calibration.plant.quality import balance, quality
from sedcore.analysis.calibration.replay.branch import branch
from sedcore.analysis.calibration.replay.check import checked_material
from sedcore.analysis.calibration.replay.findings import replay_findings
from sedcore.analysis.calibration.replay.moments import read_moment
from sedcore.analysis.calibration.replay.outcome import Replay
from sedcore.analysis.calibration.replay.replaying import replay
from sedcore.catalogues import catalogue
from sedcore.figures.calibration.replay import replay_figure
from sedcore.language import gettext, speaking
from sedcore.presets.examples import example_file
from sedcore.text.calibration.replay import build_up_in
from sedcore.text.studies.build_up import build_up_text

PLANT = sedcore.preset(synthetic.PLANT)


def data_of(content, scenario=PLANT):
    return data_in(content, scenario)


def pump(*rows):
    return data_of("Time (h),Underflow (m3/h)\n" + "\n".join(f"{time},{value}" for time, value in rows))


@cache
def example():
    return data_of(example_file("synthetic-historian.csv").decode())


@cache
def fitted():
    return Replay.from_bytes(replay(example(), meter="feed").to_bytes())


def test_the_quality_report_finds_the_planted_faults():
    found = quality(example())
    assert [astuple(tag.counts)[1:] for tag in found.tags] == [
        (12, 0, 1, 0),
        (0, 0, 0, 0),
        (6, 0, 1, 0),
        (0, 0, 0, 0),
        (0, 0, 0, 1),
    ]
    assert found.unbalanced
    report = example().verdict()
    assert report.headline.startswith("168 h of data, with 18 bad samples, 2 gaps, 1 flat line.") and report.abnormal
    findings = report.detail
    assert "6 × I/O Timeout): the last good value is held" in findings
    assert "Flat for 7.8 h from 2026-01-17 08:10: left out" in findings
    assert balance(example()).correction("feed") == pytest.approx(1 / synthetic.FEED_METER_BIAS, abs=0.003)


def steady_beds(materials):
    return np.array([sedcore.steady_state(PLANT.replace({"material": each})).bed_level for each in materials])


@pytest.mark.slow
def test_the_members_differ_in_shape_but_agree_on_the_bed():
    material = fitted().checked_material
    assert np.std(np.log([member.gel_point for member in material.members])) > 0.07
    truth = PLANT.replace({"material.settling.v0": "4 mm/s", "material.compression.sigma0": "195 Pa"})
    low, high = np.percentile(steady_beds(material.members), (10, 90))
    assert low < sedcore.steady_state(truth).bed_level < high < low + 0.6
    assert fitted().what_if().material.members == material.members


@pytest.mark.slow
def test_a_replay_narrows_the_members_that_the_scenario_has():
    def slurry(v0, sigma0, n):
        changes = {"material.settling.v0": f"{v0} mm/s", "material.compression.sigma0": f"{sigma0} Pa"}
        return PLANT.replace(changes | {"material.settling.n": n}).material

    before = [slurry(v0, sigma0, n) for v0 in (4, 8) for sigma0 in (70, 350) for n in (11, 12.5)]
    plant = PLANT.replace({"material": PLANT.material.with_ensemble(before)})
    data = data_of(example_file("synthetic-historian.csv").decode(), plant)
    after = replay(data, meter="feed").result.scenario.material.members
    assert {(member.settling.n, member.compression.k) for member in after} == {(11, 6), (12.5, 6)}
    assert steady_beds(after).std() < steady_beds(before).std() / 3
    assert replay(data, meter="feed", fit=False).result.scenario.material.members == plant.material.members


def test_bad_samples_and_gaps_hold_the_last_value_and_never_trip_the_pump():
    data = pump((0, 900), (1, "Bad Input"), (2, 800), (3, -500), (4, 810), (5, 820), (6, 830), (7, 840), (30, 700))
    signal = data.signals["underflow"]
    assert 3600 * signal.means(3600 * np.array([0, 1, 2, 3, 4.0])) == pytest.approx([900, 900, 800, 800])
    assert 3600 * signal.means(3600 * np.array([7, 30.0])) == pytest.approx([840])
    assert (signal.bad, signal.gaps) == ({"Bad Input": 1, "out of range": 1}, [(7 * 3600, 30 * 3600)])


def test_duplicates_irregular_samples_and_small_negative_flows():
    signal = pump((0, 900), (0.1, 800), (0.1, 1000), (1, -3), (1.5, 600), (2, 600)).signals["underflow"]
    assert (signal.duplicates, signal.zeroed, signal.bad) == (1, 1, {})
    assert 3600 * signal.means(np.array([0, 7200.0])) == pytest.approx([(900 + 0 + 300) / 2])


def test_a_wrong_unit_and_a_missing_input_are_named():
    with pytest.raises(InputError, match=r"Bed level.*impossible in m"):
        data_of("Time (h),Underflow (m3/h),Bed level (m)\n0,900,270\n1,900,275\n2,900,2")
    closed = PLANT.replace({"operation": {"duration": "1 h"}})
    with pytest.raises(InputError, match="gives the feed solids"):
        data_of("Time (h),Underflow (m3/h)\n0,900\n1,900", closed)


@pytest.mark.slow
def test_the_fit_improves_the_unseen_part_and_beats_holding():
    found = fitted()
    # Velocity and strength stand in for each other in these data, so the fit is judged by what it predicts.
    assert found.scores[1].rest < replay(example(), meter="feed", fit=False).scores[1].rest / 2
    assert found.factors.meter_factor == pytest.approx(1 / synthetic.FEED_METER_BIAS, abs=0.002)
    assert all(score.rest < score.holding / 3 for score in found.scores) and len(found.scores) == 2
    assert abs(found.result.record.mass_balance_error) < 1e-10
    assert "beats holding" in found.verdict().headline
    assert checked_material(found).label == "plant-checked"
    assert go.Figure(replay_figure(found, "us").to_dict()).data[0].x[0].startswith("2026-01-13")


@pytest.mark.slow
def test_measurements_after_the_split_do_not_enter_the_fit():
    data = example()
    spoilt = {
        each.role: replace(each, values=np.where(each.times > data.duration / 2, 0.7 * each.values, each.values))
        for each in data.measurements
    }
    other = replay(replace(data, signals=data.signals | spoilt), meter="feed")
    assert other.factors == fitted().factors
    assert other.scores[0].rest > 5 * fitted().scores[0].rest


def test_an_export_that_starts_at_a_standstill_replays():
    rows = [f"{hour},0,0,0" if hour < 30 else f"{hour},800,{30 * (hour != 40)},900" for hour in range(48)]
    content = "\n".join(["Time (h),Feed solids (t/h),Feed density (%w/w),Underflow (m3/h)", *rows])
    assert replay(data_of(content)).result.series["fed_kg"][-1] == pytest.approx(17 * 800e3)
    stopped_pump = replay(pump(*((hour, 900 * (hour > 1)) for hour in range(48))))
    assert stopped_pump.result.series["bed_level_m"][0] < 4
    assert replay_findings(stopped_pump).starts_steady
    assert "the start is steady" in stopped_pump.verdict().detail


def test_a_model_that_loses_to_holding_says_so():
    rows = "\n".join(f"{hour},900,{45 + 0.1 * (hour % 2)}" for hour in range(48))
    found = replay(data_of(f"Time (h),UF flow (m3/h),UF density (%w/w)\n{rows}"), fit=False)
    assert "holding the last value does better" in found.verdict().headline
    assert checked_material(found) is None


def test_a_recorded_dose_acts_through_the_materials_response():
    rows = "\n".join(f"{hour},900,{20 if hour < 2 else 0}" for hour in range(12))
    content = f"Time (h),Underflow (m3/h),Floc dose (g/t)\n{rows}"
    response = [{"dose": "0 g/t", "factor": 0.25}, {"dose": "20 g/t", "factor": 1}]
    dosed = PLANT.replace({"material.dose_response": response})
    with_curve, without = (replay(data_of(content, each)).result.series["interface_level_m"] for each in (dosed, PLANT))
    assert np.ptp(without) < 0.01 and with_curve[-1] > without[-1] + 0.3
    assert "changes nothing" in data_of(content).notes[-1]


@pytest.mark.slow
@pytest.mark.parametrize("moment", ["2026-01-18 14:00", "36 h", "end"])
def test_a_what_if_starts_from_the_replays_bed(moment):
    result = fitted().result
    seconds = read_moment(fitted(), moment)
    what_if = sedcore.simulate(branch(fitted(), seconds))
    for name in ("inventory_kg", "bed_level_m", "underflow_concentration"):
        assert what_if.series[name][0] == pytest.approx(result.series[name][result.index_at(seconds)], rel=1e-3)
    assert (what_if.times[-1], what_if.scenario.material.label) == (86400, "plant-checked")


@pytest.mark.slow
def test_a_what_if_can_keep_the_recorded_feed_and_refuses_other_moments():
    result = fitted().result
    fed = np.diff(np.interp([86400, 2 * 86400], result.times, result.series["fed_kg"]))[0]
    assert sedcore.simulate(branch(fitted(), 86400, recorded_feed=True)).series["fed_kg"][-1] == pytest.approx(
        fed, rel=1e-3
    )
    for text in ("2025-01-01 00:00", "900 h", "Tuesday", "2026-01-18T14:00+02:00"):
        with pytest.raises(InputError, match="not a moment of the replay"):
            read_moment(fitted(), text)


@cache
def overflowed():
    return replay(data_of(overflow_export()), fit=False)


def test_an_overflow_is_traced_to_the_surge_and_the_pump_rate_named_would_have_held_it():
    story = build_up_in(overflowed(), "metric")
    assert story.startswith("From Mon 22:00 (22 h in) the feed averaged 1100 t/h, and the pump, at 900 m³/h")
    needed = float(re.search(r"needs at least ([\d,]+) m³/h", story)[1].replace(",", "")) / 3600
    feed = sedcore.Duty.of_first_row(t1().replace({"operation.schedule.0.feed_solids": "1100 t/h"}))
    holds = [sedcore.steady_state(PLANT, replace(feed, underflow=share * needed)).admissible for share in (0.98, 1.02)]
    assert holds == [False, True]
    assert build_up_text(sedcore.simulate(PLANT)) == ""


@pytest.mark.slow
def test_a_what_if_takes_another_pump_rate_or_the_recorded_one():
    faster = sedcore.simulate(overflowed().what_if("22 h", underflow="1240 m3/h", recorded_feed=True))
    assert faster.series["underflow_m3_s"][1:] * 3600 == pytest.approx(1240)
    assert (faster.series["overflowed_kg"][-1], faster.scenario.name[-17:]) == (0, "pumping 1240 m³/h")
    result = fitted().result
    again = sedcore.simulate(fitted().what_if(86400, recorded_feed=True, recorded_pump=True))
    assert np.ptp(again.series["underflow_m3_s"]) > 0
    for name in ("inventory_kg", "underflow_concentration"):
        assert again.series[name][-1] == pytest.approx(result.series[name][result.index_at(2 * 86400)], rel=0.01)


@pytest.mark.slow
def test_a_replay_with_a_biased_meter_warns_and_checks_no_material():
    biased = Replay.from_bytes(replay(example()).to_bytes())
    assert biased.imbalance == pytest.approx(1 - 1 / synthetic.FEED_METER_BIAS, abs=0.005)
    assert "more solids going in" in biased.verdict().detail and checked_material(biased) is None
    assert biased.verdict().abnormal
    assert not fitted().drifts and not overflowed().drifts


def test_a_moment_is_read_as_the_pages_print_it():
    texts = ("Mon 22:00", "monday 22:00", "12 Jan 22:00", "12 January 2026, 22:00", "2026-01-12 22:00")
    assert {read_moment(overflowed(), text) for text in texts} == {22 * 3600}
    for code in ("es", "pt_BR"):
        with speaking(catalogue(code)):
            assert read_moment(overflowed(), "12/01/2026 22:00") == 22 * 3600
            assert read_moment(overflowed(), gettext("end")) == overflowed().result.times[-1]
    with pytest.raises(InputError, match=r'comes 2 times .* "2026-01-12 22:00" or "2026-01-13 22:00"'):
        read_moment(overflowed(), "22:00")
    with pytest.raises(InputError, match="not a moment"):
        read_moment(overflowed(), "Fri 22:00")
