"""What the Lab tests and Plant data pages share: a job that is started from a plan, and gives a material."""

import hashlib
import json
from collections.abc import Callable

from dash import ClientsideFunction, Dash, Input, Output, State

from sedcore import InputError
from sedcore.language import gettext
from sedcore.model.materials.material import Material
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.storage.material_library import MaterialLibrary
from sedcore.text.materials import label_text

from .. import layouts
from ..editor.importer import Data, own_storage
from ..shell.jobs import register_job


def tagged(plan: Data, files: list[Data], scenario: str = "") -> Data:
    """A job's request, with a tag by which calibration.js later tells what has changed since its result."""
    inputs = hashlib.sha256(json.dumps(plan, sort_keys=True).encode()).hexdigest()[:20]
    return plan | {"tag": {"uploads": [file["upload"] for file in files], "inputs": inputs, "scenario": scenario}}


def _script(name: str) -> ClientsideFunction:
    return ClientsideFunction("calibration", name)


def register_calibration(
    app: Dash,
    queue: JobQueue,
    job: layouts.plant.ids.CalibrationIds,
    importer: layouts.editor.ids.ImporterIds,
    task: str,
    payload: Callable[[Data], bytes],
) -> None:
    """A start button that runs the job's plan, and the buttons that use and save its material.

    The plan is None until there is something to check, and False while the inputs have a fault.
    """
    register_job(app, queue, job.name, task, payload)
    plan = Input(job.plan, "data")
    done = Input(job.done, "data")
    material = State(job.material, "data")
    once: Data = {"prevent_initial_call": True}
    # As an input, the plan makes a click wait for the check of what was typed just before it.
    app.clientside_callback(_script("request"), Output(job.request, "data"), Input(job.start, "n_clicks"), plan, **once)
    app.clientside_callback("plan => !plan", Output(job.start, "disabled"), plan)
    app.clientside_callback(
        _script("currency"),
        *(Output(part, "hidden") for part in (job.outcome, job.stale, job.material_tools)),
        Output(job.outcome, "className"),
        plan,
        Input(importer.choices, "data"),
        Input(importer.ready, "data"),
        done,
    )
    app.clientside_callback("() => ''", Output(job.saved, "children", allow_duplicate=True), done, **once)
    app.clientside_callback(_script("finished"), done, **once)
    app.clientside_callback(_script("use"), Input(job.use, "n_clicks"), material, **once)

    @app.callback(
        Output(job.saved, "children"), Input(job.save, "n_clicks"), State(job.material_name, "value"), material, **once
    )
    def save(_clicks: int, title: str | None, document: Data) -> str:
        try:
            MaterialLibrary(own_storage(queue)).save(title or "", Material.from_dict(document))
        except InputError as error:
            return str(error)
        return gettext('Saved as "{name}", {label}.', name=title, label=label_text(document["label"]))
