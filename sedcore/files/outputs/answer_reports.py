"""A comparison, a plan or a plant's capacity as one HTML file, which prints well and needs no network."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import plotly.graph_objects as go

from ...analysis.planning.plan import ShiftPlan
from ...analysis.ranges.spread import Range
from ...analysis.steady.plant_capacity import PlantCapacity
from ...figures.runs.comparison import MAIN_COLUMNS, trend_panels
from ...figures.runs.plan import plan_figure
from ...language import gettext
from ...model.display import Display
from ...model.public import public
from ...model.scenario import Scenario
from ...simulation.result import Result
from ...text.ranges.notes import range_note
from ...text.runs.comparison import comparison_detail, comparison_headline, difference_rows, run_name
from ...text.runs.events import limits_text
from ...text.runs.key_figures import key_figure_rows
from ...text.runs.verdict import Verdict
from ...text.runs.worth import price_rows, worth_rows, worth_verdict, worths_of
from ...text.steady.plant_capacity import capacity_rows, capacity_verdict
from ...text.studies.plan import plan_notes, step_rows
from ..scenario_file import dumps
from .printed import printed_page

# In pixels: what a Letter page has left after the longest words.
_STEPS_AND_CHART = 500
_ROW_HEIGHT = 23


class Section(NamedTuple):
    title: str
    rows: Sequence[Sequence[str]] = ()
    figure: go.Figure | None = None


def answer_page(
    title: str,
    scenarios: Mapping[str, Scenario],
    answers: list[Verdict],
    sections: list[Section],
    notes: list[str],
    plant: Scenario | None = None,
    mark: str = "",
) -> str:
    """The material that is named is the last scenario's, or the `plant`'s. `mark` stands in the corner."""
    sections = [each for each in sections if len(each.rows) > 1 or each.figure]
    return printed_page(
        "answer_report.html",
        plant or list(scenarios.values())[-1],
        [each.figure for each in sections if each.figure],
        title=title,
        mark=mark,
        answers=answers,
        sections=sections,
        notes=notes,
        files=[(name, dumps(scenario)) for name, scenario in scenarios.items()],
    )


@public
def comparison_html(results: Sequence[Result], units: str = "metric", names: Sequence[str] = ()) -> str:
    """Write up to four runs side by side, with what each is worth against the first.

    Parameters
    ----------
    results : sequence of Result
        The first is the baseline.
    units : {"metric", "us", "model"}
        The units shown.
    names : sequence of str, optional
        By default "Run 1", "Run 2" and so on.

    Returns
    -------
    str
        One HTML page. Save it as UTF-8.

    Examples
    --------
    >>> import sedcore
    >>> today = sedcore.preset("tailings-steady")
    >>> denser = today.replace({"operation.schedule.0.underflow": "830 m3/h"})
    >>> "more water than Run 1" in sedcore.comparison_html([sedcore.simulate(today), sedcore.simulate(denser)])
    True
    """
    names = list(names) or [run_name(number + 1) for number in range(len(results))]
    trends = trend_panels(results, units, names, MAIN_COLUMNS)
    worths = worths_of(results)
    answers = [worth_verdict(each, units, (name, names[0])) for each, name in zip(worths, names[1:], strict=False)]
    answers += [Verdict(comparison_headline(results, names), comparison_detail(results, names, units), False)]
    sections = [
        Section(gettext("Against {baseline}", baseline=names[0]), [["", *names[1:]], *worth_rows(worths)]),
        Section(gettext("Prices"), price_rows(worths[0].prices) if worths else ()),
        Section(gettext("Inputs that differ"), [["", *names], *difference_rows(results, units)]),
        Section(gettext("Key figures"), [["", *names], *key_figure_rows(results, units)]),
        Section(gettext("Trends"), figure=trends),
    ]
    scenarios = {name: result.scenario for name, result in zip(names, results, strict=True)}
    notes = [f"{name}: {scenario.name}" for name, scenario in scenarios.items()]
    notes += dict.fromkeys(range_note(scenario, None) for scenario in scenarios.values())
    return answer_page(gettext("Runs compared"), scenarios, answers, sections, notes)


@public
def plan_html(plan: ShiftPlan, units: str = "metric") -> str:
    """Write a plan on one page, for the control room.

    Parameters
    ----------
    plan : ShiftPlan
        From `plan_shift`.
    units : {"metric", "us", "model"}
        The units shown.

    Returns
    -------
    str
        One HTML page. Save it as UTF-8.

    Examples
    --------
    >>> import sedcore
    >>> "Change nothing" in sedcore.plan_html(sedcore.plan_shift(sedcore.preset("tailings-steady"), steps=1))
    True
    """
    scenario = plan.scenario or plan.unplanned.scenario
    figure = plan_figure(plan, units)
    room = max(_STEPS_AND_CHART - _ROW_HEIGHT * len(plan.steps), _STEPS_AND_CHART // 2)
    figure.update_layout(height=min(figure.layout.height, room))
    sections = [
        Section(gettext("Steps"), step_rows(plan, units)),
        Section(gettext("The plan beside doing nothing"), figure=figure),
    ]
    notes = [*plan_notes(plan, units), gettext("This is advice from a model. Nothing is sent to the plant.")]
    return answer_page(scenario.name, {scenario.name: scenario}, [plan.verdict(units)], sections, notes)


def capacity_html(found: PlantCapacity, members: Range | None, units: str) -> str:
    scenario = found.scenario
    notes = [limits_text(scenario, Display.of(scenario, units)), range_note(scenario, members, units)]
    sections = [Section(gettext("Each unit"), capacity_rows(found, units))]
    return answer_page(
        scenario.name, {scenario.name: scenario}, [capacity_verdict(found, members, units)], sections, notes
    )
