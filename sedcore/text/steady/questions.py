"""The answers to the inverse questions."""

from collections.abc import Mapping
from typing import NamedTuple

from ...analysis.runs.worth import Usage
from ...analysis.steady.admissibility import objections_to
from ...analysis.steady.questions import Answer
from ...analysis.steady.ratings import PUMP_MAXIMUM
from ...analysis.steady.safe_side import at_most
from ...language import N_, gettext, paragraph
from ...model.display import Display
from ...simulation.steady.state import SteadyState
from ..ranges.rounding import NO_RANGES, Ranged
from ..runs.worth import value_text
from .limits import beyond, no_state_cause
from .states import objection_sentences


class _ByBed(NamedTuple):
    no_bed: str
    bed: str
    above_feedwell: str


_THROUGHPUT = _ByBed(
    N_("At most {feed} at {density}, pumping {pump}, with no bed."),
    N_("At most {feed} at {density}, pumping {pump}, with the bed at {level}."),
    N_("At most {feed} at {density}, pumping {pump}, with the bed at {level}, above the feedwell."),
)
_DENSITY = _ByBed(
    N_("At most {density} at {feed}, pumping {pump}, with no bed."),
    N_("At most {density} at {feed}, pumping {pump}, with the bed at {level}."),
    N_("At most {density} at {feed}, pumping {pump}, with the bed at {level}, above the feedwell."),
)
_PUMP = _ByBed(
    N_("Pump {pump} for {density} at {feed}, with no bed."),
    N_("Pump {pump} for {density} at {feed}, with the bed at {level}."),
    N_("Pump {pump} for {density} at {feed}, with the bed at {level}, above the feedwell."),
)
_NEAREST = _ByBed(
    N_("The nearest is {density}, pumping {pump}, with no bed."),
    N_("The nearest is {density}, pumping {pump}, with the bed at {level}."),
    N_("The nearest is {density}, pumping {pump}, with the bed at {level}, above the feedwell."),
)


def answer_text(answer: Answer, units: str = "metric") -> str:
    return paragraph(*answer_sentences(answer, Display.of(answer.scenario, units)))


def answer_sentences(answer: Answer, display: Display, ranged: Ranged = NO_RANGES) -> list[str]:
    """The first is the answer itself."""
    if answer.state is None or answer.furthest is None:
        return [no_state_cause(answer.limit, display)]
    if answer.unbounded:
        sentence = N_("The model finds no limit to the throughput at {density}: the pump alone carries that down.")
        return [gettext(sentence, density=display.text("concentration", answer.target or 0))]
    values = {**plain_values(answer, display), **ranged}
    densest = at_most(display, "concentration", answer.furthest.underflow_concentration)
    densest = ranged.get("densest" if answer.met else "density", densest)
    if answer.question in ("throughput", "density"):
        most = _THROUGHPUT if answer.question == "throughput" else _DENSITY
        sentences = [_with_bed(most, answer.state, values), beyond(answer.limit, display)]
    elif not answer.met:
        is_thinnest = answer.limit is not None and answer.limit.kind == PUMP_MAXIMUM
        sentences = [
            _out_of_reach(answer, values["feed"], display),
            _with_bed(_NEAREST, answer.state, values),
            beyond(answer.limit, display, "" if is_thinnest or densest == values["density"] else densest),
        ]
    elif answer.question == "pump":
        sentences = [
            _with_bed(_PUMP, answer.state, values),
            *_water(answer.water_gain, display),
            *filter(
                None, [value_text(Usage(answer.water_gain, 0.0, -answer.water_gain, 0.0, 0.0), answer.scenario.prices)]
            ),
            beyond(answer.limit, display, densest),
        ]
    else:
        sentences = [gettext("A steady bed at {level} means {density} at {feed}, pumping {pump}.", **values)]
    return sentences + objection_sentences(objections_to(answer.state), display)


def reach_text(
    throughput: Answer | None, density: Answer | None, display: Display, ranged: Mapping[str, Ranged] | None = None
) -> str:
    """The answers of `most_throughput` and `highest_density`, in one sentence. `ranged` is by question."""
    fullest, densest = (
        {**plain_values(answer, display), **(ranged or {}).get(answer.question, {})}
        if answer and answer.state and not answer.unbounded
        else None
        for answer in (throughput, density)
    )
    if fullest and densest:
        return gettext(
            "It can take {most_feed} at {density}, or reach {most_density} at {feed}.",
            most_feed=fullest["feed"],
            density=fullest["density"],
            most_density=densest["density"],
            feed=densest["feed"],
        )
    if fullest:
        return gettext("It can take {feed} at {density}.", **fullest)
    if densest:
        return gettext("It can reach {density} at {feed}.", **densest)
    return gettext("No steady state meets these targets.")


def plain_values(answer: Answer, display: Display) -> dict[str, str]:
    assert answer.state
    point = answer.printable_point(display)
    return {
        "feed": display.text("solids_rate", point.feed_solids),
        "density": display.text("concentration", point.underflow_concentration),
        "pump": display.text("flow", point.underflow),
        "level": display.text("length", answer.state.bed_level),
    }


def _with_bed(sentences: _ByBed, state: SteadyState, values: dict[str, str]) -> str:
    if state.regime == "high-rate":
        return gettext(sentences.above_feedwell, **values)
    return gettext(sentences.bed if state.bed_level > 0 else sentences.no_bed, **values)


def _out_of_reach(answer: Answer, feed: str, display: Display) -> str:
    if answer.question == "bed":
        level = display.text("length", answer.target or 0)
        return gettext("No steady bed stands at {level} at {feed}.", level=level, feed=feed)
    density = display.text("concentration", answer.target or 0)
    return gettext("{density} is out of reach at {feed}.", density=density, feed=feed)


def _water(gain: float, display: Display) -> list[str]:
    flow = display.text("flow", abs(gain))
    if gain > 0:
        return [gettext("That recovers {flow} more water than now.", flow=flow)]
    return [gettext("That recovers {flow} less water than now.", flow=flow)] if gain else []
