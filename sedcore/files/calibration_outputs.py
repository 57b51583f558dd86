"""The output files of a cylinder fit and of a replay. Numbers are in SI."""

import json
from dataclasses import asdict

import numpy as np

from ..analysis.fit import Fit
from ..analysis.fit_report import FitReport, tested_range
from ..analysis.plant_data import MEASUREMENTS
from ..analysis.plant_quality import Quality
from ..analysis.replay import Replay
from .outputs import output_files
from .scenario_file import write_document


def fit_files(fit: Fit, report: FitReport) -> dict[str, str]:
    summary = {
        "rms_m": fit.rms,
        "tests": [test.name for test in fit.tests],
        "parameters": [asdict(parameter) for parameter in fit.parameters],
        "tested_concentrations": tested_range(fit),
        "greatest_stress_pa": fit.greatest_stress,
        "cautions": report.cautions,
        "unit_areas": report.unit_areas,
    }
    rows = [
        f"{number},{time:.9g},{measured:.6g},{modelled:.6g}\n"
        for number, (test, curve) in enumerate(zip(fit.tests, fit.curves, strict=True), start=1)
        for time, measured, modelled in zip(test.times, test.heights, curve.at_readings, strict=True)
    ]
    return {
        "material.toml": write_document({"material": fit.material.to_dict()}),
        "fit.json": json.dumps(summary, indent=2) + "\n",
        "fit.csv": "test,time_s,measured_m,modelled_m\n" + "".join(rows),
    }


def comparison_csv(replay: Replay) -> str:
    columns = {"time_s": replay.result.times}
    for role, measured in replay.measured.items():
        name = MEASUREMENTS[role][2]
        columns |= {f"measured_{name}": measured, f"modelled_{name}": replay.modelled(role)}
    rows = (
        ",".join(f"{value:.9g}" if value == value else "" for value in row) for row in np.array([*columns.values()]).T
    )
    return "\n".join([",".join(columns), *rows]) + "\n"


def replay_files(replay: Replay, quality: Quality) -> dict[str, str]:
    summary = {
        "quality": asdict(quality),
        "factors": asdict(replay.factors),
        "split_s": replay.split,
        "rms_errors": [asdict(score) for score in replay.scores],
    }
    return output_files(replay.result) | {
        "replay.json": json.dumps(summary, indent=2) + "\n",
        "comparison.csv": comparison_csv(replay),
    }
