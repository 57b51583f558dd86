"""Helpers that several test files use."""

import datetime as dt
import re
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from unittest import mock

import pytest

import sedcore
from sedcore import cli

ROOT = Path(__file__).parents[1]
# The dashboard's modules are there. pytest adds it by itself, but the scripts in this folder need it too.
sys.path.append(str(ROOT))
CASES = ROOT / "tests" / "cases"
CASE_NAMES = sorted(path.stem for path in CASES.glob("*.toml"))


@cache
def case(name):
    return sedcore.load(CASES / f"{name}.toml")


def t1(*rows, duration="24 h", **changes):
    """The 40 m tailings thickener, steady at its first row, with further rows."""
    scenario = case("tailings-pump-trip")
    schedule = [scenario.to_dict()["operation"]["schedule"][0], *rows]
    return scenario.replace({"operation": {"duration": duration, "initial": "steady", "schedule": schedule}} | changes)


@cache
def overflow_export():
    """A historian's two days: the feed goes from 800 to 1,100 t/h on Monday at 22:00, and the pump stays."""
    surge = t1({"at": "22 h", "feed_solids": "1100 t/h"}, duration="48 h", **{"operation.report_every": "30 min"})
    result = sedcore.simulate(surge)
    densities = surge.material.densities.from_fraction(result.series["underflow_concentration"], "%w/w")
    lines = ["Time,Feed solids (t/h),Feed density (%w/w),Underflow (m3/h),Underflow density (%w/w),Bed level (m)"]
    for hours, density, bed in zip(result.times / 3600, densities, result.series["bed_level_m"], strict=True):
        stamp = dt.datetime(2026, 1, 12) + dt.timedelta(hours=hours)
        lines.append(f"{stamp},{1100 if hours >= 22 else 800},30,900,{density:.2f},{bed:.3f}")
    return "\n".join(lines)


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "the condition never came to hold"
        time.sleep(0.05)
    return found


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def _healthy(url):
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{url}/healthz", timeout=5) as reply:
            return reply.status == 200
    except OSError:
        return False


@contextmanager
def dashboard(data_dir, *options, command=(sys.executable, str(ROOT / "app.py")), port=None):
    """A real server on loopback; yields its address and its process."""
    port = port or free_port()
    arguments = [*command, "--port", str(port), "--data-dir", str(data_dir), *options]
    process = subprocess.Popen(arguments, cwd=data_dir)
    try:
        url = f"http://127.0.0.1:{port}"
        wait_for(lambda: process.poll() is not None or _healthy(url), seconds=300)
        assert process.poll() is None, "the server ended as it started"
        yield url, process
    finally:
        process.terminate()
        process.wait(30)


def run_command(*arguments):
    """Runs `sedcore` in this process and gives its exit status."""
    with mock.patch.object(sys, "argv", ["sedcore", *map(str, arguments)]), pytest.raises(SystemExit) as ended:
        cli.main()
    return ended.value.code or 0


# "Overflow rate" and "overflow line" are a wastewater engineer's own terms.
SLURRY_WORDS = re.compile(
    r"(?<!-)\b(?:beds?|underflows?|overflow(?:s|ed)?(?! rate| line)|slurry|thickeners?|ore|flocculant|feed density)\b",
    re.I,
)


def clarifier(**changes):
    """A 30 m clarifier with a sludge of its own: 900 m³/h of influent and 500 of return, at 3.2 g/L."""
    material = {
        "solids_density": "1040 kg/m3",
        "settling": {"law": "vesilind", "v0": "7 m/h", "r": "0.45 m3/kg"},
        "compression": {"law": "logarithmic", "gel_point": "7 g/L", "alpha": "5 Pa", "beta": "4 g/L"},
    }
    tank = {"diameter": "30 m", "wall_height": "4 m", "floor_slope": "1:12", "outlet_diameter": "3 m"}
    row = {"at": "0 h", "feed_flow": "1400 m3/h", "feed_concentration": "3.2 g/L", "underflow": "500 m3/h"}
    document = {
        "name": "Clarifier 3",
        "material": material,
        "vessel": {"tank": tank | {"feedwell_depth": "1.5 m"}},
        "operation": {"duration": "12 h", "initial": "steady", "schedule": [row]},
        "solver": {"cells": 60},
    }
    return sedcore.Scenario.from_dict(document).replace(changes)


# The site file at the top of the manual's page.
EXAMPLE_SITE = (ROOT / "docs" / "set-up.md").read_text(encoding="utf-8").split("```toml\n")[1].partition("```")[0]
