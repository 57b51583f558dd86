"""Concentration over time and height: the iso-concentration plot, and the papers' surface view."""

import math
from collections.abc import Sequence

import contourpy
import numpy as np
import plotly.graph_objects as go

from ...analysis.runs.readings import set_limits
from ...language import gettext, local_number
from ...model.display import Display
from ...model.public import public
from ...model.quantities.concentration import Floats
from ...simulation.result import Result
from ..sampling import MOST_FRAMES, evenly, on_even_heights
from ..style import BLUE, INK, MUD, Spec, as_figure, axis, figure, figure_spec, guide, line
from ..time_axis import on_time_axis, time_axis
from .trends import limit_guides

MOST_LEVELS = 30
# The shading is smoothed between these; the lines are drawn from the full grid.
_LAYERS = 150
_SHADED_FRAMES = 375
# A level that sits exactly on a plateau would trace its round-off.
_OFF_PLATEAU = 1 - 1e-4


def colour_top(result: Result, display: Display) -> float:
    """The shown concentration that gets the darkest colour."""
    return display.show("concentration", float(result.concentration.max()) or result.scenario.interface_threshold)


def default_levels(result: Result, display: Display) -> list[float]:
    """Round levels in the shown unit: sparse in the suspension, and closer in the bed, where the detail is."""
    top = colour_top(result, display)
    gel = result.scenario.material.gel_point
    if gel >= result.concentration.max():
        return _round_levels(0, top, 7)
    gel = display.show("concentration", gel)
    sample = display.show("concentration", result.concentration[evenly(result.times.size, 100)])
    # A level that only ever lies inside a front would just be drawn over the gel point's line.
    thin = [level for level in _round_levels(0, 0.95 * gel, 3) if (np.abs(sample - level) < 0.06 * gel).mean() > 0.004]
    return thin + _round_levels(gel + 0.05 * (top - gel), top, 5)


def _round_levels(low: float, high: float, about: int) -> list[float]:
    rough = (high - low) / about
    decade = 10 ** math.floor(math.log10(rough))
    step = min((decade * size for size in (1, 2, 5, 10)), key=lambda step: abs(math.log(step / rough)))
    return [float(f"{index * step:.10g}") for index in range(math.floor(low / step) + 1, math.ceil(high / step))]


@public
def iso_figure(result: Result, units: str = "metric", levels: Sequence[float] | None = None) -> go.Figure:
    """Draw lines of equal concentration over time and height, with the gel point, the feed and the limits.

    Parameters
    ----------
    result : Result
        The run.
    units : {"metric", "us", "model"}
        The units shown.
    levels : sequence of float, optional
        Up to 30 concentrations, in the unit shown. By default they are round numbers, closer in the bed.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import sedcore
    >>> result = sedcore.simulate(sedcore.preset("tailings-steady").replace({"solver.cells": 30}))
    >>> [trace.name for trace in sedcore.figures.iso_figure(result, levels=[50]).data[1:]]
    ['Gel point', '50']
    """
    return as_figure(iso_spec(result, units, levels))


def iso_spec(result: Result, units: str, levels: Sequence[float] | None = None) -> Spec:
    result = result.tanks[0]
    scenario = result.scenario
    display = Display.of(scenario, units)
    frames = evenly(result.times.size, MOST_FRAMES)
    times = result.times[frames]
    heights = display.show("length", result.heights)
    shown = display.show("concentration", result.concentration[frames])
    traces = [background(result, display)]
    labels: list[Spec] = []
    if times.size > 1:
        tracer = contourpy.contour_generator(times, heights, shown.T, line_type=contourpy.LineType.Separate)
        levels = default_levels(result, display) if levels is None else levels[:MOST_LEVELS]
        lines = [(local_number(f"{level:g}"), level, INK, 1.0) for level in levels]
        if scenario.material.compression:
            lines.insert(
                0, (gettext("Gel point"), display.show("concentration", scenario.material.gel_point), BLUE, 2.2)
            )
        for name, level, colour, width in lines:
            paths = [np.asarray(path) for path in tracer.lines(level * _OFF_PLATEAU)]
            if paths:
                x, y = np.concatenate([np.vstack((path, [np.nan, np.nan])) for path in paths]).T
                traces.append(
                    line(
                        on_time_axis(display, x),
                        y.astype(np.float32),
                        name,
                        colour,
                        width=width,
                        hoverinfo="skip",
                        zorder=round(width),
                    )
                )
                labels += _label(name, colour, np.concatenate(paths), labels, (times[-1], heights[-1]))
    feed = scenario.vessel.shape.feed_height
    guides = [] if feed is None else [guide(gettext("Feed"), y=display.show("length", feed), colour=INK)]
    guides += [
        shape
        for limit in set_limits(result)
        if limit.kind == "length"
        for shape in limit_guides(limit, display, timed=False)
    ]
    for marked in guides:
        # The chart's edge would cut a label above a line so high.
        if marked["yref"] == "y" and marked["y0"] > 0.94 * heights[-1]:
            marked["label"]["yanchor"] = "top"
    return figure_spec(
        traces,
        xaxis=time_axis(display, times[-1]),
        yaxis=axis(display.label(gettext("Height"), "length"), range=[0, heights[-1]]),
        shapes=guides,
        annotations=[label | {"x": on_time_axis(display, label["x"])} for label in labels],
        showlegend=False,
        margin={"l": 52, "r": 8, "t": 8, "b": 40},
    )


def background(result: Result, display: Display) -> Spec:
    # Even times as well as even heights let the browser draw it as one smoothed image.
    times = np.linspace(0, result.times[-1], min(result.times.size, _SHADED_FRAMES))
    frames = np.interp(times, result.times, np.arange(result.times.size)).round().astype(int)
    heights, profiles = on_even_heights(result.heights, result.concentration[frames], _LAYERS)
    time = "%{x}" if display.start else f"%{{x:.4~r}} {display.unit('time')}"
    unit = display.unit("concentration")
    hover = gettext(
        "{concentration} at {height}, {time}",
        concentration=f"%{{z:.3~f}} {unit}",
        height=f"%{{y:.3~r}} {display.unit('length')}",
        time=time,
    )
    return {
        "type": "heatmap",
        "x": on_time_axis(display, times),
        "y": display.show("length", heights),
        "z": display.show("concentration", profiles).T.astype(np.float32),
        "zmin": 0,
        "zmax": colour_top(result, display),
        "colorscale": MUD,
        "zsmooth": "fast",
        "colorbar": {"title": {"text": unit, "side": "right"}, "thickness": 10, "outlinewidth": 0, "xpad": 4},
        "hovertemplate": f"{hover}<extra></extra>",
    }


def _label(text: str, colour: str, points: Floats, placed: list[Spec], size: tuple[float, float]) -> list[Spec]:
    """A label on the point of a line that is farthest from the edges and from the other labels, if there is room."""
    x, y = (points / size).T
    half_width = 0.012 + 0.007 * len(text)
    half_height = 0.028
    room = np.minimum(np.minimum(x, 1 - x) / half_width, np.minimum(y, 1 - y) / half_height)
    for other in placed:
        apart = np.abs(x - other["x"] / size[0]) / (half_width + 0.012 + 0.007 * len(other["text"]))
        room = np.minimum(room, np.maximum(apart, np.abs(y - other["y"] / size[1]) / (2 * half_height)))
    if room.max() < 0.8:
        return []
    at = points[room.argmax()].tolist()
    font = {"size": 11, "color": colour}
    return [{"x": at[0], "y": at[1], "text": text, "showarrow": False, "font": font, "bgcolor": "rgba(255,255,255,.8)"}]


@public
def surface_figure(result: Result, units: str = "metric") -> go.Figure:
    """Draw the concentration as a surface over height and time.

    Parameters
    ----------
    result : Result
        The run.
    units : {"metric", "us", "model"}
        The units shown.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import sedcore
    >>> result = sedcore.simulate(sedcore.preset("tailings-steady").replace({"solver.cells": 30}))
    >>> sedcore.figures.surface_figure(result).data[0].type
    'surface'
    """
    result = result.tanks[0]
    display = Display.of(result.scenario, units)
    frames = evenly(result.times.size, 150)
    nodes = evenly(result.heights.size, 130)
    surface = {
        "type": "surface",
        "x": display.show("length", result.heights[nodes]),
        "y": display.show("time", result.times[frames]),
        "z": display.show("concentration", result.concentration[np.ix_(frames, nodes)]).astype(np.float32),
        "colorscale": MUD,
        "showscale": False,
    }
    titles = (
        display.label(gettext("Height"), "length"),
        display.label(gettext("Time"), "time"),
        display.unit("concentration"),
    )
    scene: Spec = {f"{name}axis": {"title": {"text": title}} for name, title in zip("xyz", titles, strict=True)}
    scene |= {"camera": {"eye": {"x": 1.55, "y": -1.25, "z": 0.6}, "center": {"z": -0.2}}}
    scene |= {"aspectmode": "manual", "aspectratio": {"x": 1.1, "y": 1.5, "z": 0.7}}
    return figure([surface], scene=scene, margin={"l": 0, "r": 0, "t": 0, "b": 0})
