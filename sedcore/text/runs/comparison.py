"""What sets several runs apart, in words and tables."""

from collections.abc import Mapping, Sequence

from ...analysis.runs.differences import differences
from ...analysis.runs.judgement import judge_run, limits_text
from ...analysis.runs.key_figures import common_displays
from ...analysis.runs.verdict import ending
from ...model.errors import shorten
from ...simulation.result import Result

MOST_DIFFERENCES = 60


def run_names(runs: Mapping[int, Result]) -> list[str]:
    """Each run's number, and where the scenarios' names differ, the story that follows the colon."""
    names = [result.scenario.name for result in runs.values()]
    stories = [shorten(name.rpartition(": ")[2]) if len(set(names)) > 1 else "" for name in names]
    return [f"Run {number}: {story}".removesuffix(": ") for number, story in zip(runs, stories, strict=True)]


def comparison_headline(results: Sequence[Result], names: Sequence[str]) -> str:
    abnormal = [name for name, result in zip(names, results, strict=True) if judge_run(result).abnormal]
    normal = [name for name in names if name not in abnormal]
    if not abnormal or not normal:
        every = "Both runs" if len(names) == 2 else f"All {len(names)} runs"
        return f"{every} {'get into trouble' if abnormal else 'stay out of trouble'}."
    stay, do = "stays" if len(normal) == 1 else "stay", "does" if len(abnormal) == 1 else "do"
    return f"{' and '.join(normal)} {stay} out of trouble; {' and '.join(abnormal)} {do} not."


def comparison_detail(results: Sequence[Result], names: Sequence[str], units: str = "metric") -> str:
    """How each run ends, which no limit may cover, and what they were judged by."""
    scenarios = [result.scenario for result in results]
    runs = list(zip(names, results, common_displays(scenarios, units), strict=True))
    endings = [f"{name}: {ending(result, display)}" for name, result, display in runs]
    tests = {limits_text(result.scenario, display) for _, result, display in runs if len(result.scenario.plan)}
    return " ".join([*endings, *(tests if len(tests) < 2 else ["Each is judged by its own limits, and they differ."])])


def difference_rows(results: Sequence[Result], units: str = "metric") -> list[list[str]]:
    """A row for each input that differs: its name, then its value in each run."""
    scenarios = [result.scenario for result in results]
    displays = common_displays(scenarios, units)
    found = differences(scenarios, displays[0])
    rows = [
        [
            next(each.name for each in row if each),
            *(each.text(display) if each else "–" for each, display in zip(row, displays, strict=True)),
        ]
        for row in found[:MOST_DIFFERENCES]
    ]
    more = len(found) - len(rows)
    return [*rows, [f"and {more:,} more", *[""] * len(results)]] if more else rows
