"""The Compare page."""

from contextlib import suppress
from typing import Any

from dash import Dash, Input, Output, State, ctx, html, no_update
from dash.exceptions import PreventUpdate

from sedcore import Result, comparison_html, figures, verdict
from sedcore.analysis.runs.readings import COLUMNS
from sedcore.figures.runs.comparison import MAIN_COLUMNS, MOST_COMPARED, trend_panels
from sedcore.language import gettext
from sedcore.model.sludge_words import is_sludge
from sedcore.service.jobs.queue import JobQueue
from sedcore.text.materials import label_text
from sedcore.text.ranges.notes import range_note
from sedcore.text.runs.comparison import comparison_detail, comparison_headline, difference_rows, run_name, run_names
from sedcore.text.runs.key_figures import key_figure_rows
from sedcore.text.runs.worth import worth_rows, worth_verdict, worths_of

from .. import layouts
from ..shell.file_names import file_name
from ..shell.results import result_of

ROLE = layouts.simulate.compare.PAGE.role

ids = layouts.simulate.ids
unbroken = layouts.shell.answers.unbroken

Shown = dict[str, Any]

_VIEWS = {"main": MAIN_COLUMNS, "all": tuple(COLUMNS)}


def _latest_pair(runs: dict[int, Result]) -> list[int]:
    """A sludge and a mineral slurry do not share a chart well."""
    kinds = {number: is_sludge(run.scenario.material) for number, run in runs.items()}
    return [number for number, kind in kinds.items() if kind == kinds[max(kinds)]][-2:]


def _answer(results: list[Result], names: list[str], units: str) -> Any:
    labels = ", ".join(dict.fromkeys(label_text(result.scenario.material.label) for result in results))
    detail = comparison_detail(results, names, units)
    note = next((range_note(each.scenario, None) for each in results if each.scenario.material.has_range), "")
    return layouts.shell.answers.answer(comparison_headline(results, names), detail, label=labels, range_note=note)


def _worth(results: list[Result], names: list[str], units: str) -> Any:
    if len(results) < 2:
        return gettext("Two runs are needed.")
    if not (worths := worths_of(results)):
        return gettext("This takes two runs that have flows and reach their end. Run any from release 0.1.0 again.")
    content = []
    for each, name in zip(worths, names[1:], strict=True):
        said = worth_verdict(each, units, (name, names[0]))
        content.append(html.P([html.Strong(unbroken(said.headline)), " ", unbroken(said.detail)]))
    rows = worth_rows(worths)
    return [*content, layouts.shell.parts.text_table([["", *names[1:]], *rows]) if rows else None]


def _too_few(runs_kept: int) -> Any:
    if runs_kept > 1:
        advice = gettext("Tick two or more.")
    else:
        advice = gettext("Change an input, or try a what-if on Simulate. Then come back.")
    return layouts.shell.answers.answer(gettext("Two runs are needed."), advice)


def register(app: Dash, queue: JobQueue) -> None:
    def kept(shown: Shown, only: list[int] | None = None) -> dict[int, Result]:
        """The runs that the server still has, by number."""
        found = {}
        for run in shown["recent"]:
            if only is None or run["number"] in only:
                with suppress(PreventUpdate):
                    found[run["number"]] = result_of(queue, run)
        return found

    @app.callback(
        Output(ids.COMPARE_RUNS, "options"),
        Output(ids.COMPARE_RUNS, "value"),
        Output(ids.COMPARE_TICKED, "data"),
        Input(ids.COMPARE_SUBJECT, "data"),
        Input(ids.COMPARE_RUNS, "value"),
        State(ids.COMPARE_TICKED, "data"),
        prevent_initial_call=True,
    )
    def list_runs(shown: Shown | None, ticked: list[int], before: Shown | None) -> Any:
        if not shown:
            raise PreventUpdate
        runs = kept(shown)
        latest = max(runs, default=0)
        if f"{ids.COMPARE_SUBJECT}.data" in ctx.triggered_prop_ids:
            ticked = before["runs"] if before and before["latest"] == latest else _latest_pair(runs)
        ticked = [number for number in runs if number in ticked][:MOST_COMPARED]
        options = [
            {
                "value": number,
                "label": gettext("Run {number}. {name}", number=number, name=run.scenario.name),
                "badge": unbroken((outcome := verdict(run, shown["units"])).headline),
                "abnormal": outcome.abnormal,
                "disabled": len(ticked) == MOST_COMPARED and number not in ticked,
            }
            for number, run in runs.items()
        ]
        return options, ticked, {"runs": ticked, "latest": latest}

    @app.callback(
        Output(ids.COMPARE_ANSWER, "children"),
        Output(ids.COMPARE_BODY, "hidden"),
        Output(ids.COMPARE_TRENDS, "figure"),
        Output(ids.COMPARE_TRENDS, "style"),
        Output(ids.COMPARE_FIGURES, "children"),
        Output(ids.COMPARE_INPUTS, "children"),
        Output(ids.COMPARE_WORTH, "children"),
        Input(ids.COMPARE_TICKED, "data"),
        Input(ids.COMPARE_SUBJECT, "data"),
        Input(ids.COMPARE_VIEW, "value"),
        prevent_initial_call=True,
    )
    def compare(ticked: Shown | None, shown: Shown | None, view: str) -> Any:
        if not ticked or not shown:
            raise PreventUpdate
        runs = kept(shown, ticked["runs"])
        units = shown["units"]
        results = list(runs.values())
        names = [run_name(number) for number in runs]
        answer = _answer(results, names, units) if len(runs) > 1 else _too_few(len(kept(shown)))
        if not runs:
            return answer, True, *[no_update] * 5
        trends = trend_panels(results, units, run_names(runs), _VIEWS[view])
        differing = difference_rows(results, units)
        table = layouts.shell.parts.text_table
        return (
            answer,
            False,
            trends,
            {"height": f"{trends.layout.height}px"},
            table([["", *names], *key_figure_rows(results, units)]),
            table([["", *names], *differing]) if differing else gettext("None."),
            _worth(results, names, units),
        )

    @app.callback(
        Output(ids.COMPARE_FILE, "data"),
        Input(ids.COMPARE_REPORT, "n_clicks"),
        State(ids.COMPARE_TICKED, "data"),
        State(ids.COMPARE_SUBJECT, "data"),
        prevent_initial_call=True,
    )
    def report(_: int, ticked: Shown | None, shown: Shown | None) -> Any:
        if not ticked or not shown or not (runs := kept(shown, ticked["runs"])):
            raise PreventUpdate
        results = list(runs.values())
        content = comparison_html(results, shown["units"], list(map(run_name, runs)))
        return {"content": content, "filename": file_name(results[-1].scenario, "-compared.html")}

    @app.callback(
        Output(ids.COMPARE_PROFILES, "figure"),
        Input(ids.COMPARE_TICKED, "data"),
        Input(ids.COMPARE_TIME, "value"),
        Input(ids.COMPARE_SUBJECT, "data"),
        prevent_initial_call=True,
    )
    def show_profiles(ticked: Shown | None, per_cent: float | str, shown: Shown | None) -> Any:
        if not ticked or not shown or not (runs := kept(shown, ticked["runs"])):
            raise PreventUpdate
        time = float(per_cent) / 100 * max(result.times[-1] for result in runs.values())
        return figures.compared_profiles(list(runs.values()), shown["units"], list(map(run_name, runs)), time)
