import subprocess
import sys
from functools import cache

import numpy as np
import plotly.graph_objects as go
import pytest
from synthetic import cylinder_tests_csv

import sedcore
from sedcore import InputError
from sedcore.analysis.calibration.lab.bench import Bench
from sedcore.analysis.calibration.lab.cylinder import CylinderTest, CylinderTests
from sedcore.analysis.calibration.lab.findings import Remedy, fit_findings, talmage_fitch, unit_areas
from sedcore.analysis.calibration.lab.outcome import CylinderFit
from sedcore.figures.calibration.fit import dose_figure
from sedcore.files.plant.cylinder_tests import cylinder_tests
from sedcore.files.tables import CYLINDER, interpret, read_table

PLANT = sedcore.preset("tailings-steady")
TRUE = PLANT.material


def read(content, *details):
    return cylinder_tests(interpret(read_table(content), CYLINDER), TRUE.densities, details)


def fit_tests(tests, **options):
    return sedcore.fit_cylinder_tests(CylinderTests(tests, TRUE.densities), **options)


@cache
def three_tests():
    return CylinderFit.from_bytes(fit_tests(read(cylinder_tests_csv(seed=7))).to_bytes())


@pytest.mark.slow
def test_three_noisy_tests_give_the_velocity_as_closely_as_the_manual_says():
    fit = three_tests()
    u = np.linspace(*fit.tested_range, 50)
    assert np.abs(fit.material.flux(u) / TRUE.flux(u) - 1).max() < 0.022
    # The readings have 1 mm of noise, of which the five parameters take up a little.
    assert 0.0006 < fit.rms < 0.00103
    assert fit.material.label == "lab-fitted"


@pytest.mark.slow
def test_determined_parameters_hold_the_truth_and_the_rest_are_named():
    truth = {"v0": 5e-3, "n": 12, "gel_point": 0.2, "sigma0": 150, "k": 6}
    determined = {
        each.key: each.low <= truth[each.key] <= each.high for each in three_tests().parameters if each.determined
    }
    assert all(determined.values()) and {"v0", "n"} <= determined.keys()
    assert fit_findings(three_tests()).remedy is Remedy.MORE_LOAD
    unknown, concentrations, stresses = three_tests().summary(plant=PLANT)["cautions"]
    assert "sigma0" in unknown and "v0" not in unknown
    assert "10.3 %w/w to" in concentrations
    assert three_tests().greatest_stress == pytest.approx(1700 * 9.81 * 350 / 2700 * 0.35, rel=1e-3)
    assert "757 Pa" in stresses and "The plant's bed of 2.73 m bears" in stresses
    # By its compression law at 57 %w/w, which is u = 0.3293.
    assert f"about {float(PLANT.material.stress(np.array(0.3293))) / 757:.0f} times that" in stresses
    assert "several times that" in three_tests().verdict().detail


@pytest.mark.slow
def test_tests_that_start_at_once_get_no_lag():
    assert three_tests().summary()["lags_s"] == [0, 0, 0]


@pytest.mark.slow
def test_the_members_spread_what_the_tests_leave_free_and_keep_it_tied_to_the_rest():
    members = three_tests().material.members
    u = np.array(0.08)
    speeds = np.log([member.flux(u) / TRUE.flux(u) for member in members])
    # The tests fix this velocity to 1 %, so its spread is the step to the plant.
    assert (speeds.mean(), speeds.std()) == pytest.approx((0, 0.3), abs=0.02)
    sigma0 = np.log([member.compression.sigma0 for member in members])
    tested, beyond = np.log([member.stress(np.array([0.27, 0.36])) for member in members]).T
    assert sigma0.std() > 3 * tested.std()
    assert beyond.std() > tested.std()
    low, high = np.percentile(tested, (10, 90))
    assert low < np.log(TRUE.stress(np.array(0.27))) < high


def test_talmage_fitch_on_a_straight_fall():
    test = CylinderTest("", np.zeros(1), np.zeros(1), 0.4, 0.1)
    times = np.arange(1001.0)
    assert talmage_fitch(test, times, np.maximum(0.4 - 1e-3 * times, 0.1), 0.2) == pytest.approx(200)


@pytest.mark.slow
def test_talmage_fitch_agrees_with_the_fitted_flux_outside_compression():
    areas = unit_areas(three_tests(), 0.19)
    assert len(areas) == 3
    # The construction draws one tangent at a knee that is judged by eye.
    for area in areas:
        assert area.talmage_fitch == pytest.approx(area.fitted_flux, rel=0.1)


FIRST_STEPS = """
import sys, sedcore

HEAVY = ("pandas", "sedcore.files.tables", "scipy.optimize", "scipy.stats")

def show(share):
    print(*(name for name in HEAVY if name in sys.modules))
    if share:
        sys.exit()

show(0)
sedcore.fit_cylinder_tests(sedcore.read_cylinder_tests(sys.argv[1], 2.7), progress=show)
"""


@pytest.mark.slow
def test_heavy_modules_load_only_for_a_fit_and_with_progress_between_them(tmp_path):
    (file := tmp_path / "test.csv").write_text("Time (min),Height 220 g/L (mm)\n0,350\n1,240\n2,150\n5,125\n20,118")
    printed = subprocess.run([sys.executable, "-c", FIRST_STEPS, file], capture_output=True, text=True, check=True)
    on_import, *at_each_call = printed.stdout.splitlines()
    assert on_import == ""
    assert sorted({loaded.count("scipy") for loaded in at_each_call}) == [0, 1, 2]


def test_a_trial_that_runs_out_of_steps_stays_as_it_was(monkeypatch):
    test = CylinderTest("", np.array([0, 1, 600, 1200.0]), np.zeros(4), 0.35, 0.06)
    bench = Bench(test, TRUE, 40, 1e-3)
    whole = bench.interface(TRUE, test.times)
    monkeypatch.setattr("sedcore.analysis.calibration.lab.bench._MOST_STEPS", 30)
    cut_short = bench.interface(TRUE, test.times)
    assert list(cut_short[:2]) == list(whole[:2])
    assert whole[1] > cut_short[2] == cut_short[3] > whole[2]


@pytest.mark.parametrize("taper", [1.0, 0.4, 0.0])
def test_the_fits_interface_matches_a_fine_run(taper):
    profile = [{"height": "0 m", "diameter": f"{taper} m"}, {"height": "0.35 m", "diameter": "1 m"}]
    batch = {"duration": "10 min", "report_every": "30 s", "initial": 0.06}
    fine = sedcore.simulate(PLANT.replace({"vessel": {"profile": profile}, "operation": batch, "solver.cells": 1600}))
    test = CylinderTest("", fine.times, fine.series["interface_level_m"], 0.35, 0.06, taper=taper)
    assert np.abs(Bench(test, TRUE, 160, 1e-4).interface(TRUE, test.times) - test.heights).max() < 1.5e-3


def test_heights_drops_and_volumes_are_the_same_test():
    given = {"concentration": "270 g/L", "start_height": "40 cm"}
    for content in (
        "Time (s),Height (mm)\n0,400\n60,300\n120,100",
        "Time (min),Drop (cm)\n0,0\n1,10\n2,30",
        "Time (mm:ss),Volume (mL)\n0:00,1000\n1:00,750\n2:00,250",
    ):
        [test] = read(content, given)
        assert [*test.times, *test.heights, test.concentration] == pytest.approx([0, 60, 120, 0.4, 0.3, 0.1, 0.1])
    cone = given | {"top_diameter": "10 cm", "bottom_diameter": "0 cm"}
    assert read("Time (s),Volume (mL)\n0,1000\n60,125", cone)[0].heights == pytest.approx([0.4, 0.2])


@pytest.mark.parametrize(
    ("rows", "details", "cause"),
    [
        ("0,400\n1,300\n2,200\n3,150\n4,140", {}, "concentration is needed"),
        ("0,400\n1,300\n2,200\n3,150\n4,140", {"concentration": "250"}, "Add the unit"),
        ("0,400\n1,300\n2,200\n3,150\n4,140", {"concentration": "70 %w/w"}, "Check its concentration"),
        ("0,400\n1,300\n2,30\n3,150\n4,140", {"concentration": "50 g/L"}, "Line 5.*only falls"),
        ("0,0\n1,30\n2,60\n3,90\n4,99", {"concentration": "50 g/L"}, "mark them as a drop"),
        ("1,300\n2,200\n3,150\n4,140", {"concentration": "50 g/L"}, "at the start is needed"),
        ("0,400\n1,300\n2,200", {"concentration": "50 g/L"}, "at least 4 readings"),
    ],
)
def test_a_test_that_cannot_be_fitted_says_why(rows, details, cause):
    with pytest.raises(InputError, match=cause):
        fit_tests(read(f"Time (min),Height (mm)\n{rows}", details))


@pytest.mark.slow
def test_tests_at_several_doses_give_the_dose_response():
    doses = [("220 g/L", "5 g/t", 0.45), ("220 g/L", "20 g/t", 1.0), ("220 g/L", "40 g/t", 0.85)]
    fit = fit_tests(read(cylinder_tests_csv(doses)))
    assert fit.material.dose_curve.doses == pytest.approx([5e-6, 20e-6, 40e-6])
    # 1 mm of noise on the first minute's fall of some 100 mm leaves a ratio of two speeds this uncertain.
    assert fit.material.dose_curve.factors == pytest.approx([0.45, 1, 0.85], rel=0.03)
    go.Figure(dose_figure(fit).to_dict())  # validates it
    [drawn] = dose_figure(fit).data
    assert list(drawn.x) == pytest.approx([5, 20, 40])
    assert list(drawn.y) == pytest.approx(fit.material.dose_curve.factors, rel=1e-3)
