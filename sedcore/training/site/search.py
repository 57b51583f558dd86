"""Finds, among troubles of several sizes and responses to each, a drill that only its reference response passes."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count

from ...analysis.runs.judgement import judge_run
from ...files.scenario_file import write_document
from ...language import N_
from ...model.scenario import Scenario
from ...simulation.setup import BED_AT_FEED, SOLIDS_OVERFLOW
from ...simulation.simulation import Progress
from ..drill import LONGEST_NAME, Drill, Mark
from ..judging import judge
from ..responses import doing_nothing, reference_response
from ..scoring import TRIAL_SEEDS
from ..shift import Shift
from .marks import MarkFinder
from .plant import SitePlant, Table

SHIFT_HOURS = 12

_BRIEFING = N_(
    "You have your own plant for this shift. Take all the feed that you safely can. If something goes wrong, deal "
    "with it and record your diagnosis."
)
# How badly a reference response ends. The search takes the first that is clean, or else the first of the least bad.
_CLEAN, _PAST_A_LIMIT, _UPSET = range(3)
_USUAL_RUNS = 4
_WATCHED_LIMITS = ("max_bed_level", "max_interface_level", "max_overflow_concentration", "max_rake")


def step(action: str, value: str, when: str = "", wait: float = 0) -> Table:
    """Of a reference response. `wait` is in minutes."""
    given = {"when": when, "wait": f"{wait:.0f} min" if wait else "", "action": action, "value": value}
    return {key: text for key, text in given.items() if text}


def drill_name(what: str, scenario: Scenario, unit: str | None = None) -> str:
    plant = scenario.name.partition(":")[0].strip()
    of_unit = f" ({unit[:12]})" if unit else ""
    return f"{what}: {plant}"[: LONGEST_NAME - len(of_unit)] + of_unit


def ticking(progress: Progress | None, done: int, of: int) -> Callable[[], None]:
    """To call before each run in the search for one drill `of` several. Their number is not known ahead."""
    runs = count()

    def tick() -> None:
        if progress:
            progress((done + 1 - _USUAL_RUNS / (_USUAL_RUNS + next(runs))) / of)

    return tick


def held_throughout(finder: MarkFinder, _ticks: int) -> list[Table]:
    return [finder.level(0), finder.density(0)]


def mended_by_the_end(finder: MarkFinder, ticks: int) -> list[Table]:
    """The density is judged over the last two hours."""
    return [finder.level(0), finder.density(max(60 * (ticks // 60 - 2), ticks // 2))]


def level_alone(finder: MarkFinder, _ticks: int) -> list[Table]:
    return [finder.level(0)]


@dataclass(frozen=True)
class Trouble:
    """`keys` are a drill's. `responses` are tried in order. `bounds` finds the marks that are not among `marks`.

    A reference that loses solids or buries the feedwell is taken only if the trouble `may_upset`, and all do.
    """

    keys: Table
    responses: Sequence[list[Table]]
    marks: list[Table] = field(default_factory=list)
    bounds: Callable[[MarkFinder, int], list[Table]] = held_throughout
    may_upset: bool = False


@dataclass(frozen=True)
class _Candidate:
    trouble: Trouble
    document: Table
    reference: Shift
    untouched: Shift


def find_drill(plant: SitePlant, words: Table, troubles: Iterable[Trouble], tick: Callable[[], None]) -> str | None:
    """The drill's TOML; None if nothing that was tried tells a good response from doing nothing."""
    others: list[tuple[int, _Candidate]] = []
    for trouble in troubles:
        keys = {"briefing": _BRIEFING, "shows_marks": True, "duration": f"{SHIFT_HOURS} h"} | words | trouble.keys
        untouched = doing_nothing(Drill.from_dict(plant.document(keys)), TRIAL_SEEDS[0])
        for steps in trouble.responses:
            tick()
            document = plant.document(keys | {"reference": steps})
            reference = reference_response(Drill.from_dict(document), TRIAL_SEEDS[0])
            if not _marks_that_tell_apart(plant, trouble, [reference], [untouched]):
                continue
            candidate = _Candidate(trouble, document, reference, untouched)
            if (ending := _ending(reference)) != _CLEAN:
                others.append((ending, candidate))
            elif text := _tried_out(plant, candidate, tick):
                return text
    for ending, candidate in sorted(others, key=lambda each: (each[0], _lost(each[1]) * (each[0] == _UPSET))):
        if (candidate.trouble.may_upset or ending != _UPSET) and (text := _tried_out(plant, candidate, tick)):
            return text
    return None


def _lost(candidate: _Candidate) -> float:
    return float(candidate.reference.true("overflowed_kg")[-1])


def _ending(shift: Shift) -> int:
    """What was already so at handover is not the response's doing."""
    result = shift.run.result()
    breaches = [key for key, time in judge_run(result).breaches.items() if time > 0]
    if shift.run.stopped or result.record.milestones.get(SOLIDS_OVERFLOW) or BED_AT_FEED in breaches:
        return _UPSET
    return _PAST_A_LIMIT if any(key.startswith(_WATCHED_LIMITS) for key in breaches) else _CLEAN


def _tried_out(plant: SitePlant, candidate: _Candidate, tick: Callable[[], None]) -> str | None:
    references = [candidate.reference]
    untouched = [candidate.untouched]
    for seed in TRIAL_SEEDS[1:]:
        tick()
        references.append(reference_response(candidate.reference.drill, seed))
        untouched.append(doing_nothing(candidate.reference.drill, seed))
    marks = _marks_that_tell_apart(plant, candidate.trouble, references, untouched)
    return write_document(candidate.document | {"marks": marks}) if marks else None


def _marks_that_tell_apart(
    plant: SitePlant, trouble: Trouble, references: Sequence[Shift], untouched: Sequence[Shift]
) -> list[Table] | None:
    """Doing nothing must fail on what becomes of the plant, and not only for a sample or a diagnosis left undone."""
    finder = MarkFinder(plant, references, untouched)
    rake = None if any(str(plant.rake) in mark.get("what", "") for mark in trouble.marks) else finder.rake()
    tables = [
        *trouble.marks,
        *trouble.bounds(finder, references[0].drill.ticks),
        *filter(None, [rake, finder.basin()]),
        finder.overflow(),
    ]
    marks = [Mark.from_dict(each) for each in tables]
    of_plant = [mark for mark in marks if mark.kind in ("hold", "respond", "discharge", "overflow")]

    def passes(shift: Shift, these: list[Mark]) -> bool:
        return all(finding.met for finding in judge(shift, shift, these))

    is_sound = all(passes(each, marks) for each in references) and not any(passes(each, of_plant) for each in untouched)
    return tables if is_sound else None
