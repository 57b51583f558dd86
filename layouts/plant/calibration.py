"""What the Lab tests and Plant data pages share. callbacks/plant/calibration.py wires it."""

from dash import dcc, html
from dash.development.base_component import Component

from ..shell.answers import stale_note
from ..shell.parts import attributes, job_controls, text_box


def patient_button(label: str, name: str, kind: str = "") -> Component:
    """Its click waits for the answer to whatever has just been typed."""
    return html.Button(label, id=name, className=f"button {kind}", **attributes(data_waits="yes"))


def outcome(name: str, stale_text: str, *content: Component) -> Component:
    """A job's results. They are marked once its inputs change, and put away once its files do."""
    note = stale_note(stale_text, id=f"{name}-stale", hidden=True)
    return html.Div([note, *content], id=f"{name}-outcome", className="stack")


def starter(name: str, label: str) -> Component:
    start = patient_button(label, f"{name}-start", "primary")
    return html.Div([start, job_controls(name), dcc.Store(id=f"{name}-plan")], className="run-bar")


def saver(name: str) -> Component:
    box = text_box(f"{name}-name", placeholder="A name for it", longest=80)
    return html.Div(
        [
            patient_button("Use in the scenario", f"{name}-use"),
            html.Label(
                [html.Span("Name of the material", className="unseen"), box], className="inline-field wide-entry"
            ),
            patient_button("Save to the library", f"{name}-save"),
            html.Span(id=f"{name}-saved", className="job-status", role="status"),
            dcc.Store(id=f"{name}-material"),
        ],
        id=f"{name}-keep",
        className="tools saver",
    )
