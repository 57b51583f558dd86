"""A site's readings in SI, and those that no unit could give."""

import tomllib

import pytest
from support import EXAMPLE_SITE

from sedcore import InputError, Site

EXAMPLE = tomllib.loads(EXAMPLE_SITE)
TANK = {"tank": {"diameter": "30 m", "wall_height": "4 m", "feedwell_depth": "1.5 m"}}


def site(reading=None, **changes):
    first = {key: value for key, value in (EXAMPLE["readings"][0] | (reading or {})).items() if value is not None}
    return Site.from_dict(EXAMPLE | {"readings": [first]} | changes)


def test_a_reading_gives_its_flows():
    running = site().running[0]
    # 950 t/h at 28 and 58 %w/w: the solids' 345.5 m³/h, and 2442.9 or 687.9 of water.
    assert (3600 * running.feed_flow, 3600 * running.underflow) == pytest.approx((2788.3, 1033.4), abs=0.1)


@pytest.mark.parametrize("returned", [{"underflow": "400 m3/h"}, {"underflow_concentration": "8.25 g/L"}])
def test_a_clarifier_is_fed_its_influent_and_its_return(returned):
    reading = {"influent": "700 m3/h", "feed_concentration": "3 g/L"} | returned
    running = Site.from_dict({"kind": "clarifier", "vessel": TANK, "readings": [reading]}).running[0]
    assert (3600 * running.feed_flow, 3600 * running.underflow) == pytest.approx((1100, 400))
    assert 1050 * running.underflow_concentration == pytest.approx(8.25)


def test_gauges_are_read_as_the_equipment_describes_them():
    gauges = {"bed_level": {"datum": "surface", "span": "0 to 6 m"}, "bed_pressure": {"water": "included"}}
    running = site({"bed_level": "60 %", "bed_pressure": "70.86 kPa"}, equipment={"gauges": gauges}).running[0]
    assert (running.bed_level, running.bed_pressure) == pytest.approx((2.4, 12_000))


@pytest.mark.parametrize(
    ("reading", "key", "words"),
    [
        ({"underflow_concentration": "25 %w/w"}, "underflow_concentration", "no denser than the feed"),
        ({"underflow_concentration": None, "underflow": "3000 m3/h"}, "underflow", "no denser than the feed"),
        ({"underflow_concentration": None, "underflow": "300 m3/h"}, "underflow", "could not all leave"),
        ({"underflow_concentration": None}, "underflow_concentration", "density or its flow"),
        ({"underflow_concentration": "80 %v/v"}, "underflow_concentration", "denser than grains can pack"),
        ({"feed_flow": "2800 m3/h"}, "feed_flow", "Give the feed once"),
        ({"bed_level": "6.5 m"}, "bed_level", "weir, 6 m above"),
        ({"bed_level": "40 %"}, "bed_level", "span"),
        ({"bed_pressure": "71 kPa"}, "bed_pressure", "total pressure, with 58.86 kPa of water"),
        ({"bed_pressure": "12 Pa"}, "bed_pressure", "A bed at this level presses from"),
        ({"bed_pressure": "12 bar", "bed_level": None}, "bed_pressure", "full of underflow"),
    ],
)
def test_an_impossible_reading_is_refused_at_its_field(reading, key, words):
    with pytest.raises(InputError, match=words) as raised:
        site(reading)
    assert [problem.place for problem in raised.value.problems] == [("readings", 0, key)]


def test_a_vanes_scatter_is_pooled_into_a_rising_curve():
    rows = [(0.4, 300), (0.3, 40), (0.3, 10), (0.35, 100), (0.36, 64)]
    vane = [{"concentration": u, "yield_stress": f"{stress} Pa"} for u, stress in rows]
    found = site(tests={"vane": vane}, equipment={"pump": {"max_yield_stress": "150 Pa"}})
    curve = found.plant_equipment.yield_curve(found.densities)
    assert curve.stress([0.3, 0.355, 0.4]) == pytest.approx([20, 80, 300])
