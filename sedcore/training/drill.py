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
from ..model.display import Display
from ..model.duty import Duty
from ..model.errors import InputError, Place, Problem, shorten, suggest
from ..model.operating.control import Mode, Setpoint
from ..model.quantities import units
from ..model.quantities.values import Concentration, Dose, Duration, Flow, Measure, SolidsRate, Time, between, measured
from ..model.scenario import Scenario
from ..model.section import Section
from ..simulation.live import LiveSimulation
from .actions import NO_FLOCCULANT, action_names, outputs, read_action
from .clock import TICK
from .faults import FAULTS, Fault
from .instruments import INSTRUMENTS, QUANTITIES, SAMPLE, SAMPLES, Check

CELLS = 120
MOST_BYTES = 100_000
MOST_ROWS = 40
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
# A shift holds the plant's first row from its first minute on, and its faceplates work the loops.
_TIMING_KEYS = ("when", "ramp", "repeat_every", "repeat_until")
_LOOP_KEYS = ("pump_mode", "pump_setpoint", "flocculant_mode", "flocculant_setpoint")
_FEED_KEYS = ("feed_solids", "feed_flow")
Line = Annotated[str, Field(max_length=200)]


def _read_plant(value: Any) -> str | Scenario:
    if isinstance(value, str):
        presets.preset(value)
        return value
    return Scenario.from_dict(value)


class Start(Section):
    """The state at handover. A key left out has its value in the plant's first schedule row."""

    initial: Concentration | None = None
    feed_solids: SolidsRate | None = None
    feed_flow: Flow | None = None
    feed_concentration: Concentration | None = None
    underflow: Flow | None = None
    flocculant: Dose | None = None
    pump_mode: Mode = "manual"
    pump_setpoint: Setpoint
    flocculant_setpoint: Setpoint | None = None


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
            raise InputError.at((key,), "This kind of mark needs a value here.")
        for key in sorted(self.model_fields_set - {"kind", "points", *needed, *optional}):
            raise InputError.at((key,), "This kind of mark takes no value here.")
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
    """A trainee sees the `title`, `summary` and `briefing`. The `name` and the `debrief` may give the fault away."""

    format: Literal[1] = 1
    name: str = Field(min_length=1, max_length=80)
    title: str = Field("A shift", min_length=1, max_length=80)
    summary: Line = ""
    briefing: str = Field(min_length=1, max_length=4000)
    debrief: str = Field("", max_length=4000)
    plant: Annotated[str | Scenario, PlainValidator(_read_plant)]
    duration: Annotated[Measure, measured(units.TIME, least=600, most=72 * 3600)]
    start: Start
    faults: tuple[Fault, ...] = Field((), max_length=MOST_ROWS)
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

    def gives_away(self, other: "Drill") -> bool:
        """Whether the two hide the same faults in the same plant, whatever their words, marks and timing."""
        return self._secret == other._secret

    @cached_property
    def _secret(self) -> tuple[object, ...]:
        # With no fault, what there is to find out is how to handle the start state.
        hidden = sorted((fault.kind, fault.full_size) for fault in self.faults) or self.start.to_dict()
        return hidden, self.scenario.material.to_dict(), self.scenario.vessel.to_dict()

    @cached_property
    def scenario(self) -> Scenario:
        """A copy of the plant, at its start state and with a loop behind each faceplate."""
        plant = presets.preset(self.plant) if isinstance(self.plant, str) else self.plant
        start = self.start.to_dict()
        rows = plant.operation.to_dict().get("schedule")
        if plant.vessel.shape.feed_height is None or not isinstance(rows, list) or not rows:
            raise InputError.at(("plant",), "A drill needs a vessel with a feedwell, and a schedule written in rows.")
        row = _start_row(rows[0], start)
        loops = plant.control.to_dict()
        pump = {"measure": "underflow_concentration"} | loops.get("pump", {})
        level = f"{0.7 * plant.vessel.shape.feed_height:.3g} m"
        dosing = {"measure": "interface_level", "setpoint": level} | loops.get("flocculant", {})
        dosing |= {"setpoint": start.get("flocculant_setpoint", dosing["setpoint"]), "mode": "manual"}
        changes = {
            "operation.duration": f"{self.ticks * TICK} s",
            "operation.report_every": f"{math.ceil(self.ticks / 360) * TICK} s",
            "operation.initial": start.get("initial", "steady"),
            "operation.schedule": [row],
            "control.tick": f"{TICK} s",
            "control.pump": pump | {"setpoint": start["pump_setpoint"], "mode": "manual"},
            "control.flocculant": dosing if "flocculant" in row else None,
            # A whole class runs live in the server, which a plant's own grid or scheme could hold up.
            "solver": {"cells": CELLS},
        }
        try:
            scenario = plant.replace(changes)
            LiveSimulation(scenario)
        except InputError as error:
            raise InputError(
                Problem(("start", _start_key(each.place)), each.message) for each in error.problems
            ) from None
        if not Duty.of_first_row(scenario).feed_solids:
            raise InputError.at(("start", "feed_solids"), "A drill needs a feed above zero.")
        return scenario

    def display(self, system: str = "metric") -> Display:
        return Display.of(self.scenario, system)

    def check(self, text: str, known: list[str] = VISIBLE) -> Check:
        found = Check.parse(text, self.display(), known)
        if found.key == "flocculant" and "flocculant" not in outputs(self.scenario):
            raise ValueError(NO_FLOCCULANT)
        return found

    def check_fault(self, fault: Fault) -> None:
        if fault.kind == "flocculant-loss" and "flocculant" not in outputs(self.scenario):
            raise InputError.at(("kind",), NO_FLOCCULANT)

    def _tests(self) -> Iterator[tuple[Place, Callable[[], object]]]:
        scenario = self.scenario
        for index, fault in enumerate(self.faults):
            yield ("faults", index, "kind"), partial(self.check_fault, fault)
            yield ("faults", index, "latest"), partial(self._in_the_shift, fault.latest or fault.earliest)
        for index, alarm in enumerate(self.alarms):
            yield ("alarms", index, "when"), partial(self.check, alarm.when, INSTRUMENTS)
        names = {"sample": SAMPLES, "diagnose": FAULTS, "manual": outputs(scenario)}
        for index, mark in enumerate(self.marks):
            yield ("marks", index, "since"), partial(self._in_the_shift, mark.since)
            if mark.kind in names:
                yield ("marks", index, "what"), partial(_one_of, mark.what, list(names[mark.kind]))
            elif mark.kind != "overflow":
                yield ("marks", index, "what"), partial(self.check, mark.what, list(QUANTITIES))
        for index, step in enumerate(self.reference):
            if step.when:
                yield ("reference", index, "when"), partial(self.check, step.when)
            key = "value" if step.action in action_names(scenario) else "action"
            yield ("reference", index, key), partial(read_action, scenario, step.action, step.value, self.display())
        for index, lesson in enumerate(self.lesson):
            yield ("lesson", index, "goal"), partial(self.check, lesson.goal)
            for key, actions in (("set_up", lesson.set_up), ("actions", lesson.actions)):
                for each in actions:
                    yield (
                        ("lesson", index, key),
                        partial(read_action, scenario, each.action, each.value, self.display()),
                    )

    def _in_the_shift(self, time: float | None) -> None:
        if time and time >= self.duration:
            raise ValueError("This is not before the end of the shift.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        problems = []
        for place, test in self._tests():
            try:
                test()
            except ValueError as error:
                problems.append(
                    Problem(place, error.problems[0].message if isinstance(error, InputError) else str(error))
                )
        if not self.marks and not self.lesson:
            problems.append(Problem(("marks",), "A drill needs at least one pass mark."))
        if problems:
            raise InputError(problems)
        return self


def _start_row(first_row: dict[str, Any], start: dict[str, Any]) -> dict[str, Any]:
    replaced = _FEED_KEYS if start.keys() & set(_FEED_KEYS) else ()
    row = {key: value for key, value in first_row.items() if key not in replaced} | start
    held = {key: value for key, value in row.items() if key not in (*_TIMING_KEYS, *_LOOP_KEYS, "initial")}
    # A fault can change the settling factor only if the schedule names it.
    return {"settling_factor": 1} | held | {"at": "0 s"}


def _one_of(name: str, known: list[str]) -> None:
    if name not in known:
        raise ValueError(f'"{shorten(name)}" is not a choice. {suggest(name, known)}')


def _start_key(place: Place) -> str:
    """The key of the start state that a fault in the scenario made from it comes from."""
    if place[:1] == ("control",):
        return f"{place[1]}_setpoint" if place[-1] == "setpoint" else "underflow"
    return str(place[-1]) if place and place[-1] in Start.model_fields else "initial"


@lru_cache(maxsize=64)
def read_drill(content: str | bytes) -> Drill:
    """Validate a drill given as TOML text. Raises InputError."""
    if len(content) > MOST_BYTES:
        raise InputError.at((), f"A drill may be at most {MOST_BYTES // 1000} kB.")
    return Drill.from_dict(read_document(content))


def shipped_drills() -> dict[str, str]:
    """The TOML text of each, by the name of its file."""
    return {path.stem: path.read_text(encoding="utf-8") for path in sorted(_FOLDER.glob("drills/*.toml"))}


def first_lesson() -> str:
    return (_FOLDER / "lesson.toml").read_text(encoding="utf-8")
