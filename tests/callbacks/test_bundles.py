"""The first page brings only what it needs, in files that the browser may keep."""

import json
import re

import plotly.graph_objects as go
import pytest
from support import ROOT
from visitors import Plant

from callbacks.shell.plotly_bundle import TRACES, flat_plotly, whole_plotly


@pytest.fixture(scope="module")
def engineer(tmp_path_factory):
    return Plant(tmp_path_factory.mktemp("data")).signed_in("engineer")


@pytest.fixture(scope="module")
def index(engineer):
    return engineer.get("/").text


@pytest.fixture(scope="module")
def addresses(index):
    return json.loads(re.search(r'id="sedcore-bundles"[^>]*>(.*?)</script>', index)[1])


def test_each_file_is_in_one_bundle_and_a_places_files_wait_for_it(engineer, index, addresses):
    bundles = {name: engineer.get(address).data for name, address in addresses.items() if name != "grid.js"}
    for file in [*(ROOT / "assets").rglob("*.js"), *(ROOT / "assets").rglob("*.css")]:
        folder = file.relative_to(ROOT / "assets").parts[0]
        expected = (folder if folder in ("steady", "plant", "now", "training") else "start") + file.suffix
        assert [name for name, content in bundles.items() if file.read_bytes() in content] == [expected], file
    loaded = re.findall(r'(?:src|href)="([^"]*)"', index)
    assert {name for name, address in addresses.items() if address in loaded} == {"start.js", "start.css", "plotly.js"}
    assert not [address for address in loaded if "dash_table" in address]


def test_the_first_layout_holds_only_the_first_page(engineer):
    assert engineer.get("/_dash-layout").text.count('"page-content"') == 1


@pytest.mark.parametrize("name", ["start.js", "plotly.js"])
def test_a_bundle_may_be_kept_only_under_the_version_that_it_has(engineer, addresses, name):
    assert "immutable" in engineer.get(addresses[name]).headers["Cache-Control"]
    assert "max-age" not in engineer.get(f"/_bundles/{name}?older").headers["Cache-Control"]
    assert engineer.get("/_bundles/other.js").status_code == 404


def kinds_in(script):
    return set(re.findall(r'moduleType:"trace",name:"(\w+)"', script)) | set(re.findall(r'name:"(surface)"', script))


def test_plotly_is_cut_down_to_the_flat_charts():
    """After an upgrade of plotly.js, name its release in plotly_bundle.py and run the browser tests."""
    whole = whole_plotly()
    flat = flat_plotly(whole)
    assert len(flat) < len(whole) / 3
    assert {"surface", "scattergl", "bar"} <= kinds_in(whole)
    assert kinds_in(flat) == {"scatter", *TRACES}


def test_a_plotly_that_was_not_tested_is_sent_whole():
    other = whole_plotly().replace("plotly.js v", "plotly.js v9", 1)
    assert flat_plotly(other) == other


def test_no_figure_needs_a_kind_of_chart_that_was_cut():
    """Plotly would draw it as a scatter, without a word. Only the results' surface asks for the whole script."""
    kinds = {name.removeprefix("add_") for name in dir(go.Figure) if hasattr(go, name.removeprefix("add_").title())}
    source = "".join(file.read_text() for file in (ROOT / "sedcore").rglob("*.py") if "go.Figure" in file.read_text())
    named = {name.lower() for name in re.findall(r'(?:"type": "|type="|\bgo\.|\.add_)(\w+)', source)}
    assert named & kinds - {"layout", "data", "frames", "annotation", "shape"} == {"scatter", *TRACES, "surface"}
    listed = re.search(r"FLAT_TRACES = (\[.*\])", (ROOT / "assets" / "loading.js").read_text())[1]
    assert json.loads(listed) == ["scatter", *TRACES]
