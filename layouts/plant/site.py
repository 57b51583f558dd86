"""Set-up: what a site knows on the left, and the plant that it gives on the right."""

from collections.abc import Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore import InputError
from sedcore.figures.calibration.evidence import EvidenceChart
from sedcore.figures.style import PLOT_CONFIG
from sedcore.language import N_, gettext, ngettext, paragraph
from sedcore.text.calibration.capacity import CapacityText
from sedcore.text.calibration.setup import SetUpReport

from ..editor import ids as editor_ids
from ..editor.importer import importer
from ..shell.answers import answer, live, problem, stale_note, unbroken
from ..shell.forms import Entry, Form
from ..shell.parts import Page, attributes, button, card, job_controls
from ..shell.places import MY_PLANT
from . import ids

ASK = Form(
    "site-ask",
    (
        Entry("underflow_concentration", N_("Underflow density"), "concentration"),
        Entry("bed_limit", N_("Bed under"), "length"),
    ),
)
_CHART_HEIGHT = 230


def _fold(title: str, hint: str, *content: Component, count: str = "") -> Component:
    summary = html.Summary([title, " ", html.Span(id=count, className="hint") if count else None])
    return html.Details([summary, html.P(hint, className="hint"), *content])


def _evidence() -> Component:
    return card(
        gettext("More evidence, if you have it"),
        _fold(
            gettext("A vendor's or a laboratory's tables"),
            gettext("Copy them from a PDF or a spreadsheet, with their titles and headings."),
            html.Div(id=ids.SITE_TESTS, className="stack"),
            count=ids.SITE_TESTS_COUNT,
        ),
        _fold(
            gettext("Cylinder tests"),
            gettext("Time against the interface, as a height, a drop or a volume; or a file of settling rates."),
            importer(editor_ids.SITE_CYLINDERS.name),
            html.Div(id=ids.SITE_CYLINDERS, className="stack"),
            count=ids.SITE_CYLINDERS_COUNT,
        ),
        _fold(
            gettext("A historian's export"),
            gettext("Its steady spells become readings."),
            importer(editor_ids.SITE_EXPORT.name),
            html.Div(id=ids.SITE_EXPORT, className="stack"),
        ),
        _fold(
            gettext("Equipment"),
            gettext("How the gauges read, and what limits the unit. Leave blank what you do not know."),
            html.Div(id=ids.SITE_EQUIPMENT, className="stack"),
        ),
    )


def _inputs() -> Component:
    offer = [html.Span(id=ids.SITE_OFFER_TEXT), button(gettext("Add to its evidence"), "site-take", "small")]
    cards = [
        html.Div(offer, id=ids.SITE_OFFER, className="editor-notice", hidden=True),
        html.Section(id=ids.SITE_SOLIDS, className="card"),
        card(
            gettext("The tank, from its drawing"),
            html.Div(id=ids.SITE_TANK),
            html.Div(id=ids.SITE_PICTURE, className="picture"),
        ),
        card(gettext("How it runs today"), html.Div(id=ids.SITE_READINGS, className="stack")),
        _evidence(),
    ]
    note = [
        html.Span(id=ids.SITE_NOTE, role="status"),
        button(gettext("Undo"), "site-undo", "small", id=ids.SITE_UNDO, hidden=True),
    ]
    bar = [
        button(gettext("Set up"), "site-solve", "primary", title=gettext("Ctrl+Enter")),
        job_controls(ids.SITE_JOB.name),
        button(gettext("Clear the page"), "site-clear", "small"),
    ]
    foot = [html.Div(note, className="tools"), problem(id=ids.SITE_MESSAGE), html.Div(bar, className="run-bar")]
    parts = [html.Div(cards, className="stack site-cards"), html.Div(foot, className="site-foot")]
    return html.Div(parts, id=ids.SITE_INPUTS)


def _outcome() -> Component:
    waits = attributes(data_waits="yes")
    tools = [
        button(gettext("Use in Simulate"), "site-use", **waits),
        button(gettext("Save to the library"), "site-save", **waits),
        button(gettext("Download the plant"), "site-download", **waits),
        button(gettext("Print the report"), "site-report", **waits),
    ]
    question = [html.Strong(gettext("What can it take?")), ASK.fields()]
    results = [
        live(ids.SITE_ANSWER),
        html.Div(question, className="tools saver site-question"),
        html.Div(tools, id=ids.SITE_TOOLS, className="tools saver"),
        html.Div(id=ids.SITE_EVIDENCE, className="stack"),
    ]
    stale = gettext("The evidence has changed since this answer. Press Set up to update it.")
    content = [
        html.Div(id=ids.SITE_WELCOME, **attributes(aria_live="polite")),
        stale_note(stale, id=ids.SITE_STALE, hidden=True),
        html.Div(results, id=ids.SITE_RESULTS, className="stack", hidden=True),
    ]
    return html.Div(content, id=ids.SITE_OUTCOME)


def _content() -> list[Any]:
    stores = (ids.SITE_EDITS.request, ids.SITE_EDITS.reply, ids.SITE_UNITS, ids.SITE_ASKED, ids.SITE_PLANT)
    return [_inputs(), _outcome(), *(dcc.Store(id=name) for name in stores)]


def welcome() -> Component:
    return answer(
        gettext("Set up your own plant."),
        gettext(
            "Give the tank, the solids and one steady reading, and press Set up. You get what the unit can take, "
            "with its range. Each further piece of evidence narrows that range. Describe one tank here; "
            "add more of them, or a basin, afterwards on the Vessel tab."
        ),
    )


def _chart(chart: EvidenceChart) -> Component:
    config: Any = PLOT_CONFIG | {"displayModeBar": False}
    graph = dcc.Graph(figure=chart.figure, config=config, responsive=True, style={"height": f"{_CHART_HEIGHT}px"})
    return card(chart.title, graph, hint=unbroken(chart.hint))


def refusal(error: InputError) -> Component:
    causes = paragraph(*(problem.message for problem in error.problems))
    if not any(problem.place for problem in error.problems):
        return answer(causes)
    return answer(gettext("This evidence gives no plant."), causes, abnormal=True)


def capacity(text: CapacityText, label: str, to_check: int) -> Component:
    doubts = ngettext("{count} point below needs checking.", "{count} points below need checking.", to_check)
    shown = answer(text.headline, text.detail, label=label, notices=[doubts] if to_check else [])
    return html.Div([shown, html.P(text.cover, className="hint")], className="site-capacity")


def evidence(report: SetUpReport, charts: Sequence[EvidenceChart]) -> list[Component]:
    """Disagreements come first."""
    to_check = [html.H2(gettext("To check"), className="headline"), _listed(report.warnings)]
    return [
        *([html.Div(to_check, className="answer abnormal")] if report.warnings else []),
        card(gettext("To narrow the range"), html.P(unbroken(report.next_test))),
        html.Div([_chart(chart) for chart in charts], className="site-charts"),
        card(gettext("What is assumed"), _listed([report.detail, *report.notes, report.assumptions])),
    ]


def _listed(texts: Sequence[str]) -> Component:
    return html.Ul([html.Li(unbroken(text)) for text in texts], className="findings")


PAGE = Page(ids.SITE_PAGE.name, N_("Set up"), MY_PLANT, 0, _content, follows_editor=True)
