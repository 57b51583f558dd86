import json
from functools import cache

import numpy as np
import plotly.graph_objects as go
import pytest
from support import run_command
from synthetic import cylinder_tests_csv

import sedcore
from sedcore import InputError
from sedcore.analysis.calibration.lab.bench import Bench
from sedcore.analysis.calibration.lab.cylinder import CylinderTest, CylinderTests
from sedcore.analysis.calibration.lab.findings import Remedy, fit_findings, talmage_fitch, unit_areas
from sedcore.analysis.calibration.lab.outcome import CylinderFit
from sedcore.figures.calibration.fit import dose_figure, fit_figure, fitted_laws_figure
from sedcore.files.plant.cylinder_tests import cylinder_tests
from sedcore.files.tables import CYLINDER, interpret, read_table
from sedcore.presets.examples import example_file
from sedcore.service.storage.database import open_database
from sedcore.service.storage.material_library import SITE, MaterialLibrary
from sedcore.service.storage.owner_storage import OwnerStorage

PLANT = sedcore.preset("tailings-steady")
TRUE = PLANT.material


def read(content, *details):
    return cylinder_tests(interpret(read_table(content), CYLINDER), TRUE.densities, details)


def fit_tests(tests, **options):
    return sedcore.fit_cylinder_tests(CylinderTests(tests, TRUE.densities), **options)


@cache
def three_tests():
    return CylinderFit.from_bytes(fit_tests(read(cylinder_tests_csv(seed=7))).to_bytes())


def test_three_noisy_tests_give_the_velocity_within_five_per_cent():
    fit = three_tests()
    u = np.linspace(*fit.tested_range, 50)
    assert np.abs(fit.material.flux(u) / TRUE.flux(u) - 1).max() < 0.05
    assert 0.0006 < fit.rms < 0.0013
    assert fit.material.label == "lab-fitted"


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


def test_the_figures_are_valid():
    for draw in (fit_figure, fitted_laws_figure):
        for units in ("metric", "us", "model"):
            assert go.Figure(draw(three_tests(), units).to_dict()).data


def test_talmage_fitch_on_a_straight_fall_and_against_the_flux():
    test = CylinderTest("", np.zeros(1), np.zeros(1), 0.4, 0.1)
    times = np.arange(1001.0)
    assert talmage_fitch(test, times, np.maximum(0.4 - 1e-3 * times, 0.1), 0.2) == pytest.approx(200)
    for area in unit_areas(three_tests(), 0.19):
        assert area.talmage_fitch == pytest.approx(area.fitted_flux, rel=0.1)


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


def test_the_command_fits_one_test_and_keeps_the_material(tmp_path, capsys):
    lines = example_file("synthetic-cylinder-tests.csv").decode().splitlines()
    (tmp_path / "test.csv").write_text("\n".join(",".join(line.split(",")[:2]) for line in lines))
    data = ("--data-dir", tmp_path / "data")
    command = ("fit", tmp_path / "test.csv", "--solids-density", "2.7", "--save", "New ore", *data)
    assert run_command(*command, "--law", "vesilind", "--out", tmp_path / "out") == 0
    assert "Talmage-Fitch" in capsys.readouterr().out
    assert json.loads((tmp_path / "out" / "fit.json").read_text())["rms_m"] < 0.002
    assert run_command("materials", "New ore", *data) == 0
    assert capsys.readouterr().out == (tmp_path / "out" / "material.toml").read_text()
    assert run_command(*command) == 2
    assert 'already has "New ore"' in capsys.readouterr().err


def test_a_library_shows_its_own_and_the_sites_materials_only(tmp_path):
    engine = open_database(tmp_path)
    mine, other, site = (MaterialLibrary(OwnerStorage(engine, owner)) for owner in ("a", "b", SITE))
    mine.save("Mine", TRUE)
    site.save("Shared", TRUE)
    assert list(mine.materials())[:3] == ["Mine", "Shared", "Tailings"]
    assert "Mine" not in other.materials()
    for name in ("Mine", "Shared", "Paste"):
        with pytest.raises(InputError, match="not one of your own"):
            other.remove(name)
    for material in mine.materials().values():
        assert PLANT.replace({"material": material}).material.compression


def test_tests_at_several_doses_give_the_dose_response():
    doses = [("220 g/L", "5 g/t", 0.45), ("220 g/L", "20 g/t", 1.0), ("220 g/L", "40 g/t", 0.85)]
    fit = fit_tests(read(cylinder_tests_csv(doses)))
    assert fit.material.dose_curve.doses == pytest.approx([5e-6, 20e-6, 40e-6])
    assert fit.material.dose_curve.factors == pytest.approx([0.45, 1, 0.85], rel=0.03)
    assert go.Figure(dose_figure(fit).to_dict()).data


def write_test(file, heading, concentration, bottom, top):
    """A noiseless test in a vessel 350 mm tall, read as its heading says: in mm, or in mL."""
    profile = [{"height": "0 m", "diameter": bottom}, {"height": "350 mm", "diameter": top}]
    batch = {"duration": "10 min", "report_every": "10 s", "initial": concentration}
    run = sedcore.simulate(PLANT.replace({"vessel": {"profile": profile}, "operation": batch, "solver.cells": 1200}))
    levels = run.series["interface_level_m"]
    values = 1e6 * run.scenario.vessel.shape.volume_below(levels) if "mL" in heading else 1e3 * levels
    file.parent.mkdir(exist_ok=True)
    rows = [f"{run.times[index]:g},{values[index]:.1f}" for index in (0, 1, 2, 3, 6, 9, 12, 18, 30, 60)]
    file.write_text("\n".join([f"Time (s),{heading}", *rows]))
    return file


def test_a_cone_and_a_cylinder_in_two_files_give_the_settling_law(tmp_path):
    cone = write_test(tmp_path / "a" / "test.csv", "Volume 110 g/L (mL)", "110 g/L", "0 mm", "105 mm")
    cylinder = write_test(tmp_path / "b" / "test.csv", "Reading", "300 g/L", "60 mm", "60 mm")
    options = ["--solids-density=2.7", "--concentration=300 g/L", "--start-height=35 cm", "--column=Reading=height,mm"]
    options += ["--top-diameter=105 mm", "--top-diameter=", "--bottom-diameter=0 mm", "--bottom-diameter="]
    assert run_command("fit", cone, cylinder, *options, "--out", tmp_path / "out") == 0
    fit = json.loads((tmp_path / "out" / "fit.json").read_text())
    values = {each["key"]: each["value"] for each in fit["parameters"]}
    assert (values["v0"], values["n"]) == pytest.approx((5e-3, 12), rel=0.03)
    assert len(set(fit["tests"])) == 2
    assert len(fit["unit_areas"]) == 1  # the construction holds in a cylinder only


def test_the_command_names_the_test_and_the_option_at_fault(tmp_path, capsys):
    (file := tmp_path / "test.csv").write_text("Time (min),Height (mm)\n0,400\n1,300\n2,200\n3,150\n4,140")
    command = ("fit", file, "--solids-density=2.7")
    assert run_command(*command) == 2
    assert capsys.readouterr().err.startswith('Test "Height (mm)", --concentration: The starting concentration')
    assert run_command(*command, file, "--column=Reading=height,mm") == 2
    assert 'There is no column "Reading"' in capsys.readouterr().err
