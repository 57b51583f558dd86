"""A long gap is unknown time, and a historian that logs only on change has none."""

from functools import cache

import numpy as np
import plotly.graph_objects as go
import pytest
from exporting import data_of, table
from support import t1

import sedcore
from sedcore import InputError
from sedcore.analysis.calibration.plant.quality import balance
from sedcore.analysis.calibration.replay.branch import branch
from sedcore.analysis.calibration.replay.findings import Gap, replay_findings
from sedcore.analysis.calibration.replay.moments import read_moment
from sedcore.analysis.calibration.replay.outcome import Replay
from sedcore.analysis.calibration.replay.replaying import replay
from sedcore.figures.calibration.replay import replay_figure

HOUR = 3600
PUMP = "Time (h),Underflow (m3/h)"


def unknown_hours(content, **answers):
    return [(start / HOUR, end / HOUR) for start, end in data_of(content, **answers).unknown]


def tall(**tags):
    """Each tag's samples, as pairs of an hour and a flow."""
    rows = [(f"{tag} (m3/h)", hour, value) for tag, samples in tags.items() for hour, value in samples]
    return table("Tag,Time (h),Value", *rows)


def noisy(hours, usual):
    return [(hour, usual + index % 7) for index, hour in enumerate(hours)]


@cache
def gappy():
    return Replay.from_bytes(replay(data_of("long-gap.csv"), fit=False).to_bytes())


def test_the_balance_closes_over_the_hours_with_data():
    data = data_of("long-gap.csv")
    tonnes = balance(data)
    assert abs(tonnes.imbalance) < 0.002
    assert 2.7 * tonnes.fed == pytest.approx(12 * 2000 * 0.36986, rel=1e-3)
    assert data.verdict().headline.startswith("12 h of data, with 5 gaps. Another 20 h are unknown.")


def test_nothing_is_claimed_for_the_gap_and_the_replay_says_how_it_went_on():
    result = gappy().result
    assert not ((result.times > 6 * HOUR) & (result.times < 26 * HOUR)).any()
    assert result.series["fed_kg"][-1] == pytest.approx(12 * 2000 * 369.86, rel=1e-3)
    assert not sedcore.verdict(result).abnormal
    assert replay_findings(gappy()).longest_gaps == [Gap(6 * HOUR, 26 * HOUR, "level")]
    assert "starts again from the bed level measured after it" in gappy().verdict().detail
    modelled = go.Figure(replay_figure(gappy())).data[1]
    assert np.isnan(np.array(modelled.y, dtype=float)).sum() == 1


def test_a_what_if_starts_after_a_gap_but_not_in_it():
    seconds = read_moment(gappy(), "2025-05-06 04:00")
    what_if = sedcore.simulate(branch(gappy(), seconds, True, recorded_pump=True))
    result = gappy().result
    assert what_if.scenario.operation.start == "2025-05-06 04:00"
    for hours in (0, 4):
        held = result.series["inventory_kg"][result.index_at(seconds + hours * HOUR)]
        assert what_if.series["inventory_kg"][what_if.index_at(hours * HOUR)] == pytest.approx(held, rel=2e-3)
    with pytest.raises(InputError, match=r'in a gap .* "2025-05-05 06:00"'):
        read_moment(gappy(), "2025-05-05 09:00")


@pytest.mark.slow
def test_what_happened_in_a_gap_bends_no_fit():
    rows = [{"at": f"{hour} h", "underflow": f"{rate} m3/h"} for hour, rate in ((2, 860), (12, 760), (20, 940))]
    rows.append({"at": "44 h", "underflow": "860 m3/h"})
    trends = sedcore.simulate(t1(*rows, duration="60 h", **{"operation.report_every": "15 min"})).trends
    trends["pump"] = 3600 * trends.underflow_m3_s.shift(-1).ffill()
    logged = trends[~trends.time_s.between(10.1 * HOUR, 21.9 * HOUR)]
    rows = logged[["time_s", "pump", "underflow_concentration", "bed_level_m"]].round(5).to_numpy()
    found = replay(data_of(table("Time (s),Pump (m3/h),Underflow density (v/v),Bed level (m)", *rows)))
    assert found.split == 36 * HOUR
    assert found.scores[1].first_part < 0.05
    assert found.scores[1].rest < 0.05


def test_without_a_measured_bed_the_replay_goes_on_with_its_own():
    rows = [(hour, 800 if hour > 2 else 900) for hour in (*range(9), *range(30, 36))]
    found = replay(data_of(table(PUMP, *rows)))
    before, after = found.result.series["inventory_kg"][8:10]
    assert after == pytest.approx(before)
    assert before > 1.1 * found.result.series["inventory_kg"][0]
    assert replay_findings(found).longest_gaps == [Gap(8 * HOUR, 30 * HOUR, "carried")]
    assert "goes on with the bed that it had before" in found.verdict().detail


def test_one_flow_that_is_bad_or_missing_for_long_makes_the_time_unknown():
    for cell in ("Bad Input", ""):
        rows = [(hour, 2000 + hour, cell if 10 < hour < 20 else 900 + hour) for hour in range(48)]
        assert unknown_hours(table("Time (h),Feed (m3/h),Underflow (m3/h)", *rows)) == [(10, 20)]
    late = tall(Feed=noisy(range(48), 2000), Underflow=noisy(range(12, 48), 900))
    assert unknown_hours(late) == [(0, 12)]


def test_a_short_gap_and_a_slow_tag_are_held():
    assert unknown_hours(table(PUMP, *noisy(np.r_[0:300:10, 350:900:10] / 60, 900))) == []
    assert unknown_hours(tall(Feed=noisy(range(48), 2000), Underflow=noisy(range(0, 48, 8), 900))) == []


def test_a_tag_that_is_logged_on_change_holds_its_value():
    feed = noisy(np.arange(0, 48, 0.25), 2000)
    steps = [(0, 900), (0.3, 905), (1.4, 890), (1.6, 870), (2.5, 880), (3, 885), (30, 920), (30.7, 900)]
    assert unknown_hours(tall(Feed=feed, Underflow=steps)) == []
    assert unknown_hours(table(PUMP, *steps)) == []
    stopped = [*noisy(np.arange(0, 10, 0.25), 900), (10, 0), *noisy(np.arange(20, 48, 0.25), 900)]
    assert unknown_hours(tall(Feed=feed, Underflow=stopped)) == []
    lost = [*steps[:6], (4, "I/O Timeout"), *steps[6:]]
    assert unknown_hours(tall(Feed=feed, Underflow=lost)) == [(3, 30)]


def test_a_historian_that_logs_on_change_can_still_be_down():
    hours = np.cumsum(np.random.default_rng(0).integers(1, 30, 200)) / 64
    hours[100:] += 20
    [gap] = unknown_hours(table(PUMP, *noisy(hours - hours[0], 900)))
    assert gap == pytest.approx(hours[99:101] - hours[0])


def test_the_user_has_the_last_word_on_a_silence():
    assert unknown_hours("long-gap.csv", gaps="held") == []
    steps = [(0, 900), (0.3, 905), (1.4, 890), (1.6, 870), (2.5, 880), (30, 920), (30.7, 900)]
    assert unknown_hours(table(PUMP, *steps), gaps="unknown") == [(2.5, 30)]
