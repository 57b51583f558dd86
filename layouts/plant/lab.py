"""Cylinder tests in, a fitted material out; and the material library."""

import json
from collections.abc import Collection, Mapping
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.analysis.calibration.lab.findings import FitReport
from sedcore.analysis.calibration.lab.space import LAWS

from ..editor.importer import importer
from ..shell.answers import answer, live, problem
from ..shell.parts import KEPT, Page, attributes, button, card, field, graph, text_box, text_table, titled_switch, unit
from .calibration import outcome, saver, starter

# Each detail's title, an example, and the unit of a bare number.
DETAILS = {
    "concentration": ("Concentration at start", "such as 250 g/L", ""),
    "dose": ("Flocculant dose", "not stated", "g/t"),
    "start_height": ("Height at start", "first reading", "mm"),
    "top_diameter": ("Cone: top diameter", "cylinder", "mm"),
    "bottom_diameter": ("Cone: bottom diameter", "cylinder", "mm"),
}
WELCOME = (
    "Fit the model to your own slurry.",
    "Bring one or more settling tests: time against the interface, as a height, a drop or a volume.",
)
_STALE = "The tests or the densities have changed since this fit. Press Fit to update it."
_EXAMPLES = {"synthetic-cylinder-tests.csv": "Synthetic example", "synthetic-dose-tests.csv": "Synthetic, with doses"}


def _results() -> Component:
    target = text_box("lab-target", debounce=True, placeholder="as tested", **KEPT)
    cards = [
        card(
            "Fit", graph("lab-fit", 350), hint="Points are readings, lines the model. Residuals should show no pattern."
        ),
        card("Fitted laws", graph("lab-laws", 350), hint="The shaded part was tested; the rest is extrapolated."),
        card("Parameters", html.Div(id="lab-parameters"), hint="Any value in a range fits the readings about as well."),
        card(
            "Unit area",
            problem(id="lab-target-problem"),
            html.Div(id="lab-areas"),
            tools=[html.Label(["Underflow ", target], className="inline-field")],
            hint=html.Span(id="lab-areas-note"),
        ),
    ]
    doses = card(
        "Dose response", graph("lab-doses", 220), hint="Bars are 95 % ranges. The laws hold where the factor is 1."
    )
    content = [saver("lab"), html.Div(cards, className="charts"), html.Div(doses, id="lab-doses-box")]
    return html.Div(content, id="lab-results", className="stack", hidden=True)


def _content() -> list[Any]:
    densities = [
        field(f"lab-{key}_density", f"{key.capitalize()} density", unit("SG"), placeholder="", **KEPT)
        for key in ("solids", "liquid")
    ]
    law = titled_switch("lab-law", "Settling law", LAWS)
    details = [
        html.Div([*densities, law], className="fields"),
        html.P("A blank density takes the grey value, from the editor's material.", className="hint"),
        html.Div(id="lab-details"),
        problem(id="lab-problem"),
        starter("lab", "Fit"),
    ]
    return [
        outcome("lab", _STALE, live("lab-answer"), _results()),
        card(
            "Tests",
            importer("lab", _EXAMPLES, several=True),
            html.Div(details, id="lab-form", className="stack", hidden=True),
        ),
        card(
            "Material library",
            html.Div(id="material-library"),
            hint="Use puts a material into the editor's scenario, and runs it.",
        ),
        dcc.Store(id="material-removal"),
    ]


def test_fields(key: str, heading: str, stated: Mapping[str, str], needs_height: bool) -> Component:
    fields = [
        field(
            {"lab-test": key, "detail": detail},
            title,
            unit(bare),
            placeholder=stated.get(detail, "such as 350" if detail == "start_height" and needs_height else blank),
            **KEPT,
        )
        for detail, (title, blank, bare) in DETAILS.items()
    ]
    return html.Div([html.H3(heading), html.Div(fields, className="fields")], className="lab-test")


def fit_answer(report: FitReport) -> Component:
    return answer(report.headline, "", report.poor, "lab-fitted", report.cautions)


def library(materials: Mapping[str, Mapping[str, Any]], own: Collection[str]) -> Component:
    rows: list[list[Any]] = [["Name", "Values are", "Solids", "Settling law", ""]]
    for name, material in materials.items():
        tools: list[Any] = [button("Use", "use-material", "small", **attributes(data_material=json.dumps(material)))]
        tools += [" ", button("Remove", "remove-material", "small", **attributes(data_name=name))] * (name in own)
        law = material["settling"]["law"]
        rows.append(
            [
                name,
                material.get("label", "illustrative"),
                material["solids_density"].replace("m3", "m³"),
                LAWS.get(law, law),
                tools,
            ]
        )
    return text_table(rows)


PAGE = Page("lab", "Lab tests", 50, _content, follows_editor=True)
