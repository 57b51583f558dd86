"""What to build: sizing a thickener, and state-point analysis of a clarifier."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.analysis.steady.safe_side import at_least
from sedcore.analysis.steady.sizing import Sizing
from sedcore.analysis.steady.state_point import StatePoint
from sedcore.analysis.steady.vessel_search import Design
from sedcore.language import N_, gettext, local_number
from sedcore.model.display import Display
from sedcore.text.ranges.rounding import Ranged
from sedcore.text.steady.sizing import unit_area_text

from ..shell.answers import live, of_valid_scenario, opener
from ..shell.forms import Entry, Form
from ..shell.parts import KEPT, Page, card, graph, switch, text_table, tile
from ..shell.places import STEADY_STATE
from . import ids

TASKS = {ids.SIZING: N_("Size a vessel"), ids.STATE_POINT: N_("State-point analysis")}
DESIGNS = {"cylinder": N_("Cylinder"), "cone": N_("Cone"), "least_volume": N_("Least volume")}
DRAWINGS = {"cylinder": ids.CYLINDER, "cone": ids.CONE, "least_volume": ids.LEAST_VOLUME}
BRIEF = Form(
    ids.SIZING.name,
    (
        Entry("feed_solids", N_("Feed solids"), "solids_rate"),
        Entry("feed_concentration", N_("Feed density"), "concentration"),
        Entry("underflow_concentration", N_("Underflow density"), "concentration"),
        Entry("safety_factor", N_("Safety factor")),
        Entry("bed_limit", N_("Bed limit"), "length"),
        Entry("free_depth", N_("Depth above the bed"), "length"),
        Entry("floor_slope", N_("Floor slope, least"), unit="deg"),
        Entry("steepest_slope", N_("Floor slope, most"), unit="deg"),
        Entry("outlet_diameter", N_("Outlet diameter, least"), "length"),
        Entry("widest_outlet", N_("Outlet diameter, most"), "length"),
    ),
)
CLARIFIER = Form(
    ids.STATE_POINT.name,
    (
        Entry("flow", N_("Influent flow"), "flow"),
        Entry("return_flow", N_("Return flow (RAS)"), "flow"),
        Entry("mlss", N_("MLSS"), "concentration"),
        Entry("svi", N_("SVI, unstirred"), unit="mL/g"),
        Entry("area", N_("Area in service"), "area"),
        Entry("depth", N_("Side water depth"), "length"),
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
            card(
                gettext(DESIGNS[name]),
                graph(drawing.chart, 125, tools=False),
                tools=opener(gettext("Open in the editor"), drawing.name),
            ),
            id=drawing.box,
        )
        for name, drawing in DRAWINGS.items()
    ]
    hint = gettext(
        "The material is the editor's; a blank field takes the grey value. The cone has the least slope and outlet."
    )
    key = gettext(
        "The design load is the feed times the safety factor. The drawings share one scale, and run at the feed."
    )
    body = [
        card(gettext("Duty and limits"), BRIEF.fields(), hint=hint),
        html.Div(drawings, className="designs"),
        card(gettext("Compared"), html.Div(id=ids.SIZING_TABLE), hint=key),
    ]
    return of_valid_scenario(live(ids.SIZING.answer, gettext("Solving…")), *body)


def _state_point() -> list[Any]:
    hint = gettext(
        "A blank field takes the grey value: the editor's if that is a sludge clarifier, or else an example."
    )
    chart = card(
        gettext("State-point chart"),
        graph(ids.POINT_CHART, 340),
        tools=opener(gettext("See the blanket against time"), ids.POINT_RUN.name),
        hint=gettext("The state point must lie under the curve, and so must the return line to the right of it."),
    )
    return [
        live(ids.STATE_POINT.answer, gettext("Solving…")),
        card(gettext("Clarifier"), CLARIFIER.fields(), hint=hint),
        html.Div(id=ids.POINT_TILES, className="tiles"),
        chart,
    ]


def _content() -> list[Any]:
    return [
        switch(ids.TASK_SWITCH, {task.name: gettext(title) for task, title in TASKS.items()}, gettext("Task"), **KEPT),
        html.Div(_sizing(), id=ids.SIZING.panel, className="stack"),
        html.Div(_state_point(), id=ids.STATE_POINT.panel, className="stack", hidden=True),
        *(dcc.Store(id=task.shown) for task in TASKS),
    ]


def comparison(sizing: Sizing, display: Display, ranged: Ranged) -> Component:
    def column(name: str, design: Design) -> dict[str, str]:
        shape = design.shape
        return {
            gettext("Diameter"): ranged.get(f"{name}.diameter_m") or at_least(display, "length", design.diameter),
            gettext("Area"): ranged.get(f"{name}.area_m2") or display.text("area", shape.widest_area),
            gettext("Unit area"): unit_area_text(sizing.unit_area(design), display),
            gettext("Height"): ranged.get(f"{name}.height_m") or at_least(display, "length", shape.height),
            gettext("Wall height"): display.text("length", design.wall_height),
            gettext("Floor slope"): local_number(f"{design.floor_degrees:.1f}°"),
            gettext("Outlet diameter"): display.text("length", shape.diameters[0]) if design.slope else "–",
            gettext("Volume"): ranged.get(f"{name}.volume_m3") or display.text("volume", shape.volume),
            gettext("Bed at the design load"): display.text("length", design.bed_level),
        }

    columns = [column(name, design) if design else {} for name, design in sizing.designs.items()]
    rows = [[name, *(each.get(name, "–") for each in columns)] for name in columns[0]]
    return text_table([["", *map(gettext, DESIGNS.values())], *rows])


def point_tiles(point: StatePoint, display: Display) -> list[Component]:
    texts = {
        gettext("Solids loading"): display.text("solids_flux", point.loading),
        gettext("Limiting flux"): display.text("solids_flux", point.limiting_flux),
        gettext("Overflow rate"): display.text("rise_rate", point.overflow_rate),
        gettext("Settling velocity"): display.text("rise_rate", point.settling_velocity),
        gettext("Return solids"): display.text("concentration", point.return_concentration),
    }
    return [tile(name, *text.split(" ", 1)) for name, text in texts.items()]


PAGE = Page(ids.DESIGN_PAGE.name, N_("Sizing and state point"), STEADY_STATE, 30, _content, follows_editor=True)
