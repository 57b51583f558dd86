"""The default scheme against the papers' semi-implicit scheme, and on the reference cases. Takes about 4 minutes."""

import sys
import time

import numpy as np
from measuring import CASES, best_seconds, case, hardware, l1_distance, table

import sedcore

# Bürger, Karlsen and Towers step their Example 3 with Δt/Δz = 4000 s/m.
PAPERS_RATIO = 4000


def three_years(grids: list[int]) -> None:
    scenario = case("clarifier-three-years")
    reference = sedcore.simulate(scenario.replace({"solver": {"cells": 6000, "tolerance": 1e-6}}))
    peak = np.trapezoid(reference.concentration, reference.heights).max()

    def measure(solver: dict[str, object]) -> tuple[float, int, float]:
        variant, started = scenario.replace({"solver": solver}), time.process_time()
        result = sedcore.simulate(variant)
        seconds = time.process_time() - started
        if seconds < 1:
            # A mean, as the long runs are, so that other work on the machine weighs on both alike.
            seconds = best_seconds(lambda: [sedcore.simulate(variant) for _ in range(100)], 1) / 100
        distance = l1_distance(result.heights, result.concentration, reference.heights, reference.concentration)
        return seconds, result.record.steps, distance.mean() / peak

    runs = {f"Adaptive, {cells} cells": measure({"cells": cells}) for cells in (200, 260, 400)}
    for cells in grids:
        solver = {"scheme": "semi-implicit", "cells": cells}
        runs[f"Semi-implicit, {cells} cells, λ = 4000 s/m"] = measure(
            solver | {"time_step": f"{PAPERS_RATIO * 2 / cells} s"}
        )
        runs[f"Semi-implicit, {cells} cells, automatic step"] = measure(solver)
    rows = [(name, f"{steps:,}", f"{seconds:.3g} s", f"{error:.1e}") for name, (seconds, steps, error) in runs.items()]
    adaptive = sorted(((name, run) for name, run in runs.items() if name.startswith("Adaptive")), key=lambda r: r[1])
    for index, (name, (seconds, _, error)) in enumerate(runs.items()):
        # Each baseline is set against the quickest adaptive run here that is at least as accurate.
        rivals = [f"{seconds / run[0]:,.0f} × {rival.lower()}" for rival, run in adaptive if run[2] <= error]
        rows[index] += ("" if name.startswith("Adaptive") else rivals[0] if rivals else "more accurate",)
    print(table(["Scheme", "Steps", "Time", "Mean L1 error / peak inventory", "Takes as long as"], rows))


def cases() -> None:
    rows = []
    for path in sorted(CASES.glob("*.toml")):
        scenario = case(path.stem)
        summary, seconds = sedcore.simulate(scenario).summary, best_seconds(lambda s=scenario: sedcore.simulate(s))
        rows.append((path.stem, summary["cells"], f"{summary['steps']:,}", f"{seconds:.3f} s"))
    print(table(["Case", "Cells", "Steps", "Time"], rows))


if __name__ == "__main__":
    print(hardware(), "\n")
    cases()
    three_years([int(cells) for cells in sys.argv[1:]] or [200, 600])
