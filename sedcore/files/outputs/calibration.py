"""The output files of a cylinder fit and of a replay. Numbers are in SI."""

import json
from typing import Any

import numpy as np

from ...analysis.calibration.lab.outcome import CylinderFit
from ...analysis.calibration.replay.outcome import Replay
from ..scenario_file import write_document
from .run import output_files


def fit_files(fit: CylinderFit, summary: dict[str, Any]) -> dict[str, str]:
    rows = [
        f"{number},{time:.9g},{measured:.6g},{modelled:.6g}\n"
        for number, (test, curve) in enumerate(zip(fit.tests, fit.curves, strict=True), start=1)
        for time, measured, modelled in zip(test.times, test.heights, curve.at_readings, strict=True)
    ]
    files = {
        "material.toml": write_document({"material": fit.material.to_dict()}),
        "fit.json": json.dumps(summary, indent=2) + "\n",
        "fit.csv": "test,time_s,measured_m,modelled_m\n" + "".join(rows),
    }
    return files | ({"rates.csv": _rates_csv(fit)} if fit.rates else {})


def _rates_csv(fit: CylinderFit) -> str:
    rows = ["concentration,dose_kg_kg,measured_m_s,modelled_m_s"]
    for rate, modelled in zip(fit.rates, fit.modelled_rates, strict=True):
        dose = "" if rate.dose is None else f"{rate.dose:.6g}"
        rows.append(f"{rate.concentration:.6g},{dose},{rate.velocity:.6g},{modelled:.6g}")
    return "\n".join(rows) + "\n"


def comparison_csv(replay: Replay) -> str:
    columns = replay.compared_series
    rows = (
        ",".join(f"{value:.9g}" if value == value else "" for value in row) for row in np.array([*columns.values()]).T
    )
    return "\n".join([",".join(columns), *rows]) + "\n"


def replay_files(replay: Replay, data_summary: dict[str, Any]) -> dict[str, str]:
    return output_files(replay.result) | {
        "replay.json": json.dumps({"quality": data_summary} | replay.summary(), indent=2) + "\n",
        "comparison.csv": comparison_csv(replay),
    }
