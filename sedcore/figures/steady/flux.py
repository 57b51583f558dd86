"""The steady-state flux plot."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from ...analysis.ranges.curves import flux_offsets
from ...analysis.steady.capacity import Capacity
from ...language import N_, gettext, paragraph
from ...model.display import Display
from ...model.public import public
from ...model.quantities.concentration import Floats
from ...simulation.steady.state import SteadyState
from ..ranges.bands import band_trace
from ..runs.vessel import profile_frame, shown_nodes
from ..sampling import evenly
from ..style import BLUE, BROWN, INK, MUTED, ORANGE, TEAL, Spec, axis, figure, guide, line, marker

_NO_BOX = "<extra></extra>"
_BAND_POINTS = 200


class _Look(NamedTuple):
    legend: str
    hover: str
    colour: str
    dash: str


_ADMISSIBLE = _Look(N_("Feed: admissible"), N_("Admissible: {feed}"), BLUE, "solid")
_NOT_ADMISSIBLE = _Look(N_("Feed: not admissible"), N_("Not admissible: {feed}"), ORANGE, "dash")


def plotted_height(state: SteadyState) -> float:
    """Just under the feed: the whole feed must pass there."""
    shape = state.scenario.vessel.shape
    return (shape.feed_height or shape.height) * (1 - 1e-9)


@public
def flux_figure(
    state: SteadyState,
    units: str = "metric",
    height: float | None = None,
    others: Sequence[SteadyState] = (),
    bands: bool = True,
) -> go.Figure:
    """The solids flux that each concentration can carry down past a height, against the feed's operating line.

    In a cone the picture explains but does not decide, so a line is drawn as admissible or not by its state's whole
    profile.

    Parameters
    ----------
    state : SteadyState
    units : {"metric", "us", "model"}, optional
    height : float, optional
        In m above the outlet. By default, just under the feed.
    others : sequence of SteadyState, optional
        States with the same pump rate, drawn as thin lines.
    bands : bool, optional
        Whether the curves of a material with members have their ranges behind them.

    Returns
    -------
    plotly.graph_objects.Figure

    References
    ----------
    R. Bürger, K. H. Karlsen and J. D. Towers (2005), *A model of continuous sedimentation of flocculated suspensions
    in clarifier-thickener units*, 5.4.

    Examples
    --------
    >>> import sedcore
    >>> state = sedcore.steady_state(sedcore.preset("tailings-steady"))
    >>> [trace["name"] for trace in sedcore.figures.flux_figure(state).to_dict()["data"]]
    ['Thickening', 'Clarification', 'Pump alone', 'Feed: admissible', 'Touching point']
    """
    scenario = state.scenario
    duty = state.duty
    display = Display.of(scenario, units)
    shape = scenario.vessel.shape
    capacity = Capacity(scenario.material, shape, cells=8)
    height = min(max(plotted_height(state) if height is None else height, 1e-3 * shape.height), shape.height)
    area = float(shape.area_at(np.array([height]))[0])
    u = capacity.tables.knots

    def flux(solids: float) -> float:
        return display.show("solids_flux", solids / area)

    curve = capacity.flux_curve(duty, height, duty.underflow)
    pinch = capacity.pinch(duty, height, capacity.tables.range_end)
    densest = max(_balancing_density(each) for each in (state, *others))
    busy = u[np.flatnonzero(capacity.tables.flux >= 0.05 * capacity.tables.flux.max())[-1]]
    busy = min(busy, scenario.material.settling.tail_start(scenario.material.densities))
    end = min(1.15 * max(densest, busy, pinch[0] if pinch else 0), u[-1])
    inside = slice(0, int(np.searchsorted(u, end)) + 1)
    x = display.show("concentration", u[inside])
    right = display.show("concentration", float(end))
    traces = [line(x, display.show("solids_flux", curve[inside] / area), gettext("Thickening"), BROWN)]
    if shape.feed_height is not None and duty.overflow > 0:
        # The widest part above the feed decides whether solids are lifted out.
        above = np.append(shape.heights[shape.heights > shape.feed_height], shape.feed_height) * (1 - 1e-9)
        widest = float(above[shape.area_at(above).argmax()])
        clarifying = capacity.flux_curve(duty, widest, -duty.upflow)[inside] / shape.area_at(above).max()
        traces.append(line(x, display.show("solids_flux", clarifying), gettext("Clarification"), TEAL, "dashdot", 1.5))
    if bands and scenario.material.has_range:
        offsets = display.show("solids_flux", duty.settling_factor * flux_offsets(scenario.material, u[inside]))
        traces = [*(_band_behind(trace, offsets) for trace in traces), *traces]
    if duty.underflow > 0:
        drawn = display.show("solids_flux", duty.underflow * u[inside] / area)
        traces.append(line(x, drawn, gettext("Pump alone"), MUTED, "dot", 1))
    for other in others:
        traces.append(_operating_line(other, display, flux(_carried(other)), right, 1.0))
    traces.append(_operating_line(state, display, flux(_carried(state)), right, 2.5))
    if pinch and duty.underflow > 0:
        touch = display.show("concentration", pinch[0])
        traces.append(marker([touch], [flux(pinch[1])], gettext("Touching point"), INK, "diamond"))
    top = max(flux(float(curve[inside].max())), *(flux(_carried(each)) for each in (state, *others)))
    gel = scenario.material.gel_point
    return figure(
        traces,
        xaxis=axis(display.label(gettext("Concentration"), "concentration"), range=[0, right]),
        yaxis=axis(
            display.label(gettext("Solids flux"), "solids_flux"), range=[-0.12 * top, 1.08 * top], zeroline=True
        ),
        shapes=[guide(gettext("Gel point"), x=display.show("concentration", gel), colour=BLUE)] if gel < end else [],
        showlegend=True,
    )


def _band_behind(curve: Spec, offsets: Floats) -> Spec:
    kept = evenly(offsets.shape[1], _BAND_POINTS)
    name = gettext("{trend}, range", trend=curve["name"])
    return band_trace(curve["x"][kept], (curve["y"] + offsets)[:, kept], name, curve["line"]["color"], showlegend=False)


def _carried(state: SteadyState) -> float:
    """The solids rate to be passed. A held top concentration feeds whatever the pump draws."""
    duty = state.duty
    return duty.settling_solids if duty.top_concentration is None else duty.underflow * state.underflow_concentration


def _balancing_density(state: SteadyState) -> float:
    """The underflow concentration that would carry the whole feed; zero with the pump stopped."""
    duty = state.duty
    return min(_carried(state) / duty.underflow, state.scenario.material.u_max) if duty.underflow else 0.0


def _operating_line(state: SteadyState, display: Display, flux: float, right: float, width: float) -> Spec:
    end = display.show("concentration", _balancing_density(state)) or right
    look = _look(state)
    hover = gettext(look.hover, feed=display.text("solids_rate", _carried(state)))
    trace = line(
        [0, end], [flux, flux], gettext(look.legend), look.colour, look.dash, width, hovertemplate=hover + _NO_BOX
    )
    return trace | {"mode": "lines+markers", "marker": {"size": [0, 4 + 2 * width]}, "showlegend": width > 1}


def _look(state: SteadyState) -> _Look:
    return _ADMISSIBLE if state.admissible else _NOT_ADMISSIBLE


def profiles_figure(
    state: SteadyState, units: str = "metric", height: float | None = None, others: Sequence[SteadyState] = ()
) -> go.Figure:
    """The profiles that match the flux plot's admissible lines, and the state's own. `height` is marked."""
    display = Display.of(state.scenario, units)
    traces = []
    drawn = [*(other for other in others if other.admissible), state]
    for each in drawn:
        nodes = shown_nodes(each.heights)
        look = _look(each)
        x = display.show("concentration", each.concentration[nodes])
        y = display.show("length", each.heights[nodes])
        name = display.text("solids_rate", _carried(each))
        hover = gettext(
            "{feed}: {concentration} at {height}",
            feed=name,
            concentration=f"%{{x:.3~r}} {display.unit('concentration')}",
            height=f"%{{y:.3~r}} {display.unit('length')}",
        )
        traces.append(
            line(x, y, name, look.colour, look.dash, 2.5 if each is state else 1, hovertemplate=hover + _NO_BOX)
        )
    top = max(float(each.concentration.max()) for each in drawn) or state.scenario.interface_threshold
    if height is not None:
        level = display.show("length", min(height, state.scenario.vessel.shape.height))
        hover = gettext("The flux plot's height")
        right = 1.03 * display.show("concentration", top)
        traces.append(
            marker([right], [level], gettext("Plotted height"), BROWN, "triangle-left", hovertemplate=hover + _NO_BOX)
        )
    return profile_frame(traces, state.scenario, display, display.show("concentration", top))


def flux_hint(state: SteadyState, units: str = "metric", height: float | None = None) -> str:
    """How to read the plot."""
    shape = state.scenario.vessel.shape
    hints = [gettext("The feed line must pass under the dip of the thickening curve, and the bed must fit.")]
    if not state.admissible and state.overflow_concentration > 0:
        hints.append(gettext("Solids at the feed are lifted out wherever the clarification curve is below zero."))
    if np.ptp(shape.diameters) > 0:
        shown = Display.of(state.scenario, units).text("length", plotted_height(state) if height is None else height)
        hints.append(gettext("This is the curve at {height}; in a cone the whole profile decides.", height=shown))
    return paragraph(*hints)
