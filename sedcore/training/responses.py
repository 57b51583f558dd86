"""The responses that a trainee's is compared with."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping

from .actions import INJECT, Action
from .clock import TICK
from .drill import Drill
from .recorded import SET_BY_THE_CREW
from .shift import Shift
from .start import RECORDED


def doing_nothing(drill: Drill, seed: int, injected: Iterable[Action] = ()) -> Shift:
    return Shift(drill, seed, injected).advance()


def stopping_the_feed(drill: Drill, seed: int) -> Shift:
    return Shift(drill, seed, [Action(0, "feed", 0.0)]).advance()


def as_it_happened(drill: Drill, seed: int, injected: Iterable[Action] = ()) -> Shift | None:
    """With the pump and the dose as the crew set them. None for a drill that has no record of that."""
    normal = Shift(drill, seed).faceplates
    moves = [
        Action(row.tick, name, multiple * normal[name].output)
        for row in drill.recorded
        for name in SET_BY_THE_CREW
        if name in normal and (multiple := getattr(row, name)) is not None
    ]
    return Shift(drill, seed, [*injected, *moves]).advance() if moves or drill.start.initial == RECORDED else None


def reference_response(drill: Drill, seed: int, injected: Iterable[Action] = ()) -> Shift:
    shift = Shift(drill, seed, injected)
    for act in _operator(drill, shift.panel):
        if shift.finished:
            break
        if act is None:
            shift.advance(shift.tick + 1)
        elif act[0] != "sample" or all(each.ready <= shift.tick or each.key != act[1] for each in shift.samples):
            shift.do(*act)
    return shift.advance()


def _operator(drill: Drill, panel: Callable[[], Mapping[str, float]]) -> Iterator[tuple[str, str] | None]:
    """Gives an action, or None to let a tick pass. It is handed the panel alone, so it knows what a trainee knows."""
    for step in drill.reference:
        awaited = drill.condition(step.when) if step.when else None
        while awaited and not awaited.holds(panel().get(awaited.key, math.nan)):
            yield None
        yield from [None] * min(round((step.wait or 0) / TICK), drill.ticks)
        yield step.action, step.value


def injections(shift: Shift) -> list[Action]:
    return [action for action in shift.actions if action.name == INJECT]
