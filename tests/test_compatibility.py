"""What was released goes on working; see compatibility/README.md."""

import json
import re
import runpy

import numpy as np
import pytest
from public_surface import FORMAT_1, LIST, MEMBERS, keys_used, outgrown, scenario_keys, surface
from support import ROOT

import sedcore
from sedcore.simulation import archive, setup
from sedcore.solver.grid import make_grid

LISTED = set(LIST.read_text(encoding="utf-8").splitlines())
SCENARIOS = sorted(FORMAT_1.rglob("*.toml"))
ADDED = sorted((FORMAT_1.parent / "added").glob("*.toml"))
RESULTS = json.loads((FORMAT_1 / "results.json").read_text())
SAVED_RUN = (FORMAT_1 / "clarifier.run").read_bytes()


def assert_as_released(result, name):
    """A better solver may move the numbers a little; a key that changed its meaning moves them far."""
    assert result.summary["status"] == "finished"
    for column, released in RESULTS[name].items():
        assert result.series[column] == pytest.approx(released, abs=0.02 * np.max(released)), column


@pytest.mark.slow
def test_the_public_surface_is_the_listed_one():
    found = set(surface())
    assert sorted(LISTED - found - outgrown(LISTED, found)) == [], "users rely on these"
    assert sorted(found - LISTED) == [], "if these are meant to be public for good, run tests/public_surface.py"


@pytest.mark.parametrize("release", ["0.1.0-public.txt", "0.2.0/public.txt"])
def test_the_list_keeps_all_that_each_release_had(release):
    released = set((ROOT / "tests" / "released" / release).read_text(encoding="utf-8").splitlines())
    assert sorted(released - LISTED) == []


def test_a_signature_may_grow_only_by_optional_arguments():
    listed = ["f(a, *, b=1)"]
    assert outgrown(listed, ["f(a, *, b=1, c=None, d='x')"]) == set(listed)
    assert outgrown(listed, ["f(a, *, b=1, c)", "f(a, *, b=2, c=None)", "f(a, c=None, *, b=1)"]) == set()
    assert outgrown(["g()", "h()"], ["g(a=1)", "h(a)"]) == {"g()"}


def test_the_api_page_names_the_public_names_and_members():
    text = (ROOT / "docs" / "python-api.md").read_text(encoding="utf-8")
    named = set(re.findall(r"`(?:\w+\.)?(\w+)", text))
    assert {*sedcore.__all__, *sedcore.figures.__all__} - named == set()
    assert {name for name in named if name.endswith("_figure")} <= set(sedcore.figures.__all__)
    rows = dict(re.findall(r"^\| `(\w+)` \|(.*)", text.partition("## Members")[2], re.M))
    documented = {kind: set(re.findall(r"`(\w+)", row)) for kind, row in rows.items()}
    assert documented == {kind.__name__: set(names.split()) for kind, names in MEMBERS.items()}


def test_the_kept_scenarios_use_every_key():
    used = {key for path in [*SCENARIOS, *ADDED] for key in keys_used(sedcore.load(path))}
    assert sorted(set(scenario_keys()) - used) == []


@pytest.mark.parametrize("path", SCENARIOS, ids=lambda path: path.stem)
def test_a_format_1_scenario_means_what_it_did(path):
    assert_as_released(sedcore.simulate(sedcore.load(path)), path.stem)


def test_a_released_saved_run_resumes():
    run = sedcore.Simulation.from_bytes(SAVED_RUN)
    assert (run.time, run.scenario) == (5 * 3600, sedcore.load(FORMAT_1 / "clarifier.toml"))
    result = run.advance().result()
    assert_as_released(result, "clarifier")
    assert abs(result.summary["mass_balance_error"]) < 1e-11


def test_a_saved_run_keeps_its_grid_when_the_default_changes(monkeypatch):
    before = sedcore.Simulation.from_bytes(SAVED_RUN).advance().result()
    monkeypatch.setattr(setup, "make_grid", lambda shape, cells, graded: make_grid(shape, cells, graded=False))
    assert sedcore.Simulation.from_bytes(SAVED_RUN).advance().result().trends.equals(before.trends)


def test_a_saved_run_that_is_newer_or_has_no_grid_is_refused():
    header, arrays = archive.unpack("run", SAVED_RUN)
    with pytest.raises(sedcore.InputError, match="version 3, newer than"):
        sedcore.Simulation.from_bytes(archive.pack("run", header | {"version": 3}, arrays))
    with pytest.raises(sedcore.InputError, match="damaged"):
        sedcore.Simulation.from_bytes(archive.pack("run", header, arrays | {"heights": arrays["heights"][::-1]}))


@pytest.mark.slow
def test_the_released_manuals_drill_script_prints_what_it_did(capsys):
    script = FORMAT_1.parent / "scripts" / "drill.py"
    runpy.run_path(str(script))
    number = re.compile(r"\d+\.?\d*")
    printed = capsys.readouterr().out
    # The release grouped thousands with a comma, which could not be typed back.
    released = script.with_suffix(".txt").read_text(encoding="utf-8").replace(",", "")
    assert number.split(printed) == number.split(released)
    # As in assert_as_released, a better solver may move the numbers a little.
    expected = [float(each) for each in number.findall(released)]
    assert [float(each) for each in number.findall(printed)] == pytest.approx(expected, rel=0.02)
