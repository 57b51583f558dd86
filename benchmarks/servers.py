"""The dashboard of this checkout and that of release 0.1.0, side by side on loopback, and a browser to visit them."""

import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from subprocess import Popen

from playwright.sync_api import Browser, sync_playwright
from released import ROOT, released_bin

sys.path += [str(ROOT / folder) for folder in ("scripts", "tests")]
from chromium import launch
from support import dashboard


@dataclass(frozen=True)
class Server:
    name: str
    url: str
    process: Popen[bytes]
    seconds_to_start: float


@contextmanager
def both_servers(*options: str) -> Iterator[tuple[Server, Server]]:
    """The released server and then this one, each with an empty data folder and these command-line options."""
    with ExitStack() as stack:

        def start(name: str, *command: str | Path) -> Server:
            folder = stack.enter_context(tempfile.TemporaryDirectory())
            started = time.monotonic()
            url, process = stack.enter_context(dashboard(folder, *options, command=command))
            return Server(name, url, process, time.monotonic() - started)

        yield start("0.1.0", released_bin() / "sedcore-dashboard"), start("Now", sys.executable, ROOT / "app.py")


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield launch(playwright)
