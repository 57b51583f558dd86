"""The controls with which an instructor makes a drill of some hours of a plant's record."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from sedcore.language import gettext

from .ids import IncidentIds
from .parts import job_controls


def incident_controls(ids: IncidentIds, *fields: Any) -> list[Component]:
    """They stand in a box with the id `ids.box`, which is hidden until callbacks/shell/incidents.py shows it."""
    start = html.Button(gettext("Make a drill"), id=ids.start, className="button")
    return [
        html.Div([*fields, start, job_controls(ids.name)], className="options"),
        html.P(id=ids.outcome, role="status"),
    ]
