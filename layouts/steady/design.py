"""What to build: sizing a thickener, and state-point analysis of a clarifier."""

import math
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.analysis.steady.safe_side import at_least
from sedcore.analysis.steady.sizing import Sizing
from sedcore.analysis.steady.state_point import StatePoint
from sedcore.analysis.steady.vessel_search import Design
from sedcore.model.display import Display

from ..shell.answers import live, of_valid_scenario, opener
from ..shell.forms import Entry, Form
from ..shell.parts import KEPT, Page, card, graph, switch, text_table, tile

TASKS = {"size": "Size a thickener", "point": "State-point analysis"}
DESIGNS = {"cylinder": "Cylinder", "cone": "Cone", "least_volume": "Least volume"}
BRIEF = Form(
    "size",
    (
        Entry("feed_solids", "Feed solids", "solids_rate"),
        Entry("feed_concentration", "Feed density", "concentration"),
        Entry("underflow_concentration", "Underflow density", "concentration"),
        Entry("safety_factor", "Safety factor"),
        Entry("bed_limit", "Bed limit", "length"),
        Entry("free_depth", "Depth above the bed", "length"),
        Entry("floor_slope", "Floor slope, least", unit="deg"),
        Entry("steepest_slope", "Floor slope, most", unit="deg"),
        Entry("outlet_diameter", "Outlet diameter, least", "length"),
        Entry("widest_outlet", "Outlet diameter, most", "length"),
    ),
)
CLARIFIER = Form(
    "point",
    (
        Entry("flow", "Influent flow", "flow"),
        Entry("return_flow", "Return flow (RAS)", "flow"),
        Entry("mlss", "MLSS", "concentration"),
        Entry("svi", "SVI, unstirred", unit="mL/g"),
        Entry("area", "Area in service", "area"),
        Entry("depth", "Side water depth", "length"),
    ),
)
EXAMPLE_CLARIFIER = {
    "flow": "2000 m3/h",
    "return_flow": "1200 m3/h",
    "mlss": "3.2 g/L",
    "svi": "150 mL/g",
    "area": "1414 m2",
    "depth": "4 m",
}


def _sizing() -> list[Any]:
    drawings = [
        html.Div(
            card(title, graph(f"size-{name}", 125, tools=False), tools=opener("Open in the editor", f"size-{name}")),
            id=f"size-{name}-box",
        )
        for name, title in DESIGNS.items()
    ]
    hint = "The material is the editor's; a blank field takes the grey value. The cone has the least slope and outlet."
    key = "The design load is the feed times the safety factor. The drawings share one scale, and run at the feed."
    body = [
        card("Duty and limits", BRIEF.fields(), hint=hint),
        html.Div(drawings, className="designs"),
        card("Compared", html.Div(id="size-table"), hint=key),
    ]
    return of_valid_scenario(live("size-answer", "Solving…"), *body)


def _state_point() -> list[Any]:
    hint = "A blank field takes the grey value: the editor's if that is a sludge clarifier, or else an example."
    chart = card(
        "State-point chart",
        graph("point-chart", 340),
        tools=opener("See the blanket against time", "point"),
        hint="The state point must lie under the curve, and so must the underflow line to the right of it.",
    )
    return [
        live("point-answer", "Solving…"),
        card("Clarifier", CLARIFIER.fields(), hint=hint),
        html.Div(id="point-tiles", className="tiles"),
        chart,
    ]


def _content() -> list[Any]:
    return [
        switch("design-task", TASKS, "Task", **KEPT),
        html.Div(_sizing(), id="size-task", className="stack"),
        html.Div(_state_point(), id="point-task", className="stack", hidden=True),
        *(dcc.Store(id=f"{name}-shown") for name in TASKS),
    ]


def comparison(sizing: Sizing, display: Display) -> Component:
    def column(design: Design) -> dict[str, str]:
        shape = design.shape
        return {
            "Diameter": at_least(display, "length", design.diameter),
            "Area": display.text("area", shape.widest_area),
            "Unit area": sizing.unit_area_text(design, display),
            "Height": at_least(display, "length", shape.height),
            "Wall height": display.text("length", design.wall_height),
            "Floor slope": f"{math.degrees(math.atan(design.slope)):.1f}°",
            "Outlet diameter": display.text("length", shape.diameters[0]) if design.slope else "–",
            "Volume": display.text("volume", shape.volume),
            "Bed at the design load": display.text("length", design.bed_level),
        }

    columns = [column(design) if design else {} for design in sizing.designs.values()]
    return text_table([["", *DESIGNS.values()], *([row, *(c.get(row, "–") for c in columns)] for row in columns[0])])


def point_tiles(point: StatePoint, display: Display) -> list[Component]:
    texts = {
        "Solids loading": display.text("solids_flux", point.loading),
        "Limiting flux": display.text("solids_flux", point.limiting_flux),
        "Overflow rate": display.text("rise_rate", point.overflow_rate),
        "Settling velocity": display.text("rise_rate", point.settling_velocity),
        "Return solids": display.text("concentration", point.return_concentration),
    }
    return [tile(name, *text.split(" ", 1)) for name, text in texts.items()]


PAGE = Page("design", "Design", 40, _content, follows_editor=True)
