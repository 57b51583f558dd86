"""Finds a Chromium for the tests and benchmarks. Run as a script, it installs one if there is none."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import Browser, Playwright, sync_playwright

_QUIET = ("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-sync")
# The headless shell is the same engine without a window's trimmings, which each new context would have to draw.
_PROGRAMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")


def find(playwright: Playwright) -> str | None:
    on_path = (shutil.which(name) for name in _PROGRAMS)
    return next(
        (path for path in (playwright.chromium.executable_path, *on_path) if path and Path(path).exists()), None
    )


def launch(playwright: Playwright) -> Browser:
    path = find(playwright)
    if path is None:
        raise RuntimeError("There is no Chromium. Run scripts/test, which installs it.")
    # Software WebGL draws the surface view where there is no graphics card.
    return playwright.chromium.launch(executable_path=path, args=[*_QUIET, "--enable-unsafe-swiftshader"])


def install() -> None:
    """Debian's own package where there is one, since a mirror serves it; otherwise Playwright's download."""
    if Path("/etc/debian_version").exists() and "ID=debian" in Path("/etc/os-release").read_text():
        apt = ["apt-get", "-qq"] if os.geteuid() == 0 else ["sudo", "apt-get", "-qq"]
        steps = (
            ["update"],
            ["install", "-y", "--no-install-recommends", "chromium-headless-shell", "fonts-liberation"],
        )
        if all(subprocess.run([*apt, *step], stdout=subprocess.DEVNULL, check=False).returncode == 0 for step in steps):
            return
    subprocess.run([sys.executable, "-m", "playwright", "install", "--with-deps", "chromium"], check=True)


if __name__ == "__main__":
    with sync_playwright() as started:
        found = find(started)
    if not found:
        install()
