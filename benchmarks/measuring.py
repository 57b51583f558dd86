"""What the benchmarks share."""

import platform
import time
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np

import sedcore

CASES = Path(__file__).parents[1] / "tests" / "cases"


def case(name: str) -> sedcore.Scenario:
    return sedcore.load(CASES / f"{name}.toml")


def best_seconds(action: Callable[[], object], repeats: int = 5) -> float:
    """The least CPU time of several tries, which other work on the machine disturbs least."""
    times = []
    for _ in range(repeats):
        started = time.process_time()
        action()
        times.append(time.process_time() - started)
    return min(times)


def l1_distance(heights: np.ndarray, u: np.ndarray, exact_heights: np.ndarray, exact: np.ndarray) -> np.ndarray:
    """The integral of |u − exact| over the height, for each report, with u constant in each cell."""

    def sampled(nodes: np.ndarray, values: np.ndarray) -> np.ndarray:
        return values[..., np.searchsorted((nodes[1:] + nodes[:-1]) / 2, points)]

    points = (np.arange(12_000) + 0.5) / 12_000 * heights[-1]
    return np.abs(sampled(heights, u) - sampled(exact_heights, exact)).mean(axis=-1) * heights[-1]


def table(headings: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    headings = list(headings)
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines) + "\n"


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    names = (
        [line.split(": ")[1] for line in info.read_text().splitlines() if "model name" in line] if info.exists() else []
    )
    return f"{names[0] if names else platform.processor()}, {len(names)} cores, Python {platform.python_version()}"
