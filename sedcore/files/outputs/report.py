"""A run as one HTML file, which prints well and needs no network."""

import json
from datetime import datetime
from importlib.resources import files
from typing import NamedTuple

import jinja2
import plotly.graph_objects as go
import plotly.io
from plotly.offline import get_plotlyjs

from ... import figures
from ...figures.runs.trends import trend_views
from ...figures.style import PLOT_CONFIG
from ...language import N_, gettext, paragraph
from ...model.display import Display
from ...model.public import public
from ...model.quantities.numbers import rounded
from ...simulation.result import Result
from ...text.materials import label_text
from ...text.ranges.notes import band_hint, range_note
from ...text.runs.key_figures import ranged_figure_rows
from ...text.runs.verdict import verdict
from ..scenario_file import dumps
from . import run_tables

_MORE_TRENDS = {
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
    template = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    return environment.from_string(template).render(
        gettext=gettext,
        scenario=scenario,
        material_label=label_text(scenario.material.label),
        record=result.record,
        verdict=verdict(result, units),
        range_note=range_note(scenario, result.range),
        key_figures=[[gettext("Figure"), gettext("Value")], *ranged_figure_rows(result, units)],
        balance=[["", display.label(gettext("Solids"), "mass")], *balance],
        inputs=run_tables.input_rows(result, display),
        schedule=run_tables.schedule_rows(result, display),
        charts=charts,
        plots=[json.loads(plotly.io.to_json(chart.figure, validate=False)) for chart in charts],
        config=PLOT_CONFIG | {"responsive": False},
        plotly_js=get_plotlyjs(),
        toml=dumps(scenario),
        facts=run_tables.facts(result),
        made=datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %Z"),
    )


def _charts(result: Result, units: str) -> list[_Chart]:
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
            figures.iso_figure(result, units),
            340,
            gettext("Darker is thicker; the bed lies under the gel point."),
        ),
        _Chart(
            gettext("Final profile"),
            figures.profile_figure(result, units),
            260,
            gettext("Concentration against height, at the end of the run."),
        ),
        _Chart(
            gettext("Vessel"), figures.vessel_figure(result, units), 200, gettext("To scale, at the end of the run.")
        ),
    ]
    for view, (title, hint) in _MORE_TRENDS.items():
        if view in trend_views(result):
            charts.append(_Chart(gettext(title), figures.trends_figure(result, units, view), 360, gettext(hint)))
    return charts
