"""Why a run got into trouble."""

from collections.abc import Sequence

from ...analysis.studies.build_up import build_up
from ...language import gettext, paragraph
from ...model.display import Display
from ...simulation.result import Result


def build_up_text(result: Result, units: str = "metric", restarts: Sequence[float] = ()) -> str:
    """What `build_up` finds; nothing if there was no climb."""
    climb = build_up(result, restarts)
    if climb is None:
        return ""
    display = Display.of(result.scenario, units)
    balance = gettext(
        "From {time} the feed averaged {feed}, and the pump, at {pump}, let {drawn} out, so {mass} built up.",
        time=display.moment(climb.start),
        feed=display.text("solids_rate", climb.feed_solids),
        pump=display.text("flow", climb.underflow),
        drawn=display.text("solids_rate", climb.solids_drawn),
        mass=display.text("mass", climb.mass),
    )
    if climb.least_underflow is None:
        return balance
    remedy = gettext("That feed needs at least {pump}.", pump=display.text("flow", climb.least_underflow))
    return paragraph(balance, remedy)
