"""A finished shift against its drill's pass marks. Each finding says what happened, in SI."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from .clock import TICK
from .drill import Mark
from .instruments import QUANTITIES, Condition
from .shift import Shift

# Without this mark, stopping the feed would win every drill.
LEAST_THROUGHPUT = 0.9
# A diagnosis counts after this many wrong ones, so that naming every fault in turn earns nothing.
MOST_WRONG_DIAGNOSES = 1


@dataclass(frozen=True)
class MarkFinding:
    mark: Mark
    met: bool

    @property
    def points(self) -> float:
        return self.mark.points


@dataclass(frozen=True)
class Held(MarkFinding):
    condition: Condition
    share_of_time: float
    lowest: float
    highest: float


@dataclass(frozen=True)
class Timed(MarkFinding):
    # From the start of the fault; None if it was not done, or does not count.
    delay: float | None


@dataclass(frozen=True)
class Responded(Timed):
    condition: Condition


@dataclass(frozen=True)
class Sampled(Timed):
    pass


@dataclass(frozen=True)
class Diagnosed(Timed):
    # The wrong diagnoses before the right one, if they were too many for it to count.
    too_many_wrong: int | None = None


@dataclass(frozen=True)
class EndedInMode(MarkFinding):
    mode: str


@dataclass(frozen=True)
class Discharged(MarkFinding):
    condition: Condition
    mass: float


@dataclass(frozen=True)
class Overflowed(MarkFinding):
    mass: float


@dataclass(frozen=True)
class Treated:
    """The mark that every drill has. With a basin the amounts are of influent, since its solids only go round."""

    met: bool
    amount: float
    least: float
    kind: Literal["mass", "volume"]
    points: ClassVar[float] = 1.0


Finding = Held | Responded | Sampled | Diagnosed | EndedInMode | Discharged | Overflowed | Treated


def judge(shift: Shift, reference: Shift, marks: Sequence[Mark] = ()) -> list[Finding]:
    """One finding for each of the `marks`, which by default are the drill's, and last the amount treated."""
    findings = [_JUDGES[mark.kind](shift, mark) for mark in marks or shift.drill.marks]
    treated = _treated(shift)
    least = LEAST_THROUGHPUT * _treated(reference)
    return [*findings, Treated(treated >= least, treated, least, "volume" if shift.drill.scenario.basin else "mass")]


def _treated(shift: Shift) -> float:
    if shift.drill.scenario.basin:
        return TICK * float(shift.true("influent")[1:].sum())
    return float(shift.true("fed_kg")[-1] - shift.true("overflowed_kg")[-1])


def _condition(shift: Shift, mark: Mark) -> Condition:
    return shift.drill.condition(mark.what, list(QUANTITIES))


def _onset(shift: Shift, kind: str = "") -> int:
    """When the drill's first fault started, or its first of one kind."""
    ticks = [each.tick for each in shift.onsets if not each.injected and kind in ("", each.fault.kind)]
    return min(ticks, default=0)


def _in_time(mark: Mark, delay: float | None) -> bool:
    return delay is not None and delay <= (mark.within or math.inf)


def _little_enough(mark: Mark, mass: float) -> bool:
    return round(mass, 3) <= (mark.most or 0.0)


def _hold(shift: Shift, mark: Mark) -> Held:
    condition = _condition(shift, mark)
    first = min(round((mark.since or 0) / TICK), shift.tick)
    values = shift.true(condition.key)[first:]
    share = float(np.mean(condition.holds(values)))
    return Held(mark, share >= mark.share, condition, share, float(values.min()), float(values.max()))


def _respond(shift: Shift, mark: Mark) -> Responded:
    condition = _condition(shift, mark)
    reached = np.flatnonzero(condition.holds(shift.true(condition.key)[_onset(shift) + 1 :]))
    delay = int(reached[0]) * TICK if reached.size else None
    return Responded(mark, _in_time(mark, delay), delay, condition)


def _sample(shift: Shift, mark: Mark) -> Sampled:
    onset = _onset(shift)
    taken = [each.taken for each in shift.samples if each.key == mark.what and each.taken >= onset]
    delay = (taken[0] - onset) * TICK if taken else None
    return Sampled(mark, _in_time(mark, delay), delay)


def _diagnose(shift: Shift, mark: Mark) -> Diagnosed:
    onset = _onset(shift, mark.what)
    wrong = 0
    for tick, name, value in shift.actions:
        if name != "diagnose":
            continue
        if value == mark.what and tick >= onset:
            if wrong > MOST_WRONG_DIAGNOSES:
                return Diagnosed(mark, met=False, delay=None, too_many_wrong=wrong)
            delay = (tick - onset) * TICK
            return Diagnosed(mark, _in_time(mark, delay), delay)
        wrong += not any(each.fault.kind == value and each.tick <= tick for each in shift.onsets)
    return Diagnosed(mark, met=False, delay=None)


def _manual(shift: Shift, mark: Mark) -> EndedInMode:
    mode = shift.faceplates[mark.what].mode
    return EndedInMode(mark, mode == "manual", mode)


def _discharge(shift: Shift, mark: Mark) -> Discharged:
    condition = _condition(shift, mark)
    mass = float(np.diff(shift.true("discharged_kg")) @ condition.holds(shift.true(condition.key)[1:]))
    return Discharged(mark, _little_enough(mark, mass), condition, mass)


def _overflow(shift: Shift, mark: Mark) -> Overflowed:
    mass = float(shift.true("overflowed_kg")[-1])
    return Overflowed(mark, _little_enough(mark, mass), mass)


_JUDGES: dict[str, Callable[[Shift, Mark], Finding]] = {
    "hold": _hold,
    "respond": _respond,
    "sample": _sample,
    "diagnose": _diagnose,
    "manual": _manual,
    "discharge": _discharge,
    "overflow": _overflow,
}
