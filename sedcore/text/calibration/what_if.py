"""A what-if from a replay, under a name that says where it starts and what it changes."""

from typing import Any

from ...analysis.calibration.replay.branch import branch
from ...analysis.calibration.replay.outcome import Replay
from ...language import gettext
from ...model.display import Display
from ...model.scenario import Scenario


def named_branch(replay: Replay, seconds: float, units: str = "metric", **choices: Any) -> Scenario:
    """`choices` are those of `branch`."""
    scenario = branch(replay, seconds, units=units, **choices)
    display = Display.of(replay.result.scenario, units)
    moment = display.moment(seconds)
    if (underflow := choices.get("underflow")) is not None:
        name = gettext("What if, from {moment}: pumping {flow}", moment=moment, flow=display.text("flow", underflow))
    elif choices.get("recorded_pump"):
        name = gettext("What if, from {moment}: as recorded", moment=moment)
    else:
        name = gettext("What if, from {moment}", moment=moment)
    return scenario.replace({"name": name})
