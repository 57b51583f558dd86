"""The output files of a cylinder fit and of a replay. Numbers are in SI."""

import json
from dataclasses import asdict

import numpy as np

from ...analysis.calibration.lab.findings import FitReport, tested_range, unit_areas, usual_target
from ...analysis.calibration.lab.fit import Fit
from ...analysis.calibration.plant.data import READINGS, PlantData
from ...analysis.calibration.plant.quality import Quality, sample_counts
from ...analysis.calibration.replay.check import labelled_result
from ...analysis.calibration.replay.replaying import Replay
from ..scenario_file import write_document
from .run import output_files


def fit_files(fit: Fit, report: FitReport, target: float | None = None) -> dict[str, str]:
    """`target` is the underflow concentration for the unit areas."""
    target = target or usual_target(fit)
    summary = {
        "rms_m": fit.rms,
        "tests": [test.name for test in fit.tests],
        "parameters": [asdict(parameter) for parameter in fit.parameters],
        "tested_concentrations": tested_range(fit),
        "greatest_stress_pa": fit.greatest_stress,
        "cautions": report.cautions,
        "underflow_concentration": target,
        "unit_areas": [
            {"test": area.test, "talmage_fitch_m2_s_kg": area.talmage_fitch, "fitted_flux_m2_s_kg": area.fitted_flux}
            for area in unit_areas(fit, target)
        ],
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
        name = READINGS[role][2]
        columns[f"measured_{name or role}"] = measured
        if name:
            columns[f"modelled_{name}"] = replay.modelled(role)
    rows = (
        ",".join(f"{value:.9g}" if value == value else "" for value in row) for row in np.array([*columns.values()]).T
    )
    return "\n".join([",".join(columns), *rows]) + "\n"


def replay_files(replay: Replay, data: PlantData, quality: Quality) -> dict[str, str]:
    factors = asdict(replay.factors)
    factors["bed_offset_m"] = factors.pop("bed_offset")
    factors["pressure_offset_pa"] = factors.pop("pressure_offset")
    factors["water_head_pa"] = factors.pop("water_head")
    tags = [{"role": role, "heading": signal.heading, **sample_counts(signal)} for role, signal in data.signals.items()]
    summary = {
        "quality": {"headline": quality.headline, "findings": quality.findings, "tags": tags},
        "factors": factors,
        "split_s": replay.split,
        "stretches": [
            {"start_s": each.start, "end_s": each.end, "starts_from": each.origin} for each in replay.stretches
        ],
        "rms_errors": [asdict(score) for score in replay.scores],
    }
    return output_files(labelled_result(replay)) | {
        "replay.json": json.dumps(summary, indent=2) + "\n",
        "comparison.csv": comparison_csv(replay),
    }
