"""The reference cases beside release 0.1.0, and the default scheme against the papers'. Takes about 6 minutes.

An error is the mean L1 distance of the profiles from those on 6,000 cells, over the peak inventory.

Equal error is on the coarsest grid from which all finer ones are as accurate as 0.1.0's default. The papers' scheme is
compiled alike, and shares the tables, the flux and the tridiagonal solver.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from measuring import CASES, best_seconds, case, hardware, l1_distance, table
from solving import solvers

import sedcore
from sedcore.simulation.resolution import Resolution, default_ladder
from sedcore.simulation.simulation import run_at

REFERENCE = Resolution(6000, 1e-6)
# Bürger, Karlsen and Towers step their Example 3 with Δt/Δz = 4000 s/m.
PAPERS_RATIO = 4000
GRIDS = np.geomspace(1200, 60, 27).round().astype(int).tolist()
TURNS = 9

Error = Callable[[sedcore.Result], float]


def error_of(scenario: sedcore.Scenario) -> Error:
    reference = run_at(scenario, REFERENCE)
    peak = np.trapezoid(reference.concentration, reference.heights).max()

    def error(run: sedcore.Result) -> float:
        return l1_distance(run.heights, run.concentration, reference.heights, reference.concentration).mean() / peak

    return error


def as_accurate(scenario: sedcore.Scenario, error: Error, most_error: float) -> sedcore.Scenario:
    """On the coarsest grid from which all finer ones are that accurate, so that no lucky grid counts.

    The tolerance goes with the cells as it does at default settings.
    """
    default = default_ladder(scenario.material)[0]
    found = None
    for cells in GRIDS:
        tolerance = default.tolerance * (default.cells / cells) ** 1.5
        if error(run_at(scenario, Resolution(cells, tolerance))) > most_error:
            break
        found = {"cells": cells, "tolerance": tolerance}
    assert found, "No grid here is as accurate."
    return scenario.replace({"solver": found})


def one_run(scenario: sedcore.Scenario) -> sedcore.Result:
    return sedcore.Engine(scenario).advance().result()


def cases() -> None:
    rows = []
    totals = np.zeros(4)
    with solvers() as solve:
        released, now = solve.values()
        for path in sorted(CASES.glob("*.toml")):
            scenario = case(path.stem)
            if scenario.basin:  # release 0.1.0 has none
                continue
            error = error_of(scenario)
            released_error = error(released(scenario.to_dict())[0])
            equal = as_accurate(scenario, error, released_error)
            turns = [
                (
                    released(scenario.to_dict())[1],
                    best_seconds(partial(one_run, equal), 1),
                    now(equal.to_dict())[1],
                    now(scenario.to_dict())[1],
                )
                for _ in range(TURNS)
            ]
            seconds = np.min(turns, axis=0)
            totals += seconds
            errors = (f"{released_error:.1e}", f"{error(sedcore.simulate(scenario)):.1e}")
            rows.append((path.stem, *_times(seconds), equal.solver.cells, *errors))
    rows.append(("All", *_times(totals), "", "", ""))
    times = ["0.1.0", "At equal error", "The same with its estimate", "At default settings"]
    print(table(["Case", *times, "Cells for equal error", "0.1.0's error", "Error at default settings"], rows))


def _times(seconds: np.ndarray) -> list[str]:
    return [f"{1000 * seconds[0]:.0f} ms", *(f"{each / seconds[0]:.2f}" for each in seconds[1:])]


def against_the_papers(cells: int) -> None:
    scenario = case("clarifier-three-years")
    error = error_of(scenario)
    rows = []
    for name, step in (("λ = 4000 s/m", {"time_step": f"{PAPERS_RATIO * 2 / cells} s"}), ("Automatic", {})):
        engine = sedcore.Engine(scenario.replace({"solver": {"scheme": "semi-implicit", "cells": cells, **step}}))
        started = time.process_time()
        papers = engine.advance().result()
        seconds = time.process_time() - started
        equal = as_accurate(scenario, error, error(papers))
        ours = one_run(equal)
        # Means, as the long run's time is, so that other work on the machine weighs on both alike.
        alone, estimated = (_mean_seconds(partial(solve, equal)) for solve in (one_run, sedcore.simulate))
        runs = [f"{run.record.steps:,} steps, error {error(run):.2e}" for run in (papers, ours)]
        ratios = (f"{seconds / alone:,.0f}", f"{seconds / estimated:,.0f}")
        ours_text = f"{1000 * alone:.1f} ms, {equal.solver.cells} cells, {runs[1]}"
        rows.append((name, f"{seconds:.0f} s, {runs[0]}", ours_text, *ratios))
    print(table(["Step", f"Semi-implicit, {cells} cells", "Default scheme", "Ratio", "With the estimate"], rows))


def _mean_seconds(action: Callable[[], object], count: int = 200) -> float:
    return best_seconds(lambda: [action() and None for _ in range(count)], 1) / count


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells", type=int, default=600, help="of the papers' scheme; 0 leaves it out")
    papers_cells = parser.parse_args().cells
    print(hardware(), "\n")
    cases()
    if papers_cells:
        against_the_papers(papers_cells)
