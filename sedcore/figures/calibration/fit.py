"""A cylinder fit: its curves, its laws and its dose response."""

from collections.abc import Callable
from itertools import cycle

import numpy as np
import plotly.graph_objects as go

from ...analysis.calibration.lab.outcome import CylinderFit
from ...analysis.calibration.lab.space import GRAMS_PER_TONNE, factor_key, lag_key
from ...analysis.ranges.spread import band
from ...language import gettext, local_number
from ...model.materials.material import Material
from ...model.public import public
from ...model.quantities.concentration import Floats
from ...text.calibration.lab import lab_display, lab_length, lab_speed
from ..style import BLUE, BROWN, INK, MUTED, SERIES, TEAL, Spec, axis, figure, line, marker, plain_text
from .dots import SYMBOLS, dots
from .rates import rates_figure

_TESTED = {"type": "rect", "fillcolor": "#e3eef8", "line": {"width": 0}, "layer": "below"}


def square_root_axis(longest: float) -> Spec:
    """Up to `longest` minutes, with round ticks that keep clear of each other."""
    ticks = [0.0]
    for minutes in (step * 10.0**power for power in range(-2, 7) for step in (1, 2, 3, 6)):
        if minutes <= 1.05 * longest and minutes**0.5 - ticks[-1] ** 0.5 > longest**0.5 / 13:
            ticks.append(minutes)
    title = gettext("Time (min), on a square-root scale")
    return axis(title, tickvals=np.sqrt(ticks), ticktext=[local_number(f"{tick:g}") for tick in ticks], anchor="y2")


@public
def fit_figure(fit: CylinderFit, units: str = "metric") -> go.Figure:
    """The fitted curves over the readings, and the residuals under them. Time is drawn by its square root.

    A test's lag is marked at its starting height, with its 95 % range. Rates alone are drawn against concentration.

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
    if not fit.tests:
        return rates_figure(fit, units)
    unit, size = lab_length(units)
    traces = []
    looks = zip(fit.tests, fit.curves, fit.residuals, cycle(SERIES), cycle(SYMBOLS))
    for index, (test, curve, misses, colour, symbol) in enumerate(looks):
        name = plain_text(test.name)
        x = np.sqrt(test.times / 60)
        hover = f"%{{customdata:.3~r}} min: %{{y:.1f}} {unit}<extra></extra>"
        shared = {"legendgroup": str(index), "customdata": test.times / 60, "hovertemplate": hover}
        smooth = {"legendgroup": str(index), "showlegend": False, "hoverinfo": "skip"}
        traces += [
            line(np.sqrt(curve.times / 60), curve.heights / size, name, colour, "solid", 1.5, **smooth),
            dots(x, test.heights / size, name, colour, symbol, 7, **shared),
            dots(x, misses / size, name, colour, symbol, 6, yaxis="y2", showlegend=False, **shared),
        ]
        if curve.lag:
            traces.append(_lag_mark(fit, index, test.start_height / size, colour))
    return figure(
        traces,
        xaxis=square_root_axis(max(test.times[-1] for test in fit.tests) / 60),
        yaxis=axis(gettext("Interface ({unit})", unit=unit), domain=[0.3, 1], rangemode="tozero"),
        legend={"x": 1, "xanchor": "right", "y": 1, "tracegroupgap": 0, "font": {"size": 11}},
        yaxis2=axis(gettext("Residual ({unit})", unit=unit), domain=[0, 0.24], zeroline=True, zerolinecolor=MUTED),
    )


def _lag_mark(fit: CylinderFit, index: int, height: float, colour: str) -> Spec:
    lag = next(each for each in fit.parameters if each.key == lag_key(index))
    low, x, high = np.sqrt(np.array([lag.low, lag.value, lag.high]) / 60)
    bars = {"array": [high - x], "arrayminus": [x - low], "color": colour, "thickness": 1}
    hover = gettext("Lag: {seconds} s", seconds=f"{lag.value:.0f}")
    is_first = not any(curve.lag for curve in fit.curves[:index])
    settings = {"error_x": bars, "hovertext": hover, "hoverinfo": "text", "showlegend": is_first, "legendrank": 2000}
    return marker([x], [height], gettext("Lag"), colour, "triangle-down", **settings)


@public
def fitted_laws_figure(fit: CylinderFit, units: str = "metric") -> go.Figure:
    """The fitted settling velocity and bed stress against concentration, with the tested range shaded.

    Dotted lines hold 80 % of the material's members. Points are a table's rates, at the dose whose factor is 1.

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
    end = 1.5 * max(thickest, material.gel_point if material.compression else 0.0)
    u = np.linspace(thinnest / 4, min(end, 0.95), 200)
    x = display.show("concentration", u)
    unit, size = lab_speed(units)
    traces = _law(x, lambda each: each.flux(u) / u / size, material, gettext("Settling velocity"), BLUE, "y")
    if fit.rates:
        at = display.show("concentration", np.array([rate.concentration for rate in fit.rates]))
        speeds = [rate.velocity / fit.factor(rate.dose) / size for rate in fit.rates]
        traces.append(dots(at, speeds, gettext("Measured rates"), INK, "circle", 6))
    tested = _TESTED | {"x0": display.show("concentration", thinnest), "x1": display.show("concentration", thickest)}
    shapes = [tested | {"yref": "y domain", "y0": 0, "y1": 1}]
    # Rates span about a decade. Without "complete", 20 would be labelled 2.
    log_ticks: Spec = {"dtick": 1} if fit.tests else {"dtick": "D2", "minorloglabels": "complete"}
    axes = {
        "xaxis": axis(display.label(gettext("Concentration"), "concentration")),
        "yaxis": axis(gettext("Velocity ({unit})", unit=unit), type="log", **log_ticks),
    }
    if material.compression:
        traces += _law(x, lambda each: each.stress(u), material, gettext("Bed stress"), BROWN, "y2")
        shapes.append(tested | {"yref": "y2", "y0": 0, "y1": fit.greatest_stress})
        axes["xaxis"]["anchor"] = "y2"
        axes["yaxis"]["domain"] = [0.53, 1]
        axes["yaxis2"] = axis(gettext("Bed stress (Pa)"), domain=[0, 0.47], range=[0, 4 * fit.greatest_stress])
    return figure(traces, shapes=shapes, showlegend=False, margin={"l": 52, "r": 12, "t": 8, "b": 40}, **axes)


def _law(
    x: Floats, of: Callable[[Material], Floats], material: Material, name: str, colour: str, on: str
) -> list[Spec]:
    """A law's curve, and dotted ones that hold 80 % of the members."""
    traces = [line(x, of(material), name, colour, yaxis=on)]
    if material.members:
        edges = band(np.array([of(member) for member in material.members]))
        traces += [line(x, edge, name, colour, "dot", 1, yaxis=on, hoverinfo="skip") for edge in edges]
    return traces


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
    doses, values = np.array([(dose, fit.factor(dose)) for dose in fit.doses]).T
    ranges = {parameter.key: (parameter.low, parameter.high) for parameter in fit.parameters}
    low, high = np.array([ranges.get(factor_key(dose), (1.0, 1.0)) for dose in doses]).T
    bars = {"array": high - values, "arrayminus": values - low, "color": MUTED, "thickness": 1}
    name = gettext("Settling factor")
    trace = line(doses * GRAMS_PER_TONNE, values, name, TEAL, error_y=bars) | {"mode": "lines+markers"}
    return figure([trace], xaxis=axis(gettext("Dose (g/t)"), rangemode="tozero"), yaxis=axis(name, rangemode="tozero"))
