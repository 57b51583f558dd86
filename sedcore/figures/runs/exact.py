"""The exact solution of a batch test, drawn over the numerical one."""

import numpy as np
import plotly.graph_objects as go
from plotly.colors import hex_to_rgb

from ...analysis.exact.solution import ExactSolution, exact_solution
from ...language import gettext
from ...model.display import Display
from ...model.public import public
from ...simulation.result import Result
from .. import style
from ..style import Spec

_MOST_SAMPLES = 300
# Faded in the scale, since the colour bar ignores a trace's opacity.
_FADED_MUD = [[at, "rgba({}, {}, {}, 0.6)".format(*hex_to_rgb(colour))] for at, colour in style.MUD]


@public
def exact_figure(result: Result, units: str = "metric") -> go.Figure:
    """Draw the exact fronts and characteristics of an ideal batch, over its computed concentrations.

    Parameters
    ----------
    result : Result
        The run.
    units : {"metric", "us", "model"}
        The units shown.

    Returns
    -------
    plotly.graph_objects.Figure

    Raises
    ------
    InputError
        If the scenario has no exact solution.

    References
    ----------
    R. Bürger, J. Careaga and S. Diehl (2017), Entropy solutions of a scalar conservation law modelling sedimentation
    in vessels with varying cross-sectional area.

    Examples
    --------
    >>> import sedcore
    >>> result = sedcore.simulate(sedcore.preset("bcd-4-case-h").replace({"solver.cells": 30}))
    >>> [trace.name for trace in sedcore.figures.exact_figure(result).data[:3]]
    ['Numerical', 'Characteristics (Case H)', 'Exact interface']
    """
    exact = exact_solution(result.scenario)
    display = Display.of(result.scenario, units)
    end = float(result.times[-1])
    traces = [_background(result, display), _characteristics(exact, display, end)]
    times = np.union1d(np.linspace(0, end, _MOST_SAMPLES), np.linspace(0, min(exact.t2_5, end), _MOST_SAMPLES))
    curves = [(gettext("Exact interface"), style.BLUE, times, exact.upper_discontinuity)]
    if exact.t2 is not None:
        times = np.linspace(0, min(exact.t2, end), _MOST_SAMPLES)
        curves.append((gettext("Exact lower discontinuity"), style.PURPLE, times, exact.lower_discontinuity))
    for name, colour, times, heights_at in curves:
        x = display.show("time", times)
        y = display.show("length", heights_at(times))
        traces.append(style.line(x, y, name, colour, width=3, hovertemplate=_place(display)))
    top = float(result.heights[-1])
    return style.figure(
        traces,
        xaxis=style.axis(display.label(gettext("Time"), "time"), range=[0, display.show("time", end)], showgrid=False),
        yaxis=style.axis(
            display.label(gettext("Height"), "length"), range=[0, display.show("length", top)], showgrid=False
        ),
    )


def _place(display: Display) -> str:
    return f"%{{x:.4g}} {display.unit('time')}, %{{y:.4g}} {display.unit('length')}"


def _background(result: Result, display: Display) -> Spec:
    rows, columns = (np.linspace(0, n - 1, min(n, _MOST_SAMPLES)).astype(int) for n in result.concentration.shape)
    return {
        "type": "heatmap",
        "name": gettext("Numerical"),
        "x": display.show("time", result.times[rows]),
        "y": display.show("length", result.heights[columns]),
        "z": display.show("concentration", result.concentration[np.ix_(rows, columns)].T).astype(np.float32),
        "zmin": display.show("concentration", 0.0),
        "zmax": display.show("concentration", float(result.concentration.max())),
        "colorscale": _FADED_MUD,
        "colorbar": {
            "title": {"text": display.label(gettext("Numerical concentration"), "concentration"), "side": "right"},
            "thickness": 12,
            "outlinewidth": 0,
        },
        "hovertemplate": f"{_place(display)}<br>%{{z:.3g}} {display.unit('concentration')}",
    }


def _characteristics(exact: ExactSolution, display: Display, end: float) -> Spec:
    """All in one trace, with gaps between them, so that one legend entry hides them."""
    curves = exact.characteristics(until=end)
    x = display.show("time", np.concatenate([np.append(curve.times, np.nan) for curve in curves]))
    y = display.show("length", np.concatenate([np.append(curve.heights, np.nan) for curve in curves]))
    name = gettext("Characteristics (Case {case})", case=exact.case)
    return style.line(x, y, name, style.MUTED, width=0.8, hoverinfo="skip")
