"""A cylinder fit: its curves, its laws and its dose response."""

from itertools import cycle
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ...analysis.calibration.lab.outcome import CylinderFit
from ...analysis.calibration.lab.space import GRAMS_PER_TONNE, factor_key
from ...language import gettext
from ...model.public import public
from ...text.calibration.lab import lab_display, lab_length
from ..style import BLUE, BROWN, MUTED, SERIES, TEAL, Spec, axis, figure, line, marker, plain_text

_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "cross", "star")
_TESTED = {"type": "rect", "fillcolor": "#e3eef8", "line": {"width": 0}, "layer": "below"}


def _dots(x: Any, y: Any, name: str, colour: str, symbol: str, size: float, **settings: Any) -> Spec:
    trace = marker(x, y, name, colour, symbol, **settings)
    trace["marker"] |= {"size": size, "line": {"width": 0}}
    return trace


def _square_root_axis(longest: float) -> Spec:
    """Up to `longest` minutes, with round ticks that keep clear of each other."""
    ticks = [0.0]
    for minutes in (step * 10.0**power for power in range(-2, 7) for step in (1, 2, 3, 6)):
        if minutes <= 1.05 * longest and minutes**0.5 - ticks[-1] ** 0.5 > longest**0.5 / 13:
            ticks.append(minutes)
    title = gettext("Time (min), on a square-root scale")
    return axis(title, tickvals=np.sqrt(ticks), ticktext=[f"{tick:g}" for tick in ticks], anchor="y2")


@public
def fit_figure(fit: CylinderFit, units: str = "metric") -> go.Figure:
    """The fitted curves over the readings, and the residuals under them. Time is drawn by its square root.

    Parameters
    ----------
    fit : CylinderFit
        From `fit_cylinder_tests`.
    units : {"metric", "us", "model"}
        Heights are in inches for "us", and otherwise in mm.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import sedcore
    >>> fit = sedcore.fit_cylinder_tests(sedcore.read_cylinder_tests("jar.csv", 2.7, concentration="220 g/L"))
    >>> fit_figure(fit).write_html("fit.html")
    """
    unit, size = lab_length(units)
    traces = []
    looks = zip(fit.tests, fit.curves, fit.residuals, cycle(SERIES), cycle(_SYMBOLS))
    for index, (test, curve, misses, colour, symbol) in enumerate(looks):
        name = plain_text(test.name)
        x = np.sqrt(test.times / 60)
        hover = f"%{{customdata:.3~r}} min: %{{y:.1f}} {unit}<extra></extra>"
        shared = {"legendgroup": str(index), "customdata": test.times / 60, "hovertemplate": hover}
        smooth = {"legendgroup": str(index), "showlegend": False, "hoverinfo": "skip"}
        traces += [
            line(np.sqrt(curve.times / 60), curve.heights / size, name, colour, "solid", 1.5, **smooth),
            _dots(x, test.heights / size, name, colour, symbol, 7, **shared),
            _dots(x, misses / size, name, colour, symbol, 6, yaxis="y2", showlegend=False, **shared),
        ]
    return figure(
        traces,
        xaxis=_square_root_axis(max(test.times[-1] for test in fit.tests) / 60),
        yaxis=axis(gettext("Interface ({unit})", unit=unit), domain=[0.3, 1], rangemode="tozero"),
        legend={"x": 1, "xanchor": "right", "y": 1, "tracegroupgap": 0, "font": {"size": 11}},
        yaxis2=axis(gettext("Residual ({unit})", unit=unit), domain=[0, 0.24], zeroline=True, zerolinecolor=MUTED),
    )


@public
def fitted_laws_figure(fit: CylinderFit, units: str = "metric") -> go.Figure:
    """The fitted settling velocity and bed stress against concentration, with the tested range shaded.

    Parameters
    ----------
    fit : CylinderFit
        From `fit_cylinder_tests`.
    units : {"metric", "us", "model"}
        The velocity is in ft/h for "us", and otherwise in m/h. The stress is in Pa.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import sedcore
    >>> fit = sedcore.fit_cylinder_tests(sedcore.read_cylinder_tests("jar.csv", 2.7, concentration="220 g/L"))
    >>> fitted_laws_figure(fit, units="us").write_html("laws.html")
    """
    material = fit.material
    display = lab_display(material, units)
    thinnest, thickest = fit.tested_range
    u = np.linspace(thinnest / 4, min(1.5 * max(thickest, material.gel_point), 0.95), 200)
    x = display.show("concentration", u)
    speed_unit, metres = ("ft/h", 0.3048) if units == "us" else ("m/h", 1.0)
    traces = [
        line(x, 3600 * material.flux(u) / u / metres, gettext("Settling velocity"), BLUE),
        line(x, material.stress(u), gettext("Bed stress"), BROWN, yaxis="y2"),
    ]
    tested = _TESTED | {"x0": display.show("concentration", thinnest), "x1": display.show("concentration", thickest)}
    shapes = [
        tested | {"yref": "y domain", "y0": 0, "y1": 1},
        tested | {"yref": "y2", "y0": 0, "y1": fit.greatest_stress},
    ]
    return figure(
        traces,
        xaxis=axis(display.label(gettext("Concentration"), "concentration"), anchor="y2"),
        yaxis=axis(gettext("Velocity ({unit})", unit=speed_unit), domain=[0.53, 1], type="log", dtick=1),
        yaxis2=axis(gettext("Bed stress (Pa)"), domain=[0, 0.47], range=[0, 4 * fit.greatest_stress]),
        shapes=shapes,
        showlegend=False,
        margin={"l": 52, "r": 12, "t": 8, "b": 40},
    )


@public
def dose_figure(fit: CylinderFit) -> go.Figure:
    """The settling factor at each tested dose, in g/t, with its 95 % range.

    Parameters
    ----------
    fit : CylinderFit
        From `fit_cylinder_tests`, of tests at several doses.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> dose_figure(fit).write_html("doses.html")  # doctest: +SKIP
    """
    factors = {test.dose or 0.0: curve.factor for test, curve in zip(fit.tests, fit.curves, strict=True)}
    doses, values = np.array(sorted(factors.items())).T
    ranges = {parameter.key: (parameter.low, parameter.high) for parameter in fit.parameters}
    low, high = np.array([ranges.get(factor_key(dose), (1.0, 1.0)) for dose in doses]).T
    bars = {"array": high - values, "arrayminus": values - low, "color": MUTED, "thickness": 1}
    name = gettext("Settling factor")
    trace = line(doses * GRAMS_PER_TONNE, values, name, TEAL, error_y=bars) | {"mode": "lines+markers"}
    return figure([trace], xaxis=axis(gettext("Dose (g/t)"), rangemode="tozero"), yaxis=axis(name, rangemode="tozero"))
