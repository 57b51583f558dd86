"""Cylinder tests in, a fitted material out."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from dash import html
from dash.development.base_component import Component

from sedcore.analysis.calibration.lab.laws import LAWS, STRESS_LAWS
from sedcore.language import N_, gettext, pgettext, translated
from sedcore.text.calibration.lab import FitReport
from sedcore.text.materials import label_text

from ..editor.ids import LAB_IMPORTER
from ..editor.importer import importer
from ..shell.answers import answer, live, problem
from ..shell.parts import KEPT, Page, card, field, graph, text_box, titled_switch, unit
from ..shell.places import MY_PLANT
from . import ids
from .calibration import outcome, saver, starter


@dataclass(frozen=True)
class Detail:
    """A field of a test: what it shows while blank, and the unit of a bare number."""

    title: str
    placeholder: str
    unit: str


DETAILS = {
    "concentration": Detail(N_("Concentration at start"), N_("such as 250 g/L"), ""),
    "dose": Detail(N_("Flocculant dose"), N_("not stated"), "g/t"),
    "start_height": Detail(N_("Height at start"), N_("first reading"), "mm"),
    "top_diameter": Detail(N_("Cone: top diameter"), N_("cylinder"), "mm"),
    "bottom_diameter": Detail(N_("Cone: bottom diameter"), N_("cylinder"), "mm"),
}
_STALE = N_("The tests or the densities have changed since this fit. Press Fit to update it.")
_EXAMPLES = {
    "synthetic-cylinder-tests.csv": N_("Synthetic example"),
    "synthetic-dose-tests.csv": N_("Synthetic, with doses"),
    "synthetic-settling-rates.csv": N_("Synthetic rates"),
}


def _results() -> Component:
    target = text_box(ids.TARGET, debounce=True, placeholder=gettext("as tested"), **KEPT)
    cards = [
        card(
            pgettext("chart", "Fit"),
            graph(ids.FIT_CHART, 350),
            hint=gettext("Points are readings, lines the model. Residuals should show no pattern."),
        ),
        card(
            gettext("Fitted laws"),
            graph(ids.LAWS_CHART, 350),
            hint=gettext("The shaded part was tested. Dotted lines are the 80 % range to expect in a plant."),
        ),
        card(
            gettext("Parameters"),
            html.Div(id=ids.PARAMETERS),
            hint=gettext("Any value in a range fits the readings about as well."),
        ),
        card(
            gettext("Unit area"),
            problem(id=ids.TARGET_PROBLEM),
            html.Div(id=ids.UNIT_AREAS),
            tools=[html.Label([gettext("Underflow"), " ", target], className="inline-field")],
            hint=html.Span(id=ids.UNIT_AREAS_NOTE),
        ),
    ]
    doses = card(
        gettext("Dose response"),
        graph(ids.DOSES_CHART, 220),
        hint=gettext("Bars are 95 % ranges. The laws hold where the factor is 1."),
    )
    content = [saver(ids.LAB), html.Div(cards, className="charts"), html.Div(doses, id=ids.DOSES_BOX)]
    return html.Div(content, id=ids.LAB.results, className="stack", hidden=True)


def _content() -> list[Any]:
    densities = [
        field(ids.SOLIDS_DENSITY.box, gettext("Solids density"), unit("SG"), placeholder="", **KEPT),
        field(ids.LIQUID_DENSITY.box, gettext("Liquid density"), unit("SG"), placeholder="", **KEPT),
    ]
    law = titled_switch(ids.LAW, gettext("Settling law"), translated(LAWS))
    stress_law = titled_switch(ids.STRESS_LAW, gettext("Compression law"), translated(STRESS_LAWS))
    details = [
        html.Div(densities, className="fields"),
        html.P(gettext("A blank density takes the grey value, from the editor's material."), className="hint"),
        html.Div([law, html.Div(stress_law, id=ids.STRESS_LAW_BOX)], className="tools"),
        html.Div(id=ids.TEST_DETAILS),
        problem(id=ids.TESTS_PROBLEM),
        starter(ids.LAB, pgettext("button", "Fit")),
    ]
    return [
        outcome(ids.LAB, gettext(_STALE), live(ids.LAB.answer), _results()),
        card(
            gettext("Tests"),
            importer(LAB_IMPORTER.name, translated(_EXAMPLES), several=True),
            html.Div(details, id=ids.LAB.form, className="stack", hidden=True),
        ),
    ]


def test_fields(test: str, heading: str, stated: Mapping[str, str], needs_height: bool) -> Component:
    placeholders = {key: gettext(detail.placeholder) for key, detail in DETAILS.items()}
    if needs_height:
        placeholders["start_height"] = gettext("such as 350")
    placeholders.update(stated)
    fields = [
        field(
            ids.detail_of_test(test, key), gettext(each.title), unit(each.unit), placeholder=placeholders[key], **KEPT
        )
        for key, each in DETAILS.items()
    ]
    return html.Div([html.H3(heading), html.Div(fields, className="fields")], className="lab-test")


def welcome() -> Component:
    return answer(
        gettext("Fit the model to your own slurry."),
        gettext(
            "Bring settling tests: time against the interface, as a height, a drop or a volume. "
            "A table of settling rate against concentration will do too, alone or with them."
        ),
    )


def fit_answer(report: FitReport) -> Component:
    return answer(report.headline, "", report.poor, label_text("lab-fitted"), report.cautions)


PAGE = Page(ids.LAB_PAGE.name, N_("Fit lab tests"), MY_PLANT, 10, _content, follows_editor=True)
