"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import tomllib

import pytest
from support import ROOT, run_command

import sedcore

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
# These need a server, a broker or a terminal; the tests of the service run them.
SERVER_COMMANDS = {"audit", "backup", "restore", "users", "worker"}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def commands(page):
    """The words of each `sedcore` command that stands on a line of its own."""
    text = page.read_text(encoding="utf-8").replace("\\\n", " ")
    lines = re.findall(r"^(?: {4})?(?:uv run )?sedcore (.*)", text, re.M)
    return [words for line in lines if (words := shlex.split(line, comments=True))[0] not in SERVER_COMMANDS]


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python") or commands(p)], ids=lambda page: page.name)
@pytest.mark.slow
def test_examples_run(page, tmp_path, monkeypatch, capsysbinary):
    """In one folder: first the tables that a page prints under their names, then its Python, then its commands."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SEDCORE_DATA_DIR", str(tmp_path / "data"))
    for name, table in re.findall(r"`(\S+)`:\n\n```(?:csv|toml)\n(.*?)```", page.read_text(encoding="utf-8"), re.S):
        (tmp_path / name).write_text(table, encoding="utf-8")
    namespace = {}
    for block in blocks(page, "python"):
        exec(compile(block, str(page), "exec"), namespace)
    for words in commands(page):
        arguments, target = (words[:-2], words[-1]) if ">" in words else (words, None)
        capsysbinary.readouterr()
        assert run_command(*arguments) == 0, words
        if target:
            (tmp_path / target).write_bytes(capsysbinary.readouterr().out)


@pytest.mark.parametrize("name", ["scenario-format.md", "materials.md", "plant-controls.md", "whole-plant.md"])
def test_toml_examples_are_scenarios_or_parts_of_one(name):
    for block in blocks(ROOT / "docs" / name, "toml"):
        document = sedcore.preset("tailings-steady").to_dict()
        for key, value in tomllib.loads(block).items():
            document[key] = document[key] | value if key == "operation" else value
        assert sedcore.simulate(sedcore.Scenario.from_dict(document)).record.status == "finished"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
