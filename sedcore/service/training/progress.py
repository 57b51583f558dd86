"""How a trainee's scores at a drill have gone, from one attempt to the next."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...language import N_, gettext
from ...training.drill import read_drill
from ...training.text.marks import asked
from ...training.text.signs import achieved
from .attempt import Attempt

PROGRESS_HEADINGS = (N_("Drill"), N_("Attempts"), N_("Scores, oldest first"), N_("Missed in the last attempt"))
_MOST_SCORES_SHOWN = 8


@dataclass(frozen=True)
class Progress:
    """One trainee's ended attempts at one drill, oldest first."""

    attempts: list[Attempt]

    @property
    def last(self) -> Attempt:
        return self.attempts[-1]

    @property
    def scores(self) -> str:
        earlier = ["…"] * (len(self.attempts) > _MOST_SCORES_SHOWN)
        return " → ".join([*earlier, *map(_score, self.attempts[-_MOST_SCORES_SHOWN:])])

    def missed(self, units: str) -> list[str]:
        """Worded afresh, since a stored score is in English and in metric units."""
        drill = read_drill(self.last.drill)
        marks = [*(asked(mark, drill.display(units)) for mark in drill.marks), gettext("Enough feed treated")]
        lines = json.loads(self.last.score)["lines"]
        return [mark for mark, line in zip(marks, lines, strict=True) if not line["met"]]

    def row(self, units: str) -> list[str]:
        """Under PROGRESS_HEADINGS."""
        name = gettext(read_drill(self.last.drill).name)
        return [name, str(len(self.attempts)), self.scores, "; ".join(self.missed(units))]


def _score(attempt: Attempt) -> str:
    score = f"{json.loads(attempt.score)['percent']} %"
    if attempt.rewound_to is not None:
        score = gettext("{result} (rewound)", result=score)
    elif attempt.passed and attempt.fault_known:
        score = gettext("{result} (fault known)", result=score)
    return achieved(score) if attempt.passed else score


def progress_of(attempts: Iterable[Attempt]) -> list[Progress]:
    """For each trainee and drill, in the order of their first attempts. A drill that is edited keeps its name."""
    found: dict[tuple[str, str], list[Attempt]] = {}
    for attempt in sorted(attempts, key=lambda each: each.started_at):
        if attempt.score:
            found.setdefault((attempt.owner, read_drill(attempt.drill).name), []).append(attempt)
    return [Progress(each) for each in found.values()]


def progress_up_to(attempt: Attempt, others: Sequence[Attempt]) -> Progress:
    """At the drill of an attempt that has ended."""
    earlier = [each for each in others if each.owner == attempt.owner and each.started_at < attempt.started_at]
    return next(each for each in progress_of([*earlier, attempt]) if each.last is attempt)
