"""How a run differs from its baseline, in one short line."""

import math

from ...analysis.runs.key_figures import measure
from ...language import gettext
from ...model.display import Display
from ...simulation.result import Result
from ...simulation.setup import SOLIDS_OVERFLOW
from .key_figures import KeyFigure, common_displays, key_figures

_MOST_CHANGES = 3
# After the times of events, in this order.
_TELLING = ("peak_bed_level", "final_underflow", "overflowed", "peak_interface_level", "final_bed_level")
_MOST_EVENTS = 1
# A smaller change is within a run's own error.
_LEAST_CHANGE = 0.002


def _value(figure: KeyFigure, si: float | None, display: Display) -> str:
    text = figure.text(si, display)
    return text if si is None else f"{text}\u00a0{display.unit(figure.kind)}"


def changes_text(baseline: Result, result: Result, units: str) -> str:
    """The gravest event and the few key figures that have moved, each from the baseline's value to the run's."""
    scenarios = [baseline.scenario, result.scenario]
    old_display, new_display = common_displays(scenarios, units)
    figures = key_figures(scenarios)
    before = measure(baseline)
    after = measure(result)

    def change(key: str) -> str:
        if key not in before or key not in after:
            return ""
        old = before[key]
        new = after[key]
        if old is not None and new is not None and math.isclose(old, new, rel_tol=_LEAST_CHANGE):
            return ""
        old_text = _value(figures[key], old, old_display)
        new_text = _value(figures[key], new, new_display)
        if old_text == new_text:
            return ""
        name = figures[key].name
        return gettext("{figure}: {before}\u00a0→\u00a0{after}", figure=name, before=old_text, after=new_text)

    def gravity(event: str) -> tuple[bool, bool]:
        """An event that comes or goes matters more than one that only moves."""
        return (before.get(event) is None) != (after.get(event) is None), event == SOLIDS_OVERFLOW

    times = [key for key, figure in figures.items() if figure.kind == "time"]
    events = list(filter(None, map(change, sorted(times, key=gravity, reverse=True))))
    changes = [*events[:_MOST_EVENTS], *filter(None, map(change, _TELLING))]
    return " · ".join(changes[:_MOST_CHANGES]) or gettext("The main figures are the same.")
