"""The most that a thickener can take at each underflow concentration."""

import math

import numpy as np
import plotly.graph_objects as go

from ...analysis.steady.operating_chart import capacity_curves
from ...model.display import Display
from ...model.scenario import Scenario
from ...simulation.steady.running import normal_duty
from ..style import BLUE, INK, MUTED, axis, figure, line, marker
from .operating import duty_point, ring


def capacity_figure(scenario: Scenario, bed_limit: float, target: tuple[float, float], display: Display) -> go.Figure:
    """`target` is an underflow concentration and a solids rate, in SI."""
    concentrations, curves = capacity_curves(scenario, (bed_limit, math.inf))
    x, (limited, utmost) = (
        display.show("concentration", concentrations),
        (display.show("solids_rate", c) for c in curves),
    )
    today = duty_point(normal_duty(scenario), display)
    density, feed = display.show("concentration", target[0]), display.show("solids_rate", target[1])
    hover = f"%{{y:,.4~r}} {display.unit('solids_rate')} at %{{x:.3~r}} {display.unit('concentration')}<extra></extra>"
    traces = [
        line(x, limited, f"Bed under {display.text('length', bed_limit)}", BLUE),
        line(x, utmost, "Any bed that fits", MUTED, "dash", 1.5),
        ring([density], [feed], "Target"),
        marker(today["x"], today["y"], "Today", INK),
    ]
    # At thin underflows the curves climb far above any real duty.
    top = 1.15 * max(feed, min(3 * max(feed, today["y"][0] or 0), float(np.nanmax(utmost, initial=0))))
    if np.isfinite(at_target := float(np.interp(density, x, limited))):
        top = max(top, 1.15 * at_target)  # the page's answer, however far it is from today's feed
    shown = [float(x[np.argmax(limited <= top)]), float(x[-1]), density, today["x"][0] or density]
    margin = 0.05 * (max(shown) - min(shown))
    return figure(
        [trace | {"hovertemplate": hover} for trace in traces],
        xaxis=axis(
            display.label("Underflow concentration", "concentration"), range=[min(shown) - margin, max(shown) + margin]
        ),
        yaxis=axis(display.label("Feed solids", "solids_rate"), range=[0, top]),
        showlegend=True,
    )
