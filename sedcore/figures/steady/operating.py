"""The operating chart."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from ...analysis.steady.operating_chart import REGIMES, OperatingChart
from ...language import gettext
from ...model.display import Display
from ...model.duty import Duty
from ...model.public import public
from ...model.quantities.numbers import rounded
from ...simulation.steady.running import normal_duty
from ...text.steady.states import standing_name
from ..style import BLUE, INK, MUTED, Spec, axis, figure, marker

# They differ in lightness, so that they also read in grey.
_SHADES = {"no-bed": "#f7f8fa", "conventional": "#d7e6f3", "high-rate": "#9dbfdf", "overloaded": "#f2c9a4"}


@public
def operating_figure(chart: OperatingChart, units: str = "metric", today: Duty | None = None) -> go.Figure:
    """The regime of each throughput and underflow concentration, with contours of the bed level.

    Parameters
    ----------
    chart : OperatingChart
        From `sedcore.operating_chart`.
    units : {"metric", "us", "model"}, optional
    today : Duty, optional
        The point to mark, in SI. By default, the scenario's normal duty.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import sedcore
    >>> chart = sedcore.operating_chart(sedcore.preset("tailings-steady"), points=10)
    >>> sedcore.figures.operating_figure(chart, "us").to_dict()["layout"]["yaxis"]["title"]["text"]
    'Feed solids (st/h)'
    """
    display = Display.of(chart.scenario, units)
    x = display.show("concentration", chart.concentrations)
    y = display.show("solids_rate", chart.feed_solids)
    beds = display.show("length", chart.bed_levels)
    count = len(REGIMES)
    names = [standing_name(regime) for regime in REGIMES]
    length_unit = display.unit("length")
    notes = [
        [_note(names[regime], bed, length_unit) for regime, bed in zip(regimes, levels, strict=True)]
        for regimes, levels in zip(chart.regimes.tolist(), beds.tolist(), strict=True)
    ]
    scale = [[(index + end) / count, _SHADES[name]] for index, name in enumerate(REGIMES) for end in (0, 1)]
    shading = {"type": "heatmap", "x": x, "y": y, "z": chart.regimes, "zmin": -0.5, "zmax": count - 0.5}
    hover = {"text": notes, "hovertemplate": f"{duty_hover(display)}<br>%{{text}}<extra></extra>"}
    traces: list[Spec] = [shading | hover | {"colorscale": scale, "showscale": False}]
    if (beds > 0).any():
        traces.append(
            {
                "type": "contour",
                "name": display.label(gettext("Bed level"), "length"),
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
        key = marker([None], [None], names[index], _SHADES[name], "square")
        key["marker"]["line"]["color"] = MUTED
        traces.append(key)
    today = today or normal_duty(chart.scenario)
    if today.feed_solids and today.underflow:
        point = duty_point(today, display)
        traces.append(marker(point["x"], point["y"], gettext("Today"), INK, hoverinfo="skip"))
    # The dashboard moves this last trace to the duty that is being tried.
    traces.append(ring([None], [None], gettext("Chosen"), hoverinfo="skip", showlegend=False))
    return figure(
        traces,
        xaxis=axis(display.label(gettext("Underflow concentration"), "concentration"), range=[x[0], x[-1]]),
        yaxis=axis(
            display.label(gettext("Feed solids"), "solids_rate"), range=[y[0], y[-1]], minexponent=7 if y[-1] > 1 else 4
        ),
        showlegend=True,
        hovermode="closest",
    )


def _note(regime: str, bed: float, unit: str) -> str:
    return gettext("{regime}, bed at {level}", regime=regime, level=f"{rounded(bed)} {unit}") if bed > 0 else regime


def duty_hover(display: Display, feed_format: str = ".3~r") -> str:
    """Plotly's template for a point of a chart of throughput against density."""
    return gettext(
        "{feed} at {density}",
        feed=f"%{{y:{feed_format}}} {display.unit('solids_rate')}",
        density=f"%{{x:.3~r}} {display.unit('concentration')}",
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
