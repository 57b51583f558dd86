"""The answer of a sweep, and its table."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from ...analysis.runs.judgement import BED_LOST, DILUTES, EMPTIED
from ...analysis.runs.key_figures import PER_YEAR
from ...analysis.runs.variables import variables
from ...analysis.studies.axes import Axis
from ...analysis.studies.sweeps import Outcome, Sweep
from ...language import N_, for_programs, gettext, local_number, ngettext, paragraph
from ...model.display import Display, pretty_unit
from ...model.errors import InputError, shorten, suggest
from ...model.quantities.concentration import Densities
from ..runs.comparison import and_between
from ..runs.events import event_phrase, limits_text
from ..runs.key_figures import KeyFigure, key_figures
from ..runs.verdict import Verdict
from ..runs.worth import money_text

if TYPE_CHECKING:
    import pandas as pd

_MOST_RANGES_NAMED = 3
_FAILING_INSIDE = {
    BED_LOST: N_("In {count} of those that stay inside, the bed is pumped out."),
    EMPTIED: N_("In {count} of those that stay inside, the vessel is pumped empty."),
    DILUTES: N_("In {count} of those that stay inside, the underflow is thinner than the feed."),
}


@dataclass(frozen=True)
class Column:
    name: str
    unit: str
    values: list[Any]

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


def input_columns(sweep: Sweep) -> list[Column]:
    """One for each axis."""
    inputs = variables(sweep.scenario)
    return [
        Column(inputs[axis.path].name, pretty_unit(axis.unit), [run.point[index] for run in sweep.outcomes])
        for index, axis in enumerate(sweep.axes)
    ]


def axis_value(axis: Axis, number: float) -> str:
    return local_number(f"{number:.5g} {pretty_unit(axis.unit)}".strip())


def outcome_reason(sweep: Sweep, run: Outcome) -> str:
    """What went wrong in a run; nothing if all was well."""
    if run.stop:
        return run.stop.text
    has_feedwell = sweep.scenario.vessel.shape.feed_height is not None
    return run.problem or "; ".join(event_phrase(key, has_feedwell) for key in run.events)


def figures_of(sweep: Sweep) -> dict[str, KeyFigure]:
    """The key figures that at least one run has."""
    present = {key for run in sweep.outcomes for key, value in run.figures.items() if value is not None}
    return {key: figure for key, figure in key_figures([sweep.scenario]).items() if key in present}


def shown_figure(sweep: Sweep, key: str, units: str = "metric") -> list[float | None]:
    """One key figure for each run, in a unit system."""
    figures = key_figures([sweep.scenario])
    display = Display.of(sweep.scenario, units)
    if key not in figures:
        cause = gettext('"{name}" is not a key figure. {advice}', name=shorten(key), advice=suggest(key, figures))
        raise InputError.at((), cause)

    def shown(run: Outcome) -> float | None:
        solids_density, liquid_density, area = run.scales
        own_display = replace(display, densities=Densities(solids_density, liquid_density), area=area)
        return figures[key].show(run.figures.get(key), own_display)

    return [shown(run) if run.scales else None for run in sweep.outcomes]


def sweep_columns(sweep: Sweep, units: str = "metric") -> list[Column]:
    display = Display.of(sweep.scenario, units)
    runs = sweep.outcomes
    figures = [
        Column(figure.name, display.unit(figure.kind), shown_figure(sweep, key, units))
        for key, figure in figures_of(sweep).items()
    ]
    statuses = Column(gettext("Status"), "", [run.status for run in runs])
    reasons = Column(gettext("Reason"), "", [outcome_reason(sweep, run) for run in runs])
    return [*input_columns(sweep), statuses, *figures, reasons]


def file_columns(sweep: Sweep, units: str) -> list[Column]:
    """Programs read these by name, so they are the same for a sludge."""
    with for_programs():
        return sweep_columns(sweep, units)


def sweep_table(sweep: Sweep, units: str) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame({column.label: column.values for column in file_columns(sweep, units)})


def sweep_verdict(sweep: Sweep, units: str) -> Verdict:
    inside = sweep.with_status("inside")
    details = [limits_text(sweep.scenario, Display.of(sweep.scenario, units))]
    details += [_best_gain(sweep, inside)]
    for failing, count in Counter(key for run in inside for key in run.events).items():
        details.append(gettext(_FAILING_INSIDE[failing], count=f"{count:,}"))
    if stopped := sweep.with_status("stopped"):
        count_text = f"{len(stopped):,}"
        details.append(ngettext("{count} stopped early.", "{count} stopped early.", len(stopped), count=count_text))
        details.append(outcome_reason(sweep, stopped[0]))
    if invalid := sweep.with_status("invalid"):
        count_text = f"{len(invalid):,}"
        details.append(
            ngettext("{count} could not be run.", "{count} could not be run.", len(invalid), count=count_text)
        )
        details.append(outcome_reason(sweep, invalid[0]))
    return Verdict(_headline(sweep, len(inside)), paragraph(*details), not inside, _caution(sweep))


def _best_gain(sweep: Sweep, inside: list[Outcome]) -> str:
    best = max(inside, key=lambda run: run.figures.get(PER_YEAR) or 0.0, default=None)
    if not best or not (gain := best.figures.get(PER_YEAR) or 0.0) > 0:
        return ""
    return gettext(
        "Of those inside, {point} gains most against the scenario as it stands: {money} a year, "
        "if every day were like its run.",
        point=and_between(list(map(axis_value, sweep.axes, best.point))),
        money=money_text(gain, sweep.scenario.prices),
    )


def _caution(sweep: Sweep) -> str:
    doubted = [run for run in sweep.outcomes if run.in_doubt]
    if not doubted:
        return ""
    return ngettext(
        "{count} run, at {point}, is too close to call or may be over 1 % off. Run it alone to see why.",
        "{count} runs are too close to call or may be over 1 % off, the first at {point}. Run one alone to see why.",
        len(doubted),
        count=f"{len(doubted):,}",
        point=and_between(list(map(axis_value, sweep.axes, doubted[0].point))),
    )


def _headline(sweep: Sweep, inside: int) -> str:
    counts = {"count": f"{inside:,}", "runs": f"{len(sweep.outcomes):,}"}
    if len(sweep.axes) > 1 or inside in (0, len(sweep.outcomes)):
        return ngettext(
            "{count} of {runs} runs stays inside the limits.",
            "{count} of {runs} runs stay inside the limits.",
            inside,
            **counts,
        )
    ranges = [_range_text(sweep.axes[0], first, last) for first, last in sweep.inside_ranges()]
    counts["ranges"] = and_between(ranges[:_MOST_RANGES_NAMED])
    if len(ranges) > _MOST_RANGES_NAMED:
        return gettext("{count} of {runs} runs stay inside the limits: {ranges} and more.", **counts)
    return ngettext(
        "{count} of {runs} runs stays inside the limits: {ranges}.",
        "{count} of {runs} runs stay inside the limits: {ranges}.",
        inside,
        **counts,
    )


def _range_text(axis: Axis, first: float, last: float) -> str:
    if first == last:
        return axis_value(axis, first)
    return gettext("{first} to {last}", first=f"{first:.5g}", last=axis_value(axis, last))
