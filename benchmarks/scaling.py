"""Time and memory as the schedule and the duration grow tenfold. Each size runs in a process of its own."""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from measuring import case, hardware, table

import sedcore
from sedcore.service.tasks.catalogue import warm_up


def scenario(rows: int, days: float) -> sedcore.Scenario:
    """The tailings thickener under a daily cycle, with 2 % noise on each row, as a historian would give it."""
    hours, rng = np.linspace(0, 24 * days, rows, endpoint=False), np.random.default_rng(0)
    columns = {
        "at": ("h", hours),
        "feed_solids": ("t/h", 800 * (1 + 0.1 * np.sin(hours * np.pi / 12) + rng.normal(0, 0.02, rows))),
        "feed_concentration": ("%w/w", np.full(rows, 30.0)),
        "underflow": ("m3/h", 920 * (1 + rng.normal(0, 0.02, rows))),
    }
    schedule = {key: {"unit": unit, "values": values.round(5)} for key, (unit, values) in columns.items()}
    return case("tailings-pump-trip").replace(
        {"operation": {"duration": f"{days} d", "initial": "steady", "schedule": schedule}}
    )


def measure(path: str) -> None:
    warm_up()
    started = time.process_time()
    result = sedcore.simulate(sedcore.load(path))
    result.to_bytes()
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(json.dumps([time.process_time() - started, result.record.steps, megabytes]))


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for count, days in ((2_500, 17), (25_000, 17), (250_000, 17), (25_000, 170), (250_000, 170)):
            sedcore.save(scenario(count, days), path := Path(folder, "long.toml"))
            seconds, steps, megabytes = json.loads(subprocess.check_output([sys.executable, __file__, path]))
            rows.append((f"{count:,}", f"{days} d", f"{steps:,}", f"{seconds:.2f} s", f"{megabytes:.0f} MB"))
    print(hardware(), "\n\n" + table(["Rows", "Duration", "Steps", "Time to read and run", "Peak memory"], rows))


if __name__ == "__main__":
    measure(sys.argv[1]) if len(sys.argv) > 1 else main()
