"""A set-up, on evidence that the solver makes from a known material."""

import tomllib
from functools import cache

import numpy as np
import pytest
from support import EXAMPLE_SITE, run_command

import sedcore
from sedcore.analysis.calibration.setup.fitting import fit_site
from sedcore.analysis.calibration.setup.imports import steady_readings
from sedcore.analysis.calibration.setup.outcome import SetUp
from sedcore.analysis.calibration.setup.pieces import RigLoadings
from sedcore.analysis.calibration.setup.plant import bare_plant, plant_of, renewed
from sedcore.analysis.calibration.setup.sampler import Cloud
from sedcore.analysis.calibration.setup.space import Draws, Space
from sedcore.analysis.calibration.setup.unit import Unit
from sedcore.analysis.ranges.next_tests import next_tests
from sedcore.model.display import Display
from sedcore.text.calibration.setup import finding_text

pytestmark = pytest.mark.slow

EXAMPLE = tomllib.loads(EXAMPLE_SITE)
TODAY = EXAMPLE["readings"][0]
RATE = EXAMPLE["tests"]["settling"][0]
CLARIFIER = {
    "kind": "clarifier",
    "vessel": {"tank": {"diameter": "30 m", "wall_height": "4 m", "floor_slope": "5 deg", "feedwell_depth": "2 m"}},
    "readings": [{"influent": "900 m3/h", "feed_concentration": "3 g/L", "underflow": "450 m3/h"}],
}
T1 = sedcore.preset("tailings-steady")
# Its steady state, from the manual.
T1_SITE = {
    "solids_density": "2700 kg/m3",
    "vessel": T1.vessel.to_dict(),
    "readings": [
        {"feed_solids": "800 t/h", "feed_concentration": "30 %w/w", "underflow": "900 m3/h", "bed_level": "2.73 m"}
    ],
}


def site(base=EXAMPLE, **changes):
    return sedcore.Site.from_dict(base | changes)


@cache
def example():
    return sedcore.set_up(site())


def troubles(fit):
    return [(each.kind, each.place, each.others) for each in fit.findings if each.abnormal]


@pytest.mark.parametrize(
    "document", [EXAMPLE, CLARIFIER, EXAMPLE | {"equipment": {"dilution": {"concentration": "5 %w/w"}}}]
)
def test_the_quick_beds_are_the_solvers(document):
    known = site(document)
    draws = Draws(Space(known), np.random.default_rng(1).standard_normal((25, Space(known).size)))
    unit = Unit(known.vessel.shape, known.densities, known.equipment.feedwell(known.densities))
    running = known.running[0]
    levels, pressures = unit.beds(
        draws.laws, running.feed_solids, running.feed_concentration, running.underflow_concentration
    )
    states = [sedcore.steady_state(plant_of(known, draws.material(row))) for row in range(25)]
    works = levels <= unit.height
    assert works.tolist() == [state.admissible for state in states]
    assert 3 < works.sum() < 22
    working = [state for state in states if state.admissible]
    # The errors of 24 steps are well under those of a gauge.
    assert levels[works] == pytest.approx([state.bed_level for state in working], abs=0.1)
    assert pressures[works] == pytest.approx([state.trends["bed_pressure"] for state in working], rel=0.13)


def test_a_rigs_density_is_that_of_a_small_cylinder():
    loadings = (0.1, 0.5, 1.5)
    rows = [
        {"solids_loading": f"{each} t/m2/h", "underflow_concentration": 0.3, "bed_height": "0.3 m"} for each in loadings
    ]
    known = site(tests={"loading": rows})
    draws = Draws(Space(known), np.zeros((1, Space(known).size)))
    cylinder = {"profile": [{"height": f"{height} m", "area": "1 m2"} for height in (0, 1)]}
    rig = plant_of(known, draws.material(0)).replace({"vessel": cylinder})
    solved = [sedcore.highest_density(rig, f"{each} t/h", bed_limit="0.3 m").state for each in loadings]
    assert RigLoadings(known).modelled(draws)[0] == pytest.approx([s.underflow_concentration for s in solved], rel=0.01)


def test_the_sampler_finds_a_posterior_that_is_known():
    class Sum:
        """The first two coordinates add up to 3, give or take 0.2."""

        def focus(self, draws):
            pass

        def cost(self, draws):
            return ((draws.points[:, :2].sum(axis=1) - 3) / 0.2) ** 2 / 2

    points = Cloud.of_prior(Space(site()), 1000, lambda: None).given(Sum()).moved(6).points
    # Three times the scatter of a few hundred independent draws.
    assert points[:, :3].mean(axis=0) == pytest.approx([3 / 2.04, 3 / 2.04, 0], abs=0.12)
    assert points[:, :3].std(axis=0) == pytest.approx([0.714, 0.714, 1], rel=0.1)


def test_the_plant_starts_at_the_first_reading_and_keeps_its_evidence():
    found = example()
    plant = sedcore.loads(sedcore.dumps(found.plant))
    state = sedcore.steady_state(plant)
    assert state.bed_level == pytest.approx(2.4, abs=0.02)
    assert plant.material.densities.from_fraction(state.underflow_concentration, "%w/w") == pytest.approx(58, abs=1e-3)
    assert (plant.site.to_dict(), plant.material.label, found.findings) == (EXAMPLE, "lab-fitted", ())
    assert len(plant.material.members) == 40
    assert 1.3 < found.capacity.high / found.capacity.low < 2.6
    assert fit_site(plant.site).plant == found.plant
    assert SetUp.from_bytes(found.to_bytes()).summary() == found.summary()


def test_tests_of_a_known_material_hold_its_capacity_and_give_its_dose_response():
    speed = 5 * 0.96**12
    rates = [
        {"concentration": 0.04, "velocity": f"{speed * dose / 30} mm/s", "dose": f"{dose} g/t"} for dose in (15, 30, 45)
    ]
    jar = {"vessel": {"profile": [{"height": f"{height} mm", "diameter": "6 cm"} for height in (0, 350)]}}
    batch = sedcore.simulate(
        T1.replace(jar | {"operation": {"duration": "20 min", "initial": 0.1, "report_every": "30 s"}})
    )
    heights = batch.series["interface_level_m"]
    curve = {
        "times": {"unit": "s", "values": batch.times.tolist()},
        "heights": {"unit": "m", "values": heights.tolist()},
    }
    cylinder = {"concentration": 0.1, "start_height": "350 mm"} | curve
    start = {"start_concentration": 0.1, "start_height": "350 mm"}
    residence = {"time": "20 min", "underflow_concentration": float(0.035 / heights[-1])} | start
    second = {
        "feed_solids": "960 t/h",
        "feed_concentration": "30 %w/w",
        "underflow": "1080 m3/h",
        "bed_level": "2.95 m",
    }
    known = site(
        T1_SITE,
        readings=[T1_SITE["readings"][0] | {"flocculant": "30 g/t"}, second],
        tests={"settling": rates, "cylinders": [cylinder], "residence": [residence], "rated_flux": "0.5 t/m2/h"},
        limits={"max_bed_level": "3.5 m"},
    )
    found = sedcore.set_up(known)
    low, high = (2700 * 3.6 * end for end in (found.capacity.low, found.capacity.high))
    assert 1357 / 1.3 < low < 1357 < high < 1357 * 1.3
    assert [finding.kind for finding in found.findings] == ["rated_below"]
    assert found.plant.material.label == "plant-checked"
    curve = found.plant.material.dose_curve
    assert [curve.factor(dose * 1e-6) for dose in (15, 30, 45)] == pytest.approx([0.5, 1, 1.5], rel=0.12)
    assert [each.kind for each in found.evidence] == ["bed_level", "settling", "residence", "cylinder"]
    for each in found.evidence:
        assert each.modelled == pytest.approx(each.measured, rel=0.12), each.kind


def test_a_vanes_stress_goes_to_the_equipment_and_leaves_the_material_alone():
    vane = [{"concentration": f"{w} %w/w", "yield_stress": f"{stress} Pa"} for w, stress in ((55, 20), (62, 90))]
    plant = fit_site(site(tests=EXAMPLE["tests"] | {"vane": vane})).plant
    assert plant.material.to_dict() == example().plant.material.to_dict()
    assert [float(point.stress) for point in plant.equipment.yield_stress] == [20, 90]


@pytest.mark.parametrize(
    ("changes", "trouble", "words"),
    [
        (
            {"readings": [TODAY, TODAY | {"feed_solids": "1300 t/h", "bed_level": "1.1 m"}]},
            ("disagrees", ("readings", 1), (("readings", 0),)),
            "reading 2, which cannot be true together with reading 1",
        ),
        (
            {"tests": {"settling": [RATE | {"velocity": "0.5 m/h"}]}},
            ("disagrees", ("tests", "settling"), (("readings", 0),)),
            "the settling rates, which cannot be true together with reading 1",
        ),
        (
            {"tests": {"settling": [RATE | {"velocity": "18 mm/h"}]}},
            ("no_match", ("tests", "settling"), ()),
            "no material of this kind",
        ),
        (
            {"tests": {"settling": [RATE | {"velocity": f"{speed} m/h"} for speed in (18, 17, 1.9, 19)]}},
            ("outlier", ("tests", "settling", 2), ()),
            "row 3 of the settling rates: it has 1.90 m/h",
        ),
        (
            {"readings": [TODAY | {"bed_pressure": "5 kPa"}]},
            ("disagrees", ("readings", 0, "bed_pressure"), (("readings", 0, "bed_level"),)),
            "pressure of reading 1: it has 5.00 kPa",
        ),
    ],
)
def test_evidence_that_cannot_be_true_is_named_and_left_out(changes, trouble, words):
    fit = fit_site(site(**changes))
    assert troubles(fit) == [trouble]
    assert words in finding_text(fit.findings[0], Display.of(fit.plant))
    assert sum((~each.used).sum() for each in fit.evidence) == 1
    assert sedcore.steady_state(fit.plant).bed_level == pytest.approx(2.4, abs=0.02)


@pytest.mark.parametrize(("feed", "loading"), [("950 t/d", "0.025"), ("9500 t/h", "6.0")])  # on 1590 m²
def test_a_slip_in_the_feed_is_pointed_out(feed, loading):
    fit = fit_site(site(readings=[TODAY | {"feed_solids": feed}], tests={}))
    assert troubles(fit)[-1] == ("loading", ("readings", 0, "feed_solids"), ())
    assert f"the tank takes {loading} t/m²/h" in finding_text(fit.findings[-1], Display.of(fit.plant))


def test_a_capacity_names_its_limit_and_says_when_it_is_far_from_the_readings():
    times = example().capacity.central / site().running[0].feed_solids
    assert f"about {times:.1f} times the most that your readings show" in example().verdict().detail
    pumped = sedcore.set_up(site(equipment={"pump": {"maximum": "1200 m3/h"}}))
    assert pumped.capacity.central == pytest.approx(1200 / 3600 * site().running[0].underflow_concentration, rel=2e-3)
    assert "the pump's greatest flow" in SetUp.from_bytes(pumped.to_bytes()).verdict().detail
    assert "your readings show" not in pumped.verdict().detail


def test_a_file_of_rates_is_evidence_too(tmp_path):
    (tmp_path / "site.toml").write_text(EXAMPLE_SITE, encoding="utf-8")
    (tmp_path / "rates.csv").write_text("Solids (g/L),Rate (m/h)\n150,14\n220,10", encoding="utf-8")
    options = ("--cylinders", tmp_path / "rates.csv", "--out", tmp_path / "plant.toml")
    assert run_command("setup", tmp_path / "site.toml", *options) == 0
    rates = sedcore.load(tmp_path / "plant.toml").site.tests.settling
    assert [3600 * row.velocity for row in rates] == pytest.approx([18, 14, 10])


@pytest.mark.parametrize(("offset", "expected"), [(0.0, []), (0.35, ["first_apart"])])
def test_a_first_reading_that_the_others_outweigh_is_pointed_out(offset, expected):
    others = []
    for rate in (600, 700, 900, 1000):
        level = sedcore.pump_for_density(T1, "57 %w/w", feed_solids=f"{rate} t/h").state.bed_level + offset
        densities = {"feed_concentration": "30 %w/w", "underflow_concentration": "57 %w/w"}
        others.append({"feed_solids": f"{rate} t/h", "bed_level": f"{level} m"} | densities)
    fit = fit_site(site(T1_SITE, readings=T1_SITE["readings"] + others))
    assert [kind for kind, *_ in troubles(fit)] == expected
    assert (fit.plant.material.label == "plant-checked") == (not expected)
    assert [each.expected for each in fit.findings] == pytest.approx([offset] * len(expected), abs=0.05)


def test_a_first_reading_that_no_material_gives_is_refused():
    with pytest.raises(sedcore.InputError, match=r"readings row 1, bed_level: No material"):
        fit_site(site(readings=[TODAY | {"feed_solids": "950 t/s"}]))


def test_with_no_gauge_the_next_step_is_to_read_one():
    fit = fit_site(site(readings=[{key: value for key, value in TODAY.items() if key != "bed_level"}]))
    assert [finding.kind for finding in fit.findings] == ["no_gauge"]
    assert sedcore.steady_state(fit.plant).admissible
    assert next_tests(fit.plant)[0].kind in ("bed_level", "bed_pressure")
    assert not {"bed_level", "settling"} & {test.kind for test in example().next_tests}
    assert next_tests(T1) == ()


def test_a_second_set_up_keeps_what_the_user_added():
    rows = [*example().plant.to_dict()["operation"]["schedule"], {"at": "2 h", "underflow": "0 m3/h"}]
    edited = example().plant.replace({"operation.schedule": rows, "limits.max_bed_level": "4 m"})
    fresh = plant_of(site(limits={"max_bed_level": "3 m"}), T1.material)
    assert renewed(edited, fresh) == edited.replace({"material": T1.material.to_dict()})


def test_an_exports_steady_stretches_become_readings(tmp_path):
    lines = ["Time (h),Feed solids (t/h),Feed density (%w/w),Underflow (m3/h),Underflow density (%w/w),Bed level (m)"]
    # Steady, a rising bed, steady at more feed, and then a frozen sensor.
    for hour in np.arange(0, 60, 0.25):
        feed = 800 if hour < 12 else 960 if hour < 45 else 700
        level = np.interp(hour, [12, 24], [1.7, 2.9]) + 0.02 * np.sin(7 * hour) * (hour < 45)
        wobble = 1 + 0.002 * np.cos(5 * hour)
        lines.append(f"{hour},{feed * wobble},{30 * wobble},{feed * 1.125 * wobble},{57 * wobble},{level}")
    (tmp_path / "export.csv").write_text("\n".join(lines))
    known = site(T1_SITE)
    readings = steady_readings(sedcore.read_plant_data(tmp_path / "export.csv", bare_plant(known)))
    found = site(T1_SITE, readings=readings).running
    assert [each.feed_solids * 2700 * 3.6 for each in found] == pytest.approx([960, 800], rel=0.005)
    assert [each.bed_level for each in found] == pytest.approx([2.9, 1.7], abs=0.02)
