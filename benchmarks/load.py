"""Signed-in users run scenarios on a server that this script starts on loopback, and stops. Needs Linux's /proc.

Each runs a plant preset every 10 s, and fetches the answer and its charts as a browser does. It fails on any error or
hung job, if under 95 % are answered within 2 s, or if memory reaches 1.5 GB or grows by 5 % after the second minute.
"""

import argparse
import random
import secrets
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
from dash_client import DashClient, Refused
from measuring import hardware, table

import sedcore
from sedcore.editing.draft import draft_of
from sedcore.service.auth.accounts import ADMIN, ENGINEER, Accounts
from sedcore.service.storage.database import open_database

PRESETS = ("tailings-pump-trip", "tailings-feed-trip", "tailings-steady", "sludge-storm", "sludge-washout")
TARGET_SECONDS, TARGET_MB, MOST_GROWTH = 2.0, 1500, 0.05


def family(pid: int) -> list[int]:
    children = []
    for path in Path(f"/proc/{pid}/task").glob("*/children"):
        with suppress(OSError):  # a thread has just ended
            children += path.read_text().split()
    return [pid, *map(int, children)]


def resident_mb(pid: int) -> float:
    """Of the server and its workers. Shared pages count once for each, so this errs high."""
    return sum(int(Path(f"/proc/{each}/statm").read_text().split()[1]) for each in family(pid)) * 4096 / 1e6


def cpu_seconds(pid: int) -> float:
    stats = (Path(f"/proc/{each}/stat").read_text().rpartition(")")[2].split() for each in family(pid))
    return sum(int(fields[11]) + int(fields[12]) for fields in stats) / 100


@contextmanager
def watching_memory(pid: int) -> Iterator[list[float]]:
    """A list that gets the megabytes in use each second."""
    memory = [resident_mb(pid)]
    ended = threading.Event()

    def watch() -> None:
        while not ended.wait(1):
            memory.append(resident_mb(pid))

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield memory
    finally:
        ended.set()


def wait_until_ready(port: int, server: subprocess.Popen) -> None:
    for _ in range(600):
        with suppress(OSError, Refused):
            DashClient(port).request("/healthz")
            return
        if server.poll() is not None:
            break
        time.sleep(0.5)
    sys.exit("The server did not start.")


def use(client: DashClient, seed: int, start: float, seconds: float, every: float) -> list[float | Exception]:
    """Each answer is timed from when its click was due, so a slow server cannot thin out its own load."""
    chance, outcomes = random.Random(seed), []
    drafts = [draft_of(sedcore.preset(name)) for name in PRESETS]
    for due in start + np.arange(chance.uniform(0, every), seconds, every):
        time.sleep(max(due - time.monotonic(), 0))
        try:
            if time.monotonic() > start + seconds + 30:
                raise TimeoutError("The time was up before this run's turn.")
            client.run(chance.choice(drafts) | {"name": f"Run {seed}-{len(outcomes)}"})
            outcomes.append(time.monotonic() - due)
        except (Refused, OSError) as error:
            outcomes.append(error)
    return outcomes


def measure(clients: list[DashClient], pid: int, seconds: float, every: float) -> bool:
    start, cpu = time.monotonic() + 2, cpu_seconds(pid)
    with watching_memory(pid) as memory, ThreadPoolExecutor(len(clients)) as threads:
        users = [threads.submit(use, client, seed, start, seconds, every) for seed, client in enumerate(clients)]
        outcomes = [outcome for user in users for outcome in user.result()]
    errors = [outcome for outcome in outcomes if isinstance(outcome, Exception)]
    times = [outcome for outcome in outcomes if not isinstance(outcome, Exception)] or [np.nan]
    median, slow, slowest = np.percentile(times, [50, 95, 100])
    fifths = [float(np.median(fifth)) for fifth in np.array_split(memory, 5)]
    growth = fifths[-1] / fifths[1] - 1
    rows = [
        ["Runs", len(outcomes)],
        ["Errors", len(errors)],
        ["Of those, hung", sum(isinstance(error, TimeoutError) for error in errors)],
        ["Run to all charts: median, 95 %, slowest", f"{median:.2f} s, {slow:.2f} s, {slowest:.2f} s"],
        ["CPU time a run, server and workers", f"{(cpu_seconds(pid) - cpu) / len(outcomes):.3f} s"],
        ["Memory in each fifth of the time", ", ".join(f"{fifth:.0f} MB" for fifth in fifths)],
        ["Growth from the second fifth to the last", f"{100 * growth:.1f} %"],
        ["Peak memory", f"{max(memory):.0f} MB"],
    ]
    print(f"{len(clients)} users, a run every {every:g} s each, for {seconds:g} s. {hardware()}\n")
    print(table(["Measure", "Value"], rows), *sorted({repr(error) for error in errors}), sep="\n")
    return not errors and slow <= TARGET_SECONDS and max(memory) < TARGET_MB and growth < MOST_GROWTH


@contextmanager
def signed_in_users(count: int) -> Iterator[tuple[list[DashClient], int]]:
    """Their clients, and the server's process id. Its warnings are printed at the end."""
    password = secrets.token_hex(12)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as log:
        accounts = Accounts(open_database(Path(folder)))
        accounts.add("admin", ADMIN, None)
        names = [accounts.add(f"user{number}", ENGINEER, password).name for number in range(count)]
        settings = ["--host", "127.0.0.1", "--port", str(port), "--sign-in", "--data-dir", folder, "--broker", ""]
        server = subprocess.Popen([sys.executable, Path(__file__).parents[1] / "app.py", *settings], stderr=log)
        try:
            wait_until_ready(port, server)
            yield [DashClient(port).sign_in(name, password) for name in names], server.pid
        finally:
            server.terminate()
            server.wait(30)
            log.seek(0)
            print(*[line for line in log if " INFO " not in line][:40], sep="")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (("users", 30), ("seconds", 300), ("every", 10)):
        parser.add_argument(f"--{name}", type=int, default=default)
    options = parser.parse_args()
    with signed_in_users(options.users) as (clients, pid):
        met = measure(clients, pid, options.seconds, options.every)
    print("Every target is met." if met else "A target is missed.")
    sys.exit(not met)


if __name__ == "__main__":
    main()
