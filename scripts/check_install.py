"""Builds the wheel, installs it alone in a fresh environment, and runs every command, page and export once.

The tests run in a checkout, with development packages at hand, so they cannot see what an installation lacks.
"""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT / "tests"))

from installed.pages import check_pages  # noqa: E402

# Each folder of the checkout, and where it is in the wheel.
_SHIPPED = {"sedcore": "", "assets": "sedapp/", "callbacks": "sedapp/", "layouts": "sedapp/", "docs": "sedapp/"}


def build(folder: Path) -> Path:
    source = folder / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "*.egg-info", "__pycache__"))
    files = [path.relative_to(source) for name in _SHIPPED for path in (source / name).rglob("*") if path.is_file()]
    subprocess.run(["uv", "build", "--quiet", "--wheel", "--out-dir", folder], cwd=source, check=True)
    shutil.rmtree(source)
    [wheel] = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        names = set(archive.namelist())
    missing = {_SHIPPED[file.parts[0]] + file.as_posix() for file in files} - names
    assert not missing, f"The wheel lacks {sorted(missing)}. List them under tool.setuptools in pyproject.toml."
    assert {name.split("/")[0].split("-")[0] for name in names} == {"sedapp", "sedcore"}
    return wheel


def install(wheel: Path, environment: Path) -> None:
    """The locked dependencies are in uv's cache already, so this fetches nothing."""
    variables = os.environ | {"UV_PROJECT_ENVIRONMENT": str(environment), "VIRTUAL_ENV": str(environment)}
    sync = ["sync", "--frozen", "--no-dev", "--extra", "opcua", "--no-install-project", "--python", sys.executable]
    for arguments in (sync, ["pip", "install", "--no-deps", str(wheel)], ["pip", "check"]):
        subprocess.run(["uv", "--quiet", *arguments], cwd=ROOT, env=variables, check=True)


def main() -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # so that what it has started is stopped
    started = time.monotonic()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        programs = folder / "environment" / "bin"
        home = folder / "home"
        home.mkdir()
        install(build(folder), programs.parent)
        os.environ.pop("PYTHONPATH", None)
        os.environ |= {"SEDCORE_DATA_DIR": str(home), "NUMBA_CACHE_DIR": str(folder / "kernels")}
        for check in ("imports.py", "commands.py"):
            subprocess.run([programs / "python", "-I", ROOT / "scripts" / "installed" / check], cwd=home, check=True)
        check_pages(programs, home)
    print(f"The installed wheel works ({time.monotonic() - started:.0f} s).")


if __name__ == "__main__":
    main()
