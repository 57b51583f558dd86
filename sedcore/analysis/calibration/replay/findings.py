"""What a replay shows: how the model stands against the measurements, and how it went on after gaps."""

from dataclasses import dataclass

import numpy as np

from ..plant.gaps import length, longest
from .check import beats_holding, shows_the_bed, strays
from .outcome import Replay
from .run import Origin

_LONGEST_GAPS = 3


@dataclass(frozen=True)
class Gap:
    """In s. `resumes_from` is what gave the bed after it, and None if the replay ends before it."""

    start: float
    end: float
    resumes_from: Origin | None


@dataclass(frozen=True)
class ReplayFindings:
    """`first_part` and `rest` are the times with data before the split and after it, in s.

    Measurements are named by role. Those that are `tested` have samples in both parts. On the `beaten` ones holding
    the last value does better, and from the `astray` ones the model is too far. `usual` is the model's median of each.
    """

    replay: Replay
    first_part: float
    rest: float
    tested: list[str]
    beaten: list[str]
    astray: list[str]
    usual: dict[str, float]
    longest_gaps: list[Gap]
    shorter_gaps: list[Gap]

    @property
    def follows(self) -> bool:
        """Whether the model follows every measurement."""
        return not self.beaten and not self.astray

    @property
    def lacks_bed_reading(self) -> bool:
        """Whether the model passes a test that says nothing of the material."""
        return bool(self.tested) and not self.beaten and not shows_the_bed(self.tested)

    @property
    def starts_steady(self) -> bool:
        return self.replay.stretches[0].origin == "steady"

    @property
    def shorter_gaps_measured(self) -> int:
        """After how many of the shorter gaps the replay starts again from a measured bed."""
        return sum(gap.resumes_from in ("level", "pressure") for gap in self.shorter_gaps)


def replay_findings(replay: Replay) -> ReplayFindings:
    wins = beats_holding(replay)
    first_part = length((min(start, replay.split), min(end, replay.split)) for start, end in replay.known)
    origins = {stretch.start: stretch.origin for stretch in replay.stretches}
    gaps = {spell: Gap(*spell, origins.get(spell[1])) for spell in replay.unknown}
    longest_gaps = [gaps.pop(spell) for spell in longest(gaps, _LONGEST_GAPS)]
    return ReplayFindings(
        replay=replay,
        first_part=first_part,
        rest=replay.result.scenario.operation.duration - length(replay.unknown) - first_part,
        tested=list(wins),
        beaten=[role for role, won in wins.items() if not won],
        astray=strays(replay),
        usual={score.role: float(np.median(replay.modelled(score.role))) for score in replay.scores},
        longest_gaps=longest_gaps,
        shorter_gaps=list(gaps.values()),
    )
