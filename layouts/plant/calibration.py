"""What the Lab tests and Plant data pages share. callbacks/plant/calibration.py wires it."""

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.language import gettext

from ..shell.answers import stale_note
from ..shell.parts import attributes, job_controls, text_box
from .ids import CalibrationIds


def patient_button(label: str, name: str, kind: str = "") -> Component:
    """Its click waits for the answer to whatever has just been typed."""
    return html.Button(label, id=name, className=f"button {kind}", **attributes(data_waits="yes"))


def outcome(job: CalibrationIds, stale_text: str, *content: Component) -> Component:
    """A job's results. They are marked once its inputs change, and put away once its files do."""
    note = stale_note(stale_text, id=job.stale, hidden=True)
    return html.Div([note, *content], id=job.outcome, className="stack")


def starter(job: CalibrationIds, label: str) -> Component:
    start = patient_button(label, job.start, "primary")
    return html.Div([start, job_controls(job.name), dcc.Store(id=job.plan)], className="run-bar")


def saver(job: CalibrationIds) -> Component:
    box = text_box(job.material_name, placeholder=gettext("A name for it"), longest=80)
    return html.Div(
        [
            patient_button(gettext("Use in the scenario"), job.use),
            html.Label(
                [html.Span(gettext("Name of the material"), className="unseen"), box],
                className="inline-field wide-entry",
            ),
            patient_button(gettext("Save to the library"), job.save),
            html.Span(id=job.saved, className="job-status", role="status"),
            dcc.Store(id=job.material),
        ],
        id=job.material_tools,
        className="tools saver",
    )
