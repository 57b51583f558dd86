"""A replay in words and tables."""

from dataclasses import dataclass

import numpy as np

from ..model.display import Display
from ..model.material import Material
from ..model.numbers import duration_text, rounded
from .plant_data import MEASUREMENTS
from .plant_quality import imbalance_text
from .replay import Replay, Score
from .verdict import verdict


@dataclass(frozen=True)
class ReplayReport:
    """The first row of `scores` is its headings. `good` means that the model beats holding for every measurement."""

    headline: str
    good: bool
    factors: str
    scores: list[list[str]]
    notices: list[str]


def _tested(replay: Replay) -> dict[str, bool]:
    """For each measurement with samples in both parts, whether the model beats holding the last value."""
    return {each.role: each.rest < each.holding for each in replay.scores if each.rest and each.holding is not None}


def checked_material(replay: Replay) -> Material | None:
    """The material with its plant factors, if it has earned the label."""
    scenario, tested = replay.result.scenario, _tested(replay)
    whole = replay.factors.settling == 1 or "v0" in scenario.material.settling.to_dict()
    if not (tested and all(tested.values()) and whole) or replay.drifts:
        return None
    return Material.from_dict(scenario.material.to_dict() | {"label": "plant-checked"})


def drift_warnings(replay: Replay) -> list[str]:
    if not replay.drifts:
        return []
    first = duration_text(replay.split, replay.result.scenario.operation.duration)
    return [
        f"Do not rely on this yet: over the first {first} the meters show {imbalance_text(replay.imbalance)}. "
        "Unless solids overflowed then, a meter is biased and the replay drifts. Choose a meter correction."
    ]


def _error_text(replay: Replay, display: Display, score: Score, error: float | None) -> str:
    if error is None:
        return "no data"
    kind = MEASUREMENTS[score.role][1]
    usual = float(np.median(replay.modelled(score.role)))
    # Per cent by weight is not linear in the volume fraction, so an error is converted where the plant runs.
    shown = display.show(kind, usual + error / 2) - display.show(kind, usual - error / 2)
    return f"{rounded(shown, 2)}\u00a0{display.unit(kind)}"


def replay_report(replay: Replay, units: str = "metric") -> ReplayReport:
    result, factors, tested = replay.result, replay.factors, _tested(replay)
    display = Display.of(result.scenario, units)
    rows = {
        score.role: [
            MEASUREMENTS[score.role][0],
            *(_error_text(replay, display, score, error) for error in (score.first_part, score.rest, score.holding)),
        ]
        for score in replay.scores
    }
    rest = duration_text(display.duration - replay.split, display.duration)
    if tested:
        errors = " and ".join(f"the {rows[role][0].lower()} by {rows[role][2]}" for role in tested)
        lost = " and ".join(rows[role][0].lower() for role, won in tested.items() if not won)
        against = (
            f"For the {lost}, holding the last value does better." if lost else "That beats holding the last value."
        )
        headline = f"Over the last {rest} the model misses {errors}. {against}"
    else:
        headline = f"{verdict(result, units).headline} There is no measurement to test it against."
    parts = []
    if replay.fitted:
        parts += [f"settling velocity × {rounded(factors.settling)}"]
        parts += [f"bed strength × {rounded(factors.strength)}"] * (factors.strength != 1)
        parts += [f"bed sensor offset {display.text('length', factors.bed_offset, 2)}"] * (factors.bed_offset != 0)
    parts += [f"{factors.meter} meter × {factors.meter_factor:.3f}"] * (factors.meter != "none")
    first = duration_text(replay.split, display.duration)
    notices = [notice.text for notice in result.record.notices]
    if result.scenario.operation.initial == "steady":
        notices.append("The first bed level and underflow density give no bed to start from, so the start is steady.")
    return ReplayReport(
        headline,
        all(tested.values()),
        f"From the first {first}: {', '.join(parts)}." if parts else "No factors are fitted.",
        [["RMS error", f"First {first}", f"Last {rest}", "Holding the last value"], *rows.values()] if rows else [],
        [result.record.stop_reason, *notices] if result.record.stop_reason else notices,
    )
