"""The commands about steady states, capacity and design."""

import json

import pytest
from support import CASES, run_command

T1_FILE = CASES / "tailings-pump-trip.toml"


@pytest.mark.parametrize(
    ("arguments", "key", "text"),
    [
        (["steady", "--feed-solids", "960 t/h", "--underflow", "1080 m3/h"], "reason", "2.95 m"),
        (["pump-for-density", "--underflow-concentration", "60 %w/w"], "answer", "Pump 830 m³/h"),
        (["most-throughput", "--underflow-concentration", "57 %w/w", "--bed-limit", "3.5 m"], "answer", "1357 t/h"),
        (["highest-density", "--feed-solids", "780 t/h", "--bed-limit", "3.5 m", "--units", "us"], "answer", "11.5 ft"),
        (["match-bed-level", "--bed-level", "3.54 m"], "answer", "60.0 %w/w"),
        (["operating-chart", "--points", 5], "regime", "overloaded"),
        (["size", "--safety-factor", 1.5, "--floor-slope", "1:6"], "answer", "The safety factor is 1.5"),
    ],
)
def test_commands_print_json(arguments, key, text, capsys):
    assert run_command(arguments[0], T1_FILE, *arguments[1:]) == 0
    assert text in str(json.loads(capsys.readouterr().out, parse_constant=pytest.fail)[key])


def test_the_state_point_command_and_its_refusal(capsys):
    options = ["--area", "1414 m2", "--mlss", "3.2 g/L", "--svi", "150 mL/g", "--flow", "2000 m3/h"]
    assert run_command("state-point", *options, "--return-flow", "600 m3/h") == 0
    assert json.loads(capsys.readouterr().out)["outcome"] == "thickening"
    assert run_command("state-point", *options, "--return-flow", "600") == 2
    assert "return_flow: 600 needs a unit" in capsys.readouterr().err
