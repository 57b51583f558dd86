"""The ranges of a steady state, and of the answers to the inverse questions."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from ...model.duty import Duty
from ...model.public import public
from ...model.scenario import Scenario
from ...simulation.simulation import Progress
from ...simulation.steady.state import SteadyState, steady_state
from ..runs.judgement import judge_steady
from ..steady import questions
from ..steady.duties import Baseline
from ..steady.questions import Answer, Question, Typed
from .members import ask_members, flows_of
from .next_tests import with_next_test
from .spread import Figures, Range

FEED = "feed_solids_kg_s"
PUMP = "underflow_m3_s"
DENSITY = "underflow_concentration"
BED = "bed_level_m"
HIGHEST_DENSITY = "highest_underflow_concentration"

_MAIN_FIGURES: dict[Question, str] = {"pump": BED, "throughput": FEED, "density": DENSITY, "bed": DENSITY}
_ASKS: dict[Question, Callable[..., Answer]] = {
    "pump": questions.pump_for_density,
    "throughput": questions.most_throughput,
    "density": questions.highest_density,
    "bed": questions.match_bed_level,
}


def state_figures(state: SteadyState) -> Figures:
    """An overloaded vessel fills, so its bed and its solids count as above any other's."""
    return {
        DENSITY: state.underflow_concentration,
        "overflow_concentration": state.overflow_concentration,
        BED: state.bed_level if state.admissible else math.inf,
        "inventory_kg": state.inventory if state.admissible else math.inf,
        PUMP: state.duty.underflow,
    }


def member_states(
    scenario: Scenario,
    flows: Mapping[str, Any] | None = None,
    trial: Mapping[str, float] | None = None,
    progress: Progress | None = None,
) -> Range:
    """With the `flows_of` one duty; or else the arguments of `Baseline.trial`, which each member's loops answer."""

    def settle(member: Scenario, _: Progress | None) -> Figures:
        state = steady_state(member, Duty(**flows) if flows else Baseline(member).trial(**trial or {}).duty)
        judged = {"admissible": state.admissible, "inside_limits": judge_steady(state).inside_limits}
        return state_figures(state) | judged

    return with_next_test(Range.of(ask_members(scenario, settle, progress)), scenario, BED)


@public
def steady_range(scenario: Scenario, duty: Duty | None = None) -> Range | None:
    """The range of `steady_state`, over the members of the scenario's material.

    Parameters
    ----------
    scenario : Scenario
        The vessel and the material.
    duty : Duty, optional
        The flows, in m³/s. By default the first row's, under its timers and loops.

    Returns
    -------
    Range or None
        By the keys of `sedcore steady`. It is None if the material has no members.

    Examples
    --------
    >>> import sedcore
    >>> plant = sedcore.preset("tailings-steady")
    >>> others = [plant.replace({"material.compression.k": k}).material for k in (5.5, 6.5)]
    >>> uncertain = plant.replace({"material": plant.material.with_ensemble(others)})
    >>> low, high = sedcore.steady_range(uncertain)["bed_level_m"]
    >>> low < 2.73 < high
    True
    """
    if not scenario.material.has_range:
        return None
    return member_states(scenario, flows_of(duty) if duty else None).around(state_figures(steady_state(scenario, duty)))


def answer_figures(answer: Answer) -> Figures:
    """Those of its state. A material that no state suits can take nothing, and reach no density."""
    state = answer.state
    if answer.question == "throughput":
        if answer.unbounded or state is None:
            return dict.fromkeys((FEED, PUMP), math.inf if answer.unbounded else 0.0)
        feed = state.duty.feed_solids * answer.scenario.material.solids_density
        return {FEED: feed, PUMP: state.duty.underflow, BED: state.bed_level}
    figures = {DENSITY: 0.0}
    if state:
        figures = {DENSITY: state.underflow_concentration, PUMP: state.duty.underflow, BED: state.bed_level}
    if answer.question != "pump":
        return figures
    furthest = answer.furthest
    figures[HIGHEST_DENSITY] = furthest.underflow_concentration if furthest else 0.0
    # The nearest state's bed stands at its limit, and the target needs a higher one.
    return figures if answer.met else figures | {BED: math.inf}


def member_answers(
    scenario: Scenario, question: Question, typed: Mapping[str, Typed], progress: Progress | None = None
) -> Range:
    """`typed` are the keywords of the question's function."""

    def answer(member: Scenario, _: Progress | None) -> Figures:
        found = _ASKS[question](member, **typed)
        return answer_figures(found) | {"met": found.met}

    return with_next_test(Range.of(ask_members(scenario, answer, progress)), scenario, _MAIN_FIGURES[question])


def answer_range(answer: Answer) -> Range | None:
    if not answer.scenario.material.has_range:
        return None
    return member_answers(answer.scenario, answer.question, answer.typed).around(answer_figures(answer))
