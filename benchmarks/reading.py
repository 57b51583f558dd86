"""Large exports, read beside `pandas.read_csv` on the same file. Each is read in a process of its own.

With `server`, it measures instead a dashboard's memory while six users import a year each.

Each export has 20 tags logged each minute, 8 of them in use. pandas is told the separator, the decimal mark and the
encoding, and leaves the dates as text.
"""

import json
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from dash_client import DashClient
from measuring import best_seconds, hardware, table

import sedcore
from sedcore.editing.draft import draft_of
from sedcore.files.tables import HISTORIAN, interpret, read_table

YEAR = 525_600
IN_USE = {
    "Feed flow (m³/h)": 2160,
    "Feed density (%w/w)": 30,
    "Underflow (m³/h)": 900,
    "Underflow density (%w/w)": 57,
    "Flocculant dose (g/t)": 20,
    "Bed level (m)": 2.7,
    "Bed pressure (kPa)": 70,
    "Rake torque (%)": 35,
}
TAGS = IN_USE | {f"TI{number}.PV": 10 * number for number in range(1, 13)}


def export(rows: int, digits: int = 2, stamp: str = "%Y-%m-%d %H:%M:%S", seed: int = 0) -> pd.DataFrame:
    noise = np.random.default_rng(seed).normal(1, 0.02, (rows, len(TAGS)))
    frame = pd.DataFrame((noise * list(TAGS.values())).round(digits), columns=list(TAGS))
    frame.insert(0, "Timestamp", pd.date_range("2025-01-01", periods=rows, freq="min").strftime(stamp))
    return frame


def with_bad_samples(frame: pd.DataFrame) -> pd.DataFrame:
    lost = np.random.default_rng(1).random(frame.shape) < 0.001
    lost[:, 0] = False
    return frame.astype(object).mask(lost, "Bad Input")


def tall(rows: int) -> pd.DataFrame:
    return export(rows).melt("Timestamp", var_name="Tag", value_name="Value").assign(Quality=192)


EUROPEAN = {"sep": ";", "decimal": ",", "encoding": "cp1252"}
# How each file is made, and what pandas has to be told to write and read it.
CASES = {
    "Wide, 5 weeks": (lambda: export(YEAR // 10), {}),
    "Wide, a year": (lambda: export(YEAR), {}),
    "A year, 0.1 % `Bad Input`": (lambda: with_bad_samples(export(YEAR)), {}),
    "A year, day first, decimal commas, Windows-1252": (lambda: export(YEAR, stamp="%d/%m/%Y %H:%M"), EUROPEAN),
    "17 months, quoted decimal commas": (lambda: export(740_000, 5), {"decimal": ","}),
    "Tall, 12 days": (lambda: tall(YEAR // 30), {}),
    "Tall, 4 months": (lambda: tall(YEAR // 3), {}),
}


def megabytes(process: int | str, key: str = "VmHWM") -> float:
    lines = Path(f"/proc/{process}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(key)) / 1024


def measure(path: Path, options: dict[str, str]) -> None:
    def read() -> None:
        reading = interpret(read_table(path.read_bytes()), HISTORIAN)
        assert len(reading.series) == len(IN_USE)

    ours = best_seconds(read, 3)
    peak = megabytes("self")
    print(json.dumps([ours, best_seconds(lambda: pd.read_csv(path, **options), 3), peak]))


def files(folder: Path) -> None:
    rows = []
    for name, (make, options) in CASES.items():
        make().to_csv(path := folder / "export.csv", index=False, **options)
        output = subprocess.check_output([sys.executable, "-W", "ignore", __file__, path, json.dumps(options)])
        ours, theirs, peak = json.loads(output)
        size = f"{path.stat().st_size / 1e6:.0f} MB"
        rows.append((name, size, f"{ours:.2f} s", f"{theirs:.2f} s", f"{ours / theirs:.1f}", f"{peak:.0f} MB"))
    print(table(["Export of 20 tags, each minute", "Size", "Sedcore", "pandas", "Ratio", "Peak memory"], rows))


def import_export(port: int, content: bytes) -> None:
    """As the Plant data page does: the upload, its preview, and the report on its quality."""
    client = DashClient(port)
    client.request("/")
    upload = json.loads(client.request("/upload-table", content, "application/octet-stream"))["upload"]
    file = {"upload": upload, "name": "export.csv", "mapping": {}}
    values = {"replay-choices.data": {"purpose": "historian", "files": [file], "at": 1}}
    while (reply := client.call("replay-ready.data", "replay-choices.data", values))["replay-upload-status.children"]:
        time.sleep(0.2)
    shown = {"draft": draft_of(sedcore.preset()), "units": "metric"}
    values = {"replay-ready.data": reply["replay-ready.data"], "plant-data-shown.data": shown}
    assert client.call("replay-basis.data", "replay-ready.data", values)["replay-basis.data"]


def family(process: int) -> list[int]:
    children = (
        int(child) for file in Path(f"/proc/{process}/task").glob("*/children") for child in file.read_text().split()
    )
    return [process, *(each for child in children for each in family(child))]


def server(folder: Path, users: int = 6) -> None:
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    from support import dashboard

    year = export(YEAR).to_csv(index=False).encode()
    with dashboard(folder, "--workers", "2") as (url, process), ThreadPoolExecutor(users) as pool:
        port = int(url.rpartition(":")[2])
        imports = [pool.submit(import_export, port, year + b"\n" * user) for user in range(users)]
        together = 0.0
        while not all(each.done() for each in imports):
            together = max(together, sum(megabytes(each, "VmRSS") for each in family(process.pid)))
            time.sleep(0.05)
        for each in imports:
            each.result()
        row = [users, f"{len(year) / 1e6:.0f} MB", f"{megabytes(process.pid):.0f} MB", f"{together:.0f} MB"]
    print(table(["Users at once", "Each export", "Server's peak", "With its two workers"], [row]))


def main() -> None:
    print(hardware(), "\n")
    with tempfile.TemporaryDirectory() as folder:
        (server if sys.argv[1:] == ["server"] else files)(Path(folder))


if __name__ == "__main__":
    measure(Path(sys.argv[1]), json.loads(sys.argv[2])) if len(sys.argv) > 2 else main()
