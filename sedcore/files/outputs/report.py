"""A run as one HTML file, which prints well and needs no network."""

from typing import NamedTuple

import plotly.graph_objects as go

from ... import figures
from ...analysis.runs.judgement import tank_in_question
from ...figures.runs.trends import trend_views
from ...language import N_, gettext, paragraph
from ...model.display import Display
from ...model.public import public
from ...model.quantities.numbers import rounded
from ...simulation.result import Result
from ...text.ranges.notes import band_hint, range_note
from ...text.runs.key_figures import key_figure_rows, ranged_figure_rows
from ...text.runs.verdict import verdict
from ...text.runs.worth import priced_rows
from . import run_tables
from .printed import printed_page

_MORE_TRENDS = {
    "units": (N_("Units"), N_("A line for each unit. Those that run alike lie on top of each other.")),
    "settings": (N_("Settings"), N_("The feed and the settings in force, from the schedule or a control loop.")),
    "load": (N_("Load"), N_("The rake load is an index against a reference state, not a torque.")),
    "equipment": (N_("Equipment"), N_("The yield stress is a vane's. A torque is scaled to your own reading.")),
    "gauges": (N_("Gauges"), N_("What your own gauges would read. One with a span stops at its ends.")),
}


class _Chart(NamedTuple):
    title: str
    figure: go.Figure
    height: int
    hint: str


@public
def report_html(result: Result, units: str = "metric") -> str:
    """Write a run up as one HTML page, which prints well and needs no network.

    Parameters
    ----------
    result : Result
        The run.
    units : {"metric", "us", "model"}
        The units shown.

    Returns
    -------
    str
        The verdict, key figures, solids balance, charts, inputs and scenario file. Save it as UTF-8.

    Examples
    --------
    >>> import sedcore
    >>> result = sedcore.simulate(sedcore.preset("tailings-steady").replace({"solver.cells": 30}))
    >>> "<h2>Solids balance</h2>" in sedcore.report_html(result, "us")
    True
    """
    scenario = result.scenario
    display = Display.of(scenario, units)
    charts = _charts(result, units)
    balance = [[name, rounded(mass, 5)] for name, mass in run_tables.solids_balance(result, display)]
    return printed_page(
        "report.html",
        scenario,
        [chart.figure for chart in charts],
        record=result.record,
        verdict=verdict(result, units),
        range_note=range_note(scenario, result.range, units),
        key_figures=[[gettext("Figure"), gettext("Value")], *ranged_figure_rows(result, units)],
        balance=[["", display.label(gettext("Solids"), "mass")], *balance],
        by_unit=[["", *result.units], *key_figure_rows(result.tanks, units)] if result.units else [],
        money=[[gettext("Item"), gettext("Price"), gettext("A day"), gettext("A year")], *priced_rows(result)],
        inputs=run_tables.input_rows(result, display),
        schedule=run_tables.schedule_rows(result, display),
        charts=charts,
        facts=run_tables.facts(result),
    )


def _charts(result: Result, units: str) -> list[_Chart]:
    tank = tank_in_question(result)
    of_unit = gettext("This is unit {name}.", name=tank.record.unit) if result.units else None
    charts = [
        _Chart(
            gettext("Trends"),
            figures.trends_figure(result, units),
            520,
            paragraph(
                gettext("The bed is compacted solids; the interface is the top of the cloud."), band_hint(result.range)
            ),
        ),
        _Chart(
            gettext("Iso-concentration"),
            figures.iso_figure(tank, units),
            340,
            paragraph(of_unit, gettext("Darker is thicker; the bed lies under the gel point.")),
        ),
        _Chart(
            gettext("Final profile"),
            figures.profile_figure(tank, units),
            260,
            paragraph(of_unit, gettext("Concentration against height, at the end of the run.")),
        ),
        _Chart(
            gettext("Vessel"),
            figures.vessel_figure(tank, units),
            200,
            paragraph(of_unit, gettext("To scale, at the end of the run.")),
        ),
    ]
    for view, (title, hint) in _MORE_TRENDS.items():
        if view in trend_views(result):
            charts.append(_Chart(gettext(title), figures.trends_figure(result, units, view), 360, gettext(hint)))
    return charts
