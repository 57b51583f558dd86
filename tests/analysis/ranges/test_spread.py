"""The middle 80 % of the members' values."""

import math

import numpy as np
import pytest

from sedcore.analysis.ranges.spread import Range, Spread, band

NEVER = math.inf


@pytest.mark.parametrize("count", [2, 7, 40, 200])
def test_the_ends_are_hazens_percentiles(count):
    values = np.random.default_rng(count).normal(size=(count, 3))
    assert band(values) == pytest.approx(np.percentile(values, [10, 90], axis=0, method="hazen"))


@pytest.mark.parametrize(
    ("never", "ends"), [(3, (4.5, 36.5)), (4, (4.5, NEVER)), (36, (4, NEVER)), (37, (NEVER, NEVER))]
)
def test_an_end_is_open_from_a_tenth_of_the_members_on(never, ends):
    assert Spread.of([*range(1, 41 - never), *[NEVER] * never]) == ends


def test_a_range_takes_in_the_central_answer_and_comes_back_from_a_worker():
    members = [{"feed": 2.0, "met": True}, None, {"feed": NEVER, "met": False}, {"feed": math.nan, "met": True}]
    found = Range.from_bytes(Range.of(members).to_bytes()).around({"feed": 1.0})
    assert found.summary() == {"range": {"feed": [1.0, None]}, "members": {"count": 3, "met": 2}}
    assert found.refused == 1
