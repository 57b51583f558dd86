"""Moving through a lesson. Whatever the learner has done to the plant, each step starts where its task can be done."""

from ..model.errors import InputError
from .actions import LESSON_STEP
from .drill import Drill
from .shift import Shift


def shift_at_step(drill: Drill, seed: int, step: int) -> Shift:
    """The plant as it is for a learner who did just what the earlier steps ask."""
    shift = Shift(drill, seed)
    for following in range(1, step + 1):
        _do_the_task(shift)
        _enter(shift, following)
    return shift


def next_step(shift: Shift) -> Shift:
    """The same shift if the next task can be done on it, and else a new one."""
    step = shift.lesson_step + 1
    if not shift.goal_met or not _leads_on(shift, step):
        return shift_at_step(shift.drill, shift.seed, step)
    _enter(shift, step)
    return shift


def _leads_on(shift: Shift, step: int) -> bool:
    trial = Shift(shift.drill, shift.seed, shift.actions).advance(shift.tick)
    try:
        _enter(trial, step)
        if trial.goal_holds():
            return False  # it would be ticked off with nothing to see
        return _do_the_task(trial)
    except InputError:  # the shift is out of time or of actions
        return False


def _enter(shift: Shift, step: int) -> None:
    shift.record(LESSON_STEP, step)
    for each in shift.drill.lesson[step].set_up:
        shift.do(each.action, each.value)


def _do_the_task(shift: Shift) -> bool:
    """Whether it reaches its goal. A step that names no actions is taken on trust."""
    actions = shift.drill.lesson[shift.lesson_step].actions
    for each in actions:
        shift.do(each.action, each.value)
    while actions and not shift.goal_met and not shift.finished:
        shift.advance(shift.tick + 1)
    return shift.goal_met or not actions
