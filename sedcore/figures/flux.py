"""The steady-state flux plot."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from ..analysis.capacity import Capacity
from ..model.display import Display
from ..simulation.steady import SteadyState
from .style import BLUE, BROWN, INK, MUTED, ORANGE, TEAL, Spec, axis, figure, guide, line, marker


def plotted_height(state: SteadyState) -> float:
    """Just under the feed: the whole feed must pass there."""
    shape = state.scenario.vessel.shape
    return (shape.feed_height or shape.height) * (1 - 1e-9)


def flux_figure(
    state: SteadyState, units: str = "metric", height: float | None = None, others: Sequence[SteadyState] = ()
) -> go.Figure:
    """The flux that each concentration can carry down past `height` (in m), against the operating line.

    `others` are states with the same pump rate, drawn as a family of lines. In a cone the picture explains but
    does not decide, so a line is drawn as admissible or not by its state's whole profile.
    """
    scenario, duty = state.scenario, state.duty
    display, shape = Display.of(scenario, units), scenario.vessel.shape
    capacity = Capacity(scenario.material, shape, cells=8)
    height = min(max(plotted_height(state) if height is None else height, 1e-3 * shape.height), shape.height)
    area, u = float(shape.area_at(np.array([height]))[0]), capacity.tables.knots

    def flux(solids: float) -> float:
        return display.show("solids_flux", solids / area)

    curve = capacity.flux_curve(duty, height, duty.underflow)
    pinch = capacity.pinch(duty, height, capacity.tables.range_end)
    densest = max(_wanted_density(each) for each in (state, *others))
    busy = u[np.flatnonzero(capacity.tables.flux >= 0.05 * capacity.tables.flux.max())[-1]]
    end = min(1.15 * max(densest, busy, pinch[0] if pinch else 0), u[-1])
    inside = slice(0, int(np.searchsorted(u, end)) + 1)
    x, right = display.show("concentration", u[inside]), display.show("concentration", float(end))
    traces = [line(x, display.show("solids_flux", curve[inside] / area), "Thickening", BROWN)]
    if shape.feed_height is not None and duty.overflow > 0:
        weir_area = float(shape.area_at(np.array([shape.height]))[0])
        clarifying = capacity.flux_curve(duty, shape.height, -duty.overflow)[inside] / weir_area
        traces.append(line(x, display.show("solids_flux", clarifying), "Clarification", TEAL, "dashdot", 1.5))
    if duty.underflow > 0:
        drawn = display.show("solids_flux", duty.underflow * u[inside] / area)
        traces.append(line(x, drawn, "Pump alone", MUTED, "dot", 1))
    for other in others:
        traces.append(_operating_line(other, display, flux(other.duty.feed_solids), right, 1.0))
    traces.append(_operating_line(state, display, flux(duty.feed_solids), right, 2.5))
    if pinch and duty.underflow > 0:
        traces.append(
            marker([display.show("concentration", pinch[0])], [flux(pinch[1])], "Touching point", INK, "diamond")
        )
    top = max(flux(float(curve[inside].max())), *(flux(each.duty.feed_solids) for each in (state, *others)))
    gel = scenario.material.gel_point
    return figure(
        traces,
        xaxis=axis(display.label("Concentration", "concentration"), range=[0, right]),
        yaxis=axis(display.label("Solids flux", "solids_flux"), range=[-0.12 * top, 1.08 * top], zeroline=True),
        shapes=[guide("Gel point", x=display.show("concentration", gel), colour=BLUE)] if gel < end else [],
        showlegend=True,
    )


def _wanted_density(state: SteadyState) -> float:
    """The underflow concentration that would carry the whole feed; zero with the pump stopped."""
    duty = state.duty
    return min(duty.feed_solids / duty.underflow, state.scenario.material.u_max) if duty.underflow else 0.0


def _operating_line(state: SteadyState, display: Display, flux: float, right: float, width: float) -> Spec:
    end = display.show("concentration", _wanted_density(state)) or right
    name, colour, dash = ("Admissible", BLUE, "solid") if state.admissible else ("Not admissible", ORANGE, "dash")
    hover = f"{name}: {display.text('solids_rate', state.duty.feed_solids)}<extra></extra>"
    trace = line([0, end], [flux, flux], f"Feed: {name.lower()}", colour, dash, width, hovertemplate=hover)
    return trace | {"mode": "lines+markers", "marker": {"size": [0, 4 + 2 * width]}, "showlegend": width > 1}


def flux_hint(state: SteadyState, units: str = "metric", height: float | None = None) -> str:
    """How to read the plot."""
    shape = state.scenario.vessel.shape
    hint = "The feed line must pass under the dip of the thickening curve, and the bed must fit."
    if np.ptp(shape.diameters) == 0:
        return hint
    shown = Display.of(state.scenario, units).text("length", plotted_height(state) if height is None else height)
    return f"{hint} This is the curve at {shown}; in a cone the whole profile decides."
