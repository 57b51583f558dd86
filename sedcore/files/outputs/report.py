"""A run as one HTML file, which prints well and needs no network."""

import json
from datetime import datetime
from importlib.resources import files

import jinja2
import plotly.io
from plotly.offline import get_plotlyjs

from ... import figures
from ...figures.runs.trends import trend_views
from ...figures.style import PLOT_CONFIG
from ...model.display import Display
from ...model.quantities.numbers import rounded
from ...simulation.result import Result
from ...text.runs.key_figures import key_figure_rows
from ...text.runs.verdict import verdict
from ..scenario_file import dumps
from . import run_tables

_MORE_TRENDS = {
    "settings": ("Settings", "The feed and the settings in force, from the schedule or a control loop."),
    "load": ("Load", "The rake load is an index against a reference state, not a torque."),
}


def report_html(result: Result, units: str = "metric") -> str:
    """The verdict, key figures, charts, solids balance and inputs, in a unit system."""
    scenario, display = result.scenario, Display.of(result.scenario, units)
    charts = [
        (
            "Trends",
            figures.trends_figure(result, units),
            520,
            "The bed is compacted solids; the interface is the top of the cloud.",
        ),
        (
            "Iso-concentration",
            figures.iso_figure(result, units),
            340,
            "Darker is thicker; the bed lies under the gel point.",
        ),
        (
            "Final profile",
            figures.profile_figure(result, units),
            260,
            "Concentration against height, at the end of the run.",
        ),
        ("Vessel", figures.vessel_figure(result, units), 200, "To scale, at the end of the run."),
    ]
    for view, (title, hint) in _MORE_TRENDS.items():
        if view in trend_views(result):
            charts.append((title, figures.trends_figure(result, units, view), 360, hint))
    balance = [[name, rounded(mass, 5)] for name, mass in run_tables.solids_balance(result, display)]
    template = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    return environment.from_string(template).render(
        scenario=scenario,
        record=result.record,
        verdict=verdict(result, units),
        key_figures=[["Figure", "Value"], *key_figure_rows([result], units)],
        balance=[["", display.label("Solids", "mass")], *balance],
        inputs=run_tables.input_rows(result, display),
        schedule=run_tables.schedule_rows(result, display),
        charts=[(title, height, hint) for title, _, height, hint in charts],
        plots=[json.loads(plotly.io.to_json(chart, validate=False)) for _, chart, _, _ in charts],
        config=PLOT_CONFIG | {"responsive": False},
        plotly_js=get_plotlyjs(),
        toml=dumps(scenario),
        facts=run_tables.facts(result),
        made=datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %Z"),
    )
