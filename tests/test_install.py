"""The built wheel works away from the checkout."""

import json
import os
import shutil
import subprocess
import sys
import urllib.request
import zipfile

from support import CASES, ROOT, dashboard


def test_both_commands_work_from_an_installed_wheel(tmp_path):
    source, home = tmp_path / "source", tmp_path / "elsewhere"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "*.egg-info", "__pycache__"))
    home.mkdir()
    subprocess.run(["uv", "build", "--quiet", "--wheel", "--out-dir", tmp_path], cwd=source, check=True)
    [wheel] = tmp_path.glob("*.whl")
    names = zipfile.ZipFile(wheel).namelist()
    assert {name.split("/")[0].split("-")[0] for name in names} == {"sedapp", "sedcore"}
    shipped = [path for path in (source / "sedcore").rglob("*") if path.is_file()]
    assert [path for path in shipped if path.relative_to(source).as_posix() not in names] == []

    # The locked dependencies are already in uv's cache, so this fetches nothing new.
    environment = os.environ | {"UV_PROJECT_ENVIRONMENT": str(tmp_path / "env"), "VIRTUAL_ENV": str(tmp_path / "env")}
    sync = ["uv", "sync", "--quiet", "--frozen", "--no-dev", "--no-install-project", "--python", sys.executable]
    subprocess.run(sync, cwd=source, env=environment, check=True)
    subprocess.run(["uv", "pip", "install", "--quiet", "--no-deps", wheel], env=environment, check=True)
    shutil.rmtree(source)

    commands = tmp_path / "env" / "bin"
    steady = subprocess.run(
        [commands / "sedcore", "steady", CASES / "sludge-storm.toml"], cwd=home, capture_output=True
    )
    assert json.loads(steady.stdout)["regime"] == "conventional"
    with dashboard(home, "--workers", "1", command=[commands / "sedcore-dashboard"]) as (url, _):
        assert b"undo" in urllib.request.urlopen(f"{url}/assets/editor.js").read()
        assert b"Gallery" in urllib.request.urlopen(f"{url}/_dash-layout").read()
