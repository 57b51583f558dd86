"""What the Lab tests and Plant data pages share. callbacks/calibration.py wires it."""

from dash import dcc, html
from dash.development.base_component import Component

from .parts import job_controls, text_box


def starter(name: str, label: str) -> Component:
    start = html.Button(label, id=f"{name}-start", className="button primary")
    return html.Div([start, job_controls(name), dcc.Store(id=f"{name}-plan")], className="run-bar")


def saver(name: str) -> Component:
    box = text_box(f"{name}-name", placeholder="A name for it", longest=80)
    return html.Div(
        [
            html.Button("Use in the scenario", id=f"{name}-use", className="button"),
            html.Label(
                [html.Span("Name of the material", className="unseen"), box], className="inline-field wide-entry"
            ),
            html.Button("Save to the library", id=f"{name}-save", className="button"),
            html.Span(id=f"{name}-saved", className="job-status", role="status"),
            dcc.Store(id=f"{name}-material"),
        ],
        className="tools saver",
    )
