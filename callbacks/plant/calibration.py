"""What the Lab tests and Plant data pages share: a job that is started from a plan, and gives a material."""

import hashlib
import json
from collections.abc import Callable

from dash import ClientsideFunction, Dash, Input, Output, State

from sedcore import InputError
from sedcore.model.materials.material import Material
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.storage.material_library import MaterialLibrary

from ..editor.importer import Data, shelf
from ..shell.jobs import register_job


def tagged(plan: Data, files: list[Data], scenario: str = "") -> Data:
    """A job's request, with a tag by which calibration.js later tells what has changed since its result."""
    inputs = hashlib.sha256(json.dumps(plan, sort_keys=True).encode()).hexdigest()[:20]
    return plan | {"tag": {"uploads": [file["upload"] for file in files], "inputs": inputs, "scenario": scenario}}


def _script(name: str) -> ClientsideFunction:
    return ClientsideFunction("calibration", name)


def register_page(app: Dash, queue: JobQueue, name: str, task: str, payload: Callable[[Data], bytes]) -> None:
    """A start button that runs the store `name`-plan as a job, and the buttons that use and save its material.

    The plan is None until there is something to check, and False while the inputs have a fault.
    """
    register_job(app, queue, name, task, payload)
    plan, done = f"{name}-plan", Input(f"{name}-done", "data")
    once: Data = {"prevent_initial_call": True}
    request, start = Output(f"{name}-request", "data"), Input(f"{name}-start", "n_clicks")
    # As an input, the plan makes a click wait for the check of what was typed just before it.
    app.clientside_callback(_script("request"), request, start, Input(plan, "data"), **once)
    app.clientside_callback("plan => !plan", Output(f"{name}-start", "disabled"), Input(plan, "data"))
    app.clientside_callback(
        _script("currency"),
        *(Output(f"{name}-{part}", "hidden") for part in ("outcome", "stale", "keep")),
        Output(f"{name}-outcome", "className"),
        *(Input(f"{name}-{store}", "data") for store in ("plan", "choices", "ready")),
        done,
    )
    app.clientside_callback("() => ''", Output(f"{name}-saved", "children", allow_duplicate=True), done, **once)
    app.clientside_callback(_script("finished"), done, **once)
    material = State(f"{name}-material", "data")
    app.clientside_callback(_script("use"), Input(f"{name}-use", "n_clicks"), material, **once)

    @app.callback(
        Output(f"{name}-saved", "children"),
        Input(f"{name}-save", "n_clicks"),
        State(f"{name}-name", "value"),
        material,
        **once,
    )
    def save(_clicks: int, title: str | None, document: Data) -> str:
        try:
            MaterialLibrary(shelf(queue)).save(title or "", Material.from_dict(document))
        except InputError as error:
            return str(error)
        return f'Saved as "{title}", {document["label"]}.'
