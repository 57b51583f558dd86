"""The manual builds with no broken link, and is served as the rest of the dashboard is."""

import json
import re
import shutil
from subprocess import CalledProcessError

import pytest
from support import ROOT
from visitors import PASSWORD, Plant, sign_in

from callbacks.shell.manual import CONFIG, build_manual

pytestmark = pytest.mark.slow

NOTEBOOK = "tutorials/thickener.ipynb"


def test_no_link_is_broken_and_no_page_is_left_out_of_the_contents():
    pages = {name: page.decode() for name, page in build_manual(CONFIG, "--strict").items() if name.endswith(".html")}
    # Python-Markdown is stricter than GitHub about the blank line before a list or a table.
    unrendered = re.compile(r"<(?:p|li)>(?:(?!</?(?:p|li|pre)>).)*\n *(?:[-|]|\d\.|```\w*)\s", re.S)
    assert unrendered.search("<p>These:\n- one</p>")
    assert {name: found[0][-80:] for name, page in pages.items() if (found := unrendered.search(page))} == {}


def test_a_broken_anchor_fails_the_strict_build_and_a_link_into_the_source_does_not(tmp_path, capfd):
    shutil.copytree(ROOT / "docs", tmp_path / "docs")
    config = shutil.copy(CONFIG, tmp_path)
    (tmp_path / "docs" / "index.md").write_text("[a](now.md#nowhere) [b](../CHANGELOG.md)", encoding="utf-8")
    with pytest.raises(CalledProcessError):
        build_manual(config, "--strict")
    [warning] = re.findall("WARNING.*", capfd.readouterr().err)
    assert "now.md#nowhere" in warning


def test_it_is_served_under_the_prefix_to_anyone_who_has_signed_in(tmp_path):
    plant = Plant(tmp_path, prefix="/thickener/")
    plant.accounts.add("tom", "trainee", PASSWORD)
    client = plant.client()
    to_sign_in = client.get("/thickener/manual/now.html").location
    assert sign_in(client, "tom", path=to_sign_in).location == "/thickener/manual/now.html"
    page = client.get("/thickener/manual/now.html")
    assert (page.mimetype, page.headers["Content-Security-Policy"][:18]) == ("text/html", "default-src 'self'")
    assert client.get("/thickener/manual/now.html", headers={"If-None-Match": page.headers["ETag"]}).status_code == 304
    assert "Start here" in client.get("/thickener/manual", follow_redirects=True).text
    notebook = client.get(f"/thickener/manual/{NOTEBOOK}")
    assert notebook.data == (ROOT / "docs" / NOTEBOOK).read_bytes()
    for name in ("nowhere.html", "theme/source_links.py", "../properdocs.yml"):
        assert client.get(f"/thickener/manual/{name}").status_code == 404


def test_the_admins_page_links_to_its_page(tmp_path):
    admin = Plant(tmp_path).signed_in("admin")
    [address] = re.findall(r'class="manual-link" href="(.+?)"', admin.get("/admin").text)
    assert ">Administration</h1>" in admin.get(address).text


def test_the_notebook_has_no_outputs_and_its_cells_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cells = json.loads((ROOT / "docs" / NOTEBOOK).read_text(encoding="utf-8"))["cells"]
    namespace = {}
    for cell in (cell for cell in cells if cell["cell_type"] == "code"):
        assert (cell["outputs"], cell["execution_count"]) == ([], None)
        exec("".join(cell["source"]), namespace)
    assert {file.name for file in tmp_path.iterdir()} == {"tailings-2.toml", "surge.html"}
