"""The standard drills, scaled to plants that they were not written for."""

import pytest

import sedcore
from sedcore import InputError
from sedcore.training.authoring.drafts import draft_of, text_of
from sedcore.training.console.view import console_view
from sedcore.training.drill import read_drill
from sedcore.training.responses import reference_response
from sedcore.training.scoring import try_out
from sedcore.training.shift import Shift
from sedcore.training.site.marks import roundest, upper_bound
from sedcore.training.site.standard import drills_for, standard_keys

PASTE = sedcore.loads("""
name = "Paste plant: a normal day"
[material]
solids_density = "2800 kg/m3"
settling = { law = "richardson-zaki", v0 = "6 mm/s", n = 10 }
compression = { law = "power", gel_point = 0.24, sigma0 = "200 Pa", k = 7 }
[vessel]
tank = { diameter = "20 m", wall_height = "9 m", feedwell_depth = "2 m", floor_slope = "30 deg" }
[[units]]
name = "North"
[[units]]
name = "South"
[operation]
duration = "24 h"
initial = "steady"
schedule = [
  { at = "0 h", feed_solids = "500 t/h", feed_concentration = "25 %w/w", underflow = "420 m3/h", split = "40:60" },
]
[limits]
max_bed_level = "9 m"
[equipment]
yield_stress = [{ concentration = "58 %w/w", stress = "30 Pa" }, { concentration = "70 %w/w", stress = "300 Pa" }]
pump = { maximum = "320 m3/h" }
[equipment.rake]
reading = { torque = "900 kNm", underflow_concentration = "67 %w/w", bed_level = "6 m" }
idle_torque = "100 kNm"
max_torque = "1800 kNm"
""")
PLANTS = {"paste": PASTE, "works": sedcore.preset("sludge-works")}
SUITED = {
    "paste": "feed-surge pump-trip flocculant-loss poor-settling density-gauge frozen-sensor start-up unit-out rake",
    "works": "storm pump-trip density-gauge unit-out",
}


def made(plant, key, unit=None):
    [scaled] = drills_for(plant, unit, [key])
    return read_drill(scaled.text)


def test_a_plant_gets_the_drills_of_its_kind():
    assert {name: " ".join(standard_keys(plant)) for name, plant in PLANTS.items()} == SUITED
    assert "unit-out" not in standard_keys(sedcore.preset("tailings-steady"))


@pytest.mark.slow
@pytest.mark.parametrize(("plant", "key"), [(plant, key) for plant, keys in SUITED.items() for key in keys.split()])
def test_only_the_reference_passes_with_a_seed_that_set_no_mark(plant, key):
    drill = made(PLANTS[plant], key)
    assert [score.passed for score in try_out(drill, seed=77).values()] == [False, False, True]


@pytest.mark.slow
def test_an_outage_is_sized_by_the_shares_and_the_response_by_the_pump():
    # North has 40 % of the feed, and gets all of it; South has 60 %.
    north, south = (made(PASTE, "unit-out", unit) for unit in ("North", "South"))
    assert [each.faults[0].size for each in (north, south)] == [2.5, 1.667]
    assert south.name == "A tank out of service: Paste plant (South)"
    pumped = 3600 * reference_response(south, 1).true("underflow")
    assert pumped[0] == pytest.approx(0.6 * 420)
    assert 300 < pumped.max() <= 320
    with pytest.raises(InputError, match="The most is 320 m³/h"):
        Shift(south, 1).do("pump", "330")


@pytest.mark.slow
def test_the_sites_own_limits_become_marks_which_the_briefing_gives_and_the_editor_keeps():
    [scaled] = drills_for(PASTE, "South", ["rake"])
    drill = read_drill(text_of(draft_of(scaled.text)))
    briefing = console_view(Shift(drill, 1))["texts"]["briefing"].replace("\u00a0", " ")
    assert "At handover: feed solids 300 t/h, underflow 252 m³/h and flocculant dose 20.0 g/t." in briefing
    assert "To pass: Rake torque under 1800 kN·m throughout. Bed level under 9.00 m throughout." in briefing
    assert "stiff" not in briefing
    assert "29.5 ft" in console_view(Shift(drill, 1), "us")["texts"]["briefing"]


@pytest.mark.slow
def test_a_fault_that_a_plant_shrugs_off_makes_no_drill():
    idle = sedcore.preset("sludge-basin").replace(
        {"operation.schedule": [{"at": "0 h", "influent": "100 m3/h", "return_flow": "600 m3/h"}]}
    )
    [scaled] = drills_for(idle, keys=["storm"])
    assert (scaled.text, scaled.why_not[:27]) == ("", "At no size that was tried d")


@pytest.mark.parametrize(
    ("plant", "message"),
    [
        (sedcore.preset("tailings-steady").replace({"operation.schedule.0.underflow": "600 m3/h"}), "overloaded"),
        (sedcore.preset("bk-1-kaolin"), "feedwell"),
    ],
    ids=["overloaded", "batch"],
)
def test_a_plant_that_cannot_be_drilled_says_why(plant, message):
    with pytest.raises(InputError, match=message):
        standard_keys(plant)


@pytest.mark.parametrize(
    ("reference", "untouched", "own", "bound"),
    [
        (3.0, 4.0, None, 3.5),  # between the two
        (3.0, 30.0, None, 4.0),  # however much worse doing nothing is
        (3.0, 3.1, None, 3.5),  # too near to tell apart, so beyond both
        (3.0, 4.0, 3.9, 3.9),
        (3.0, 4.0, 4.2, 3.5),  # doing nothing would keep the site's limit
        (3.0, 4.0, 2.9, 3.5),  # the reference would not
        (3.0, 3.1, 5.0, 5.0),
        (-57.0, -50.0, None, -56.0),  # a lower bound, by its negative
    ],
)
def test_where_a_bound_is_placed(reference, untouched, own, bound):
    assert upper_bound(reference, untouched, 0.5, own) == bound


def test_the_roundest_number():
    assert [roundest(*span) for span in ((3.41, 3.62), (0.012, 0.0135), (870, 1120), (-56.4, -55.9))] == [
        3.5,
        0.013,
        1000,
        -56,
    ]
