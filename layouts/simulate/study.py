"""Questions that take many runs: find a setting, and sweep one or two inputs."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore import Scenario
from sedcore.language import N_, gettext, pgettext
from sedcore.text.materials import label_text
from sedcore.text.ranges.notes import range_note
from sedcore.text.runs.verdict import Verdict

from ..shell.answers import answer, live, opener
from ..shell.forms import Entry, Form
from ..shell.parts import KEPT, Page, attributes, button, card, field, graph, job_controls, select, switch
from ..shell.places import SIMULATE
from . import ids

FIND = Form(ids.FIND_JOB.name, (Entry("from", N_("Change it from"), "time"), Entry("until", N_("Until"), "time")))
_RANGE = (Entry("from", N_("From")), Entry("to", N_("To")), Entry("count", N_("Values")))
AXES = {axis: Form(axis.name, _RANGE) for axis in (ids.FIRST_AXIS, ids.SECOND_AXIS)}
NO_INPUT = "none"


def _earlier_question() -> Component:
    return html.P(gettext("The question has changed since this answer."), className="notice earlier-question")


def _find() -> Component:
    controls = [
        switch(
            ids.FIND_LEVER,
            {"pump": gettext("Pump rate"), "feed": gettext("Feed cut")},
            gettext("What to change"),
            **KEPT,
        ),
        *map(FIND.field, FIND.entries),
        button(gettext("Find a setting"), "find", "primary"),
        job_controls(ids.FIND_JOB.name),
        FIND.store(),
    ]
    return card(
        gettext("Find a setting"),
        html.Div(controls, className="study-row", **attributes(data_question="find")),
        _earlier_question(),
        live(ids.FIND_ANSWER),
        html.Div(opener(gettext("Run this setting"), ids.FIND_OPENER.name), id=ids.FIND_OPENER_BOX, hidden=True),
        hint=gettext("The least change that keeps the editor's scenario inside its limits. It scales all rates alike."),
    )


def _choice(name: str, title: str) -> Component:
    return field(name, title, control=select(id=name), kind="study-choice")


def _sweep() -> Component:
    rows = [
        html.Div(
            [
                _choice(axis.input, label),
                html.Div(list(map(form.field, form.entries)), id=axis.range),
                form.store(),
            ],
            className="study-row",
            **attributes(data_question="sweep"),
        )
        for (axis, form), label in zip(AXES.items(), (gettext("Vary"), gettext("And vary")), strict=True)
    ]
    sweep = button(pgettext("verb", "Sweep"), "sweep", "primary")
    start = html.Div([sweep, job_controls(ids.SWEEP_JOB.name)], className="study-row")
    return card(
        gettext("Sweep"),
        *rows,
        start,
        hint=gettext("One run for each value, or each pair. A blank field takes the grey value."),
    )


def _outcome() -> Component:
    tools = [
        _choice(ids.SWEEP_FIGURE, gettext("Show")),
        html.Div(
            switch(ids.SWEEP_VIEW, {"map": gettext("Map"), "curves": gettext("Curves")}, gettext("View")),
            id=ids.SWEEP_VIEW_BOX,
        ),
        html.Button(gettext("Runs as CSV"), id=ids.SWEEP_DOWNLOAD, className="button"),
    ]
    chosen = html.Div(
        [*opener(gettext("Open this run"), ids.SWEEP_OPENER.name), html.Span(id=ids.SWEEP_CHOSEN)], className="tools"
    )
    return card(
        gettext("Outcome"),
        graph(ids.SWEEP_CHART, 380),
        chosen,
        tools=tools,
        hint=gettext(
            "Each mark is a run; click one to choose it. Runs with no value are blank, or lie along the bottom edge."
        ),
        id=ids.SWEEP_OUTCOME,
        hidden=True,
    )


def _content() -> list[Any]:
    limits = html.Div(
        [html.Span(id=ids.STUDY_LIMITS), button(gettext("Set limits"), "show-limits", "small")], className="tools"
    )
    intro = html.Div(
        [html.H2(gettext("Search many runs for one that works."), className="headline"), limits], className="answer"
    )
    body = html.Div(
        [intro, _find(), _sweep(), _earlier_question(), live(ids.SWEEP_ANSWER), _outcome()], className="stack"
    )
    stores = [dcc.Store(id=name) for name in (ids.FIND_QUESTION, ids.SWEEP_QUESTION)]
    return [body, *stores, dcc.Download(id=ids.SWEEP_FILE)]


def study_answer(verdict: Verdict, material_label: str, stale: bool, scenario: Scenario | None) -> Component:
    notices = [gettext("The inputs have changed since this answer.")] if stale else []
    notices += [verdict.caution] if verdict.caution else []
    note = range_note(scenario, None) if scenario else ""
    return answer(verdict.headline, verdict.detail, verdict.abnormal, label_text(material_label), notices, note)


PAGE = Page(ids.STUDY_PAGE.name, N_("Sweep and search"), SIMULATE, 30, _content, follows_editor=True, of_plant=True)
