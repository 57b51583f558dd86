"""A drill as it runs: the plant, its faults, and what the instruments make of it.

Everything happens on a fixed tick, and chance is drawn by seed and tick. So a shift is nothing more than its
drill, its seed and its actions, and running them again rebuilds it exactly.
"""

import bisect
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from ..language import gettext
from ..model.duty import Duty
from ..model.errors import InputError
from ..model.quantities.concentration import Floats
from ..simulation.engine import Engine
from .actions import INJECT, LESSON_STEP, Action, outputs, read_action
from .clock import TICK
from .drill import Drill
from .faults import FAULTS, Fault
from .instruments import (
    COMMON,
    INSTRUMENTS,
    QUANTITIES,
    RAKE_READINGS,
    SAMPLE,
    SAMPLE_NOISE,
    idle_reading,
    quantities_of,
)
from .recorded import by_tick

MOST_ACTIONS = 2000
TOTALS = ("fed_kg", "discharged_kg", "overflowed_kg")

_KEYS = list(QUANTITIES)
_COLUMNS = {key: index for index, key in enumerate((*_KEYS, *TOTALS))}
_SENSED = [_COLUMNS[key] for key in INSTRUMENTS]
_LAG_WEIGHTS = np.array([1 - math.exp(-TICK / QUANTITIES[key].lag) for key in INSTRUMENTS])
_NOISE = np.array([QUANTITIES[key].noise for key in INSTRUMENTS])
_DENSITY = INSTRUMENTS.index("underflow_concentration")
_FEED_SOLIDS = _COLUMNS["feed_solids"]
_BED = INSTRUMENTS.index("bed_level")
# Ticks for which a condition must hold to raise its alarm, and fail to clear it, so that noise makes no chatter.
_ON_DELAY = 2
_OFF_DELAY = 8


@dataclass
class Faceplate:
    """`output` is what is asked for, which a faulty pump does not deliver."""

    mode: str
    output: float
    setpoint: float = math.nan


@dataclass
class Onset:
    fault: Fault
    tick: int
    injected: bool = False
    # A dosing pump fails while it runs; the other one is sound.
    dosing_pump: str = ""


@dataclass
class RaisedAlarm:
    text: str
    key: str
    raised: int
    cleared: int | None = None
    acknowledged: int | None = None


@dataclass(frozen=True)
class Sample:
    key: str
    taken: int
    ready: int
    value: float


class Arrival(NamedTuple):
    """What comes to the plant: a rate in the terms of its feed faceplate, and a settling factor before any dose."""

    feed: float
    concentration: float
    ore: float


class Shift:
    """A drill as it runs, in ticks of one plant minute.

    Parameters
    ----------
    drill : Drill
    seed : int
        Fixes when the faults start, and the instruments' noise.
    actions : iterable of Action
        Those of an earlier shift, to run it again. Each is done at its tick.

    Examples
    --------
    >>> from sedcore.training.drill import read_drill, shipped_drills
    >>> shift = Shift(read_drill(shipped_drills()["1-feed-surge"]), seed=1).advance(150)
    >>> shift.do("pump", "1080 m3/h")
    >>> round(float(shift.advance(151).true("underflow")[-1]), 3)  # m³/s
    0.3
    """

    def __init__(self, drill: Drill, seed: int, actions: Iterable[Action] = ()) -> None:
        self.drill = drill
        self.seed = seed
        self.tick = 0
        self.actions = sorted(actions, key=lambda action: action.tick)
        scenario = drill.scenario
        self.run = Engine(scenario)
        self.outputs = outputs(scenario)
        self.onsets = [Onset(*each) for each in zip(drill.faults, drill.onset_ticks(seed), strict=True)]
        self.alarms: list[RaisedAlarm] = []
        self.samples: list[Sample] = []
        self.dosing_pump = "A"
        self.lesson_step = 0
        self.goal_met = False
        self._display = drill.display()
        self._loops = scenario.control.loops()
        # A plant with no flocculant, or no compression, lacks some trends. Those read zero.
        trends = (*(quantity.trend.column for quantity in QUANTITIES.values()), *TOTALS)
        present = self.run.now()
        self._measured = {index: trend for index, trend in enumerate(trends) if trend in present}
        self._noise, self._sample_noise = _noise_of(seed, drill.ticks)
        self._instruments = quantities_of(scenario)
        self._course = by_tick(drill.recorded, drill.ticks)
        self._announced: dict[str, RaisedAlarm] = {}
        self._true = np.zeros((drill.ticks + 1, len(_KEYS) + len(TOTALS)))
        self._shown = np.zeros((drill.ticks + 1, len(INSTRUMENTS)))
        self._alarm_conditions = [drill.condition(alarm.when) for alarm in drill.alarms]
        self._goals = [drill.condition(step.goal) for step in drill.lesson]
        self._standing: dict[int, RaisedAlarm] = {}
        self._waited = [0] * len(drill.alarms)
        self._sent: dict[str, object] = {}
        self._actions_taken = 0
        self._measure({})
        self.faceplates = {name: Faceplate("manual", self.true(key)[0]) for name, key in self.outputs.items()}
        for name in self._loops:
            self.faceplates[name].setpoint = self.run.held(f"{name}_setpoint")
        duty = Duty.of_first_row(scenario)
        ore = float(scenario.plan.columns["settling_factor"][0])
        self._normal = Arrival(getattr(duty, self.outputs["feed"]), duty.feed_concentration, ore)
        self.faceplates["feed"].mode = "auto"
        self.faceplates["pump"].mode = drill.start.pump_mode
        self._take_actions()

    @property
    def finished(self) -> bool:
        return self.tick >= self.drill.ticks or self.run.stopped

    @property
    def times(self) -> Floats:
        return TICK * np.arange(self.tick + 1.0)

    def true(self, key: str) -> Floats:
        """A quantity or one of TOTALS, at every tick so far."""
        return self._true[: self.tick + 1, _COLUMNS[key]]

    def shown(self, key: str) -> Floats:
        """An instrument's reading at every tick so far."""
        return self._shown[: self.tick + 1, INSTRUMENTS.index(key)]

    def panel(self) -> dict[str, float]:
        """All that a trainee can read now: the instruments, and the latest result of each kind of sample."""
        results = {SAMPLE + sample.key: sample.value for sample in self.samples if sample.ready <= self.tick}
        readings = zip(INSTRUMENTS, self._shown[self.tick].tolist(), strict=True)
        return {key: value for key, value in readings if key in self._instruments} | results

    def goal_holds(self) -> bool:
        """Whether the console now shows what the lesson's step waits for."""
        goal = self._goals[self.lesson_step]
        return bool(goal.holds(self.panel().get(goal.key, math.nan)))

    def do(self, name: str, typed: str, units: str = "metric") -> None:
        """Act now, with a value as it was typed; a bare number is in the shown unit. Raises InputError."""
        try:
            value = read_action(self.drill.scenario, name, typed.strip(), self.drill.display(units), bare=True)
        except ValueError as error:
            raise InputError.at((name,), str(error)) from None
        if name == "sample" and any(each.key == value and each.ready > self.tick for each in self.samples):
            raise InputError.at((name,), gettext("That sample is already on its way."))
        self.record(name, value)

    def record(self, name: str, value: Any) -> None:
        if self.finished:
            raise InputError.at((name,), gettext("The shift is over."))
        if len(self.actions) >= MOST_ACTIONS and name != INJECT:
            raise InputError.at((name,), gettext("A shift takes at most {most} actions.", most=f"{MOST_ACTIONS:,}"))
        bisect.insort(self.actions, Action(self.tick, name, value), key=lambda action: action.tick)
        self._take_actions()

    def advance(self, tick: float = math.inf) -> Self:
        """Go on to this tick, or to the end."""
        while self.tick + 1 <= tick and not self.finished:
            effects = self.effects()
            self._drive(effects)
            self.tick += 1
            self.run.advance(self.tick * TICK)
            self._measure(effects)
            self._track_outputs(effects)
            self._announce(effects)
            self._watch_alarms_and_goal()
            self._take_actions()
        return self

    def _take_actions(self) -> None:
        while self._actions_taken < len(self.actions) and self.actions[self._actions_taken].tick <= self.tick:
            self._take(*self.actions[self._actions_taken][1:])
            self._actions_taken += 1

    def _take(self, name: str, value: Any) -> None:
        plate, _, part = name.partition("_")
        if plate in self.faceplates and part:
            setattr(self.faceplates[plate], part, value)
        elif plate in self.faceplates:
            self.faceplates[plate].mode = "manual"
            self.faceplates[plate].output = value
        elif name == "dosing_pump":
            self.dosing_pump = value
        elif name == "sample":
            result = self.true(value)[-1] * (1 + SAMPLE_NOISE * self._sample_noise[self.tick])
            ready = self.tick + round(QUANTITIES[value].sample_delay / TICK)
            self.samples.append(Sample(value, self.tick, ready, float(result)))
        elif name == "acknowledge":
            for index, alarm in enumerate(self.alarms):
                if value in ("all", index) and alarm.acknowledged is None:
                    alarm.acknowledged = self.tick
        elif name == INJECT:
            self.onsets.append(Onset(Fault.from_dict(value), self.tick, injected=True))
        elif name == LESSON_STEP:
            self.lesson_step = value
            self.goal_met = False

    def effects(self, tick: int | None = None) -> dict[str, float]:
        """The size of each kind of fault now, or at an earlier tick. A factor of 1 is no fault, as is a bias of 0."""
        tick = self.tick if tick is None else tick
        effects: dict[str, float] = {}
        for onset in self.onsets:
            fault = onset.fault
            if not (strength := fault.strength(tick - onset.tick)):
                continue
            onset.dosing_pump = onset.dosing_pump or self.dosing_pump
            if fault.kind == "density-bias":
                effects[fault.kind] = effects.get(fault.kind, 0.0) + strength * fault.full_size
            elif fault.kind != "flocculant-loss" or onset.dosing_pump == self.dosing_pump:
                effects[fault.kind] = effects.get(fault.kind, 1.0) * (1 + strength * (fault.full_size - 1))
        return effects

    def arriving(self, tick: int, effects: dict[str, float]) -> Arrival:
        recorded = {key: float(values[tick]) for key, values in self._course.items()}
        surge = min(effects.get("feed-change", 1.0) * effects.get("unit-out", 1.0) * recorded["feed"], 10.0)
        return Arrival(
            self._normal.feed * surge,
            self._normal.concentration * recorded["feed_concentration"],
            max(self._normal.ore * effects.get("poor-settling", 1.0) * recorded["settling"], 0.01),
        )

    def _drive(self, effects: dict[str, float]) -> None:
        """Send the engine what the plant really does, where that has changed."""
        feed = self.faceplates["feed"]
        offered, concentration, ore = self.arriving(self.tick, effects)
        taken = offered if feed.mode == "auto" else min(feed.output, offered)
        inputs: dict[str, Any] = {}
        if self._changed("feed", (taken, ore)):
            inputs |= {self.outputs["feed"]: taken, "settling_factor": ore}
        if concentration != self._sent.get("concentration", self._normal.concentration):
            self._sent["concentration"] = inputs["feed_concentration"] = concentration
        for name, loop in self._loops.items():
            plate = self.faceplates[name]
            key = self.outputs[name]
            share = delivered(name, effects)
            mode = plate.mode if share else "manual"
            if self._changed(name, (mode, share, plate.setpoint, plate.output if mode == "manual" else None)):
                inputs[key] = plate.output * share
                inputs[f"{name}_mode"] = mode
                inputs[f"{name}_setpoint"] = plate.setpoint
            self.run.misread(name, self.shown(loop.measure)[-1] - self.true(loop.measure)[-1])
        if inputs:
            self.run.put_in_force(inputs)

    def _changed(self, name: str, state: object) -> bool:
        changed = self._sent.get(name) != state
        self._sent[name] = state
        return changed

    def _measure(self, effects: dict[str, float]) -> None:
        true = self._true[self.tick]
        shown = self._shown[self.tick]
        for index, trend in self._measured.items():
            true[index] = self.run.read(trend)
        true[_FEED_SOLIDS] /= self._display.densities.solids  # a Display counts solids by volume
        if stiffness := effects.get("stiff-bed"):
            for key in set(RAKE_READINGS) & set(self._instruments):
                idle = idle_reading(self.drill.scenario, key)
                true[_COLUMNS[key]] = idle + stiffness * (true[_COLUMNS[key]] - idle)
        sensed = true[_SENSED]
        if bias := effects.get("density-bias"):
            biased = self._display.show("concentration", float(sensed[_DENSITY])) + bias
            sensed[_DENSITY] = self._display.to_si("concentration", max(biased, 0.0))
        self._lagged: Floats = self._lagged + _LAG_WEIGHTS * (sensed - self._lagged) if self.tick else sensed
        shown[:] = self._lagged * (1 + _NOISE * self._noise[self.tick])
        if "bed-sensor-frozen" in effects:
            shown[_BED] = self._shown[self.tick - 1, _BED]

    def _track_outputs(self, effects: dict[str, float]) -> None:
        """In auto a faceplate's output tracks its loop, so that going to manual makes no bump."""
        for name, plate in self.faceplates.items():
            if plate.mode == "auto" and name == "feed":
                plate.output = float(self.shown(self.outputs[name])[-1])
            elif plate.mode == "auto" and (share := delivered(name, effects)):
                plate.output = float(self.true(self.outputs[name])[-1] / share)

    def _announce(self, effects: dict[str, float]) -> None:
        for kind in self._announced.keys() - effects.keys():
            self._announced.pop(kind).cleared = self.tick
        for kind in effects:
            if FAULTS[kind].alarm and kind not in self._announced:
                self._announced[kind] = RaisedAlarm(FAULTS[kind].alarm, self.outputs["feed"], self.tick)
                self.alarms.append(self._announced[kind])

    def _watch_alarms_and_goal(self) -> None:
        panel = self.panel()
        for index, condition in enumerate(self._alarm_conditions):
            standing = index in self._standing
            self._waited[index] = self._waited[index] + 1 if condition.holds(panel[condition.key]) != standing else 0
            if self._waited[index] >= (_OFF_DELAY if standing else _ON_DELAY):
                self._waited[index] = 0
                if standing:
                    self._standing.pop(index).cleared = self.tick
                else:
                    self._standing[index] = RaisedAlarm(self.drill.alarms[index].text, condition.key, self.tick)
                    self.alarms.append(self._standing[index])
        if self._goals:
            self.goal_met |= self.goal_holds()


def _noise_of(seed: int, ticks: int) -> tuple[Floats, Floats]:
    """By tick: that of each instrument, and that of a sample. Stored attempts depend on the common ones' draws."""
    common = np.random.default_rng([seed, 1]).standard_normal((ticks + 1, len(COMMON) + 1))
    others = np.random.default_rng([seed, 2]).standard_normal((len(_KEYS) - len(COMMON), ticks + 1)).T
    return np.hstack([common[:, :-1], others])[:, _SENSED], common[:, -1].copy()


def delivered(loop: str, effects: dict[str, float]) -> float:
    """The share of its output that a pump delivers."""
    if loop == "flocculant":
        return effects.get("flocculant-loss", 1.0)
    return effects.get("pump-trip", 1.0) * effects.get("pump-wear", 1.0)
