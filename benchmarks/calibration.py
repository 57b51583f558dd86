"""Accuracy and speed of cylinder fits and replays. docs/verification.md and docs/performance.md quote it.

    python benchmarks/calibration.py [FOLDER]
    python benchmarks/calibration.py --coverage

FOLDER may hold cylinder_test_250_g_per_l.csv and bsm1_Inf_strm.txt, which are not part of the project.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import synthetic
from hidden_materials import coverage
from measuring import hardware, table

import sedcore
from sedcore.analysis.calibration.lab.cylinder import CylinderTests
from sedcore.analysis.calibration.lab.details import read_densities
from sedcore.analysis.calibration.lab.outcome import CylinderFit
from sedcore.analysis.calibration.plant.quality import quality
from sedcore.analysis.calibration.replay.findings import replay_findings
from sedcore.analysis.calibration.replay.outcome import Replay
from sedcore.files.plant.cylinder_tests import cylinder_tests
from sedcore.files.plant.export import plant_data
from sedcore.files.scenario_tables import put_schedule, scheduled_operation
from sedcore.files.tables import CYLINDER, HISTORIAN, SCHEDULE, Mapping, interpret, read_table
from sedcore.presets.examples import example_file
from sedcore.text.calibration.replay import replay_report

PLANT = sedcore.preset(synthetic.PLANT)
TRUTH = {"v0": 5e-3, "n": 12, "gel_point": 0.2, "sigma0": 150, "k": 6}
SEEDS = 8
SITES = 36


def timed(action: Callable[..., Any], *arguments: Any) -> tuple[Any, float, float]:
    """The outcome, the CPU seconds and the wall seconds."""
    cpu, wall = time.process_time(), time.perf_counter()
    return action(*arguments), time.process_time() - cpu, time.perf_counter() - wall


def fit(content: str | bytes, solids: str = "2.7", *details: dict[str, str]) -> CylinderFit:
    densities = read_densities(solids)
    tests = cylinder_tests(interpret(read_table(content), CYLINDER), densities, details)
    return sedcore.fit_cylinder_tests(CylinderTests(tests, densities))


def velocity_error(found: CylinderFit) -> float:
    u = np.linspace(*found.tested_range, 100)
    return float(np.abs(found.material.flux(u) / PLANT.material.flux(u) - 1).max())


def fits(folder: Path | None) -> None:
    def row(name: str, runs: list[tuple[CylinderFit, float, float]], known: bool = True) -> list[str]:
        found, cpu, wall = zip(*runs, strict=True)
        error = f"{100 * max(map(velocity_error, found)):.1f} %" if known else ""
        return [
            name,
            f"{1000 * max(each.rms for each in found):.2f} mm",
            error,
            f"{max(cpu):.1f} s",
            f"{max(wall):.1f} s",
        ]

    rows = []
    if folder:
        content = (folder / "cylinder_test_250_g_per_l.csv").read_bytes()
        rows.append(row("Published test", [timed(fit, content, "2.65", {"concentration": "250 g/L"})], known=False))
    runs = [timed(fit, synthetic.cylinder_tests_csv(seed=seed)) for seed in range(SEEDS)]
    rows.append(row(f"Three synthetic tests, worst of {SEEDS} seeds", runs))
    rows.append(row("Five synthetic tests at four doses", [timed(fit, example_file("synthetic-dose-tests.csv"))]))
    print(table(["Fit", "RMS", "Velocity error", "CPU", "Wall"], rows))
    held = [each.low <= TRUTH[each.key] <= each.high for found, *_ in runs for each in found.parameters]
    print(f"The 95 % ranges hold the true value in {sum(held)} of {len(held)} cases.\n")


def replayed(content: str, fitting: bool) -> Replay:
    data = plant_data(interpret(read_table(content.encode()), HISTORIAN), PLANT)
    quality(data)
    return sedcore.replay(data, meter="feed", fit=fitting)


def replays() -> None:
    rows = []
    for days in (14, 365):
        content = synthetic.historian_csv(days, minutes=1)
        plain, fitted = (timed(replayed, content, fitting) for fitting in (False, True))
        seconds = [f"{cpu:.1f} s ({wall:.1f} s)" for _, cpu, wall in (plain, fitted)]
        errors = [f"{model} ({holding})" for *_, model, holding in replay_report(replay_findings(fitted[0])).scores[1:]]
        rows.append([f"{days} days, {len(content) / 1e6:.1f} MB", *seconds, *errors])
        print(fitted[0].factors, file=sys.stderr)
    headings = [
        "Export",
        "Import and replay: CPU (wall)",
        "With the fit",
        "Density error (holding)",
        "Bed error (holding)",
    ]
    print(table(headings, rows))


def storm(folder: Path) -> sedcore.Result:
    columns = {"1": {"role": "time", "unit": "d"}, "Q": {"role": "feed_flow", "unit": "m3/d", "add": "18446"}}
    content = (folder / "bsm1_Inf_strm.txt").read_bytes()
    reading = interpret(read_table(content), SCHEDULE, Mapping.from_dict({"columns": columns}))
    document = sedcore.preset("bsm1-settler").to_dict()
    put_schedule(document, scheduled_operation(reading), most_rows=0)
    return sedcore.simulate(sedcore.Scenario.from_dict(document))


def main() -> None:
    if sys.argv[1:] == ["--coverage"]:
        coverage(SITES)
        return
    folder = Path(sys.argv[1]) if sys.argv[1:] else None
    replayed(synthetic.historian_csv(1), True)  # loads the kernels
    print(hardware(), "\n")
    fits(folder)
    replays()
    if folder:
        result, cpu, wall = timed(storm, folder)
        record = result.record
        print(
            f"BSM1 storm: {record.status} in {cpu:.1f} s ({wall:.1f} s), balance error {record.mass_balance_error:.0e}."
        )


if __name__ == "__main__":
    main()
