"""What a verdict says of a permit."""

import pytest
from plants import basin

import sedcore


@pytest.mark.parametrize(("equipment", "is_told"), [({}, True), ({"non_settling_share": "0.3 %"}, False)])
def test_a_permit_says_when_it_leaves_the_usual_effluent_out(equipment, is_told):
    works = basin(duration="2 h", equipment=equipment, limits={"max_daily_overflow_concentration": "40 mg/L"})
    assert ("counts only sludge that washes out" in sedcore.verdict(sedcore.simulate(works)).detail) is is_told
