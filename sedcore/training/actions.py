"""What a trainee can do, and how its typed value is read."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..language import N_, gettext, paragraph
from ..model.display import Display
from ..model.duty import Duty
from ..model.errors import shorten, suggest
from ..model.quantities.numbers import as_meant
from ..model.scenario import Scenario
from .faults import FAULTS
from .instruments import QUANTITIES, SAMPLES, read_value

MODES = ("auto", "manual")
FACEPLATES = {"feed": N_("Feed"), "pump": N_("Underflow pump"), "flocculant": N_("Flocculant")}
# Not the trainee's doing: an instructor's fault, and the lesson's next step.
INJECT = "inject"
LESSON_STEP = "lesson_step"
NO_FLOCCULANT = N_("This plant doses no flocculant.")

# A faceplate goes up to this many times its normal value.
_RANGE = 5.0


class Action(NamedTuple):
    """It takes effect as the plant leaves this tick. Numbers are in the SI of `Display`."""

    tick: int
    name: str
    value: Any


def outputs(scenario: Scenario) -> dict[str, str]:
    """The quantity that each of the plant's faceplates sets."""
    feed = next((key for key in ("influent", "feed_flow") if scenario.plan.names(key)[0]), "feed_solids")
    dosing = {"flocculant": "flocculant"} if scenario.control.flocculant else {}
    return {"feed": feed, "pump": scenario.pump_key} | dosing


def start_settings(scenario: Scenario) -> dict[str, float]:
    """The value of each of `outputs` at handover."""
    duty = Duty.of_first_row(scenario)
    dose = float(scenario.plan.columns["flocculant"][0])
    return {key: dose if key == "flocculant" else getattr(duty, key) for key in outputs(scenario).values()}


def numeric_actions(scenario: Scenario) -> dict[str, str]:
    """The actions that take a number, each with the quantity that it is a value of."""
    return outputs(scenario) | {f"{name}_setpoint": loop.measure for name, loop in scenario.control.loops().items()}


def _choices(scenario: Scenario) -> dict[str, Sequence[str]]:
    choices: dict[str, Sequence[str]] = {f"{name}_mode": MODES for name in outputs(scenario)}
    choices |= {"sample": SAMPLES, "diagnose": list(FAULTS), "acknowledge": ["all"]}
    return choices | ({"dosing_pump": ["A", "B"]} if scenario.control.flocculant else {})


def action_names(scenario: Scenario) -> list[str]:
    return [*numeric_actions(scenario), *_choices(scenario)]


def most_pumped(scenario: Scenario) -> float:
    return float(scenario.equipment.pump.maximum or _RANGE * scenario.normal_underflow)


def _highest(scenario: Scenario, key: str, display: Display) -> float:
    duty = Duty.of_first_row(scenario)
    material = scenario.material
    height = scenario.vessel.shape.height
    return {
        "feed_solids": _RANGE * duty.feed_solids,
        "feed_flow": _RANGE * duty.feed_flow,
        "influent": _RANGE * duty.influent,
        scenario.pump_key: most_pumped(scenario),
        "flocculant": float(material.dose_curve.doses[-1]),
        "underflow_concentration": material.u_max,
        "bed_pressure": 10 * display.densities.difference * height,
    }.get(key, height)


def read_action(scenario: Scenario, name: str, typed: str, display: Display, bare: bool = False) -> Any:
    """The value of an action. Raises ValueError, with a message for the person who typed it."""
    if key := numeric_actions(scenario).get(name):
        kind = QUANTITIES[key].kind
        highest = _highest(scenario, key, display)
        value = float(read_value(kind, as_meant(typed) if bare else typed, display, bare))
        if value > highest * (1 + 1e-9):
            raise ValueError(gettext("The most is {value}.", value=display.text(kind, highest)))
        if name.endswith("setpoint") and value < 1e-6 * highest:
            raise ValueError(gettext("A setpoint must be above zero."))
        return value
    if name.startswith(("flocculant", "dosing_pump")) and not scenario.control.flocculant:
        raise ValueError(gettext(NO_FLOCCULANT))
    if name not in (choices := _choices(scenario)):
        refusal = gettext('"{name}" is not an action here.', name=shorten(name))
        raise ValueError(paragraph(refusal, suggest(name, action_names(scenario))))
    if name == "acknowledge" and typed.isdecimal() and len(typed) < 6:
        return int(typed)
    if not typed:
        raise ValueError(gettext("Choose one."))
    check_choice(typed, choices[name])
    return typed


def check_choice(name: str, known: Sequence[str]) -> None:
    if name not in known:
        raise ValueError(paragraph(gettext('"{name}" is not a choice.', name=shorten(name)), suggest(name, known)))
