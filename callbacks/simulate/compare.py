"""The Compare page."""

from contextlib import suppress
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

from sedcore import Result, figures, verdict
from sedcore.analysis.runs.readings import COLUMNS
from sedcore.figures.runs.comparison import MAIN_COLUMNS, MOST_COMPARED, trend_panels
from sedcore.model.display import is_sludge
from sedcore.service.jobs.queue import JobQueue
from sedcore.text.runs.comparison import comparison_detail, comparison_headline, difference_rows, run_names
from sedcore.text.runs.key_figures import key_figure_rows

from .. import layouts
from ..shell.results import result_of

ROLE = layouts.simulate.compare.PAGE.role

Shown = dict[str, Any]

_VIEWS = {"main": MAIN_COLUMNS, "all": tuple(COLUMNS)}
_TICK = "Tick two or more."
_RUN_AGAIN = "Change an input and press Run, or try a what-if on Simulate. Then come back."


def _latest_pair(runs: dict[int, Result]) -> list[int]:
    """A sludge and a mineral slurry do not share a chart well."""
    kinds = {number: is_sludge(run.scenario.material) for number, run in runs.items()}
    return [number for number, kind in kinds.items() if kind == kinds[max(kinds)]][-2:]


def register(app: Dash, queue: JobQueue) -> None:
    def kept(shown: Shown, only: list[int] | None = None) -> dict[int, Result]:
        """The runs that the server still has, by number."""
        found = {}
        for run in shown["recent"]:
            if only is None or run["number"] in only:
                with suppress(PreventUpdate):
                    found[run["number"]] = result_of(queue, run)
        return found

    app.clientside_callback(
        ClientsideFunction("study", "remember"),
        Output("compare-recent", "data"),
        Input("run-done", "data"),
        State("compare-recent", "data"),
    )
    app.clientside_callback(
        ClientsideFunction("study", "showRuns"),
        Input("page", "data"),
        Input("compare-recent", "data"),
        Input("units", "value"),
    )

    @app.callback(
        Output("compare-runs", "options"),
        Output("compare-runs", "value"),
        Output("compare-ticked", "data"),
        Input("compare-subject", "data"),
        Input("compare-runs", "value"),
        State("compare-ticked", "data"),
        prevent_initial_call=True,
    )
    def list_runs(shown: Shown | None, ticked: list[int], before: Shown | None) -> Any:
        if not shown:
            raise PreventUpdate
        runs = kept(shown)
        latest = max(runs, default=0)
        if "compare-subject.data" in ctx.triggered_prop_ids:
            ticked = before["runs"] if before and before["latest"] == latest else _latest_pair(runs)
        ticked = [number for number in runs if number in ticked][:MOST_COMPARED]
        options = [
            {
                "value": number,
                "label": f"Run {number}. {run.scenario.name}",
                "badge": (outcome := verdict(run, shown["units"])).headline,
                "abnormal": outcome.abnormal,
                "disabled": len(ticked) == MOST_COMPARED and number not in ticked,
            }
            for number, run in runs.items()
        ]
        return options, ticked, {"runs": ticked, "latest": latest}

    @app.callback(
        Output("compare-answer", "children"),
        Output("compare-body", "hidden"),
        Output("compare-trends", "figure"),
        Output("compare-trends", "style"),
        Output("compare-figures", "children"),
        Output("compare-inputs", "children"),
        Input("compare-ticked", "data"),
        Input("compare-subject", "data"),
        Input("compare-view", "value"),
        prevent_initial_call=True,
    )
    def compare(ticked: Shown | None, shown: Shown | None, view: str) -> Any:
        if not ticked or not shown:
            raise PreventUpdate
        runs, units, table = kept(shown, ticked["runs"]), shown["units"], layouts.shell.parts.text_table
        results, names = list(runs.values()), [f"Run {number}" for number in runs]
        if len(runs) < 2:
            answer = layouts.shell.answers.answer("Two runs are needed.", _TICK if len(kept(shown)) > 1 else _RUN_AGAIN)
            if not runs:
                return answer, True, *[no_update] * 4
        else:
            labels = ", ".join(dict.fromkeys(result.scenario.material.label for result in results))
            answer = layouts.shell.answers.answer(
                comparison_headline(results, names), comparison_detail(results, names, units), label=labels
            )
        trends, differing = trend_panels(results, units, run_names(runs), _VIEWS[view]), difference_rows(results, units)
        return (
            answer,
            False,
            trends,
            {"height": f"{trends.layout.height}px"},
            table([["", *names], *key_figure_rows(results, units)]),
            table([["", *names], *differing]) if differing else "None.",
        )

    @app.callback(
        Output("compare-profiles", "figure"),
        Input("compare-ticked", "data"),
        Input("compare-time", "value"),
        Input("compare-subject", "data"),
        prevent_initial_call=True,
    )
    def show_profiles(ticked: Shown | None, per_cent: float | str, shown: Shown | None) -> Any:
        if not ticked or not shown or not (runs := kept(shown, ticked["runs"])):
            raise PreventUpdate
        time = float(per_cent) / 100 * max(result.times[-1] for result in runs.values())
        return figures.compared_profiles(list(runs.values()), shown["units"], [f"Run {n}" for n in runs], time)
