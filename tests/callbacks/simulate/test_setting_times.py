"""Find a setting takes back the times that it prints."""

import json

import pytest
from support import t1

import sedcore
from callbacks.simulate.find_setting import _payload
from sedcore.editing.draft import draft_of

SURGE = t1({"at": "1 h", "feed_solids": "960 t/h"}, duration="48 h", **{"limits.max_bed_level": "3.5 m"})
DATED = SURGE.replace({"operation.start": "2026-03-03 06:00"})  # a Tuesday


def spell(scenario, start, until):
    asked = json.loads(_payload({"draft": draft_of(scenario), "values": ["metric", "pump", start, until]}))
    return asked["start"], asked["until"]


@pytest.mark.parametrize(
    ("start", "until", "expected"),
    [
        ("Tue 18:00", "Wed 22:00", ("12 h", "40 h")),
        ("22:00", "08:00", ("16 h", "26 h")),
        ("20", "2026-03-04 12:00", ("20 h", "30 h")),
        ("", "14:00", ("0 s", "8 h")),
    ],
)
def test_a_change_starts_and_ends_at_clock_times(start, until, expected):
    assert spell(DATED, start, until) == expected


def test_a_clock_time_needs_a_run_with_a_date():
    with pytest.raises(sedcore.InputError, match="fill in Date and time"):
        spell(SURGE, "14:00", "")
