"""Release 0.1.0, installed from its commit with its own locked libraries, to measure against."""

import io
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

COMMIT = "bada993"
ROOT = Path(__file__).parents[1]


def released_bin() -> Path:
    """The folder of 0.1.0's `python`, `sedcore` and `sedcore-dashboard`. The first call installs them under build/."""
    folder = ROOT / "build" / f"release-{COMMIT}"
    programs = folder / ".venv" / "bin"
    if not (programs / "sedcore").exists():
        archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, check=True, capture_output=True).stdout
        with tarfile.open(fileobj=io.BytesIO(archive)) as source:
            source.extractall(folder, filter="data")
        uv = shutil.which("uv") or str(ROOT / ".tools" / "bin" / "uv")
        options = ["--frozen", "--no-dev", "--no-editable", "--compile-bytecode", "--quiet", "--python", sys.executable]
        subprocess.run([uv, "sync", *options], cwd=folder, check=True)
    return programs
