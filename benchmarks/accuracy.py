"""Default settings against a far finer run, on random plants, beside release 0.1.0. Takes about 7 minutes.

An error is the largest over a run, allowing a front to be 0.5 % of the run early or late, as a share of the
trend's peak. The levels count against the vessel's height, and the overflow against the underflow's peak.
"""

import sys

import numpy as np
from measuring import hardware, table
from random_plants import random_plant
from random_scenarios import random_scenario
from scipy.ndimage import maximum_filter1d, minimum_filter1d
from solving import RELEASES, solvers

import sedcore
from sedcore.analysis.runs.judgement import judge_run
from sedcore.simulation.resolution import Resolution
from sedcore.simulation.simulation import run_at

TRENDS = ("underflow_concentration", "overflow_concentration", "inventory_kg", "bed_level_m", "interface_level_m")
REFERENCE = Resolution(4000, 1e-5)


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


def worst_error(result: sedcore.Result, reference: sedcore.Result) -> float:
    return max(errors(result, reference))


def outcome(result: sedcore.Result) -> tuple[set[str], bool]:
    judged = judge_run(result)
    return {*judged.breaches, *judged.failings}, judged.stopped_at is None


def is_flagged(result: sedcore.Result) -> bool:
    return any(notice.kind in ("imprecise", "borderline", "close-call") for notice in result.record.notices)


def main(count: int, first_seed: int, kind: str) -> None:
    runs: dict[str, list[tuple[float, float, bool, bool]]] = {release: [] for release in RELEASES}
    with solvers() as solve:
        for seed in range(first_seed, first_seed + count):
            document = random_plant(seed) if kind == "plants" else random_scenario(seed).to_dict()
            reference = run_at(sedcore.Scenario.from_dict(document), REFERENCE)
            for release, found in runs.items():
                result, seconds = solve[release](document)
                wrong = outcome(result) != outcome(reference)
                found.append((seconds, worst_error(result, reference), wrong, is_flagged(result)))
    rows = []
    for release, found in runs.items():
        seconds, error, wrong, flagged = map(np.array, zip(*found, strict=True))
        bad = (error > 0.01) | wrong
        times = (f"{1000 * seconds.mean():.1f} ms", f"{1000 * np.median(seconds):.1f} ms")
        counts = ((error > 0.01).sum(), wrong.sum(), (bad & ~flagged).sum(), (flagged & ~bad).sum())
        rows.append((release, *times, f"{100 * np.median(error):.2f} %", *counts))
        print(f"{release}, seeds that are off and not flagged:", first_seed + np.flatnonzero(bad & ~flagged))
    headings = ["Mean time", "Median time", "Median error", "Over 1 % off", "Wrong verdict", "Of those, not flagged"]
    print(table(["", *headings, "Flagged needlessly"], rows))
    old, new = (sum(run[0] for run in found) for found in runs.values())
    print(f"The time is {new / old:.2f} of 0.1.0's.")


if __name__ == "__main__":
    print(hardware(), "\n")
    # The count, the first seed, and "plants" or "any": also laboratory vessels, batches and ideal suspensions.
    count, first_seed, kind = [*sys.argv[1:], *["200", "3000", "plants"][len(sys.argv) - 1 :]]
    main(int(count), int(first_seed), kind)
