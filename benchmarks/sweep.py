"""A 400-run sweep of the 40 m tailings thickener over 24 h, on two threads and on two of the dashboard's workers.

Then what a sweep gains by sharing the run before its change, against a scenario for each run.
"""

import os
import tempfile
import time
from pathlib import Path

from measuring import best_seconds, case, hardware, table

import sedcore
from sedcore.analysis.runs.key_figures import measure
from sedcore.analysis.studies.axes import points, variant
from sedcore.service.jobs.pool import WorkerPool
from sedcore.service.jobs.queue import BACKGROUND, JobQueue
from sedcore.service.storage.database import open_database
from sedcore.service.tasks.catalogue import warm_up
from sedcore.service.tasks.studies import read_sweep, sweep_parts

WORKERS = 2


def study() -> tuple[sedcore.Scenario, list[sedcore.Axis]]:
    """Steady, then a step to each feed and pump rate."""
    base = case("tailings-pump-trip")
    rows = [
        base.to_dict()["operation"]["schedule"][0],
        {"at": "1 h", "feed_solids": "800 t/h", "underflow": "900 m3/h"},
    ]
    scenario = base.replace({"operation": {"duration": "24 h", "initial": "steady", "schedule": rows}})
    ranges = {"feed_solids": (600, 1200), "underflow": (600, 1400)}
    return scenario, [
        sedcore.Axis.over(scenario, f"operation.schedule.1.{key}", *ends, 20) for key, ends in ranges.items()
    ]


def cpu_seconds(process_ids: list[int]) -> float:
    """Of this process and, on Linux, of the workers."""
    stats = [path.read_text().split() for pid in process_ids if (path := Path(f"/proc/{pid}/stat")).exists()]
    return time.process_time() + sum((int(stat[13]) + int(stat[14])) / os.sysconf("SC_CLK_TCK") for stat in stats)


def timed(name: str, action, process_ids: list[int]) -> tuple[str, ...]:
    wall = time.perf_counter()
    cpu = cpu_seconds(process_ids)
    headline = action().verdict().headline
    return name, f"{time.perf_counter() - wall:.1f} s", f"{cpu_seconds(process_ids) - cpu:.1f} s", headline


def on_workers(queue: JobQueue, scenario: sedcore.Scenario, axes: list[sedcore.Axis]) -> sedcore.Sweep:
    job = queue.submit("benchmark", "sweep", sweep_parts(scenario.to_dict(), axes), BACKGROUND)
    queue.status("benchmark", job, wait=600)
    return read_sweep(queue.results("benchmark", job))


def share_of_separate_runs(scenario: sedcore.Scenario, axis: sedcore.Axis) -> str:
    def separately() -> None:
        for point in points([axis]):
            measure(sedcore.simulate(variant(scenario, [axis], point)))

    return f"{best_seconds(lambda: sedcore.sweep(scenario, axis, workers=1)) / best_seconds(separately):.2f}"


def sharing_rows(surge: sedcore.Scenario, pump: sedcore.Axis) -> list[tuple[str, str]]:
    trip = case("tailings-pump-trip")
    restart = sedcore.Axis.over(trip, "operation.schedule.4.underflow", 900, 1500, 20)
    return [
        ("The pump rate from 1 h of 24 h", share_of_separate_runs(surge, pump)),
        ("The pump rate from 97 h of 144 h", share_of_separate_runs(trip, restart)),
    ]


if __name__ == "__main__":
    print(hardware(), "\n")
    warm_up()
    scenario, axes = study()
    rows = [timed("Threads", lambda: sedcore.sweep(scenario, *axes, workers=WORKERS), [])]
    with tempfile.TemporaryDirectory() as folder:
        queue = JobQueue(open_database(Path(folder)))
        pool = WorkerPool(queue, WORKERS)
        pool.start()
        while not pool.ready:
            time.sleep(0.1)
        rows.append(timed("Worker pool", lambda: on_workers(queue, scenario, axes), pool.process_ids))
        pool.stop()
    print(table(["Run on", "Wall time", "CPU time", "Answer"], rows))
    print(table(["Swept", "CPU time, as a share of separate runs"], sharing_rows(scenario, axes[1])))
