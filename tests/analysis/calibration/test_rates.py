"""Tables of settling rate against concentration, alone and with cylinder tests."""

import json
import math

import numpy as np
import plotly.graph_objects as go
import pytest
from support import run_command

import sedcore
from sedcore import InputError, figures
from sedcore.analysis.calibration.lab.outcome import CylinderFit
from sedcore.presets.examples import example_file

# Vesilind's law with 8 m/h and 0.4 m3/kg.
SLUDGE = "MLSS (g/L),Zone settling velocity (m/h)\n" + "".join(
    f"{x},{8 * math.exp(-0.4 * x):.5f}\n" for x in (1, 2, 4, 6)
)
JAR = "Time (min),Height 220 g/L (mm)\n0,350\n0.5,296\n1,242\n2,160\n3,142\n5,129\n10,121\n30,120"


@pytest.fixture
def read(tmp_path):
    def read(*contents, density=2.7, **options):
        files = [tmp_path / f"{index}.csv" for index in range(len(contents))]
        for file, content in zip(files, contents, strict=True):
            file.write_text(content, encoding="utf-8")
        return sedcore.read_cylinder_tests(files, density, **options)

    return read


@pytest.mark.parametrize(
    "content",
    [
        "Solids (g/L),Dose (g/t),Settling rate (m/h)\n135,10,9\n270,10,3.6\n135,20,18\n270,20,7.2",
        "Solids (%v/v),Rate at 10 g/t (mm/s),Rate at 20 g/t (mm/s)\n5,2.5,5\n10,1,2",
        "Floc (g/t),Rate at 135 g/L (m/h),Rate at 270 g/L (m/h)\n10,9,3.6\n20,18,7.2",
        "Ensayo;Sólidos (g/L);Floculante (kg/t);Velocidad (cm/min)\n1;135;0,01;15\n2;270;0,01;6\n3;135;0,02;30\n"
        "4;270;0,02;12",
        "Test,Feed (g/L),Underflow (%w/w),Diluted solids (g/L),Flocculant,Dose (g/t),Rise rate (m/h),Rate (m/h),"
        "Rate (mm/s)\n1,400,55,135,A 130,10,3,9,2.5\n2,400,56,270,A 130,10,2,3.6,1\n3,400,57,135,A 130,20,5,18,5\n"
        "4,400,55,270,A 130,20,3,7.2,2\n5,400,55,300,A 130,20,3,n/a,n/a",
    ],
)
def test_long_and_wide_tables_hold_the_same_rates(read, content):
    found = sorted((rate.dose, rate.concentration, rate.velocity) for rate in read(content).rates)
    expected = [(1e-5, 0.05, 2.5e-3), (1e-5, 0.1, 1e-3), (2e-5, 0.05, 5e-3), (2e-5, 0.1, 2e-3)]
    assert np.array(found) == pytest.approx(np.array(expected))


def test_a_cylinder_test_stays_one_beside_a_worked_out_rate_unless_the_user_says(read):
    content = "Time (s),Height (mm),Velocity (mm/s),Solids (g/L)\n0,400,2,100\n50,300,1,133\n150,200,0.1,200"
    found = read(content, concentration="100 g/L")
    assert (len(found.tests), found.rates) == (1, [])
    found = read(content, columns={"Velocity": "velocity"})
    assert (found.tests, [rate.velocity for rate in found.rates]) == ([], [2e-3, 1e-3, 1e-4])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Solids (g/L),Rate (m/h)\n100,9\n200,0", 'Line 3, column "Rate.*0 m/h is not a settling rate'),
        ("Solids (g/L),Rate (m/h)\n100,9\n,4\n300,2", "Line 3.*no concentration beside it"),
        ("Solids (%w/w),Rate (m/h)\n10,9\n120,4", "Line 3.*120 %w/w. Check the unit"),
        ("Solids (%),Rate (m/h)\n10,9\n20,4", 'A bare "%" is ambiguous'),
        ("Solids (g/L),Settling rate\n100,9\n200,4", "Its unit is needed, such as m/h"),
        ("Test,Rate (m/h)\n1,9\n2,4", "need their concentration"),
        ("Solids (g/L),Dose,Rate (m/h)\n100,10,9\n200,20,4", "Its unit is needed, such as g/t"),
        ("Solids (g/L),Dose (g/t),Rate (m/h)\n100,10,9\n200,,4\n300,10,2", "Line 3.*no dose beside it"),
        ("Solids (g/L),Dose (g/t),Rate (m/h)\n100,10,9\n200,20,4", "rates at 2 concentrations or more, at one dose"),
        ("Solids (g/L),Rate (m/h)\n100,4\n200,9", "do not fall"),
        ("Solids (g/L),Rate (m/h)\n" + "100,4\n" * 501, "at most 500 rates"),
    ],
    ids=lambda text: text[:40],
)
def test_a_table_that_cannot_be_fitted_says_why(read, content, cause):
    with pytest.raises(InputError, match=cause):
        sedcore.fit_cylinder_tests(read(content))


def test_rates_alone_give_the_settling_law_and_no_compression(read):
    fit = CylinderFit.from_bytes(sedcore.fit_cylinder_tests(read(SLUDGE, density=1.05), "vesilind").to_bytes())
    assert fit.material.settling.coefficients() == pytest.approx((8 / 3600, 0.4), rel=1e-3)
    assert [each.compression for each in (fit.material, *fit.material.members)] == [None] * 41
    verdict = fit.verdict()
    assert verdict.headline.endswith("Rates say nothing of compression.") and not verdict.abnormal
    assert verdict.detail.startswith("This material has no compression law, so its blanket does not compact")
    go.Figure(figures.fit_figure(fit).to_dict())  # validates it
    _, points, _ = figures.fit_figure(fit).data
    assert list(points.y) == pytest.approx(8 * np.exp(-0.4 * np.array([1, 2, 4, 6])), rel=1e-4)
    assert "yaxis2" not in go.Figure(figures.fitted_laws_figure(fit).to_dict()).to_dict()["layout"]


def test_the_command_fits_rates_at_several_doses(tmp_path, capsys):
    (file := tmp_path / "rates.csv").write_bytes(example_file("synthetic-settling-rates.csv"))
    assert run_command("fit", file, "--solids-density=2.7", "--out", tmp_path / "out") == 0
    assert "Rates say nothing of compression." in capsys.readouterr().out
    summary = json.loads((tmp_path / "out" / "fit.json").read_text())
    truth = {"v0": 5e-3, "n": 12, "factor at 10 g/t": 0.75, "factor at 40 g/t": 0.85}
    assert {
        each["key"]: each["low"] < truth[each["key"]] < each["high"] for each in summary["parameters"]
    } == dict.fromkeys(truth, True)
    assert summary["rms_m"] is None
    _, doses, measured, modelled = np.loadtxt(tmp_path / "out" / "rates.csv", delimiter=",", skiprows=1).T
    assert (doses[0], measured[0]) == pytest.approx((1e-5, 9.3 / 3600), rel=1e-5)
    assert np.sqrt(np.mean(np.log(measured / modelled) ** 2)) == pytest.approx(summary["rms_of_log_rates"], rel=1e-3)


def test_rates_and_tests_need_doses_alike(read):
    dosed = "Solids (g/L),Dose (g/t),Rate (m/h)\n100,20,9\n200,20,4"
    with pytest.raises(InputError, match="a dose for every test and every rate"):
        sedcore.fit_cylinder_tests(read(JAR, dosed))
    found = read(JAR, "Solids (g/L),Rate (m/h)\n100,9", dose="20 g/t")
    assert [found.tests[0].dose, found.rates[0].dose] == pytest.approx([2e-5, 2e-5])


@pytest.mark.slow
def test_a_table_in_the_wrong_unit_is_set_against_the_cylinder_test(read):
    # The jar falls at 6.5 m/h, which these rates would match if they were in ft/h.
    fit = sedcore.fit_cylinder_tests(read(JAR, "Solids (g/L),Rate (m/h)\n110,35.9\n220,21.3\n330,12.3"))
    assert fit.verdict().abnormal
    assert "The table's rates are 3.3 times those of the cylinder tests." in fit.verdict().detail
    assert [each.determined for each in fit.parameters if each.key in ("v0", "n")] == [False, False]
