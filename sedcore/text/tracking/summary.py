"""The outcome of tracking an export, for the command line and Python."""

import math
from dataclasses import asdict, replace
from typing import Any

from ...analysis.tracking.tank import INSTRUMENTS
from ...analysis.tracking.tracking import Tracking
from ...language import paragraph
from ..runs.verdict import Verdict
from .present import display_of, present_verdict
from .remarks import corrections_text, of_unit, remarks_text


def tracking_notes(found: Tracking, units: str) -> list[str]:
    present = found.present
    display = display_of(present, units)
    return [
        of_unit(unit, text)
        for unit in present.estimates
        for text in (*remarks_text(present, unit, -math.inf), corrections_text(present, unit, display))
    ]


def tracking_verdict(found: Tracking, units: str) -> Verdict:
    verdict = present_verdict(found.present, found.present.tracker.time, units)
    return replace(verdict, detail=paragraph(verdict.detail, *tracking_notes(found, units)))


def _finite(seconds: float) -> float | None:
    return seconds if math.isfinite(seconds) else None


def _of_tank(found: Tracking, unit: str) -> dict[str, Any]:
    present = found.present
    own, density = present.tracker.tracks[unit], present.plant.material.solids_density
    scores = {
        INSTRUMENTS[index].column: {
            "forecasts": score.forecasts,
            "rms_error": score.error,
            "rms_error_of_holding": score.holding,
            "share_in_range": score.in_range,
            "weight_of_model": float(present.estimates[unit].weights[index]),
        }
        for index, score in present.scores(unit).items()
    }
    limits = [
        {"limit": each.key, "in_s": _finite(each.time), "range_s": [each.earliest, _finite(each.latest)]}
        for each in present.outlooks()[unit].crossings
    ]
    return {
        "last_week": scores,
        "limits_ahead": limits,
        "remarks": [asdict(each) for each in own.remarks.found],
        "solids_added_kg": own.added * density,
        "solids_removed_kg": own.removed * density,
    }


def tracking_summary(found: Tracking, units: str) -> dict[str, Any]:
    present = found.present
    tanks = {unit: _of_tank(found, unit) for unit in present.estimates}
    return {
        "answer": str(tracking_verdict(found, units)),
        "standing": present.standing(present.tracker.time),
        "ahead_s": present.tracker.ahead,
        **({"units": tanks} if present.plant.units else tanks.get("", {})),
    }
