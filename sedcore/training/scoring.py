"""A finished shift's score, line by line and in words. judging.py has the findings behind it."""

from dataclasses import dataclass

from ..language import N_
from .drill import Drill
from .judging import judge
from .responses import doing_nothing, reference_response, stopping_the_feed
from .shift import Shift
from .text.marks import asked_and_found

# The keys of `try_out`, which a job's result stores.
DOING_NOTHING = N_("Doing nothing")
STOPPING_THE_FEED = N_("Stopping the feed")
REFERENCE_RESPONSE = N_("Reference response")
# A drill is tried out with these.
TRIAL_SEEDS = (1, 2, 3, 4, 5)


@dataclass(frozen=True)
class Line:
    asked: str
    found: str
    met: bool
    points: float


@dataclass(frozen=True)
class Score:
    lines: tuple[Line, ...]

    @property
    def passed(self) -> bool:
        return all(line.met for line in self.lines)

    @property
    def percent(self) -> int:
        share = sum(line.points for line in self.lines if line.met) / sum(line.points for line in self.lines)
        return 100 if self.passed else min(round(100 * share), 99)


def score(shift: Shift, reference: Shift, units: str = "metric") -> Score:
    display = shift.drill.display(units)
    return Score(
        tuple(Line(*asked_and_found(each, display), each.met, each.points) for each in judge(shift, reference))
    )


def try_out(drill: Drill, seed: int, units: str = "metric") -> dict[str, Score]:
    """Score three responses to a drill. A sound drill is passed by its reference response alone.

    Parameters
    ----------
    drill : Drill
    seed : int
        Fixes when the faults start, and the instruments' noise.
    units : {"metric", "us", "model"}
        The units of the score's lines.

    Returns
    -------
    dict of str to Score
        For "Doing nothing", "Stopping the feed" and "Reference response", in that order.

    Examples
    --------
    >>> from sedcore.training.drill import read_drill, shipped_drills
    >>> [score.passed for score in try_out(read_drill(shipped_drills()["1-feed-surge"]), seed=1).values()]
    [False, False, True]
    """
    reference = reference_response(drill, seed)
    shifts = {
        DOING_NOTHING: doing_nothing(drill, seed),
        STOPPING_THE_FEED: stopping_the_feed(drill, seed),
        REFERENCE_RESPONSE: reference,
    }
    return {name: score(shift, reference, units) for name, shift in shifts.items()}
