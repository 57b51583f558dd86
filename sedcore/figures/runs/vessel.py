"""One moment in the vessel: the drawing to scale, and the concentration profile."""

import numpy as np
import plotly.graph_objects as go

from ...language import gettext
from ...model.display import Display
from ...model.public import public
from ...model.quantities.concentration import Floats
from ...model.scenario import Scenario
from ...model.shape import Shape
from ...simulation.result import Result
from ...simulation.steady.state import SteadyState
from ..sampling import evenly
from ..style import BLUE, BROWN, INK, MUD, PAPER, Spec, axis, figure, guide, line
from .iso import colour_top

_MOST_NODES = 260


def shown_nodes(heights: Floats) -> np.ndarray:
    return evenly(heights.size, _MOST_NODES)


def _moment(source: Result | SteadyState, time: float | None, display: Display) -> tuple[Floats, Floats, float]:
    """Shown heights and concentrations, and the top of the concentration scale."""
    nodes = shown_nodes(source.heights)
    if isinstance(source, Result):
        profile = source.concentration[-1 if time is None else source.index_at(time)]
        top = colour_top(source, display)
    else:
        profile = source.concentration
        top = display.show("concentration", float(profile.max()) or source.scenario.interface_threshold)
    return display.show("length", source.heights[nodes]), display.show("concentration", profile[nodes]), top


@public
def profile_figure(source: Result | SteadyState, units: str = "metric", time: float | None = None) -> go.Figure:
    """Draw concentration against height, with the feed level and the gel point.

    Parameters
    ----------
    source : Result or SteadyState
        The run or the state.
    units : {"metric", "us", "model"}
        The units shown.
    time : float, optional
        For a result, the moment in s. By default it is the end.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import sedcore
    >>> state = sedcore.steady_state(sedcore.preset("tailings-steady"))
    >>> sedcore.figures.profile_figure(state, "us").layout.yaxis.title.text
    'Height (ft)'
    """
    source = source.tanks[0] if isinstance(source, Result) else source
    display = Display.of(source.scenario, units)
    heights, profile, top = _moment(source, time, display)
    place = gettext(
        "{concentration} at {height}",
        concentration=f"%{{x:.3~r}} {display.unit('concentration')}",
        height=f"%{{y:.3~r}} {display.unit('length')}",
    )
    hover = f"{place}<extra></extra>"
    trace = line(
        profile, heights, gettext("Profile"), BROWN, fill="tozerox", fillcolor="#dfc28a55", hovertemplate=hover
    )
    return profile_frame([trace], source.scenario, display, top)


def profile_frame(traces: list[Spec], scenario: Scenario, display: Display, top: float) -> go.Figure:
    """Axes for profiles, with the feed level and the gel point marked."""
    shape = scenario.vessel.shape
    guides = []
    if shape.feed_height is not None:
        guides.append(guide(gettext("Feed"), y=display.show("length", shape.feed_height), colour=INK))
    if scenario.material.compression:
        gel = guide(gettext("Gel point"), x=display.show("concentration", scenario.material.gel_point), colour=BLUE)
        gel["label"] |= {"xanchor": "center", "yanchor": "bottom"}  # over the plot, where no profile can be
        guides.append(gel)
    return figure(
        traces,
        xaxis=axis(display.label(gettext("Concentration"), "concentration"), range=[0, 1.05 * top]),
        yaxis=axis(display.label(gettext("Height"), "length"), range=[0, display.show("length", shape.height)]),
        shapes=guides,
        showlegend=False,
        margin={"l": 46, "r": 10, "t": 20, "b": 40},
    )


@public
def vessel_figure(
    source: Scenario | Result | SteadyState, units: str = "metric", time: float | None = None
) -> go.Figure:
    """Draw the vessel to scale.

    Parameters
    ----------
    source : Scenario, Result or SteadyState
        A scenario's vessel is drawn empty, and the others' with their contents.
    units : {"metric", "us", "model"}
        The units shown.
    time : float, optional
        For a result, the moment in s. By default it is the end.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import sedcore
    >>> sedcore.figures.vessel_figure(sedcore.preset("tailings-steady")).data[-1].name
    'Feedwell'
    """
    if isinstance(source, Scenario):
        return shape_figure(source.vessel.shape, Display.of(source, units))
    source = source.tanks[0] if isinstance(source, Result) else source
    display = Display.of(source.scenario, units)
    return shape_figure(source.scenario.vessel.shape, display, _moment(source, time, display))


def shape_figure(shape: Shape, display: Display, fill: tuple[Floats, Floats, float] | None = None) -> go.Figure:
    radii = display.show("length", shape.diameters / 2)
    heights = display.show("length", shape.heights)
    radius = float(radii.max())
    top = float(heights[-1])
    levels, profile, darkest = fill or (np.array([0, top]), np.zeros(2), 1.0)
    contents = {
        "type": "heatmap",
        "x": [-radius, radius],
        "y": np.concatenate(([0], (levels[1:] + levels[:-1]) / 2, [top])),
        "z": profile[:, None],
        "zmin": 0,
        "zmax": darkest,
        "colorscale": MUD,
        "showscale": False,
        "hoverinfo": "skip",
    }
    # The contents are a rectangle; these blank out what lies beyond the wall.
    outside = {"fill": "toself", "fillcolor": PAPER, "hoverinfo": "skip", "width": 0}
    beyond = 1.01 * radius
    rim = np.append(heights, [top, 0])
    masks = [line(side * np.append(radii, [beyond, beyond]), rim, "", PAPER, **outside) for side in (-1, 1)]  # type: ignore[arg-type]
    wall = line(
        np.append(-radii[::-1], radii), np.append(heights[::-1], heights), gettext("Wall"), INK, hoverinfo="skip"
    )
    traces = [contents, *masks, wall]
    if shape.feed_height is not None:
        half = 0.13 * float(radii[-1])
        mouth = display.show("length", shape.feed_height)
        x = [-half, -half, None, half, half]
        y = [mouth, top * 1.04, None, top * 1.04, mouth]
        traces.append(line(x, y, gettext("Feedwell"), INK, width=1.5, hoverinfo="skip"))
    fixed = {"showgrid": False, "constrain": "domain", "fixedrange": True}
    return figure(
        traces,
        xaxis=axis(display.label(gettext("Radius"), "length"), range=[-1.03 * radius, 1.03 * radius], **fixed),
        yaxis=axis(
            display.label(gettext("Height"), "length"),
            range=[-0.02 * top, 1.06 * top],
            scaleanchor="x",
            nticks=3,
            **fixed,
        ),
        showlegend=False,
        margin={"l": 36, "r": 6, "t": 4, "b": 34},
    )
