"""Signed-in users all drag at once, alone and then beside long jobs, on a server on loopback. Needs Linux's /proc.

Each asks as the page does: the next preview as soon as the last has come, and after three seconds the full answer and
the other charts. Then the next drag begins, with no rest.
"""

import argparse
import random
import sys
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from typing import Any

import numpy as np
from dash_client import FIRST_PARTS, LATER_PARTS, DashClient, Refused
from load import TARGET_MB, TARGET_SECONDS, cpu_seconds, signed_in_users, watching_memory
from measuring import hardware, table

import sedcore
from sedcore.editing.draft import draft_of

DRAG_SECONDS = 3.0
FRAME_SECONDS = 1 / 30
LONG_JOBS = 2
SCENARIO = sedcore.preset("tailings-pump-trip")
ENDLESS = draft_of(SCENARIO.replace({"solver": {"scheme": "explicit", "cells": 3000}}))
KINDS = {"preview": "A preview", "full": "From letting go to the verdict and trends", "all": "And to all charts"}

Waits = dict[str, list[Any]]
# The server drops a tab's request whose number is under an earlier one, so they rise through both parts.
_REQUEST_NUMBERS = count()


def drag(client: DashClient, seed: int, until: float) -> Waits:
    """The seconds that each answer took, by kind, and the `errors`."""
    chance = random.Random(seed)
    waits: Waits = defaultdict(list)
    draft = draft_of(SCENARIO)
    shown = None

    def ask(quality: str) -> dict[str, Any]:
        step = {"op": "move-step", "row": 3, "key": "underflow", "value": f"{chance.uniform(0, 900):.2f} m3/h"}
        work = {"draft": draft, "actions": [step | {"at": f"{chance.uniform(80, 96):.1f} h"}]}
        asked = time.monotonic()
        reply = client.results(
            number=next(_REQUEST_NUMBERS), work=work, quality=quality, baseline=shown, parts=FIRST_PARTS
        )
        if reply["run"]["draft"] == draft:
            raise Refused("The drag changed nothing.")
        waits[quality].append(time.monotonic() - asked)
        time.sleep(max(asked + FRAME_SECONDS - time.monotonic(), 0))
        return reply["run"]

    time.sleep(chance.uniform(0, DRAG_SECONDS))
    while time.monotonic() < until:
        try:
            let_go = time.monotonic() + DRAG_SECONDS
            while time.monotonic() < let_go:
                ask("preview")
            let_go = time.monotonic()
            shown = ask("full")
            draft = shown["draft"]
            for parts in (LATER_PARTS[:1], LATER_PARTS[1:]):
                client.results(run=shown, parts=parts)
            waits["all"].append(time.monotonic() - let_go)
        except (Refused, OSError) as error:
            waits["errors"].append(repr(error))
    return waits


def drag_together(clients: list[DashClient], seconds: float) -> Waits:
    until = time.monotonic() + seconds
    with ThreadPoolExecutor(len(clients)) as threads:
        users = list(threads.map(lambda seed: drag(clients[seed], seed, until), range(len(clients))))
    return {kind: [wait for user in users for wait in user[kind]] for kind in (*KINDS, "errors")}


def progress_of(client: DashClient, submitted: dict[str, Any]) -> float:
    job = {"run-job.data": submitted["run-job.data"]}
    return float(client.call("run-done.data", "run-poll.n_intervals", job)["run-progress.value"])


def column(waits: Waits) -> list[object]:
    spreads = [", ".join(f"{each:.2f} s" for each in np.percentile(waits[kind], [50, 95, 100])) for kind in KINDS]
    return [len(waits["preview"]) + len(waits["full"]), len(waits["errors"]), *spreads]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--users", type=int, default=30)
    parser.add_argument("--seconds", type=int, default=45, help="of each of the two parts")
    options = parser.parse_args()
    with signed_in_users(options.users + LONG_JOBS) as (clients, pid), watching_memory(pid) as memory:
        draggers = clients[LONG_JOBS:]
        cpu = cpu_seconds(pid)
        alone = drag_together(draggers, options.seconds)
        cpu = cpu_seconds(pid) - cpu
        jobs = [(client, client.submit(ENDLESS)) for client in clients[:LONG_JOBS]]

        def pace_of_jobs_during(action: Any) -> tuple[Any, float]:
            before = sum(progress_of(*job) for job in jobs)
            started = time.monotonic()
            found = action()
            return found, (sum(progress_of(*job) for job in jobs) - before) / (time.monotonic() - started)

        _, free_pace = pace_of_jobs_during(lambda: time.sleep(8))
        beside, shared_pace = pace_of_jobs_during(lambda: drag_together(draggers, options.seconds))
    names = ["Answers", "Errors", *(f"{name}: median, 95 %, slowest" for name in KINDS.values())]
    print(f"{options.users} users drag for {options.seconds} s, twice. {hardware()}\n")
    print(
        table(["", "Alone", "With a long job on each worker"], zip(names, column(alone), column(beside), strict=True))
    )
    print(f"The long jobs kept {100 * shared_pace / free_pace:.0f} % of their speed.")
    print(f"An answer took {1000 * cpu / column(alone)[0]:.0f} ms of CPU time. Peak memory was {max(memory):.0f} MB.")
    errors = {*alone["errors"], *beside["errors"]}
    slow = max(np.percentile(waits["preview"] + waits["full"], 95) for waits in (alone, beside))
    met = not errors and slow <= TARGET_SECONDS and max(memory) < TARGET_MB and shared_pace > 0
    print(*sorted(errors), "Every target is met." if met else "A target is missed.", sep="\n")
    sys.exit(not met)


if __name__ == "__main__":
    main()
