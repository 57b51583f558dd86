"""Pictures for sizing and for state-point analysis."""

import numpy as np
import plotly.graph_objects as go

from ...analysis.steady.sizing import Sizing
from ...analysis.steady.state_point import StatePoint
from ...model.display import Display
from ...simulation.steady.state import steady_state
from ..runs.vessel import shape_figure, shown_nodes
from ..style import BLUE, BROWN, INK, MUTED, ORANGE, TEAL, axis, figure, line, marker


def design_figure(sizing: Sizing, name: str = "cylinder", units: str = "metric") -> go.Figure:
    """One design running at its duty, on axes that all the designs share, so that they compare by eye."""
    display, state = Display.of(sizing.basis, units), steady_state(sizing.scenario(name))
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


def state_point_figure(point: StatePoint, units: str = "metric") -> go.Figure:
    """The settling flux curve, with the overflow and underflow lines that cross at the state point."""
    display = point.display(units)
    returned = point.loading * point.area / point.return_flow
    end = min(max(1.1 * returned, 6 / point.vesilind[1], 1.5 * point.mlss), 30 / point.vesilind[1] + point.mlss)
    u = np.linspace(0, end, 300)
    settling, crossing = point.settling_flux(u), point.overflow_rate * point.mlss

    def shown(x: object, y: object) -> tuple[np.ndarray, np.ndarray]:
        return display.show("concentration", np.asarray(x)), display.show("solids_flux", np.asarray(y))

    passes = point.outcome == "passes"
    traces = [
        line(*shown(u, settling), "Settling flux", BROWN),
        line(*shown([0, end], [0, point.overflow_rate * end]), "Overflow line", TEAL, "dashdot", 1.5),
        line(
            *shown([0, returned], [point.loading, 0]),
            f"Underflow line: {'passes' if passes else 'fails'}",
            BLUE if passes else ORANGE,
            "solid" if passes else "dash",
        ),
    ]
    top = max(float(settling.max()), point.loading)
    if point.least_return:
        least = (point.flow + point.least_return) * point.mlss
        ends = [0, least / point.least_return], [least / point.area, 0]
        traces.append(line(*shown(*ends), "At the least return", MUTED, "dot", 1.2))
    traces.append(marker(*shown([point.mlss], [crossing]), "State point", INK))
    right, top = (float(value) for value in shown(end, 1.1 * top))
    return figure(
        traces,
        xaxis=axis(display.label("Concentration", "concentration"), range=[0, right], exponentformat="none"),
        yaxis=axis(display.label("Solids flux", "solids_flux"), range=[0, top]),
        showlegend=True,
    )
