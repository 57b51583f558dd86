"""What a trainee can do, and how its typed value is read."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..model.display import Display
from ..model.duty import Duty
from ..model.errors import shorten, suggest
from ..model.scenario import Scenario
from .faults import FAULTS
from .instruments import QUANTITIES, SAMPLES, read_value, reading_text

MODES = ("auto", "manual")
FACEPLATES = {"feed": "Feed", "pump": "Underflow pump", "flocculant": "Flocculant"}
# Not the trainee's doing: an instructor's fault, and the lesson's next step.
INJECT, LESSON_STEP = "inject", "lesson_step"
NO_FLOCCULANT = "This plant doses no flocculant."

# A faceplate goes up to this many times its normal value.
_RANGE = 5.0


class Action(NamedTuple):
    """It takes effect as the plant leaves this tick. Numbers are in the SI of `Display`."""

    tick: int
    name: str
    value: Any


def outputs(scenario: Scenario) -> dict[str, str]:
    """The quantity that each of the plant's faceplates sets."""
    feed = "feed_flow" if scenario.plan.names("feed_flow")[0] else "feed_solids"
    return {"feed": feed, "pump": "underflow"} | ({"flocculant": "flocculant"} if scenario.control.flocculant else {})


def numeric_actions(scenario: Scenario) -> dict[str, str]:
    """The actions that take a number, each with the quantity that it is a value of."""
    return outputs(scenario) | {f"{name}_setpoint": loop.measure for name, loop in scenario.control.loops().items()}


def _choices(scenario: Scenario) -> dict[str, Sequence[str]]:
    choices: dict[str, Sequence[str]] = {f"{name}_mode": MODES for name in outputs(scenario)}
    choices |= {"sample": SAMPLES, "diagnose": list(FAULTS), "acknowledge": ["all"]}
    return choices | ({"dosing_pump": ["A", "B"]} if scenario.control.flocculant else {})


def action_names(scenario: Scenario) -> list[str]:
    return [*numeric_actions(scenario), *_choices(scenario)]


def _highest(scenario: Scenario, key: str, display: Display) -> float:
    duty, material, height = Duty.of_first_row(scenario), scenario.material, scenario.vessel.shape.height
    return {
        "feed_solids": _RANGE * duty.feed_solids,
        "feed_flow": _RANGE * duty.feed_flow,
        "underflow": _RANGE * scenario.normal_underflow,
        "flocculant": float(material.dose_curve.doses[-1]),
        "underflow_concentration": material.u_max,
        "bed_pressure": 10 * display.densities.difference * height,
    }.get(key, height)


def read_action(scenario: Scenario, name: str, typed: str, display: Display, bare: bool = False) -> Any:
    """The value of an action. Raises ValueError, with a message for the person who typed it."""
    if key := numeric_actions(scenario).get(name):
        kind, highest = QUANTITIES[key].kind, _highest(scenario, key, display)
        value = float(read_value(kind, typed, display, bare))
        if value > highest * (1 + 1e-9):
            raise ValueError(f"The most is {display.text(kind, highest)}.")
        if name.endswith("setpoint") and value < 1e-6 * highest:
            raise ValueError("A setpoint must be above zero.")
        return value
    if name.startswith(("flocculant", "dosing_pump")) and not scenario.control.flocculant:
        raise ValueError(NO_FLOCCULANT)
    if name not in (choices := _choices(scenario)):
        raise ValueError(f'"{shorten(name)}" is not an action here. {suggest(name, action_names(scenario))}')
    if name == "acknowledge" and typed.isdecimal() and len(typed) < 6:
        return int(typed)
    if typed not in choices[name]:
        raise ValueError(
            f'"{shorten(typed)}" is not a choice. {suggest(typed, choices[name])}' if typed else "Choose one."
        )
    return typed


def action_text(scenario: Scenario, action: Action, display: Display) -> str:
    name, value = action.name, action.value
    title = FACEPLATES.get(name.partition("_")[0], "")
    if key := numeric_actions(scenario).get(name):
        return f"{title} {'setpoint' if name.endswith('setpoint') else 'set'} to {reading_text(key, value, display)}"
    if name == "sample":
        return f"Sample ordered: {QUANTITIES[value].title.lower()}"
    if name == "diagnose":
        return f"Diagnosis: {FAULTS[value].title.lower()}"
    if name == "acknowledge":
        return "Alarms acknowledged" if value == "all" else "Alarm acknowledged"
    return f"Dosing pump {value} started" if name == "dosing_pump" else f"{title} to {value}"
