"""Pictures of a scenario's inputs: its schedule and its material."""

import numpy as np
import plotly.graph_objects as go

from ..language import gettext
from ..model.display import Display
from ..model.operating.row import ROW_KEYS, ROW_KINDS
from ..model.public import public
from ..model.scenario import Scenario
from ..model.trends import TRENDS
from ..simulation.planned import planned_flows
from .runs.trends import Curve, Panel, panels_figure
from .style import BLUE, BROWN, MUTED, PURPLE, TEAL, axis, figure, guide, line

# The panels of the schedule: each key with its colour and dash. After the first, a key is drawn only if it is in use.
_SOLIDS = (("feed_solids", BROWN, "solid"),)
_FLOWS = (("underflow", BLUE, "solid"), ("feed_flow", TEAL, "dash"), ("recirculation", PURPLE, "dot"))
_BASIN_FLOWS = (("influent", TEAL, "dash"), ("return_flow", BLUE, "solid"), ("waste", BROWN, "dot"))
_DENSITIES = (("feed_concentration", PURPLE, "solid"), ("top_concentration", MUTED, "dash"))


def _heading(key: str, display: Display) -> str:
    declared = ROW_KEYS[key]
    return gettext((display.in_model_terms and declared.model_heading) or declared.heading)


@public
def schedule_figure(scenario: Scenario, units: str = "metric") -> go.Figure:
    """The schedule over time. A conditional row is drawn at its latest start, or left out if it has no time.

    Parameters
    ----------
    scenario : Scenario
        The inputs to draw.
    units : {"metric", "us", "model"}
        The units of the axes.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import sedcore
    >>> [trace.name for trace in schedule_figure(sedcore.preset("tailings-steady")).data]
    ['Feed solids', 'Underflow', 'Feed flow']
    """
    display = Display.of(scenario, units)
    times, flows = planned_flows(scenario)

    def panel(drawn: tuple[tuple[str, str, str], ...]) -> Panel:
        kind = ROW_KINDS[drawn[0][0]]
        curves: list[Curve] = []
        for key, colour, dash in drawn:
            values = np.where(flows[key] < 0, np.nan, flows[key])
            if not curves or (values > 0).any():
                curves.append(Curve(_heading(key, display), times, display.show(kind, values), colour, dash))
        return Panel(display.unit(kind), curves)

    panels = [panel(_BASIN_FLOWS)] if scenario.basin else [panel(_SOLIDS), panel(_FLOWS)]
    if scenario.varies_settling:
        settling = Curve(gettext(TRENDS["settling_factor"].label), times, flows["settling_factor"], TEAL)
        panels.append(Panel(display.unit("index"), [settling]))
    densities = panel(_DENSITIES)
    # A density that never changes is in the table, and its panel would only crowd the others.
    if len({value for curve in densities.curves for value in curve.values[np.isfinite(curve.values)]}) > 1:
        panels.append(densities)
    return panels_figure(panels, display, [])


@public
def material_figure(scenario: Scenario, units: str = "metric") -> go.Figure:
    """The batch flux and the effective stress, over the concentrations at which anything happens.

    Parameters
    ----------
    scenario : Scenario
        The inputs to draw.
    units : {"metric", "us", "model"}
        The units of the axes.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import sedcore
    >>> [trace.name for trace in material_figure(sedcore.preset("tailings-steady")).data]
    ['Settling flux', 'Effective stress']
    """
    display = Display.of(scenario, units)
    material = scenario.material
    u = np.linspace(0, material.settling.tail_start(material.densities), 4000)
    flux = material.flux(u)
    end = u[np.flatnonzero(flux >= 0.004 * flux.max())[-1]]
    u = np.linspace(0, min(max(end, 1.6 * material.gel_point if material.compression else 0), material.u_max), 400)
    x = display.show("concentration", u)
    traces = [line(x, display.show("solids_flux", material.flux(u)), gettext("Settling flux"), BROWN)]
    layout = {"yaxis": axis(display.label(gettext("Settling flux"), "solids_flux"), rangemode="tozero")}
    guides = []
    if material.compression:
        stress = np.minimum(np.nan_to_num(material.stress(u), nan=1e12), 1e12)
        traces.append(line(x, display.show("stress", stress), gettext("Effective stress"), BLUE, "dash", yaxis="y2"))
        right = {"overlaying": "y", "side": "right", "showgrid": False, "rangemode": "tozero", "tickmode": "auto"}
        layout["yaxis2"] = axis(display.label(gettext("Stress"), "stress"), **right)
        guides.append(guide(gettext("Gel point"), x=display.show("concentration", material.gel_point), colour=BLUE))
    concentration = axis(display.label(gettext("Concentration"), "concentration"))
    return figure(traces, xaxis=concentration, shapes=guides, hovermode="x unified", showlegend=True, **layout)


@public
def response_figure(scenario: Scenario, units: str = "metric") -> go.Figure:
    """The settling factor against the flocculant dose.

    Parameters
    ----------
    scenario : Scenario
        The inputs to draw.
    units : {"metric", "us", "model"}
        The units of the axes.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import sedcore
    >>> response_figure(sedcore.preset("tailings-steady")).layout.xaxis.title.text
    'Flocculant (g/t)'
    """
    display = Display.of(scenario, units)
    curve = scenario.material.dose_curve
    trace = line(
        display.show("dose", curve.doses), curve.factors, gettext("Settling factor"), PURPLE, mode="lines+markers"
    )
    return figure(
        [trace],
        xaxis=axis(display.label(gettext("Flocculant"), "dose")),
        yaxis=axis(gettext("Settling (× normal)"), rangemode="tozero"),
        shapes=[guide(gettext("Optimum"), x=display.show("dose", curve.optimum))],
        margin={"l": 52, "r": 12, "t": 8, "b": 40},
    )
