"""The Capacity page."""

from collections.abc import Callable
from typing import Any

from dash import Dash, Output, no_update

from sedcore import InputError, Scenario, steady_state
from sedcore.analysis.steady import questions
from sedcore.analysis.steady.admissibility import TIMER_NOTE
from sedcore.analysis.steady.duties import assumed_duty, running
from sedcore.analysis.steady.questions import Answer
from sedcore.editing.what_if import what_if_draft
from sedcore.figures.steady.capacity import capacity_figure
from sedcore.model.display import Display
from sedcore.model.typed_values import SteadyInputs
from sedcore.service.jobs.queue import JobQueue
from sedcore.simulation.steady.timers import standing_timers

from .. import layouts
from ..shell.forms import Setting, Typed, register_form, register_opener, shown_scenario, slurry

ROLE = layouts.steady.capacity.PAGE.role

page = layouts.steady.capacity


def _defaults(scenario: Scenario) -> dict[str, str]:
    """Rounded as they are shown, so that typing a grey value changes no answer."""
    state, shape, metric = steady_state(scenario), scenario.vessel.shape, Display.of(scenario)
    duty, top = state.duty, float(shape.feed_height or shape.height)
    density = min(duty.feed_solids / duty.underflow, 0.99 * scenario.material.u_max)
    limit = scenario.limits.max_bed_level
    return {
        "underflow_concentration": metric.typed("concentration", density, 3),
        "feed_solids": metric.typed("solids_rate", duty.feed_solids, 9),
        "bed_limit": limit.typed if limit else metric.typed("length", top, 9),
        "bed_level": metric.typed("length", state.bed_level if state.admissible and state.bed_level else top / 2, 3),
    }


def _setting(shown: Typed) -> Setting:
    scenario = shown_scenario(shown)
    basis = running(scenario)
    return Setting(scenario, Display.of(basis, shown["units"]), _defaults(basis), slurry(basis))


def _answer(setting: Setting, typed: Typed) -> list[Any]:
    scenario, display = running(setting.scenario), setting.display
    values = {**setting.defaults, **typed}
    given = SteadyInputs.of(**values).in_si(scenario)
    if "bed_limit" in typed and given["bed_limit"] > 1.001 * scenario.vessel.shape.height:
        raise InputError.at(("bed_limit",), "This is above the top of the vessel.")
    density, feed, limit, level = (values[entry.key] for entry in page.ASK.entries)
    asks: list[Callable[[], Answer]] = [
        lambda: questions.pump_for_density(scenario, density, feed_solids=feed, bed_limit=limit),
        lambda: questions.most_throughput(scenario, density, bed_limit=limit),
        lambda: questions.highest_density(scenario, feed, bed_limit=limit),
        lambda: questions.match_bed_level(scenario, level, feed_solids=feed),
    ]
    titles = {entry.key: entry.title for entry in page.ASK.entries}
    found: dict[str, Answer] = {}
    replies: list[Any] = []
    for ask in asks:
        try:
            answer = ask()
        except InputError as error:  # one question may have no answer while the others do
            problem = error.problems[0]
            replies += [f"{titles.get(str(problem.place[0]), 'Schedule')}: {problem.message}", None]
        else:
            found[answer.question] = answer
            draft = what_if_draft(answer.state, display.system) if answer.state and not answer.unbounded else None
            replies += [page.reply(answer.sentence(display.system)), draft]
    headline = questions.reach_text(found.get("throughput"), found.get("density"), display)
    detail = f"At steady state, with the bed under {display.text('length', given['bed_limit'])}."
    notices = list(filter(None, [assumed_duty(setting.scenario, display)]))
    notices += [TIMER_NOTE] if standing_timers(scenario) else []
    target = given["underflow_concentration"], given["feed_solids"]
    return [
        layouts.shell.answers.answer(headline, detail, label=scenario.material.label, notices=notices),
        capacity_figure(scenario, given["bed_limit"], target, display),
        *replies,
    ]


def _refuse(text: str) -> list[Any]:
    return [layouts.shell.answers.answer(text), no_update, *["", None] * len(page.QUESTIONS)]


def register(app: Dash, queue: JobQueue) -> None:
    outputs = [Output("capacity-answer", "children"), Output("capacity-chart", "figure")]
    for name in (f"ask-{question}" for question in page.QUESTIONS):
        outputs += [Output(name, "children"), Output(f"{name}-draft", "data")]
        register_opener(app, name)
    register_form(app, page.ASK, "capacity-shown", _setting, outputs, _answer, _refuse)
