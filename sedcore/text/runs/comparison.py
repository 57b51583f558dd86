"""What sets several runs apart, in words and tables."""

from collections.abc import Mapping, Sequence
from functools import reduce

from ...analysis.runs.differences import Difference, differences
from ...analysis.runs.judgement import judge_run
from ...analysis.runs.verdict import ending
from ...language import all_of, gettext, ngettext, paragraph
from ...model.display import Display
from ...model.errors import shorten
from ...model.operating.clock import ClockMoment
from ...simulation.result import Result
from .events import limits_text
from .key_figures import NO_VALUE, common_displays
from .verdict import ending_text

MOST_DIFFERENCES = 60


def and_between(items: Sequence[str]) -> str:
    """As in "a and b and c"."""
    return reduce(lambda first, last: all_of([first, last]), items)


def rows_left_out(count: int) -> str:
    """The last row of a table that was cut short."""
    return ngettext("and {count} more", "and {count} more", count, count=f"{count:,}")


def run_name(number: int) -> str:
    return gettext("Run {number}", number=number)


def run_names(runs: Mapping[int, Result]) -> list[str]:
    """Each run's number, and where the scenarios' names differ, the story that follows the colon."""
    names_differ = len({result.scenario.name for result in runs.values()}) > 1
    names = []
    for number, result in runs.items():
        story = shorten(result.scenario.name.rpartition(": ")[2]) if names_differ else ""
        names.append(gettext("Run {number}: {story}", number=number, story=story) if story else run_name(number))
    return names


def comparison_headline(results: Sequence[Result], names: Sequence[str]) -> str:
    troubled = [name for name, result in zip(names, results, strict=True) if judge_run(result).abnormal]
    safe = [name for name in names if name not in troubled]
    if troubled and safe:
        return _mixed_headline(safe, troubled)
    if len(names) == 2:
        return gettext("Both runs get into trouble.") if troubled else gettext("Both runs stay out of trouble.")
    if troubled:
        return gettext("All {count} runs get into trouble.", count=len(names))
    return gettext("All {count} runs stay out of trouble.", count=len(names))


def _mixed_headline(safe: list[str], troubled: list[str]) -> str:
    names = {"safe": and_between(safe), "troubled": and_between(troubled)}
    if len(troubled) == 1:
        return ngettext(
            "{safe} stays out of trouble; {troubled} does not.",
            "{safe} stay out of trouble; {troubled} does not.",
            len(safe),
            **names,
        )
    return ngettext(
        "{safe} stays out of trouble; {troubled} do not.",
        "{safe} stay out of trouble; {troubled} do not.",
        len(safe),
        **names,
    )


def comparison_detail(results: Sequence[Result], names: Sequence[str], units: str = "metric") -> str:
    """How each run ends, which no limit may cover, and what they were judged by."""
    displays = common_displays([result.scenario for result in results], units)
    endings = []
    limits = set()
    for name, result, display in zip(names, results, displays, strict=True):
        endings.append(f"{name}: {ending_text(ending(result), display)}")
        if len(result.scenario.plan):
            limits.add(limits_text(result.scenario, display))
    if len(limits) > 1:
        return paragraph(*endings, gettext("Each is judged by its own limits, and they differ."))
    return paragraph(*endings, *limits)


def difference_rows(results: Sequence[Result], units: str = "metric") -> list[list[str]]:
    """A row for each input that differs: its name, then its value in each run."""
    scenarios = [result.scenario for result in results]
    displays = common_displays(scenarios, units)
    found = differences(scenarios)
    rows = []
    for difference in found[:MOST_DIFFERENCES]:
        values = zip(difference.values, displays, strict=True)
        cells = [variable.text(display) if variable else NO_VALUE for variable, display in values]
        rows.append([_input_name(difference, displays[0]), *cells])
    if len(found) > len(rows):
        rows.append([rows_left_out(len(found) - len(rows)), *[""] * len(results)])
    return rows


def _input_name(difference: Difference, display: Display) -> str:
    start = difference.row_start
    if start is None:
        return difference.named.name
    name = difference.named.noun
    if start.path.endswith(".when"):
        return gettext("When {condition}, {input}", condition=start.typed, input=name)
    time = start.text(display) if isinstance(start.value, ClockMoment) else display.text("time", start.value)
    return gettext("From {time}, {input}", time=time, input=name)
