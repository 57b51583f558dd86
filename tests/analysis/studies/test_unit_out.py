"""The upset that takes one unit out."""

import pytest
from plants import thickeners

import sedcore


@pytest.mark.parametrize(("most", "pumped"), [("1200 m3/h", 1200), ("1500 m3/h", 1350)])
def test_the_other_pumps_follow_the_feed_as_far_as_they_can(most, pumped):
    outage = sedcore.upset(thickeners(equipment={"pump": {"maximum": most}}), "unit-out")
    run = sedcore.simulate(outage.replace({"operation.duration": "1 h"}))
    assert [3600 * unit.series["underflow_m3_s"][-1] for unit in run.units.values()] == pytest.approx(
        [0, pumped, pumped]
    )
