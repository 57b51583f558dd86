"""The results of a run: the answer first, then key figures, then charts."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore import Result
from sedcore.analysis.runs.accuracy import AccuracyCheck
from sedcore.analysis.studies.upsets import UPSETS
from sedcore.language import N_, gettext, pgettext, translated
from sedcore.model.display import Display
from sedcore.text.materials import label_text
from sedcore.text.runs.accuracy import accuracy_rows
from sedcore.text.runs.verdict import Verdict

from ..shell.answers import answer, finding, live, problem, stale_note
from ..shell.parts import KEPT, Page, button, card, graph, job_controls, select, switch, text_box, text_table
from ..shell.places import SIMULATE
from . import ids

VIEWS = {"lines": N_("Lines"), "surface": N_("Surface"), "exact": N_("Exact")}
_VIEW_HINTS = {
    "lines": N_("Darker is thicker. Click to move the cursor."),
    "surface": N_("The same concentrations as a surface. Drag to turn it."),
    "exact": N_("The exact fronts and characteristics, over the computed solution."),
}
UPDATE_STORES = (ids.RUN_UPDATES, ids.ISO_UPDATES, ids.TRENDS_UPDATES, ids.FLUX_UPDATES)
TREND_VIEWS = {"main": N_("Main"), "load": N_("Load"), "duty": N_("Duty"), "settings": N_("Settings")}
TREND_HINTS = {
    "main": N_("The bed is compacted solids; the interface is the top of the cloud."),
    "load": N_("The rake load is an index from the bed's stress, 1 in normal running. It is not a torque."),
    "duty": N_("Loading and rise rate are per area of the widest cross-section."),
    "settings": N_("The feed, pump and dose as they were run, loops included."),
}


def view_hint(view: str, compresses: bool) -> str:
    if view == "lines" and compresses:
        return gettext("Darker is thicker; the bed lies under the gel point. Click to move the cursor.")
    return gettext(_VIEW_HINTS[view])


def _content() -> list[Any]:
    stale = stale_note(gettext("The inputs have changed since this run. Press Run to update it."), id=ids.STALE_NOTE)
    results = html.Div(
        [_what_if(), _cursor(), html.Div(_charts(), className="charts"), _checks()],
        id=ids.RESULTS,
        className="stack",
        hidden=True,
    )
    return [
        stale,
        live(ids.VERDICT, gettext("Solving…")),
        results,
        *(dcc.Store(id=name) for name in UPDATE_STORES),
        dcc.Store(id=ids.FLUX_TIME),
    ]


def _what_if() -> Component:
    starts = {
        "steady": gettext("running steadily"),
        "bed": gettext("today's bed level"),
        "cursor": gettext("the cursor"),
    }
    start = select(starts, id=ids.WHAT_IF_FROM, value="steady")
    bed = text_box(ids.WHAT_IF_BED, **KEPT)
    unit = [html.Span(gettext("Bed level"), className="unseen"), bed, html.Span(id=ids.WHAT_IF_BED_UNIT)]
    content = [
        html.Label(
            [html.Strong(gettext("What if")), pgettext("the state that an upset starts from", "from"), start],
            className="inline-field",
        ),
        html.Label(unit, className="inline-field bed-entry"),
        button(
            gettext("Continue"),
            "continue",
            "small",
            title=gettext("Go on from this moment, with the rest of the schedule to edit"),
        ),
        *(button(gettext(upset.title), "upset", "small", name=name) for name, upset in UPSETS.items()),
        job_controls(ids.WHAT_IF_JOB.name),
        dcc.Store(id=ids.WHAT_IF_DRAFT),
        dcc.Store(id=ids.WHAT_IF_BED_TYPED_IN, storage_type="session"),
    ]
    return html.Div(content, id=ids.WHAT_IF, className="tools what-if")


def _cursor() -> Component:
    slider = dcc.Input(id=ids.CURSOR, type="range", min=0, max=1, step=1, value=1)
    label = html.Label([html.Span(gettext("Time cursor"), className="unseen"), slider], className="cursor-slider")
    bar = html.Div(
        [button(gettext("Play"), "play", id=ids.PLAY), label, html.Output(id=ids.CURSOR_TIME)], className="cursor-bar"
    )
    return html.Div([html.Div(id=ids.TILES, className="tiles"), bar], className="cursor")


def _charts() -> list[Component]:
    levels = text_box(ids.LEVELS, debounce=True, placeholder=gettext("automatic"))
    tools = [
        html.Label([gettext("Levels"), " ", levels], className="inline-field"),
        switch(ids.ISO_VIEW, translated(VIEWS), gettext("View")),
    ]
    return [
        card(
            gettext("Iso-concentration"),
            problem(id=ids.LEVELS_PROBLEM),
            graph(ids.ISO, 350),
            tools=tools,
            hint=html.Span(id=ids.ISO_HINT),
        ),
        card(
            gettext("At the cursor"),
            graph(ids.VESSEL, 130, tools=False),
            graph(ids.PROFILE, 220),
            hint=gettext("The vessel to scale, and its profile."),
        ),
        card(
            gettext("Trends"),
            graph(ids.TRENDS, 400),
            tools=[switch(ids.TREND_VIEW, translated(TREND_VIEWS), gettext("Trends shown"))],
            hint=html.Span(id=ids.TRENDS_HINT),
        ),
        card(
            gettext("If the flows at the cursor held"),
            html.P(id=ids.FLUX_VERDICT, className="finding"),
            graph(ids.FLUX, 290),
            hint=html.Span(id=ids.FLUX_HINT),
        ),
    ]


def _checks() -> Component:
    tools = [
        html.Button(
            gettext("Report"),
            id=ids.DOWNLOAD_REPORT,
            className="button",
            title=gettext("One HTML file, to print or send"),
        ),
        html.Button(gettext("Excel workbook"), id=ids.DOWNLOAD_WORKBOOK, className="button"),
        dcc.Download(id=ids.RUN_FILE),
        html.Button(gettext("Trends as CSV"), id=ids.DOWNLOAD_TRENDS, className="button"),
        html.Button(gettext("Profiles as CSV"), id=ids.DOWNLOAD_PROFILES, className="button"),
        html.Button(gettext("Check accuracy"), id=ids.CHECK_ACCURACY, className="button"),
        job_controls(ids.ACCURACY_JOB.name),
    ]
    return card(
        gettext("This run"),
        html.Div(tools, className="tools"),
        html.Div(id=ids.ACCURACY),
        hint=html.Span(id=ids.RUN_FACTS),
    )


def run_answer(verdict: Verdict, result: Result) -> Component:
    notices = [notice.text for notice in result.record.notices]
    label = label_text(result.scenario.material.label)
    return answer(verdict.headline, verdict.detail, verdict.abnormal, label, notices)


def accuracy(check: AccuracyCheck, display: Display) -> list[Component]:
    conclusion = finding(
        gettext("Settled") if check.settled else gettext("Still moving"), check.settled, check.conclusion
    )
    return [html.P(conclusion, className="finding"), text_table(accuracy_rows(check, display))]


PAGE = Page("simulate", N_("Follow a run"), SIMULATE, 10, _content)
