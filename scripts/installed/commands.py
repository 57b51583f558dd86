"""Run by the installed Python, in an empty folder: every command of `sedcore` works.

A new command is run with no arguments. If it needs some, this fails until `_ARGUMENTS` gives them.
"""

import contextlib
import io
import shlex
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer.main

import sedcore
from sedcore import cli
from sedcore.presets.examples import example_file
from sedcore.service.jobs.broker import UNREACHABLE, WORKER_KEYS, connect

_SEDCORE = Path(sys.executable).with_name("sedcore")
_DENSITY = 'plant.toml --underflow-concentration "57 %w/w"'
# In the order in which they run, with a line for each run.
_ARGUMENTS = {
    "preset": ["tailings-steady"],
    "example": ["synthetic-historian.csv"],
    "run": ["plant.toml --out results"],
    "report": ["plant.toml --out report.html", "plant.toml --out report.xlsx"],
    "check-accuracy": ["plant.toml"],
    "steady": ["plant.toml"],
    "pump-for-density": [_DENSITY],
    "most-throughput": [_DENSITY],
    "highest-density": ["plant.toml"],
    "match-bed-level": ['plant.toml --bed-level "3 m"'],
    "operating-chart": ["plant.toml --points 2"],
    "size": ["plant.toml"],
    "state-point": ['--svi "150 mL/g" --mlss "3 g/L" --flow "2000 m3/h" --return-flow "600 m3/h" --area "1414 m2"'],
    "inputs": ["plant.toml"],
    "sweep": ["plant.toml --vary operation.schedule.0.underflow 900 1000 2 --out sweep.csv"],
    "find-setting": ["plant.toml --out setting.toml"],
    "plant-capacity": ["units.toml --report capacity.html"],
    "worth": ["plant.toml --against units.toml --report worth.html"],
    "plan": ["plant.toml --steps 2 --out plan.toml --report plan.html"],
    "upset": ["plant.toml pump-trip --out trip.toml"],
    "read": ["export.csv --as historian"],
    "import": ["plant.toml flows.csv"],
    "fit": ["tests.csv --solids-density 2.7 --out fit --save Ore"],
    "replay": ["plant.toml export.csv --no-fit --out replay --branch-at end"],
    "track": ["plant.toml export.csv --out tracked"],
    "opc-ua-certificate": ["link"],
    "setup": ["site.toml --out site-plant.toml"],
    "users add": ["bo"],
    "users password": ["bo"],
    "users role": ["bo instructor"],
    "users disable": ["bo"],
    "users enable": ["bo"],
    "backup": ["backup.sqlite3"],
    "restore": ["backup.sqlite3"],
}


def command_names(command: Any, *words: str) -> Iterator[str]:
    if not hasattr(command, "commands"):
        yield " ".join(words)
    for name, inner in getattr(command, "commands", {}).items():
        yield from command_names(inner, *words, name)


def write_inputs() -> None:
    sedcore.save(sedcore.preset("tailings-steady").replace({"solver.cells": 30}), "plant.toml")
    sedcore.save(sedcore.preset("tailings-three-units").replace({"solver.cells": 30}), "units.toml")
    Path("export.csv").write_bytes(example_file("synthetic-historian.csv"))
    Path("tests.csv").write_text("Time (min),Height 220 g/L (mm)\n0,350\n1,240\n2,150\n5,125\n20,118\n")
    Path("site.toml").write_text(
        'kind = "clarifier"\n'
        'vessel.tank = { diameter = "30 m", wall_height = "4 m", feedwell_depth = "1.5 m" }\n'
        'readings = [{ influent = "700 m3/h", feed_concentration = "3 g/L", underflow = "400 m3/h" }]\n'
    )
    Path("flows.csv").write_text(
        "Time (h),Feed solids (t/h),Feed density (%w/w),Underflow (m3/h)\n0,800,30,900\n12,850,30,950\n"
    )


def run(line: str) -> None:
    """In this process, since starting one takes seconds."""
    sys.argv = ["sedcore", *shlex.split(line)]
    sys.stdin = io.StringIO("a long enough password\n")
    try:
        with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), "utf-8")):
            cli.main()
    except SystemExit as ended:
        assert not ended.code, f"sedcore {line} ended with {ended.code}."


def run_worker() -> None:
    """It never ends by itself, so it counts as working once it has answered through Redis."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    url = f"redis://127.0.0.1:{port}/0"
    store = connect(url)[1]
    redis = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with contextlib.ExitStack() as stack:
        for command in (redis, [_SEDCORE, "worker", "--broker", url]):
            process = stack.enter_context(subprocess.Popen(command, stdout=subprocess.DEVNULL))
            stack.callback(process.kill)
        for _ in range(1500):
            assert process.poll() is None, "sedcore worker ended."
            with contextlib.suppress(*UNREACHABLE):
                if store.keys(f"{WORKER_KEYS}*"):
                    return
            time.sleep(0.2)
        raise AssertionError("sedcore worker never answered.")


if __name__ == "__main__":
    assert Path(sedcore.__file__).is_relative_to(sys.prefix)
    write_inputs()
    found = list(command_names(typer.main.get_command(cli.app)))
    for name in dict.fromkeys([*_ARGUMENTS, *found]):
        if name == "worker":
            run_worker()
        else:
            for arguments in _ARGUMENTS.get(name, [""]):
                run(f"{name} {arguments}")
    print(f"{len(found)} commands work.")
