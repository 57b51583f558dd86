"""The Capacity page."""

from collections.abc import Callable
from typing import Any

from dash import Dash, Output, no_update

from sedcore import InputError, steady_state
from sedcore.analysis.ranges.spread import Range
from sedcore.analysis.ranges.steady import answer_figures
from sedcore.analysis.steady import questions
from sedcore.analysis.steady.duties import Baseline
from sedcore.analysis.steady.questions import Answer
from sedcore.editing.what_if import what_if_draft
from sedcore.figures.steady.capacity import capacity_figure
from sedcore.language import gettext
from sedcore.model.display import Display
from sedcore.model.typed_values import SteadyInputs
from sedcore.service.jobs.queue import JobQueue
from sedcore.text.materials import label_text
from sedcore.text.ranges.rounding import Ranged
from sedcore.text.ranges.steady import answer_values, ranged_sentences
from sedcore.text.steady.questions import reach_text
from sedcore.text.steady.states import assumption_notes, timer_notes

from .. import layouts
from ..shell.forms import Typed, register_opener, shown_scenario, slurry
from ..shell.ranges import Ranges
from .ranges import register_ranged_form
from .setting import BaselineSetting

ROLE = layouts.steady.capacity.PAGE.role

page = layouts.steady.capacity
ids = layouts.steady.ids


def _defaults(baseline: Baseline) -> dict[str, str]:
    """Rounded as they are shown, so that typing a grey value changes no answer."""
    scenario = baseline.scenario
    state = steady_state(scenario, baseline.duty)
    shape = scenario.vessel.shape
    metric = Display.of(scenario)
    duty = state.duty
    top = float(shape.feed_height or shape.height)
    density = min(duty.underflow_concentration, 0.99 * scenario.material.u_max)
    limit = scenario.limits.max_bed_level
    return {
        "underflow_concentration": metric.typed("concentration", density, 3),
        "feed_solids": metric.typed("solids_rate", duty.feed_solids, 9),
        "bed_limit": limit.typed if limit else metric.typed("length", top, 9),
        "bed_level": metric.typed("length", state.bed_level if state.admissible and state.bed_level else top / 2, 3),
    }


def _setting(shown: Typed) -> BaselineSetting:
    baseline = Baseline(shown_scenario(shown))
    basis = baseline.workable.scenario
    display = Display.of(basis, shown["units"])
    return BaselineSetting(baseline.scenario, display, _defaults(baseline.workable), slurry(basis), baseline=baseline)


def _answer(setting: BaselineSetting, typed: Typed, ranges: Ranges) -> list[Any]:
    workable = setting.baseline.workable
    scenario = workable.scenario
    display = setting.display
    values = {**setting.defaults, **typed}
    given = SteadyInputs.of(**values).in_si(scenario)
    if "bed_limit" in typed and given["bed_limit"] > 1.001 * scenario.vessel.shape.height:
        raise InputError.at(("bed_limit",), gettext("This is above the top of the vessel."))
    density, feed, limit, level = (values[entry.key] for entry in page.ASK.entries)
    asks: list[Callable[[], Answer]] = [
        lambda: questions.pump_for_density(scenario, density, feed_solids=feed, bed_limit=limit),
        lambda: questions.most_throughput(scenario, density, bed_limit=limit),
        lambda: questions.highest_density(scenario, feed, bed_limit=limit),
        lambda: questions.match_bed_level(scenario, level, feed_solids=feed),
    ]
    titles = {entry.key: gettext(entry.title) for entry in page.ASK.entries}
    found: dict[str, Answer] = {}
    ranged: dict[str, Ranged] = {}
    members: dict[str, Range | None] = {}
    replies: list[Any] = []
    for ask in asks:
        try:
            answer = ask()
        except InputError as error:  # one question may have no answer while the others do
            problem = error.problems[0]
            title = titles.get(str(problem.place[0]), gettext("Schedule"))
            replies += [f"{title}: {problem.message}", None]
        else:
            found[answer.question] = answer
            draft = what_if_draft(answer.state, display.system) if answer.state and not answer.unbounded else None
            theirs = ranges.find("answer", scenario, question=answer.question, typed=answer.typed)
            answer_range = members[answer.question] = theirs and theirs.around(answer_figures(answer))
            ranged[answer.question] = answer_values(answer, answer_range, display)
            replies += [page.reply(*ranged_sentences(answer, answer_range, display)), draft]
    headline = reach_text(found.get("throughput"), found.get("density"), display, ranged)
    detail = gettext("At steady state, with the bed under {level}.", level=display.text("length", given["bed_limit"]))
    notices = assumption_notes(setting.baseline, display) + timer_notes(workable.running)
    target = given["underflow_concentration"], given["feed_solids"]
    label = label_text(scenario.material.label)
    note = ranges.note(scenario, members.get("throughput") or members.get("density"), display.system)

    def range_at(concentrations: list[float]) -> Range | None:
        return ranges.find("capacities", scenario, concentrations=concentrations, bed_limit=given["bed_limit"])

    return [
        layouts.shell.answers.answer(headline, detail, False, label, notices, note),
        capacity_figure(workable, given["bed_limit"], target, display, range_at),
        *replies,
    ]


def _refuse(text: str) -> list[Any]:
    return [layouts.shell.answers.answer(text), no_update, *["", None] * len(page.QUESTIONS)]


def register(app: Dash, queue: JobQueue) -> None:
    outputs = [Output(ids.CAPACITY_ANSWER, "children"), Output(ids.CAPACITY_CHART, "figure")]
    for question in page.QUESTIONS:
        outputs += [Output(question.reply, "children"), Output(question.draft, "data")]
        register_opener(app, question.name)
    ranged = [ids.CAPACITY_ANSWER, ids.CAPACITY_CHART, *(question.reply for question in page.QUESTIONS)]
    register_ranged_form(app, queue, page.ASK, ids.CAPACITY_PAGE.shown, _setting, outputs, _answer, _refuse, ranged)
