"""A replay in words and tables."""

from dataclasses import dataclass

import numpy as np

from ....model.display import Display
from ....model.quantities.numbers import duration_text, rounded
from ....text.runs.verdict import verdict
from ..plant.data import MEASUREMENTS
from ..plant.gaps import length
from ..plant.quality import imbalance_text
from .check import beats_holding, strays
from .replaying import Replay, Score

_GAPS_NAMED = 3
_AFTER_GAP = {
    "level": "The replay starts again from the bed level measured after it.",
    "pressure": "The replay starts again from the bed pressure measured after it.",
    "carried": "The measurements after it give no bed, so the replay goes on with the bed that it had before.",
    "steady": "The replay starts after it.",
}


@dataclass(frozen=True)
class ReplayReport:
    """The first row of `scores` is its headings. `good` means that the model follows every measurement."""

    headline: str
    good: bool
    factors: str
    scores: list[list[str]]
    notices: list[str]


def _listed(parts: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(parts[:-1]), *parts[-1:])))


def _part_lengths(replay: Replay) -> tuple[str, str]:
    """The time with data before the split, and after it."""
    duration = replay.result.scenario.operation.duration
    first = length((min(start, replay.split), min(end, replay.split)) for start, end in replay.known)
    return duration_text(first, duration), duration_text(duration - length(replay.unknown) - first, duration)


def drift_warnings(replay: Replay) -> list[str]:
    if not replay.drifts:
        return []
    first = _part_lengths(replay)[0]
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
    result = replay.result
    factors = replay.factors
    tested = beats_holding(replay)
    astray = strays(replay)
    display = Display.of(result.scenario, units)
    rows = {
        score.role: [
            MEASUREMENTS[score.role][0],
            *(_error_text(replay, display, score, error) for error in (score.first_part, score.rest, score.holding)),
        ]
        for score in replay.scores
    }
    first, rest = _part_lengths(replay)
    if tested:
        errors = _listed([f"the {rows[role][0].lower()} by {rows[role][2]}" for role in tested])
        lost = _listed([rows[role][0].lower() for role, won in tested.items() if not won])
        against = (
            f"For the {lost}, holding the last value does better." if lost else "That beats holding the last value."
        )
        if astray and not lost:
            names = _listed([rows[role][0].lower() for role in astray])
            against = f"That beats holding the last value, but the model strays too far from the {names} to be trusted."
        headline = f"Over the last {rest} the model misses {errors}. {against}"
    else:
        headline = f"{verdict(result, units).headline} There is no measurement to test it against."
    parts = []
    if replay.fitted:
        parts += [f"settling velocity × {rounded(factors.settling)}"]
        parts += [f"bed strength × {rounded(factors.strength)}"] * (factors.strength != 1)
        parts += [f"bed sensor offset {display.text('length', factors.bed_offset, 2)}"] * (factors.bed_offset != 0)
        if factors.pressure_offset:
            parts.append(f"pressure gauge offset {display.text('pressure', factors.pressure_offset, 2)}")
    parts += [f"{factors.meter} meter × {factors.meter_factor:.3f}"] * (factors.meter != "none")
    notices = [notice.text for notice in result.record.notices]
    if tested and all(tested.values()) and tested.keys() == {"underflow_concentration"}:
        notices.append("The underflow density follows from the flows. It takes a bed reading to check a material.")
    notices += _gap_notices(replay, display)
    if replay.stretches[0].origin == "steady":
        notices.append("The first measurements give no bed to start from, so the start is steady.")
    return ReplayReport(
        headline,
        all(tested.values()) and not astray,
        f"From the first {first}: {', '.join(parts)}." if parts else "No factors are fitted.",
        [["RMS error", f"First {first}", f"Last {rest}", "Holding the last value"], *rows.values()] if rows else [],
        [result.record.stop_reason, *notices] if result.record.stop_reason else notices,
    )


def _gap_notices(replay: Replay, display: Display) -> list[str]:
    """How the replay went on after each of the longest gaps."""
    origins = {stretch.start: stretch.origin for stretch in replay.stretches}
    longest = sorted(sorted(replay.unknown, key=lambda gap: gap[0] - gap[1])[:_GAPS_NAMED])
    notices = []
    for start, end in longest:
        gap = f"The gap of {display.text('time', end - start)} from {display.moment(start)} is not replayed."
        if end not in origins:
            notices.append(f"{gap} The replay ends before it.")
        else:
            notices.append(f"{gap} {_AFTER_GAP[origins[end] if start else 'steady']}")
    if others := [end for start, end in replay.unknown if (start, end) not in longest]:
        measured = sum(origins.get(end) in ("level", "pressure") for end in others)
        notices.append(
            f"Shorter gaps that are not replayed: {len(others):,}. After {measured:,} of them the replay starts again "
            "from the measured bed; after any other it goes on with the bed that it had."
        )
    return notices
