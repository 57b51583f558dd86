"""Rows take clock times, and whatever is derived from them keeps their moments."""

import datetime as dt

import numpy as np
import pytest
from support import t1

import sedcore
from sedcore import InputError
from sedcore.analysis.studies.axes import Axis, plan_at, variant
from sedcore.files.outputs.run_tables import schedule_rows
from sedcore.model.display import Display

MONDAY_EVENING = "2026-01-05 20:00"


def plant(*rows, start=MONDAY_EVENING, duration="48 h"):
    rows = [{"at": row} if not isinstance(row, dict) else row for row in rows]
    dated = t1(duration=duration).replace({"operation.start": start, "solver.cells": 40})
    return dated.replace({"operation.schedule": [*dated.to_dict()["operation"]["schedule"], *rows]})


def hours(scenario, key="at"):
    return (scenario.plan.columns[key][1:] / 3600).tolist()


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        (["22:00", "02:00", "06:00", "05:30"], [2, 6, 10, 33.5]),
        (["20:00", "20:00", "19:59:24"], [0, 0, 23.99]),
        (["30 h", "06:00"], [30, 34]),
        (["10 pm", "12 AM", "6am", "12:30 p.m."], [2, 4, 10, 16.5]),
        (["24:00", "Tue 24:00"], [4, 28]),
        (["Mon 20:00", "Wednesday 06:00", "tues. 6 am"], [0, 34, 178]),
        (["2026-01-06", "2026-01-07T06:00", "07:00", "Thu 2026-01-08 1 pm"], [4, 34, 35, 65]),
        ([dt.time(22), dt.datetime(2026, 1, 7, 6)], [2, 34]),
    ],
)
def test_a_clock_time_is_the_first_such_from_the_row_above(times, expected):
    assert hours(plant(*times)) == pytest.approx(expected, rel=1e-12)


def test_a_timer_ends_after_it_starts_and_no_row_counts_from_it():
    scenario = plant({"at": "06:00", "repeat_every": "2 h", "repeat_until": "06:00"}, "22:00")
    assert hours(scenario) == [10, 2]
    assert hours(scenario, "repeat_until")[0] == 34


@pytest.mark.parametrize(
    ("time", "start", "cause"),
    [
        ("22:00", None, "needs a start"),
        ("2026-01-05 19:00", MONDAY_EVENING, "before the run starts, at 2026-01-05 20:00"),
        *((bad, MONDAY_EVENING, "not a clock time") for bad in ("25:00", "13 pm", "22:61", "Tue", "Xyz 06:00")),
        *((bad, MONDAY_EVENING, "not a clock time") for bad in ("05/01/2026 06:00", "Mon 2026-01-06 06:00")),
        (dt.datetime(2026, 1, 7, 6, tzinfo=dt.UTC), MONDAY_EVENING, "not a clock time"),
    ],
)
def test_what_cannot_be_placed_is_refused_at_its_cell(time, start, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        plant(time, start=start)
    assert [problem.place for problem in refusal.value.problems] == [("operation", "schedule", 1, "at")]


def test_a_file_keeps_clock_times_and_they_stay_when_the_start_moves():
    text = sedcore.dumps(plant("22:00", "5 h", "Tue 6 am"))
    assert '"Tue 6 am"' in text
    assert hours(sedcore.loads(text.replace('"22:00"', "22:00:00"))) == [2, 5, 10]
    assert hours(sedcore.loads(text).replace({"operation.start": "2026-01-05 18:00"})) == [4, 5, 12]


NIGHT = plant(
    {"at": "22:00", "feed_solids": "960 t/h"},
    {"at": "02:00", "underflow": "0 m3/h"},
    {"at": "23:00", "underflow": "1200 m3/h"},
    {"at": "01:00", "repeat_every": "4 h", "repeat_until": "12:00", "feed_solids": "800 t/h"},
)


@pytest.mark.parametrize(
    "derive",
    [
        lambda scenario: sedcore.continue_from(scenario, 8 * 3600),
        lambda scenario: sedcore.upset(scenario, "pump-trip", time=30 * 3600),
        lambda scenario: variant(scenario, [Axis("operation.schedule.2.at", "h", [])], [2.5]),
    ],
)
def test_what_is_derived_is_as_from_times_since_the_start(derive):
    assert hours(NIGHT) == [2, 6, 27, 29]
    found = derive(NIGHT).plan.columns
    for key, expected in derive(NIGHT.without_clock_times()).plan.columns.items():
        np.testing.assert_array_equal(found[key], expected)


def test_a_swept_row_leaves_the_others_where_they_are():
    plan = plan_at(NIGHT, [Axis("operation.schedule.2.at", "h", [])], [2.5])
    assert (plan.columns["at"] / 3600).tolist() == [0, 2, 2.5, 27, 29]


def test_the_verdict_and_the_report_read_in_clock_times():
    result = sedcore.simulate(plant({"at": "22:00", "underflow": "0 m3/h"}, duration="8 h"))
    verdict = sedcore.verdict(result)
    assert "at Tue 0" in verdict.headline
    assert "After 8 h (Tue 04:00)" in verdict.detail
    assert schedule_rows(result, Display.of(result.scenario))[2][1] == "Mon 22:00 (2 h in)"
