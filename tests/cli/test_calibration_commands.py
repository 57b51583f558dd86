"""The commands that fit cylinder tests, keep materials, and replay or import a plant's flows."""

import json
import re

import pytest
from support import overflow_export, run_command

import sedcore
from sedcore.presets.examples import example_file

PLANT = sedcore.preset("tailings-steady")


@pytest.mark.slow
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


@pytest.mark.slow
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
    assert run_command(*command, "--dose=5 g/t", "--dose=9 g/t") == 2
    assert capsys.readouterr().err.startswith("--dose is given 2 times for 1 tests.")


def test_the_replay_command_writes_its_files(tmp_path, capsys):
    sedcore.save(PLANT, tmp_path / "plant.toml")
    (tmp_path / "export.csv").write_bytes(example_file("synthetic-historian.csv"))
    files = (tmp_path / "plant.toml", tmp_path / "export.csv")
    out = tmp_path / "out"
    assert run_command("replay", *files, "--out", out, "--no-fit", "--branch-at", "later") == 2
    assert not out.exists()
    assert run_command("replay", *files, "--out", out, "--no-fit", "--meter", "underflow", "--branch-at", "end") == 0
    assert "Holding the last value" in capsys.readouterr().out
    assert json.loads((out / "replay.json").read_text())["factors"]["meter_factor"] == pytest.approx(1.03, abs=0.005)
    assert sedcore.load(out / "what-if.toml").operation.start_time.day == 20


def test_influent_flows_import_with_a_return_flow_and_the_mapping_is_remembered(tmp_path, capsys):
    rows = "".join(f"{index / 96:.8f}\t30\t63.635\t{18000 + 100 * index}\r\n" for index in range(96))
    (tmp_path / "flows.txt").write_text(f"#1\r\ndouble t_data(96,4)\t# t Si\tSs\tQ\r\n{rows}", newline="")
    sedcore.save(sedcore.preset("bsm1-settler"), tmp_path / "settler.toml")
    command = ("import", tmp_path / "settler.toml", tmp_path / "flows.txt", "--mapping", tmp_path / "mapping.json")
    assert run_command(*command, "--column", "1=time,d", "--column", "Q=feed_flow,m3/d,18446") == 0
    first = capsys.readouterr().out
    result = sedcore.simulate(sedcore.loads(first))
    assert result.series["fed_kg"][-1] == pytest.approx((18000 + 4750 + 18446) * 3.269837)
    assert result.series["underflow_m3_s"][-1] * 86400 == pytest.approx(18831)
    assert run_command(*command) == 0 and capsys.readouterr().out == first


def test_the_command_says_why_it_overflowed(tmp_path, capsys):
    sedcore.save(PLANT, tmp_path / "plant.toml")
    (tmp_path / "export.csv").write_text(overflow_export())
    assert run_command("replay", tmp_path / "plant.toml", tmp_path / "export.csv", "--no-fit") == 0
    assert re.search("Solids overflow at Tue .* the feed averaged 1100 t/h", capsys.readouterr().out)
