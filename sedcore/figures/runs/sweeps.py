"""The outcome of a sweep. Each point's `customdata` is the number of its run."""

from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.colors import sample_colorscale

from ...analysis.studies.sweeps import Sweep
from ...model.display import Display
from ..sampling import evenly
from ..style import BLUE, INK, MUTED, ORANGE, Spec, axis, figure, line, marker, plain_text

_MOST_CURVES = 7
_SHADES = [[0.0, "#eaf4fb"], [1.0, BLUE]]
_MARKS = {
    "inside": ("Inside the limits", INK, "circle"),
    "outside": ("Crosses a limit", ORANGE, "triangle-up"),
    "stopped": ("Stopped early", INK, "square-open"),
    "invalid": ("Could not be run", MUTED, "x"),
}


def sweep_figure(sweep: Sweep, key: str | None = None, units: str = "metric", curves: bool = False) -> go.Figure:
    """A key figure against the swept input; for two inputs, a map, or with `curves` a family of curves."""
    key = key or default_figure(sweep)
    values = np.array(sweep.shown(key, units) if key else [None] * len(sweep.outcomes), dtype=float)
    label = sweep.figures[key].label(Display.of(sweep.scenario, units)) if key in sweep.figures else ""
    across, *others = sweep.axes
    runs = np.arange(values.size).reshape(len(across.numbers), -1).T
    x = np.array([run.point[0] for run in sweep.outcomes])
    if others and not curves:
        y, title = np.array([run.point[1] for run in sweep.outcomes]), others[0].label
        bar = {"title": {"text": label, "side": "right"}, "thickness": 14, "outlinewidth": 0}
        shading = {"colorscale": _SHADES, "colorbar": bar, "hoverinfo": "skip"}
        traces: list[Spec] = [
            {"type": "heatmap", "x": across.numbers, "y": others[0].numbers, "z": values[runs], **shading}
        ]
    else:
        chosen = evenly(len(runs), _MOST_CURVES)
        runs, y, title = runs[chosen], values, label
        names = [plain_text(others[0].text(others[0].numbers[index])) for index in chosen] if others else [label]
        colours = sample_colorscale(
            [[0, "#08263f"], [1, "#8cc0e8"]], np.linspace(0, 1, len(runs)).tolist() if others else [0.4]
        )
        traces = [
            line(x[row], y[row], name, colour, hoverinfo="skip", showlegend=bool(others))
            for row, name, colour in zip(runs, names, colours, strict=True)
        ]
    marks = _marks(sweep, runs.ravel(), x, y, values, label)
    return figure(
        traces + marks,
        xaxis=axis(plain_text(across.label)),
        yaxis=axis(plain_text(title)),
        yaxis2={"overlaying": "y", "range": [-0.03, 1], "visible": False, "fixedrange": True},
        showlegend=True,
        hovermode="closest",
    )


def default_figure(sweep: Sweep) -> str | None:
    return next((key for key, about in sweep.figures.items() if about.kind != "time"), next(iter(sweep.figures), None))


def _marks(sweep: Sweep, runs: Any, x: Any, y: Any, values: Any, label: str) -> list[Spec]:
    """A run with no value to plot is marked along the bottom edge."""

    def hover(index: int) -> str:
        run = sweep.outcomes[index]
        inputs = [f"{each.name}: {each.text(number)}" for each, number in zip(sweep.axes, run.point, strict=True)]
        value = "" if np.isnan(values[index]) else f"{label}: {values[index]:.4g}"
        return "<br>".join(plain_text(text[:90]) for text in (*inputs, value, run.reason) if text)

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
                trace = marker(x[these], y[these], name, colour, symbol, showlegend=not listed, **about) | place
                trace["marker"]["size"] = (6 if status == "inside" else 10) * (1 if len(runs) <= 500 else 0.6)
                traces.append(trace)
                listed = True
    return traces
