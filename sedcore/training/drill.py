"""A drill: a briefing, a start state, hidden faults, alarms, pass marks and a reference response."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache, partial
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, PlainValidator, model_validator

from .. import presets
from ..files.scenario_file import read_document
from ..language import gettext
from ..model.display import Display
from ..model.errors import InputError, Place, Problem
from ..model.operating.plan import misplaced_key
from ..model.quantities import units
from ..model.quantities.values import Duration, Measure, Time, between, measured
from ..model.scenario import Scenario
from ..model.section import Section
from .actions import NO_FLOCCULANT, action_names, check_choice, outputs, read_action
from .clock import TICK
from .faults import FAULTS, Fault
from .instruments import INSTRUMENTS, QUANTITIES, SAMPLE, SAMPLES, Condition, has_rake_reading, quantities_of
from .recorded import MOST_RECORDED_ROWS, RecordedRow
from .start import Start, scenario_at_start

MOST_BYTES = 100_000
MOST_ROWS = 40
LONGEST_NAME = 80
VISIBLE = [*INSTRUMENTS, *(SAMPLE + key for key in SAMPLES)]
# What each kind of mark needs, then what else it takes.
MARK_KEYS = {
    "hold": (("what",), ("share", "since")),
    "respond": (("what", "within"), ()),
    "sample": (("what",), ("within",)),
    "diagnose": (("what",), ("within",)),
    "manual": (("what",), ()),
    "discharge": (("what", "most"), ()),
    "overflow": (("most",), ()),
}

_FOLDER = Path(presets.__file__).parent
Line = Annotated[str, Field(max_length=200)]


def _read_plant(value: Any) -> str | Scenario:
    if isinstance(value, str):
        presets.preset(value)
        return value
    return Scenario.from_dict(value)


class Alarm(Section):
    when: Line
    text: Line


class Mark(Section):
    """One line of the score, judged on true values."""

    kind: Literal["hold", "respond", "sample", "diagnose", "manual", "discharge", "overflow"]
    what: Line = ""
    share: Annotated[float, between(0.01, 1)] = 1.0
    since: Time | None = None
    within: Duration | None = None
    most: Annotated[Measure, measured(units.MASS, most=1e12)] | None = None
    points: Annotated[float, between(0.1, 100)] = 1.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        needed, optional = MARK_KEYS[self.kind]
        for key in sorted(set(needed) - self.model_fields_set):
            raise InputError.at((key,), gettext("This kind of mark needs a value here."))
        for key in sorted(self.model_fields_set - {"kind", "points", *needed, *optional}):
            raise InputError.at((key,), gettext("This kind of mark takes no value here."))
        return self


class Response(Section):
    """A step of the reference response: once `when` is seen on the console, wait, then act."""

    when: Line = ""
    wait: Time | None = None
    action: Line
    value: Line


class LessonAction(Section):
    action: Line
    value: Line


class LessonStep(Section):
    """`set_up` is done as the step begins. `actions` are what the task asks, and are done for a learner who skips."""

    title: Line
    text: str = Field(max_length=2000)
    task: str = Field(max_length=400)
    goal: Line
    outcome: str = Field(max_length=2000)
    flux_plot: bool = False
    set_up: tuple[LessonAction, ...] = Field((), max_length=MOST_ROWS)
    actions: tuple[LessonAction, ...] = Field((), max_length=MOST_ROWS)


class Drill(Section):
    """A trainee sees the `title`, `summary` and `briefing`. The `name` and the `debrief` may give the fault away.

    With `shows_marks`, the briefing goes on with the state at handover and the bounds to keep.
    """

    format: Literal[1] = 1
    name: str = Field(min_length=1, max_length=LONGEST_NAME)
    title: str = Field("A shift", min_length=1, max_length=LONGEST_NAME)  # untranslated: the drill's own words
    summary: Line = ""
    briefing: str = Field(min_length=1, max_length=4000)
    shows_marks: bool = False
    debrief: str = Field("", max_length=4000)
    plant: Annotated[str | Scenario, PlainValidator(_read_plant)]
    duration: Annotated[Measure, measured(units.TIME, least=600, most=72 * 3600)]
    start: Start
    faults: tuple[Fault, ...] = Field((), max_length=MOST_ROWS)
    recorded: tuple[RecordedRow, ...] = Field((), max_length=MOST_RECORDED_ROWS)
    alarms: tuple[Alarm, ...] = Field((), max_length=MOST_ROWS)
    marks: tuple[Mark, ...] = Field((), max_length=MOST_ROWS)
    reference: tuple[Response, ...] = Field((), max_length=MOST_ROWS)
    lesson: tuple[LessonStep, ...] = Field((), max_length=MOST_ROWS)

    @property
    def ticks(self) -> int:
        return math.ceil(self.duration / TICK - 1e-9)

    def onset_ticks(self, seed: int) -> list[int]:
        """When each fault starts."""
        draws = np.random.default_rng([seed, 0]).random(len(self.faults))
        return [fault.onset(draw) for fault, draw in zip(self.faults, draws, strict=True)]

    def first_trouble(self, seed: int) -> int | None:
        """The tick of the first fault, or of the first recorded change in what arrives."""
        changes = [row.tick for row in self.recorded if row.brings_trouble]
        return min([*self.onset_ticks(seed), *changes], default=None)

    def gives_away(self, other: "Drill") -> bool:
        """Whether the two hide the same faults in the same plant, whatever their words, marks and timing."""
        return self._secret == other._secret

    @cached_property
    def _secret(self) -> tuple[object, ...]:
        # With no fault, what there is to find out is how to handle the start state.
        hidden = sorted((fault.kind, fault.full_size) for fault in self.faults) or self.start.to_dict()
        recorded = [row.to_dict() for row in self.recorded]
        return hidden, recorded, self.scenario.material.to_dict(), self.scenario.vessel.to_dict()

    @cached_property
    def scenario(self) -> Scenario:
        plant = presets.preset(self.plant) if isinstance(self.plant, str) else self.plant
        return scenario_at_start(plant, self.start, self.ticks)

    def display(self, system: str = "metric") -> Display:
        return Display.of(self.scenario, system)

    def condition(self, text: str, known: list[str] = VISIBLE) -> Condition:
        found = Condition.parse(text, self.display(), known)
        if found.key == "flocculant" and "flocculant" not in outputs(self.scenario):
            raise ValueError(gettext(NO_FLOCCULANT))
        if found.quantity.trend.name not in quantities_of(self.scenario):
            raise ValueError(gettext("This plant has no such instrument."))
        return found

    def check_fault(self, fault: Fault) -> None:
        if fault.kind == "flocculant-loss" and "flocculant" not in outputs(self.scenario):
            raise InputError.at(("kind",), gettext(NO_FLOCCULANT))
        if fault.kind == "stiff-bed" and not has_rake_reading(self.scenario):
            raise InputError.at(("kind",), gettext("This plant has no reading of the load on its rake."))

    def _checks(self) -> Iterator[tuple[Place, Callable[[], object]]]:
        scenario = self.scenario
        for index, fault in enumerate(self.faults):
            yield ("faults", index, "kind"), partial(self.check_fault, fault)
            yield ("faults", index, "latest"), partial(self._in_the_shift, fault.latest or fault.earliest)
        for index, row in enumerate(self.recorded):
            yield ("recorded", index, "feed_concentration"), partial(self._check_recorded_density, row)
        for index, alarm in enumerate(self.alarms):
            yield ("alarms", index, "when"), partial(self.condition, alarm.when, INSTRUMENTS)
        names = {"sample": SAMPLES, "diagnose": FAULTS, "manual": outputs(scenario)}
        for index, mark in enumerate(self.marks):
            yield ("marks", index, "since"), partial(self._in_the_shift, mark.since)
            if mark.kind in names:
                yield ("marks", index, "what"), partial(check_choice, mark.what, list(names[mark.kind]))
            elif mark.kind != "overflow":
                yield ("marks", index, "what"), partial(self.condition, mark.what, list(QUANTITIES))
        for index, step in enumerate(self.reference):
            if step.when:
                yield ("reference", index, "when"), partial(self.condition, step.when)
            key = "value" if step.action in action_names(scenario) else "action"
            yield ("reference", index, key), partial(read_action, scenario, step.action, step.value, self.display())
        for index, lesson in enumerate(self.lesson):
            yield ("lesson", index, "goal"), partial(self.condition, lesson.goal)
            for key, actions in (("set_up", lesson.set_up), ("actions", lesson.actions)):
                for each in actions:
                    yield (
                        ("lesson", index, key),
                        partial(read_action, scenario, each.action, each.value, self.display()),
                    )

    def _check_recorded_density(self, row: RecordedRow) -> None:
        if row.feed_concentration is None:
            return
        if self.scenario.basin:
            raise ValueError(misplaced_key(has_basin=True))
        density = row.feed_concentration * (self.scenario.first_feed_concentration or 0.0)
        if problem := self.scenario.material.concentration_problem(density):
            raise ValueError(problem)

    def _in_the_shift(self, time: float | None) -> None:
        if time and time >= self.duration:
            raise ValueError(gettext("This is not before the end of the shift."))

    @model_validator(mode="after")
    def _check(self) -> Self:
        problems = []
        for place, check in self._checks():
            try:
                check()
            except ValueError as error:
                problems.append(
                    Problem(place, error.problems[0].message if isinstance(error, InputError) else str(error))
                )
        if not self.marks and not self.lesson:
            problems.append(Problem(("marks",), gettext("A drill needs at least one pass mark.")))
        if problems:
            raise InputError(problems)
        return self


@lru_cache(maxsize=64)
def read_drill(content: str | bytes) -> Drill:
    """Validate a drill.

    Parameters
    ----------
    content : str or bytes
        TOML text of at most 100 kB, in the format of docs/training.md.

    Returns
    -------
    Drill

    Raises
    ------
    InputError
        With the place and the cause of each fault.

    Examples
    --------
    >>> read_drill(shipped_drills()["1-feed-surge"]).ticks
    720
    """
    if len(content) > MOST_BYTES:
        raise InputError.at((), gettext("A drill may be at most {size} kB.", size=MOST_BYTES // 1000))
    return Drill.from_dict(read_document(content))


def shipped_drills() -> dict[str, str]:
    """The TOML text of each, by the name of its file, in the order of their numbers."""
    paths = sorted(_FOLDER.glob("drills/*.toml"), key=lambda path: int(path.stem.partition("-")[0]))
    return {path.stem: path.read_text(encoding="utf-8") for path in paths}


def first_lesson() -> str:
    return (_FOLDER / "lesson.toml").read_text(encoding="utf-8")
