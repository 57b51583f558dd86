"""A finished shift against its drill's pass marks, line by line."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..model.display import Display
from .actions import FACEPLATES
from .clock import TICK, clock, span_text
from .drill import Drill, Mark
from .faults import FAULTS
from .instruments import QUANTITIES, Check, reading_text
from .responses import doing_nothing, reference_response, stopping_the_feed
from .shift import Shift

# Without this mark, stopping the feed would win every drill.
LEAST_THROUGHPUT = 0.9
# A diagnosis counts after this many wrong ones, so that naming every fault in turn earns nothing.
MOST_WRONG_DIAGNOSES = 1

Finding = tuple[str, str, bool]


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
    lines = [Line(*_JUDGES[mark.kind](shift, mark, display), mark.points) for mark in shift.drill.marks]
    treated, wanted = _treated(shift), LEAST_THROUGHPUT * _treated(reference)
    asked = f"At least {display.text('mass', wanted)} treated: nine tenths of the reference response"
    return Score((*lines, Line(asked, f"{display.text('mass', treated)} treated", treated >= wanted, 1.0)))


def try_out(drill: Drill, seed: int, units: str = "metric") -> dict[str, Score]:
    """A sound drill is passed by its reference response alone."""
    reference = reference_response(drill, seed)
    shifts = {
        "Doing nothing": doing_nothing(drill, seed),
        "Stopping the feed": stopping_the_feed(drill, seed),
        "Reference response": reference,
    }
    return {name: score(shift, reference, units) for name, shift in shifts.items()}


def _treated(shift: Shift) -> float:
    return float(shift.true("fed_kg")[-1] - shift.true("overflowed_kg")[-1])


def _check(shift: Shift, mark: Mark) -> Check:
    return shift.drill.check(mark.what, list(QUANTITIES))


def _onset(shift: Shift, kind: str = "") -> int:
    """When the drill's first fault started, or its first of one kind."""
    ticks = [each.tick for each in shift.onsets if not each.injected and kind in ("", each.fault.kind)]
    return min(ticks, default=0)


def _timed(asked: str, mark: Mark, ticks_taken: list[int], never: str) -> Finding:
    asked += f" within {span_text(mark.within)} of the fault" if mark.within else " after the fault"
    if not ticks_taken:
        return asked, never, False
    seconds = ticks_taken[0] * TICK
    return asked, f"After {span_text(seconds)}", seconds <= (mark.within or math.inf)


def _hold(shift: Shift, mark: Mark, display: Display) -> Finding:
    check = _check(shift, mark)
    values = shift.true(check.key)[min(round((mark.since or 0) / TICK), shift.tick) :]
    share = float(np.mean(check.holds(values)))
    asked = check.text(display) + (f" for {100 * mark.share:g} % of the time" if mark.share < 1 else "")
    asked += f" from {clock(mark.since / TICK)} on" if mark.since else "" if mark.share < 1 else " throughout"
    extremes = (("lowest", check.low, values.min()), ("highest", check.high, values.max()))
    found = [f"{word} {reading_text(check.key, x, display)}" for word, bound, x in extremes if math.isfinite(bound)]
    return asked, f"Held {math.floor(100 * share + 1e-9)} % of the time; {', '.join(found)}", share >= mark.share


def _respond(shift: Shift, mark: Mark, display: Display) -> Finding:
    check = _check(shift, mark)
    reached = np.flatnonzero(check.holds(shift.true(check.key)[_onset(shift) + 1 :]))
    return _timed(check.text(display), mark, reached[:1].tolist(), "Never")


def _sample(shift: Shift, mark: Mark, display: Display) -> Finding:
    onset = _onset(shift)
    taken = [each.taken - onset for each in shift.samples if each.key == mark.what and each.taken >= onset]
    return _timed(f"{QUANTITIES[mark.what].title} sampled", mark, taken, "No such sample")


def _diagnose(shift: Shift, mark: Mark, display: Display) -> Finding:
    asked, onset, wrong = f"“{FAULTS[mark.what].title}” recorded", _onset(shift, mark.what), 0
    for tick, name, value in shift.actions:
        if name != "diagnose":
            continue
        if value == mark.what and tick >= onset:
            if wrong > MOST_WRONG_DIAGNOSES:
                return _timed(asked, mark, [], f"Only after {wrong} wrong diagnoses")
            return _timed(asked, mark, [tick - onset], "")
        wrong += not any(each.fault.kind == value and each.tick <= tick for each in shift.onsets)
    return _timed(asked, mark, [], "Not recorded")


def _manual(shift: Shift, mark: Mark, display: Display) -> Finding:
    mode = shift.faceplates[mark.what].mode
    return f"{FACEPLATES[mark.what]} in manual at the end", f"In {mode}", mode == "manual"


def _mass(what: str, mass: float, mark: Mark, display: Display) -> Finding:
    most = mark.most or 0.0
    return f"At most {display.text('mass', most)} {what}", display.text("mass", round(mass)), round(mass, 3) <= most


def _discharge(shift: Shift, mark: Mark, display: Display) -> Finding:
    check = _check(shift, mark)
    mass = float(np.diff(shift.true("discharged_kg")) @ check.holds(shift.true(check.key)[1:]))
    condition = check.text(display)
    return _mass(f"discharged with {condition[0].lower()}{condition[1:]}", mass, mark, display)


def _overflow(shift: Shift, mark: Mark, display: Display) -> Finding:
    return _mass("of solids lost over the weir", float(shift.true("overflowed_kg")[-1]), mark, display)


_JUDGES: dict[str, Callable[[Shift, Mark, Display], Finding]] = {
    "hold": _hold,
    "respond": _respond,
    "sample": _sample,
    "diagnose": _diagnose,
    "manual": _manual,
    "discharge": _discharge,
    "overflow": _overflow,
}
