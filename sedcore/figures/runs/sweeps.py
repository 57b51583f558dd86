"""The outcome of a sweep. Each point's `customdata` is the number of its run."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.colors import sample_colorscale

from ...analysis.studies.sweeps import Sweep
from ...language import N_, gettext, local_number
from ...model.display import Display
from ...model.public import public
from ...text.studies.sweeps import Column, axis_value, input_columns, outcome_reason, shown_figure
from ..sampling import evenly
from ..style import BLUE, INK, MUTED, ORANGE, Spec, axis, figure, line, marker, plain_text

_MOST_CURVES = 7
_SHADES = [[0.0, "#eaf4fb"], [1.0, BLUE]]
_MARKS = {
    "inside": (N_("Inside the limits"), INK, "circle"),
    "outside": (N_("Crosses a limit"), ORANGE, "triangle-up"),
    "stopped": (N_("Stopped early"), INK, "square-open"),
    "invalid": (N_("Could not be run"), MUTED, "x"),
}


@public
def sweep_figure(sweep: Sweep, key: str | None = None, units: str = "metric", curves: bool = False) -> go.Figure:
    """Draw a key figure against the swept input, or as a map over two.

    Parameters
    ----------
    sweep : Sweep
        The runs.
    key : str, optional
        One of `sweep.figures`. By default it is the first that is not a time.
    units : {"metric", "us", "model"}
        The units of the key figure. The inputs keep those of their axes.
    curves : bool
        For two inputs, draw a curve for each of about seven values of the second, in place of the map.

    Returns
    -------
    plotly.graph_objects.Figure
        With a mark for each run, whose shape tells its status.

    Examples
    --------
    >>> import sedcore
    >>> plant = sedcore.preset("tailings-steady").replace({"solver.cells": 30})
    >>> done = sedcore.sweep(plant, sedcore.Axis.over(plant, "operation.schedule.0.underflow", 900, 1000, 2))
    >>> sedcore.figures.sweep_figure(done, "peak_bed_level", "us").layout.yaxis.title.text
    'Highest bed level (ft)'
    """
    key = key or default_figure(sweep)
    values = np.array(shown_figure(sweep, key, units) if key else [None] * len(sweep.outcomes), dtype=float)
    label = sweep.figures[key].label(Display.of(sweep.scenario, units)) if key in sweep.figures else ""
    across, *others = sweep.axes
    runs = np.arange(values.size).reshape(len(across.numbers), -1).T
    inputs = input_columns(sweep)
    x = np.array(inputs[0].values)
    if others and not curves:
        y = np.array(inputs[1].values)
        title = inputs[1].label
        bar = {"title": {"text": label, "side": "right"}, "thickness": 14, "outlinewidth": 0}
        shading = {"colorscale": _SHADES, "colorbar": bar, "hoverinfo": "skip"}
        traces: list[Spec] = [
            {"type": "heatmap", "x": across.numbers, "y": others[0].numbers, "z": values[runs], **shading}
        ]
    else:
        chosen = evenly(len(runs), _MOST_CURVES)
        runs = runs[chosen]
        y = values
        title = label
        names = [plain_text(axis_value(others[0], others[0].numbers[index])) for index in chosen] if others else [label]
        colours = sample_colorscale(
            [[0, "#08263f"], [1, "#8cc0e8"]], np.linspace(0, 1, len(runs)).tolist() if others else [0.4]
        )
        traces = [
            line(x[row], y[row], name, colour, hoverinfo="skip", showlegend=bool(others))
            for row, name, colour in zip(runs, names, colours, strict=True)
        ]
    marks = _marks(sweep, runs.ravel(), x, y, partial(_hover, sweep, inputs, values, label))
    return figure(
        traces + marks,
        xaxis=axis(plain_text(inputs[0].label)),
        yaxis=axis(plain_text(title)),
        yaxis2={"overlaying": "y", "range": [-0.03, 1], "visible": False, "fixedrange": True},
        showlegend=True,
        hovermode="closest",
    )


def default_figure(sweep: Sweep) -> str | None:
    return next((key for key, about in sweep.figures.items() if about.kind != "time"), next(iter(sweep.figures), None))


def _hover(sweep: Sweep, inputs: list[Column], values: Any, label: str, index: int) -> str:
    lines = [
        f"{column.name}: {axis_value(swept, column.values[index])}"
        for swept, column in zip(sweep.axes, inputs, strict=True)
    ]
    if not np.isnan(values[index]):
        lines.append(f"{label}: " + local_number(f"{values[index]:.4g}"))
    lines.append(outcome_reason(sweep, sweep.outcomes[index]))
    return "<br>".join(plain_text(text[:90]) for text in lines if text)


def _marks(sweep: Sweep, runs: Any, x: Any, y: Any, hover: Callable[[int], str]) -> list[Spec]:
    """A run with no value to plot is marked along the bottom edge."""
    traces = []
    for status, (name, colour, symbol) in _MARKS.items():
        listed = False
        for off_scale in (False, True):
            these = [int(i) for i in runs if sweep.outcomes[i].status == status and np.isnan(y[i]) == off_scale]
            if these:
                place: Spec = {"y": [0] * len(these), "yaxis": "y2"} if off_scale else {}
                about = {
                    "customdata": these,
                    "text": list(map(hover, these)),
                    "hoverinfo": "text",
                    "legendgroup": status,
                }
                trace = (
                    marker(x[these], y[these], gettext(name), colour, symbol, showlegend=not listed, **about) | place
                )
                trace["marker"]["size"] = (6 if status == "inside" else 10) * (1 if len(runs) <= 500 else 0.6)
                traces.append(trace)
                listed = True
    return traces
