"""Default settings against a far finer run, over random scenarios.

An error is the largest over a run, allowing a front to be 0.5 % of the run early or late, as a share of the
trend's peak (or of the vessel's height, for the levels).
"""

import sys

import numpy as np
from random_scenarios import random_scenario
from scipy.ndimage import maximum_filter1d, minimum_filter1d

import sedcore

TRENDS = ("underflow_concentration", "overflow_concentration", "inventory_kg", "bed_level_m", "interface_level_m")


def errors(result: sedcore.Result, reference: sedcore.Result) -> list[float]:
    count = min(result.times.size, reference.times.size) - 1
    window = 2 * round(0.005 * reference.scenario.operation.duration / reference.times[1]) + 1
    found = []
    for name in TRENDS:
        ours, exact = result.series[name][:count], reference.series[name][:count]
        miss = np.maximum(minimum_filter1d(ours, window) - exact, exact - maximum_filter1d(ours, window))
        peak = reference.series["underflow_concentration" if name.startswith("overflow") else name].max()
        found.append(max(miss.max(), 0) / (reference.heights[-1] if name.endswith("_m") else peak))
    return found


def main(count: int) -> None:
    table, seconds = [], []
    for seed in range(count):
        scenario = random_scenario(seed)
        result = sedcore.simulate(scenario)
        reference = sedcore.simulate(scenario.replace({"solver.cells": 2400, "solver.tolerance": 1e-5}))
        table.append(errors(result, reference))
        seconds.append(result.record.solve_seconds)
    print(f"{count} scenarios; solve time median {np.median(seconds):.3f} s, longest {max(seconds):.3f} s\n")
    print("| Trend | Median error | 95th percentile | Worst |\n|---|---|---|---|")
    for name, column in zip(TRENDS, np.array(table).T * 100, strict=True):
        print(f"| `{name}` | {np.median(column):.2f} % | {np.percentile(column, 95):.2f} % | {column.max():.1f} % |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
