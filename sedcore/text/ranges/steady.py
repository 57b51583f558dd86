"""Steady states, the inverse questions and sizing, with their ranges."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from ...analysis.ranges.spread import TAIL, Range, Spread
from ...analysis.ranges.steady import BED, DENSITY, FEED, HIGHEST_DENSITY, PUMP
from ...analysis.runs.judgement import judge_steady
from ...analysis.steady.admissibility import steady_finding
from ...analysis.steady.questions import Answer
from ...analysis.steady.safe_side import at_least
from ...analysis.steady.sizing import Sizing
from ...language import gettext, paragraph
from ...model.display import Display, Kind
from ...simulation.steady.state import SteadyState
from ..steady.questions import answer_sentences
from ..steady.sizing import sizing_detail, sizing_headline
from ..steady.states import finding_text, timer_notes
from ..steady.summaries import answer_summary, sizing_summary, steady_summary
from .notes import extrapolation_text, range_summary
from .rounding import roughly, with_range

_SAME = 1e-3


def _texts(found: Range, display: Display, figures: Mapping[str, tuple[str, Kind]]) -> dict[str, str]:
    """Each of these figures that the central answer has, with its range, by its place in a sentence."""
    return {
        place: with_range(display, kind, found.central[key], found[key])
        for place, (key, kind) in figures.items()
        if key in found and math.isfinite(found.central.get(key, math.nan)) and not _is_certain(found[key])
    }


def _is_certain(spread: Spread) -> bool:
    """Such a figure, as when the pump's limit binds, keeps its digits and its rounding to the safe side."""
    return math.isclose(*spread, rel_tol=_SAME)


def state_reason(state: SteadyState, found: Range | None, display: Display) -> str:
    """As `reason`, and how many materials disagree with it."""
    finding = steady_finding(state)
    if not found:
        return finding_text(finding, display)
    ranged = _texts(found, display, {"level": (BED, "length"), "density": (DENSITY, "concentration")})
    text = finding_text(finding, display, ranged)
    if not state.admissible:
        text = paragraph(text, gettext("These figures are the best estimate."))
    return paragraph(*_state_doubts(state, found), text)


def _state_doubts(state: SteadyState, found: Range) -> list[str]:
    overloaded = found.count - found.tallies["admissible"]
    outside = found.tallies["admissible"] - found.tallies["inside_limits"]
    judged = judge_steady(state)
    sentences = []
    if overloaded or judged.overloaded:
        sentences.append(
            gettext("It is overloaded for {count} of {total} materials.", count=overloaded, total=found.count)
        )
    if outside or judged.breaches:
        sentence = gettext(
            "It is steady but outside the limits for {count} of {total} materials.", count=outside, total=found.count
        )
        sentences.append(sentence)
    return sentences


def is_at_risk(found: Range | None) -> bool:
    """Whether a steady state's range reaches outside the limits."""
    return bool(found and found.count - found.tallies["inside_limits"] >= TAIL * found.count)


def ranged_state_summary(state: SteadyState, found: Range | None, units: str, notes: Sequence[str]) -> dict[str, Any]:
    summary = steady_summary(state, units, notes)
    if found:
        summary["reason"] = paragraph(state_reason(state, found, Display.of(state.scenario, units)), *notes)
    return summary | range_summary(state.scenario, found, units)


def answer_values(answer: Answer, found: Range | None, display: Display) -> dict[str, str]:
    """The figures of an answer that depend on the material. While its range is awaited, a throughput is rough."""
    if answer.state is None or answer.unbounded:
        return {}
    duty = answer.state.duty
    if not found:
        if answer.question != "throughput" or not answer.scenario.material.has_range:
            return {}
        return {
            "feed": roughly(display, "solids_rate", duty.feed_solids),
            "pump": roughly(display, "flow", duty.underflow),
        }
    figures: dict[str, tuple[str, Kind]] = {
        "level": (BED, "length"),
        "density": (DENSITY, "concentration"),
        "densest": (HIGHEST_DENSITY, "concentration"),
        "pump": (PUMP, "flow"),
    }
    if answer.question == "pump" and answer.met:
        # The solids balance alone gives these.
        del figures["density"], figures["pump"]
    if answer.question == "bed":
        del figures["level"]
    values = _texts(found, display, figures)
    if answer.question == "throughput" and not _is_certain(found[FEED]):
        by_volume = found[FEED].scaled(1 / display.densities.solids)
        values["feed"] = with_range(display, "solids_rate", duty.feed_solids, by_volume)
        values["pump"] = roughly(display, "flow", duty.underflow, found[PUMP])
    return values


def ranged_sentences(answer: Answer, found: Range | None, display: Display) -> list[str]:
    """The first is the answer itself."""
    first, *others = answer_sentences(answer, display, answer_values(answer, found, display))
    if answer.question == "throughput" and answer.state and not answer.unbounded:
        others += filter(None, [extrapolation_text(answer.scenario.site, answer.state.duty.feed_solids)])
    return [first, *(_answer_doubts(answer, found, display) if found else ()), *others]


def _answer_doubts(answer: Answer, found: Range, display: Display) -> list[str]:
    met = found.tallies["met"]
    sentences = []
    if answer.met and met < found.count:
        sentences.append(
            gettext(
                "That is out of reach for {count} of {total} materials.", count=found.count - met, total=found.count
            )
        )
    if met and not answer.met:
        sentences.append(gettext("It is within reach for {count} of {total} materials.", count=met, total=found.count))
    if answer.unbounded and math.isfinite(low := found[FEED].low):
        feed = roughly(display, "solids_rate", low / display.densities.solids)
        sentences.append(gettext("For other materials that fit there is a limit, from {feed} up.", feed=feed))
    return sentences


def ranged_answer_text(answer: Answer, units: str) -> str:
    return paragraph(*ranged_sentences(answer, answer.range, Display.of(answer.scenario, units)))


def ranged_answer_summary(answer: Answer, units: str) -> dict[str, Any]:
    summary = answer_summary(answer, units)
    if answer.range:
        summary["answer"] = paragraph(ranged_answer_text(answer, units), *timer_notes(answer.baseline.running))
    return summary | range_summary(answer.scenario, answer.range, units)


def sizing_values(found: Range | None, display: Display) -> dict[str, str]:
    """Each design's diameter, height and volume with its range, by keys such as "cone.diameter_m"."""
    kinds: dict[str, Kind] = {"diameter_m": "length", "area_m2": "area", "height_m": "length", "volume_m3": "volume"}
    return _texts(found, display, {key: (key, kinds[key.partition(".")[2]]) for key in found.central}) if found else {}


def sizing_answer(sizing: Sizing, found: Range | None, display: Display) -> tuple[str, str]:
    """The headline and the detail."""
    ranged = sizing_values(found, display)
    doubts = _sizing_doubts(found, display) if found else []
    return sizing_headline(sizing, display, ranged), paragraph(*doubts, sizing_detail(sizing, display, ranged))


def _sizing_doubts(found: Range, display: Display) -> list[str]:
    sentences = []
    if math.isfinite(widest := found["cylinder.diameter_m"].high):
        diameter = at_least(display, "length", widest, 2)
        sentences.append(
            gettext("To do for nine in ten of the materials, make it {diameter} across.", diameter=diameter)
        )
    if failing := found.count - found.tallies["met"]:
        sentences.append(
            gettext("No cylinder will do for {count} of {total} materials.", count=failing, total=found.count)
        )
    return sentences


def ranged_sizing_summary(sizing: Sizing, units: str) -> dict[str, Any]:
    summary = sizing_summary(sizing, units)
    if sizing.range:
        summary["answer"] = paragraph(*sizing_answer(sizing, sizing.range, Display.of(sizing.basis, units)))
    return summary | range_summary(sizing.basis, sizing.range, units)
