"""What a finished shift is compared with."""

from dataclasses import dataclass
from functools import cached_property

from .responses import as_it_happened, doing_nothing, injections, reference_response
from .scoring import Score, score
from .shift import Shift


@dataclass(frozen=True)
class Debrief:
    """A shift beside doing nothing and the reference response.

    Those meet the same faults at the same moments, the instructor's included.

    Parameters
    ----------
    shift : Shift
        One that has ended.

    Examples
    --------
    >>> from sedcore.training.drill import read_drill, shipped_drills
    >>> shift = Shift(read_drill(shipped_drills()["1-feed-surge"]), seed=1)
    >>> shift.do("feed", "800 t/h")
    >>> Debrief(shift.advance()).score().lines[-1].found
    '9600 t treated'
    """

    shift: Shift

    @cached_property
    def reference(self) -> Shift:
        return reference_response(self.shift.drill, self.shift.seed, injections(self.shift))

    @cached_property
    def untouched(self) -> Shift:
        return doing_nothing(self.shift.drill, self.shift.seed, injections(self.shift))

    @cached_property
    def crew(self) -> Shift | None:
        return as_it_happened(self.shift.drill, self.shift.seed, injections(self.shift))

    def score(self, units: str = "metric", shift: Shift | None = None) -> Score:
        return score(shift or self.shift, self.reference, units)
