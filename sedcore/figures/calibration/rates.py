"""Settling rates against the law that was fitted to them."""

from itertools import cycle

import numpy as np
import plotly.graph_objects as go

from ...analysis.calibration.lab.outcome import CylinderFit
from ...analysis.calibration.lab.space import GRAMS_PER_TONNE
from ...language import gettext
from ...text.calibration.lab import lab_display, lab_speed
from ..style import MUTED, SERIES, Spec, axis, figure, line
from .dots import SYMBOLS, dots


def rates_figure(fit: CylinderFit, units: str) -> go.Figure:
    """A curve for each dose over its rates, and the residuals under them."""
    display = lab_display(fit.material, units)
    unit, size = lab_speed(units)
    u = np.linspace(*fit.tested_range, 100)
    velocities = fit.material.flux(u) / u / size
    x, measured, doses = np.array([(rate.concentration, rate.velocity, rate.dose or 0.0) for rate in fit.rates]).T
    x = display.show("concentration", x)
    misses = 100 * np.expm1(fit.rate_residuals)
    traces = []
    for dose, colour, symbol in zip(fit.doses, cycle(SERIES), cycle(SYMBOLS)):
        name = f"{dose * GRAMS_PER_TONNE:g} g/t" if len(fit.doses) > 1 else gettext("Measured rates")
        rows = doses == dose
        unlisted: Spec = {"legendgroup": name, "showlegend": False}
        traces += [
            line(display.show("concentration", u), fit.factor(dose) * velocities, name, colour, width=1.5, **unlisted),
            dots(x[rows], measured[rows] / size, name, colour, symbol, 7, legendgroup=name),
            dots(x[rows], misses[rows], name, colour, symbol, 6, yaxis="y2", **unlisted),
        ]
    return figure(
        traces,
        xaxis=axis(display.label(gettext("Concentration"), "concentration"), anchor="y2"),
        yaxis=axis(gettext("Velocity ({unit})", unit=unit), domain=[0.3, 1], rangemode="tozero"),
        legend={"x": 1, "xanchor": "right", "y": 1, "tracegroupgap": 0, "font": {"size": 11}},
        yaxis2=axis(gettext("Residual ({unit})", unit="%"), domain=[0, 0.24], zeroline=True, zerolinecolor=MUTED),
    )
