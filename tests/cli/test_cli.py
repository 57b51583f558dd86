import json

import pandas as pd
import pytest
from support import CASES, case, run_command

import sedcore


def test_run_writes_the_three_files_of_the_contract(tmp_path, capsys):
    out = tmp_path / "new" / "out"
    assert run_command("run", CASES / "kaolin-batch.toml", "--out", out, "--cells", 50, "--scheme", "muscl") == 0
    assert "The interface goes from 1.00 m" in capsys.readouterr().out
    trends, profiles = pd.read_csv(out / "trends.csv"), pd.read_csv(out / "profiles.csv")
    assert list(trends.columns[:6]) == [
        "time_s",
        "underflow_concentration",
        "overflow_concentration",
        "bed_level_m",
        "interface_level_m",
        "inventory_kg",
    ]
    assert trends["time_s"].tolist() == list(range(0, 36001, 100))
    assert (list(profiles.columns), len(profiles)) == (["time_s", "height_m", "concentration"], 361 * 51)
    summary = json.loads((out / "summary.json").read_text())
    assert (summary["status"], summary["scheme"], summary["cells"]) == ("finished", "muscl", 50)
    assert len(list(out.iterdir())) == 3


def test_bad_input_exits_with_2_and_leaves_nothing(tmp_path, capsys):
    file = tmp_path / "bad.toml"
    file.write_text(sedcore.dumps(case("tailings-pump-trip")).replace('"1080 m3/h"', "1080"))
    assert run_command("run", file, "--out", tmp_path / "out") == 2
    assert capsys.readouterr().err.startswith(f"{file}: operation.schedule row 3, underflow: 1080 needs a unit")
    assert run_command("run", tmp_path / "absent.toml", "--out", tmp_path / "out") == 2
    assert run_command("run", CASES / "kaolin-batch.toml", "--out", file / "out") == 2
    assert list(tmp_path.iterdir()) == [file]


def test_a_run_that_cannot_go_on_exits_with_3_and_keeps_its_results(tmp_path):
    rows = [{"at": "0 s", "feed_solids": "2e-6 m/s"}]
    sedcore.save(case("carbonate-fill-and-drain").replace({"operation.schedule": rows}), tmp_path / "full.toml")
    assert run_command("run", tmp_path / "full.toml", "--out", tmp_path) == 3
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["stopped_at_s"] == pytest.approx(pd.read_csv(tmp_path / "trends.csv")["time_s"].iloc[-1])


@pytest.mark.parametrize(
    ("name", "regime"),
    [
        ("ideal-cone-batch", "no-bed"),
        ("tailings-pump-trip", "conventional"),
        ("clarifier-three-years", "high-rate"),
        ("sludge-washout", "overloaded"),
    ],
)
def test_steady_answers_in_every_regime(name, regime, capsys):
    assert run_command("steady", CASES / f"{name}.toml") == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["regime"], answer["admissible"]) == (regime, regime != "overloaded")
    assert {"reason", "underflow_concentration", "overflow_concentration", "bed_level_m"} <= answer.keys()


@pytest.mark.parametrize(("cells", "conclusion"), [(12, "Use more cells"), (400, "no key figure moves")])
def test_check_accuracy_tells_a_coarse_grid_from_a_fine_one(cells, conclusion, capsys):
    assert run_command("check-accuracy", CASES / "kaolin-batch.toml", "--cells", cells) == 0
    assert conclusion in capsys.readouterr().out


def test_a_printed_preset_loads(capsys):
    assert run_command("preset", "sludge-storm") == 0
    assert sedcore.loads(capsys.readouterr().out) == sedcore.preset("sludge-storm")
