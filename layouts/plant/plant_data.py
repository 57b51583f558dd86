"""A historian's export: its quality first, then the replay, then a what-if from any moment."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.language import N_, gettext
from sedcore.text.calibration.quality import QualityReport
from sedcore.text.calibration.replay import ReplayReport
from sedcore.text.materials import label_text

from ..editor.ids import REPLAY_IMPORTER
from ..editor.importer import importer
from ..shell.answers import answer, finding, live
from ..shell.incidents import incident_controls
from ..shell.parts import KEPT, Page, card, field, graph, job_controls, text_table, titled_switch, unit
from ..shell.places import MY_PLANT
from . import ids
from .calibration import outcome, patient_button, saver, starter

_STALE = N_("The file, the options or the scenario have changed since this replay. Press Replay to update it.")
_CHART_HEIGHT = 400
_PANEL_HEIGHT = 110


def _results() -> Component:
    what_if = [
        field(ids.WHAT_IF_MOMENT.box, gettext("From"), placeholder=gettext("end"), **KEPT),
        field(
            ids.WHAT_IF_PUMP.box,
            gettext("Pump at"),
            unit(id=ids.WHAT_IF_PUMP.unit),
            placeholder=gettext("no change"),
            **KEPT,
        ),
        titled_switch(
            ids.WHAT_IF_FLOWS, gettext("Other flows"), {"recorded": gettext("As recorded"), "held": gettext("Held")}
        ),
        patient_button(gettext("Open a what-if"), ids.WHAT_IF_START),
        job_controls(ids.WHAT_IF.name),
        dcc.Store(id=ids.WHAT_IF_PUMP_TYPED_IN, storage_type="session"),
    ]
    for_training = html.Span(gettext("Or let trainees meet the 12 hours from that moment:"))
    download = html.Button(gettext("Download as CSV"), id=ids.DOWNLOAD, className="button small")
    content = [
        card(
            gettext("Measured and modelled"),
            graph(ids.REPLAY_CHART, _CHART_HEIGHT),
            tools=[download],
            hint=gettext(
                "Judge the model on the part that it was not fitted on. Click a moment to start a what-if from it."
            ),
        ),
        card(
            gettext("What if"),
            html.Div(what_if, className="options"),
            html.Div(incident_controls(ids.INCIDENT, for_training), id=ids.INCIDENT.box, hidden=True),
            hint=gettext(
                "Runs a day from that moment's bed. Open one with no change and one with another rate, then Compare."
            ),
        ),
        html.Div(
            card(
                gettext("Errors"),
                html.Div(id=ids.SCORES),
                html.Div(saver(ids.REPLAY), id=ids.SAVER_BOX),
                hint=gettext(
                    "Settling velocity and bed strength can stand in for each other, so trust them as a pair."
                ),
            ),
            id=ids.SCORES_BOX,
        ),
    ]
    return html.Div(content, id=ids.REPLAY.results, className="stack", hidden=True)


def _content() -> list[Any]:
    meters = {"none": gettext("None"), "feed": gettext("Feed meter"), "underflow": gettext("Underflow meter")}
    factors = {"fit": gettext("Fit them"), "keep": gettext("Material as it is")}
    options = [
        titled_switch(ids.METER, gettext("Meter correction"), meters),
        titled_switch(ids.FACTORS, gettext("Plant factors"), factors),
        field(ids.FIT_SHARE.box, gettext("Fit on the first"), unit(gettext("% of the time")), placeholder="50", **KEPT),
    ]
    form = html.Div(
        [html.Div(options, className="options"), starter(ids.REPLAY, gettext("Replay"))],
        id=ids.REPLAY.form,
        className="stack",
    )
    return [
        outcome(ids.REPLAY, gettext(_STALE), live(ids.STORY), live(ids.REPLAY.answer), _results()),
        card(
            gettext("Historian export"),
            importer(REPLAY_IMPORTER.name, {"synthetic-historian.csv": gettext("Synthetic example")}),
        ),
        html.Div(card(gettext("Data quality"), html.Div(id=ids.QUALITY), form), id=ids.QUALITY_BOX, hidden=True),
        *(dcc.Store(id=name) for name in (ids.BASIS, ids.WHAT_IF_DRAFT)),
        dcc.Download(id=ids.COMPARISON_FILE),
    ]


def welcome() -> Component:
    return answer(
        gettext("Replay your plant's history."),
        gettext(
            "Bring a historian's export. It runs in the editor's vessel and material, beside what the plant measured."
        ),
    )


def chart_style(panels: int) -> dict[str, str]:
    return {"height": f"{max(_CHART_HEIGHT, panels * _PANEL_HEIGHT)}px"}


def quality_report(quality: QualityReport) -> list[Any]:
    return [
        html.P(
            finding(
                gettext("Unbalanced") if quality.unbalanced else gettext("Checked"),
                not quality.unbalanced,
                quality.headline,
            ),
            className="finding",
        ),
        text_table(quality.table),
        html.Ul([html.Li(text) for text in quality.findings], className="findings"),
    ]


def replay_answer(report: ReplayReport, label: str) -> Component:
    return answer(report.headline, report.factors, not report.follows, label_text(label), report.notices)


PAGE = Page(ids.PLANT_DATA_PAGE.name, N_("Replay plant data"), MY_PLANT, 20, _content, follows_editor=True)
