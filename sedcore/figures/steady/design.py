"""Pictures for sizing and for state-point analysis."""

import numpy as np
import plotly.graph_objects as go

from ...analysis.steady.sizing import Sizing
from ...analysis.steady.state_point import StatePoint
from ...language import gettext
from ...model.display import Display
from ...model.public import public
from ...simulation.steady.state import steady_state
from ..runs.vessel import shape_figure, shown_nodes
from ..style import BLUE, BROWN, INK, MUTED, ORANGE, TEAL, axis, figure, line, marker


@public
def design_figure(sizing: Sizing, name: str = "cylinder", units: str = "metric") -> go.Figure:
    """One design running at its duty, on axes that all the designs share, so that they compare by eye.

    Parameters
    ----------
    sizing : Sizing
        From `sedcore.size_thickener`.
    name : {"cylinder", "cone", "least_volume"}, optional
    units : {"metric", "us", "model"}, optional

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import sedcore
    >>> sizing = sedcore.size_thickener(sedcore.preset("tailings-steady"), steepest_slope="9 deg")
    >>> sedcore.figures.design_figure(sizing, "cone").to_dict()["layout"]["yaxis"]["title"]["text"]
    'Height (m)'
    """
    display = Display.of(sizing.basis, units)
    state = steady_state(sizing.scenario(name))
    nodes = shown_nodes(state.heights)
    profile = display.show("concentration", state.concentration[nodes])
    fill = display.show("length", state.heights[nodes]), profile, float(profile.max())
    drawing = shape_figure(state.scenario.vessel.shape, display, fill).to_dict()
    designs = [design for design in sizing.designs.values() if design]
    radius = display.show("length", max(design.diameter for design in designs) / 2)
    top = display.show("length", max(design.shape.height for design in designs))
    radius = max(radius, top)  # a slender column would leave no room for the ticks
    drawing["layout"]["xaxis"]["range"] = [-1.03 * radius, 1.03 * radius]
    drawing["layout"]["yaxis"]["range"] = [-0.02 * top, 1.06 * top]
    return figure(drawing["data"], **drawing["layout"])


@public
def state_point_figure(point: StatePoint, units: str = "metric") -> go.Figure:
    """The settling flux curve, with the overflow and underflow lines that cross at the state point.

    Parameters
    ----------
    point : StatePoint
        From `sedcore.state_point`.
    units : {"metric", "us", "model"}, optional
        Model terms mean nothing on this chart, so they give metric.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import sedcore
    >>> storm = {"svi": "150 mL/g", "mlss": "3.2 g/L", "flow": "2000 m3/h", "area": "1414 m2"}
    >>> point = sedcore.state_point(**storm, return_flow="600 m3/h")
    >>> sedcore.figures.state_point_figure(point).to_dict()["data"][2]["name"]
    'Return line: fails'
    """
    display = point.display(units)
    returned = point.loading * point.area / point.return_flow
    end = min(max(1.1 * returned, 6 / point.vesilind[1], 1.5 * point.mlss), 30 / point.vesilind[1] + point.mlss)
    u = np.linspace(0, end, 300)
    settling = point.settling_flux(u)
    crossing = point.overflow_rate * point.mlss

    def shown(x: object, y: object) -> tuple[np.ndarray, np.ndarray]:
        return display.show("concentration", np.asarray(x)), display.show("solids_flux", np.asarray(y))

    passes = point.outcome == "passes"
    traces = [
        line(*shown(u, settling), gettext("Settling flux"), BROWN),
        line(*shown([0, end], [0, point.overflow_rate * end]), gettext("Overflow line"), TEAL, "dashdot", 1.5),
        line(
            *shown([0, returned], [point.loading, 0]),
            gettext("Underflow line: passes") if passes else gettext("Underflow line: fails"),
            BLUE if passes else ORANGE,
            "solid" if passes else "dash",
        ),
    ]
    top = max(float(settling.max()), point.loading)
    if point.least_return:
        least = (point.flow + point.least_return) * point.mlss
        ends = [0, least / point.least_return], [least / point.area, 0]
        traces.append(line(*shown(*ends), gettext("At the least return"), MUTED, "dot", 1.2))
    traces.append(marker(*shown([point.mlss], [crossing]), gettext("State point"), INK))
    right, top = (float(value) for value in shown(end, 1.1 * top))
    return figure(
        traces,
        xaxis=axis(display.label(gettext("Concentration"), "concentration"), range=[0, right], exponentformat="none"),
        yaxis=axis(display.label(gettext("Solids flux"), "solids_flux"), range=[0, top]),
        showlegend=True,
    )
