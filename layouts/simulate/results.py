"""The results of a run: the answer first, then key figures, then charts."""

import json
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore import Result
from sedcore.analysis.runs.accuracy import AccuracyCheck
from sedcore.analysis.studies.upsets import UPSETS
from sedcore.figures.style import PLOT_CONFIG
from sedcore.language import N_, gettext, pgettext, translated
from sedcore.model.display import Display
from sedcore.text.materials import label_text
from sedcore.text.runs.accuracy import accuracy_rows
from sedcore.text.runs.verdict import Verdict

from ..shell.answers import answer, finding, live, problem
from ..shell.parts import KEPT, Page, attributes, button, card, job_controls, select, switch, text_box, text_table
from ..shell.places import SIMULATE
from ..shell.wording import FOR_SLUDGE, FOR_SLURRY, either_wording
from . import ids

VIEWS = {"lines": N_("Lines"), "surface": N_("Surface"), "exact": N_("Exact")}
_VIEW_HINTS = {
    "lines": N_("Darker is thicker. Click to move the cursor."),
    "surface": N_("The same concentrations as a surface. Drag to turn it."),
    "exact": N_("The exact fronts and characteristics, over the computed solution."),
}
WHAT_IF_STARTS = {"steady": N_("running steadily"), "bed": N_("today's bed level"), "cursor": N_("the cursor")}
TREND_VIEWS = {"main": N_("Main"), "load": N_("Load"), "duty": N_("Duty"), "settings": N_("Settings")}
# Only a scenario with that equipment, or with several units, has these.
FURTHER_VIEWS = {"equipment": N_("Equipment"), "gauges": N_("Gauges"), "units": N_("Units")}
TREND_HINTS = {
    "main": N_("The bed is compacted solids; the interface is the top of the cloud."),
    "load": N_("The rake load is an index from the bed's stress, 1 in normal running. It is not a torque."),
    "duty": N_(
        "Loading and rise rate are per area of the widest cross-section. "
        "Over 100 % of the water is recovered while a growing bed pushes the vessel's own water out."
    ),
    "settings": N_("The feed, pump and dose as they were run, loops included."),
    "equipment": N_("The yield stress is a vane's. A torque is scaled to your own reading."),
    "units": N_("A line for each unit. Those that run alike lie on top of each other."),
    "gauges": N_("What your own gauges would read. One with a span stops at its ends."),
}


def view_hint(view: str, compresses: bool) -> str:
    if view == "lines" and compresses:
        return gettext("Darker is thicker; the bed lies under the gel point. Click to move the cursor.")
    return gettext(_VIEW_HINTS[view])


def _content() -> list[Any]:
    """The scripts in assets/simulate fill the empty elements."""
    mark = html.Div(html.Span(id=ids.STALE_NOTE, role="status"), className="run-mark")
    results = html.Div(
        [_what_if(), _cursor(), html.Div(_charts(), className="charts"), _checks()],
        id=ids.RESULTS,
        className="stack",
        hidden=True,
    )
    return [mark, live(ids.VERDICT), results]


def _chart(name: str, height: int, tools: bool = True) -> Component:
    config = PLOT_CONFIG | {"responsive": False, "displayModeBar": "hover" if tools else False}
    return html.Div(id=name, style={"height": f"{height}px"}, **attributes(data_config=json.dumps(config)))


def _upset_button(name: str) -> Component:
    upset = UPSETS[name]
    kind = f"small {FOR_SLUDGE if upset.clarifier else FOR_SLURRY}"  # untranslated: classes
    kind = "small for-units" if upset.needs_units else kind  # untranslated: classes
    hint = gettext(upset.clarifier.description) if upset.clarifier else None
    return button(gettext(upset.title), "upset", kind, name=name, title=hint)


def _what_if() -> Component:
    start = select(translated(WHAT_IF_STARTS), id=ids.WHAT_IF_FROM, value="steady")
    bed = text_box(ids.WHAT_IF_BED, **KEPT)
    unit = [html.Span(either_wording(N_("Bed level")), className="unseen"), bed, html.Span(id=ids.WHAT_IF_BED_UNIT)]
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
        *map(_upset_button, UPSETS),
        job_controls(ids.WHAT_IF_JOB.name),
        dcc.Store(id=ids.WHAT_IF_DRAFT),
        dcc.Store(id=ids.WHAT_IF_BED_TYPED_IN, storage_type="session"),
    ]
    return html.Div(content, id=ids.WHAT_IF, className="tools what-if")


def _cursor() -> Component:
    name = html.Span(gettext("Time cursor"), className="unseen")
    label = html.Label([name, html.Span(id=ids.CURSOR_PLACE)], className="cursor-slider")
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
    folded = html.Details([html.Summary(gettext("View")), html.Div(tools)], id=ids.ISO_TOOLS, className="folded-tools")
    pin = button("", "pin", "small", id=ids.PIN, title=gettext("A pinned run stays behind the trends, in grey"))
    baseline: list[Any] = [html.Strong(id=ids.BASELINE_NAME), " ", html.Span(id=ids.CHANGES)]
    return [
        card(
            gettext("Iso-concentration"),
            problem(id=ids.LEVELS_PROBLEM),
            _chart(ids.ISO, 350),
            tools=[folded],
            hint=html.Span(id=ids.ISO_HINT),
        ),
        card(
            gettext("At the cursor"),
            _chart(ids.VESSEL, 130, tools=False),
            _chart(ids.PROFILE, 220),
            hint=[html.Span(id=ids.VESSEL_UNIT), " ", gettext("The vessel to scale, and its profile.")],
        ),
        card(
            gettext("Trends"),
            html.P(baseline, id=ids.BASELINE, className="baseline"),
            _chart(ids.TRENDS, 400),
            tools=[pin, switch(ids.TREND_VIEW, translated(TREND_VIEWS), gettext("Trends shown"))],
            id=ids.TRENDS_CARD,
            hint=html.Span(id=ids.TRENDS_HINT),
        ),
        card(
            gettext("If the flows at the cursor held"),
            html.P(id=ids.FLUX_VERDICT, className="finding"),
            _chart(ids.FLUX, 290),
            hint=html.Span(id=ids.FLUX_HINT),
        ),
    ]


def _checks() -> Component:
    tools = [
        button(gettext("Report"), "run-file", id=ids.DOWNLOAD_REPORT, title=gettext("One HTML file, to print or send")),
        button(gettext("Excel workbook"), "run-file", id=ids.DOWNLOAD_WORKBOOK),
        button(gettext("Trends as CSV"), "run-file", id=ids.DOWNLOAD_TRENDS),
        button(gettext("Profiles as CSV"), "run-profiles", id=ids.DOWNLOAD_PROFILES),
        button(gettext("Check accuracy"), "check-accuracy", id=ids.CHECK_ACCURACY),
        dcc.Download(id=ids.RUN_FILE),
        dcc.Store(id=ids.RUN_FILE_REQUEST),
        dcc.Store(id=ids.CHECKED_ACCURACY),
        job_controls(ids.ACCURACY_JOB.name),
    ]
    return card(
        gettext("This run"),
        html.Div(tools, className="tools"),
        html.Div(id=ids.ACCURACY),
        hint=html.Span(id=ids.RUN_FACTS),
    )


def run_answer(verdict: Verdict, result: Result, range_note: str) -> Component:
    notices = [notice.text for notice in result.record.notices]
    label = label_text(result.scenario.material.label)
    return answer(verdict.headline, verdict.detail, verdict.abnormal, label, notices, range_note)


def accuracy(check: AccuracyCheck, display: Display) -> list[Component]:
    conclusion = finding(
        gettext("Settled") if check.settled else gettext("Still moving"), check.settled, check.conclusion
    )
    return [html.P(conclusion, className="finding"), text_table(accuracy_rows(check, display))]


PAGE = Page("simulate", N_("Follow a run"), SIMULATE, 10, _content)
