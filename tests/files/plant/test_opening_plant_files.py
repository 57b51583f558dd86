"""Cylinder tests and plant data from a path, as a program reads them."""

import json

import pandas as pd
import pytest
from exporting import EXPORTS
from support import run_command, t1

import sedcore
from sedcore import InputError
from sedcore.analysis.calibration.replay.outcome import Replay

TESTS = "Time (min),Height 100 g/L (mm),Other\n0,400,400\n1,300,350\n2,200,300\n3,150,250\n4,140,240"
RAW = {
    "Flocculant": "strength 0.25 %",
    "Underflow pump speed": "curve 20: 0; 100: 1800 m3/h",
    "Bed level": ["span 1-5 m", "datum floor"],
}


@pytest.fixture
def tests_file(tmp_path):
    (file := tmp_path / "tests.csv").write_text(TESTS)
    return file


def test_a_detail_goes_to_the_tests_that_do_not_state_it_or_to_each_in_turn(tests_file):
    def grams_per_litre(concentration):
        read = sedcore.read_cylinder_tests(
            str(tests_file), "2500 kg/m3", concentration=concentration, columns={"Other": "height,mm"}
        )
        return [2500 * test.concentration for test in read.tests]

    assert grams_per_litre("250 g/L") == pytest.approx([100, 250])
    assert grams_per_litre(["120 g/L", "250 g/L"]) == pytest.approx([120, 250])
    assert grams_per_litre(["", "250 g/L"]) == pytest.approx([100, 250])


@pytest.mark.parametrize(
    ("choices", "place", "cause"),
    [
        ({"solids_density": 2700}, ("solids_density",), "not a likely density"),
        ({"start_height": 400}, ("test", "Height 100 g/L (mm)", "start_height"), "unit"),
        ({"dose": ["5 g/t", "9 g/t"]}, ("dose",), "given 2 times"),
        ({"paths": []}, ("paths",), "at least one file"),
    ],
)
def test_a_wrong_choice_is_named(tests_file, choices, place, cause):
    with pytest.raises(InputError, match=cause) as raised:
        sedcore.read_cylinder_tests(**{"paths": tests_file, "solids_density": 2.7, "columns": {"Other": ""}} | choices)
    assert raised.value.problems[0].place == place


def test_a_program_gets_what_the_command_writes(tmp_path):
    plant = EXPORTS / "dose-lost.toml"
    export = EXPORTS / "raw-signals.csv"
    mapping = tmp_path / "mapping.json"
    shares = []
    data = sedcore.read_plant_data(export, sedcore.load(plant), convert=RAW, mapping=mapping, progress=shares.append)
    assert shares == sorted(shares)
    assert 0.5 < shares[-1] <= 1
    found = sedcore.replay(data, fit=False)
    options = ("--no-fit", "--mapping", mapping, "--branch-at", "1 h", "--out", tmp_path)
    assert run_command("replay", plant, export, *options) == 0
    assert json.loads((tmp_path / "replay.json").read_text()) == {"quality": data.summary()} | found.summary()
    pd.testing.assert_frame_equal(found.comparison, pd.read_csv(tmp_path / "comparison.csv"), check_dtype=False)
    assert sedcore.load(tmp_path / "what-if.toml").to_dict() == found.what_if(3600).to_dict()


def test_a_reading_without_a_trend_keeps_its_own_unit(tmp_path):
    (file := tmp_path / "export.csv").write_text("Time (h),Underflow (m3/h),Rake torque (kNm)\n0,900,410\n1,900,420")
    found = Replay.from_bytes(sedcore.replay(sedcore.read_plant_data(file, t1())).to_bytes())
    assert list(found.comparison.measured_rake_torque) == [410, 420]
    assert sedcore.figures.replay_figure(found).layout.yaxis3.title.text == "Rake torque<br>(kNm)"


def test_errors_name_the_file_or_the_keyword(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv: The file cannot be read"):
        sedcore.read_plant_data(tmp_path / "absent.csv", t1())
    data = sedcore.read_plant_data(EXPORTS / "two-pumps.csv", t1())
    with pytest.raises(InputError, match=r'meter: "Feed" is not a meter\. Did you mean "feed"'):
        sedcore.replay(data, meter="Feed")
