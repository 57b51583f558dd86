"""The operating chart."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from ...analysis.steady.admissibility import REGIME_NAMES
from ...analysis.steady.operating_chart import REGIMES, OperatingChart
from ...model.display import Display
from ...model.duty import Duty
from ...model.quantities.numbers import rounded
from ...simulation.steady.running import normal_duty
from ..style import BLUE, INK, MUTED, Spec, axis, figure, marker

# They differ in lightness, so that they also read in grey.
_SHADES = {"no-bed": "#f7f8fa", "conventional": "#d7e6f3", "high-rate": "#9dbfdf", "overloaded": "#f2c9a4"}


def operating_figure(chart: OperatingChart, units: str = "metric", today: Duty | None = None) -> go.Figure:
    """Throughput against underflow concentration. `today` is by default the normal duty."""
    display = Display.of(chart.scenario, units)
    x, y = display.show("concentration", chart.concentrations), display.show("solids_rate", chart.feed_solids)
    beds, count = display.show("length", chart.bed_levels), len(REGIMES)
    notes = [
        [
            REGIME_NAMES[REGIMES[regime]] + (f", bed at {rounded(bed)} {display.unit('length')}" if bed > 0 else "")
            for regime, bed in zip(regimes, levels, strict=True)
        ]
        for regimes, levels in zip(chart.regimes.tolist(), beds.tolist(), strict=True)
    ]
    place = f"%{{y:.3~r}} {display.unit('solids_rate')} at %{{x:.3~r}} {display.unit('concentration')}"
    scale = [[(index + end) / count, _SHADES[name]] for index, name in enumerate(REGIMES) for end in (0, 1)]
    shading = {"type": "heatmap", "x": x, "y": y, "z": chart.regimes, "zmin": -0.5, "zmax": count - 0.5}
    hover = {"text": notes, "hovertemplate": f"{place}<br>%{{text}}<extra></extra>"}
    traces: list[Spec] = [shading | hover | {"colorscale": scale, "showscale": False}]
    if (beds > 0).any():
        traces.append(
            {
                "type": "contour",
                "name": display.label("Bed level", "length"),
                "x": x,
                "y": y,
                "z": beds.astype(np.float32),
                "contours": {"coloring": "none", "showlabels": True, "labelfont": {"size": 11}, **_levels(beds)},
                "line": {"color": MUTED, "width": 1},
                "hoverinfo": "skip",
            }
        )
    for index in np.unique(chart.regimes):
        name = REGIMES[index]
        key = marker([None], [None], REGIME_NAMES[name], _SHADES[name], "square")
        key["marker"]["line"]["color"] = MUTED
        traces.append(key)
    today = today or normal_duty(chart.scenario)
    if today.feed_solids and today.underflow:
        point = duty_point(today, display)
        traces.append(marker(point["x"], point["y"], "Today", INK, hoverinfo="skip"))
    # The dashboard moves this last trace to the duty that is being tried.
    traces.append(ring([None], [None], "Chosen", hoverinfo="skip", showlegend=False))
    return figure(
        traces,
        xaxis=axis(display.label("Underflow concentration", "concentration"), range=[x[0], x[-1]]),
        yaxis=axis(display.label("Feed solids", "solids_rate"), range=[y[0], y[-1]], minexponent=7 if y[-1] > 1 else 4),
        showlegend=True,
        hovermode="closest",
    )


def ring(x: Any, y: Any, name: str, **settings: Any) -> Spec:
    """A mark that stays in sight when it lies on another."""
    trace = marker(x, y, name, BLUE, "circle-open", **settings)
    trace["marker"] |= {"size": 18, "line": {"width": 3}}
    return trace


def duty_point(duty: Duty, display: Display) -> dict[str, list[float | None]]:
    """Where a duty lies on the chart; nowhere if the pump is stopped."""
    if duty.feed_solids >= duty.underflow:
        return {"x": [None], "y": [None]}
    density = display.show("concentration", duty.feed_solids / duty.underflow)
    return {"x": [density], "y": [display.show("solids_rate", duty.feed_solids)]}


def _levels(beds: np.ndarray) -> Spec:
    """Round levels, leaving out zero, which is a plateau."""
    top = float(np.nanmax(beds))
    decade = 10 ** np.floor(np.log10(top / 8))
    step = float(next(size * decade for size in (1, 2, 5, 10) if size * decade >= top / 8))
    return {"start": step, "end": top, "size": step}
