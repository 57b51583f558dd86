"""The operating chart."""

import math
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ...analysis.steady.chart_edges import ChartEdges
from ...analysis.steady.chart_ratings import rating_lines
from ...analysis.steady.operating_chart import REGIMES, OperatingChart
from ...analysis.steady.ratings import PUMP_MAXIMUM, PUMP_MINIMUM, PUMP_STRESS, RAKE_STRESS, TORQUE, RatingKind, Ratings
from ...language import gettext, local_number
from ...model.display import Display
from ...model.duty import Duty
from ...model.public import public
from ...model.quantities.concentration import Floats
from ...model.quantities.numbers import rounded
from ...simulation.steady.running import normal_duty
from ...simulation.steady.state import Regime
from ...text.steady.equipment import rating_name
from ...text.steady.states import standing_name
from ..style import BLUE, BROWN, INK, MUTED, PURPLE, RULE, TEAL, Spec, axis, figure, line, marker

# They differ in lightness, so that they also read in grey.
_SHADES = {"no-bed": "#f7f8fa", "conventional": "#d7e6f3", "high-rate": "#9dbfdf", "overloaded": "#f2c9a4"}
# A regime that takes less of the chart than this is not drawn or listed.
_LEAST_AREA = 5e-4
# As a share of the chart's width or height.
_LABEL_ROOM = 0.04
_VEIL = "rgba(82, 96, 109, 0.28)"  # untranslated: a colour
_RATING_LOOKS = {
    PUMP_MAXIMUM: (TEAL, "solid"),
    PUMP_MINIMUM: (TEAL, "dash"),
    PUMP_STRESS: (PURPLE, "dashdot"),
    RAKE_STRESS: (BROWN, "dot"),
    TORQUE: (BROWN, "longdash"),
}


@public
def operating_figure(chart: OperatingChart, units: str = "metric", today: Duty | None = None) -> go.Figure:
    """The regime of each throughput and underflow concentration, with contours of the bed level.

    What the pump or the rake cannot take is greyed, and each of their limits has a line.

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
    names = [standing_name(regime) for regime in REGIMES]
    length_unit = display.unit("length")
    notes = [
        [_note(names[regime], bed, length_unit) for regime, bed in zip(regimes, levels, strict=True)]
        for regimes, levels in zip(chart.regimes.tolist(), beds.tolist(), strict=True)
    ]
    limits = Ratings.of(chart.scenario).limits
    for (row, column), kind in chart.equipment_limits.items():
        limit = rating_name(kind, limits[kind], display)
        notes[row][column] = gettext("{state}. Past a limit: {limit}", state=notes[row][column], limit=limit)
    # The grid is unseen, and only answers the pointer.
    grid = {"type": "heatmap", "x": x, "y": y, "z": chart.regimes, "opacity": 0, "showscale": False}
    hover = {"text": notes, "hovertemplate": f"{duty_hover(display)}<br>%{{text}}<extra></extra>"}
    edges = ChartEdges(chart)
    traces: list[Spec] = [grid | hover, *_regions(chart, edges, display), *_contours(chart, edges, display)]
    traces += _ratings(chart, limits, display) if limits else []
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
    density = display.show("concentration", duty.underflow_concentration)
    return {"x": [density], "y": [display.show("solids_rate", duty.feed_solids)]}


def _regions(chart: OperatingChart, edges: ChartEdges, display: Display) -> Iterator[Spec]:
    """Each regime is painted from the left border to its edge, over those that lie beyond it."""
    left, right = chart.concentrations[[0, -1]]
    bottom, top = chart.feed_solids[[0, -1]]
    feed_height = chart.scenario.vessel.shape.feed_height or math.inf
    lines: dict[Regime, Floats] = {"overloaded": np.array([(right, bottom), (right, top)]), "high-rate": edges.line()}
    lines["conventional"] = edges.line(feed_height)
    # An underflow at the gel point counts as a bed, however thin that is.
    lines["no-bed"] = np.minimum(edges.line(0.0), (max(chart.scenario.material.gel_point, left), math.inf))
    for (regime, edge), inner in zip_longest(lines.items(), list(lines.values())[1:]):
        if _area(edge, left) > _area(inner, left) + _LEAST_AREA * (right - left) * (top - bottom):
            outline = _drawn(np.vstack([(left, bottom), edge, (left, top)]), standing_name(regime), display)
            fill = {"fill": "toself", "fillcolor": _SHADES[regime], "legendrank": REGIMES.index(regime)}
            yield outline | fill | {"line": {"color": RULE, "width": 0.5}}


def _ratings(chart: OperatingChart, limits: dict[RatingKind, float], display: Display) -> Iterator[Spec]:
    found = rating_lines(chart)
    feeds = chart.feed_solids
    left = np.full(feeds.size, chart.concentrations[0])
    thinnest = found.lines.get(PUMP_MAXIMUM, left)
    densest = np.min([found.overload, *(u for kind, u in found.lines.items() if kind != PUMP_MAXIMUM)], axis=0)
    veils = [
        pair
        for pair in ((left, thinnest), (np.maximum(densest, thinnest), found.overload))
        if np.any(pair[0] < pair[1])
    ]
    for index, (start, end) in enumerate(veils):
        outline = np.vstack([np.column_stack([start, feeds]), np.column_stack([end, feeds])[::-1]])
        fill = {"fill": "toself", "fillcolor": _VEIL, "line": {"width": 0}, "showlegend": index == 0}
        yield _drawn(outline, gettext("Past the equipment"), display) | fill
    for kind, u in found.lines.items():
        crosses = (left < u) & (u < found.overload)
        if crosses.any():
            colour, dash = _RATING_LOOKS[kind]
            drawn = _drawn(np.column_stack([u, feeds])[crosses], rating_name(kind, limits[kind], display), display)
            yield drawn | {"line": {"color": colour, "dash": dash, "width": 2}}


def _area(edge: Floats | None, left: float) -> float:
    return 0.0 if edge is None else float(np.trapezoid(edge[:, 0] - left, edge[:, 1]))


def _contours(chart: OperatingChart, edges: ChartEdges, display: Display) -> list[Spec]:
    """The lines of equal bed level, as one trace with a gap after each line, and their labels as another."""
    if not (chart.bed_levels > 0).any():
        return []
    levels = _levels(display.show("length", float(np.nanmax(chart.bed_levels))))
    overload = {tuple(point) for point in edges.line()}
    lines = []
    labels: dict[str, Floats] = {}
    spans = np.array([np.ptp(chart.concentrations), np.ptp(chart.feed_solids)])
    for index, level in enumerate(levels):
        points = edges.line(display.to_si("length", level))
        # Where no steady bed reaches a level, its line runs along the edge of overload, or the border.
        stands = np.array([tuple(point) not in overload for point in points]) & (points[:, 0] > chart.concentrations[0])
        if not stands.any():
            continue
        lines += [np.where(stands[:, None], points, np.nan), np.full((1, 2), np.nan)]
        # Each label stands lower than the last, so that close lines keep theirs apart.
        place = points[stands][int(stands.sum() * (0.8 - 0.6 * index / len(levels)))]
        if all((np.abs(place - other) / spans).max() > _LABEL_ROOM for other in labels.values()):
            labels[" " + local_number(f"{level:g}")] = place
    if not lines:
        return []
    name = display.label(gettext("Bed level"), "length")
    # untranslated: Plotly's name of a position
    text = {"mode": "text", "text": list(labels), "textposition": "middle right", "textfont": {"size": 11}}
    places = np.array(list(labels.values()))
    return [_drawn(np.vstack(lines), name, display), _drawn(places, name, display) | text | {"showlegend": False}]


def _drawn(points: Floats, name: str, display: Display) -> Spec:
    x = display.show("concentration", points[:, 0])
    y = display.show("solids_rate", points[:, 1])
    return line(x, y, name, MUTED, width=1, hoverinfo="skip")


def _levels(top: float) -> list[float]:
    """Round levels, leaving out zero, which is a plateau."""
    decade = 10 ** np.floor(np.log10(top / 8))
    step = float(next(size * decade for size in (1, 2, 5, 10) if size * decade >= top / 8))
    return [step * count for count in range(1, math.ceil(top / step))]
