"""How long one user's single runs take while others keep both of the dashboard's workers busy with long jobs."""

import json
import statistics
import tempfile
import time
from pathlib import Path

from measuring import case, hardware, table

from sedcore.service.jobs.pool import WorkerPool
from sedcore.service.jobs.queue import DONE, MOST_ACTIVE_PER_OWNER, JobQueue
from sedcore.service.storage.database import open_database

WORKERS = 2
RUNS = 20
PATIENCE_SECONDS = 60
SCENARIO = case("tailings-pump-trip")
SINGLE = json.dumps(SCENARIO.to_dict()).encode()
LONG = json.dumps(SCENARIO.replace({"solver": {"scheme": "explicit", "cells": 3000}}).to_dict()).encode()


def wait_for_run(queue: JobQueue) -> float:
    started = time.perf_counter()
    status = queue.status("single", queue.submit("single", "run", SINGLE), wait=PATIENCE_SECONDS)
    assert status and status.status == DONE, f"The run is still {status.status} after {PATIENCE_SECONDS} s."
    return time.perf_counter() - started


def waits_beside(queue: JobQueue, busy_users: int) -> list[float]:
    owners = [f"busy {number}" for number in range(busy_users)] * MOST_ACTIVE_PER_OWNER
    long_jobs = [(owner, queue.submit(owner, "run", LONG)) for owner in owners]
    while sum(queue.status(*job).progress > 0 for job in long_jobs) < WORKERS * busy_users:
        time.sleep(0.1)
    time.sleep(2)
    waits = [wait_for_run(queue) for _ in range(RUNS)]
    for job in reversed(long_jobs):
        queue.cancel(*job)
    return waits


if __name__ == "__main__":
    print(hardware(), "\n")
    with tempfile.TemporaryDirectory() as folder:
        queue = JobQueue(open_database(Path(folder)))
        pool = WorkerPool(queue, WORKERS)
        pool.start()
        try:
            while not pool.ready:
                time.sleep(0.1)
            waits = {users: waits_beside(queue, users) for users in (0, 1, 3)}
        finally:
            pool.stop()
    rows = [(users, f"{statistics.median(each):.2f} s", f"{max(each):.2f} s") for users, each in waits.items()]
    print(table([f"Users with {MOST_ACTIVE_PER_OWNER} long jobs each", "Median wait", "Longest"], rows))
