"""A cylinder fit: its curves, its laws and its dose response."""

from itertools import cycle
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ...analysis.calibration.lab.findings import lab_display, lab_length, tested_range
from ...analysis.calibration.lab.fit import Fit
from ..style import BLUE, BROWN, MUTED, SERIES, TEAL, Spec, axis, figure, line, marker, plain_text

_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "cross", "star")
_TESTED = {"type": "rect", "fillcolor": "#e3eef8", "line": {"width": 0}, "layer": "below"}


def _dots(x: Any, y: Any, name: str, colour: str, symbol: str, size: float, **settings: Any) -> Spec:
    trace = marker(x, y, name, colour, symbol, **settings)
    trace["marker"] |= {"size": size, "line": {"width": 0}}
    return trace


def fit_figure(fit: Fit, units: str = "metric") -> go.Figure:
    """The fitted curves over the readings, and the residuals under them. Time is drawn by its square root."""
    (unit, size), traces = lab_length(units), []
    looks = zip(fit.tests, fit.curves, fit.residuals, cycle(SERIES), cycle(_SYMBOLS))
    for index, (test, curve, misses, colour, symbol) in enumerate(looks):
        name, x = plain_text(test.name), np.sqrt(test.times / 60)
        hover = f"%{{customdata:.3~r}} min: %{{y:.1f}} {unit}<extra></extra>"
        shared = {"legendgroup": str(index), "customdata": test.times / 60, "hovertemplate": hover}
        smooth = {"legendgroup": str(index), "showlegend": False, "hoverinfo": "skip"}
        traces += [
            line(np.sqrt(curve.times / 60), curve.heights / size, name, colour, "solid", 1.5, **smooth),
            _dots(x, test.heights / size, name, colour, symbol, 7, **shared),
            _dots(x, misses / size, name, colour, symbol, 6, yaxis="y2", showlegend=False, **shared),
        ]
    longest, ticks = max(test.times[-1] for test in fit.tests) / 60, [0.0]
    for minutes in (step * 10.0**power for power in range(-2, 7) for step in (1, 2, 3, 6)):
        if minutes <= 1.05 * longest and minutes**0.5 - ticks[-1] ** 0.5 > longest**0.5 / 13:
            ticks.append(minutes)
    labels = [f"{tick:g}" for tick in ticks]
    return figure(
        traces,
        xaxis=axis("Time (min), on a square-root scale", tickvals=np.sqrt(ticks), ticktext=labels, anchor="y2"),
        yaxis=axis(f"Interface ({unit})", domain=[0.3, 1], rangemode="tozero"),
        legend={"x": 1, "xanchor": "right", "y": 1, "tracegroupgap": 0, "font": {"size": 11}},
        yaxis2=axis(f"Residual ({unit})", domain=[0, 0.24], zeroline=True, zerolinecolor=MUTED),
    )


def fitted_laws_figure(fit: Fit, units: str = "metric") -> go.Figure:
    """The fitted settling velocity and bed stress, with the tested range shaded."""
    material, display, (thinnest, thickest) = fit.material, lab_display(fit.material, units), tested_range(fit)
    u = np.linspace(thinnest / 4, min(1.5 * max(thickest, material.gel_point), 0.95), 200)
    x, (low, high) = display.show("concentration", u), (display.show("concentration", v) for v in (thinnest, thickest))
    traces = [
        line(x, 3600 * material.flux(u) / u / (0.3048 if units == "us" else 1), "Settling velocity", BLUE),
        line(x, material.stress(u), "Bed stress", BROWN, yaxis="y2"),
    ]
    shapes = [
        _TESTED | {"x0": low, "x1": high, "yref": "y domain", "y0": 0, "y1": 1},
        _TESTED | {"x0": low, "x1": high, "yref": "y2", "y0": 0, "y1": fit.greatest_stress},
    ]
    return figure(
        traces,
        xaxis=axis(display.label("Concentration", "concentration"), anchor="y2"),
        yaxis=axis(f"Velocity ({'ft/h' if units == 'us' else 'm/h'})", domain=[0.53, 1], type="log", dtick=1),
        yaxis2=axis("Bed stress (Pa)", domain=[0, 0.47], range=[0, 4 * fit.greatest_stress]),
        shapes=shapes,
        showlegend=False,
        margin={"l": 52, "r": 12, "t": 8, "b": 40},
    )


def dose_figure(fit: Fit) -> go.Figure:
    """The settling factor at each tested dose, with its 95 % range."""
    factors = {test.dose or 0.0: curve.factor for test, curve in zip(fit.tests, fit.curves, strict=True)}
    doses, values = np.array(sorted(factors.items())).T
    ranges = {each.key: each for each in fit.parameters}
    found = [ranges.get(f"factor at {dose * 1e6:g} g/t") for dose in doses]
    low, high = np.array([(each.low, each.high) if each else (1.0, 1.0) for each in found]).T
    bars = {"array": high - values, "arrayminus": values - low, "color": MUTED, "thickness": 1}
    trace = line(doses * 1e6, values, "Settling factor", TEAL, error_y=bars) | {"mode": "lines+markers"}
    return figure(
        [trace], xaxis=axis("Dose (g/t)", rangemode="tozero"), yaxis=axis("Settling factor", rangemode="tozero")
    )
