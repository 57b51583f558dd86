"""A class at 60× against a real server on loopback: how soon each console's update is answered.

Each trainee is a thread that sends what the console sends, once a second, with a pump change now and then. They
are eight hours into the shift, where the trends are long, and an instructor watches. Usage: [TRAINEES] [SECONDS].
"""

import http.client
import json
import os
import secrets
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
from measuring import hardware, table

from sedcore.service.storage.database import open_database
from sedcore.service.training.classes import Classes
from sedcore.training.drill import shipped_drills

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support import dashboard

MOST_SECONDS = 180


class Browser:
    """Calls the callback that the store `name`-request sets off."""

    def __init__(self, url: str, name: str, token: str, states: dict[str, object]) -> None:
        self.connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=60)
        self.headers = {"Cookie": f"sedcore_browser={token}", "Content-Type": "application/json"}
        self.name, self.states, self.reply, self.size = name, states, {}, 0
        self.connection.request("GET", "/_dash-dependencies", headers=self.headers)
        listed = json.load(self.connection.getresponse())
        self.callback = next(each for each in listed if each["inputs"][0]["id"] == f"{name}-request")

    def send(self, command: str = "", *values: str) -> float:
        """Gives the seconds until the answer."""
        request = {"command": command, "values": values, "stamp": self.reply.get("stamp")}
        outputs = [part.split(".") for part in self.callback["output"].strip(".").split("...")]
        body = {
            "output": self.callback["output"],
            "outputs": [{"id": name, "property": key} for name, key in outputs],
            "inputs": [self.callback["inputs"][0] | {"value": request}],
            "state": [each | {"value": self.states.get(each["id"])} for each in self.callback["state"]],
            "changedPropIds": [f"{self.name}-request.data"],
        }
        started = time.monotonic()
        self.connection.request("POST", "/_dash-update-component", json.dumps(body), self.headers)
        content = self.connection.getresponse().read()
        waited, self.size = time.monotonic() - started, len(content)
        self.reply = json.loads(content)["response"][f"{self.name}-reply"]["data"]
        assert self.reply["stamp"] and not self.reply.get("problem"), self.reply
        return waited

    @property
    def minutes(self) -> int:
        hours, minutes, _ = map(int, self.reply["texts"]["clock"].split(":"))
        return 60 * hours + minutes


def seat(url: str, code: str, number: int) -> Browser:
    trainee = Browser(url, "trainee", secrets.token_hex(16), {"units": "metric"})
    trainee.send("join", code, f"Trainee {number}")
    trainee.send("speed", "3600")
    trainee.send("run")
    while trainee.minutes < 7.5 * 60:
        time.sleep(0.4)
        trainee.send()
    trainee.send("pause")
    trainee.send("speed", "60")
    return trainee


def play(browser: Browser, first: float, every: float, seconds: int) -> list[float]:
    waits = []
    for count in range(int(seconds / every)):
        time.sleep(max(first + count * every - time.monotonic(), 0))
        command = ("run",) if count == 0 else ("pump", str(1000 + count)) if count % 15 == 0 else ()
        waits.append(browser.send(*command if browser.name == "trainee" else ()))
    return waits


def cpu_seconds(pid: int) -> float:
    stat = Path(f"/proc/{pid}/stat")
    return sum(map(int, stat.read_text().split()[13:15])) / os.sysconf("SC_CLK_TCK") if stat.exists() else np.nan


def main(count: int = 30, seconds: int = 60) -> None:
    seconds, teacher = min(seconds, MOST_SECONDS), secrets.token_hex(16)
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(count + 1) as threads:
        group = Classes(open_database(Path(folder))).start(teacher, "Benchmark", shipped_drills()["2-pump-trip"])
        with dashboard(folder) as (url, server):
            with ThreadPoolExecutor(6) as seating:
                trainees = list(seating.map(lambda number: seat(url, group.code, number), range(count)))
            station = Browser(url, "class", teacher, {"units": "metric", "class-chosen": group.id})
            before, cpu, start = [each.minutes for each in trainees], cpu_seconds(server.pid), time.monotonic()
            phases = np.random.default_rng(0).random(count)
            watching = threads.submit(play, station, start, 2.0, seconds)
            waits = np.concatenate(list(threads.map(lambda t, p: play(t, start + p, 1.0, seconds), trainees, phases)))
            watching.result()
            cpu, wall = cpu_seconds(server.pid) - cpu, time.monotonic() - start
    speed = 60 * np.mean([each.minutes - was for each, was in zip(trainees, before, strict=True)]) / (seconds - 1)
    median, high, worst = 1000 * np.percentile(waits, [50, 95, 100])
    rows = [
        ("Updates", f"{waits.size:,} from {count} trainees, at {speed:.0f}×"),
        ("Answered within 300 ms", f"{100 * np.mean(waits <= 0.3):.1f} %"),
        ("Median, 95th percentile and longest wait", f"{median:.0f}, {high:.0f} and {worst:.0f} ms"),
        ("Server CPU time", f"{1000 * cpu / waits.size:.1f} ms an update, {100 * cpu / wall:.0f} % of one core"),
        ("Size of an update", f"{trainees[0].size / 1000:.0f} kB"),
    ]
    print(hardware(), "\n\n" + table(["What", "Measured"], rows))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]))
