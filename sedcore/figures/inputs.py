"""Pictures of a scenario's inputs: its schedule and its material."""

import numpy as np
import plotly.graph_objects as go

from ..model.display import Display, Kind
from ..model.scenario import Scenario
from ..simulation.planned import planned_flows
from .runs.trends import Curve, Panel, panels_figure
from .style import BLUE, BROWN, MUTED, PURPLE, TEAL, axis, figure, guide, line

# For each schedule quantity: its kind, its name in the plant and its name in the model.
QUANTITIES: dict[str, tuple[Kind, str, str]] = {
    "feed_solids": ("solids_rate", "Feed solids", "Solids flux Ψ"),
    "feed_concentration": ("concentration", "Feed density", "Feed u_F"),
    "underflow": ("flow", "Underflow", "Discharge q"),
    "feed_flow": ("flow", "Feed flow", "Feed q_F"),
    "top_concentration": ("concentration", "Held at top", "Held u at top"),
    "recirculation": ("flow", "Recycle", "Recycle q"),
    "flocculant": ("dose", "Flocculant", "Flocculant"),
}


def quantity_name(key: str, display: Display) -> str:
    return QUANTITIES[key][2 if display.in_model_terms else 1]


def schedule_figure(scenario: Scenario, units: str = "metric") -> go.Figure:
    """The schedule over time. A conditional row is drawn at its latest start, or left out if it has no time."""
    display = Display.of(scenario, units)
    times, flows = planned_flows(scenario)

    def panel(*drawn: tuple[str, str, str]) -> Panel:
        curves: list[Curve] = []
        for key, colour, dash in drawn:
            values = np.where(flows[key] < 0, np.nan, flows[key])
            if not curves or (values > 0).any():
                shown = display.show(QUANTITIES[key][0], values)
                curves.append(Curve(quantity_name(key, display), times, shown, colour, dash))
        return Panel(display.unit(QUANTITIES[drawn[0][0]][0]), curves)

    flowing = panel(("underflow", BLUE, "solid"), ("feed_flow", TEAL, "dash"), ("recirculation", PURPLE, "dot"))
    panels = [panel(("feed_solids", BROWN, "solid")), flowing]
    if scenario.varies_settling:
        panels.append(Panel("× normal", [Curve("Settling of the feed", times, flows["settling_factor"], TEAL)]))
    densities = panel(("feed_concentration", PURPLE, "solid"), ("top_concentration", MUTED, "dash"))
    # A density that never changes is in the table, and its panel would only crowd the others.
    if len({value for curve in densities.curves for value in curve.values[np.isfinite(curve.values)]}) > 1:
        panels.append(densities)
    return panels_figure(panels, display, [])


def material_figure(scenario: Scenario, units: str = "metric") -> go.Figure:
    """The batch flux and the effective stress, over the concentrations at which anything happens."""
    display, material = Display.of(scenario, units), scenario.material
    u = np.linspace(0, material.settling.range_end(material.densities), 4000)
    flux = material.flux(u)
    end = u[np.flatnonzero(flux >= 0.004 * flux.max())[-1]]
    u = np.linspace(0, min(max(end, 1.6 * material.gel_point if material.compression else 0), material.u_max), 400)
    x = display.show("concentration", u)
    traces = [line(x, display.show("solids_flux", material.flux(u)), "Settling flux", BROWN)]
    layout = {"yaxis": axis(display.label("Settling flux", "solids_flux"), rangemode="tozero")}
    guides = []
    if material.compression:
        stress = np.minimum(np.nan_to_num(material.stress(u), nan=1e12), 1e12)
        traces.append(line(x, display.show("stress", stress), "Effective stress", BLUE, "dash", yaxis="y2"))
        right = {"overlaying": "y", "side": "right", "showgrid": False, "rangemode": "tozero", "tickmode": "auto"}
        layout["yaxis2"] = axis(display.label("Stress", "stress"), **right)
        guides.append(guide("Gel point", x=display.show("concentration", material.gel_point), colour=BLUE))
    concentration = axis(display.label("Concentration", "concentration"))
    return figure(traces, xaxis=concentration, shapes=guides, hovermode="x unified", showlegend=True, **layout)


def response_figure(scenario: Scenario, units: str = "metric") -> go.Figure:
    """The settling factor against the flocculant dose."""
    display, curve = Display.of(scenario, units), scenario.material.dose_curve
    trace = line(display.show("dose", curve.doses), curve.factors, "Settling factor", PURPLE) | {
        "mode": "lines+markers"
    }
    return figure(
        [trace],
        xaxis=axis(display.label("Flocculant", "dose")),
        yaxis=axis("Settling (× normal)", rangemode="tozero"),
        shapes=[guide("Optimum", x=display.show("dose", curve.optimum))],
        margin={"l": 52, "r": 12, "t": 8, "b": 40},
    )
