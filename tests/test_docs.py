"""The manual's examples run, and its links lead somewhere."""

import re
import tomllib

import pytest
from support import ROOT

import sedcore

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name)
def test_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for block in blocks(page, "python"):
        exec(compile(block, str(page), "exec"), namespace)


@pytest.mark.parametrize("name", ["scenario-format.md", "plant-controls.md"])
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
