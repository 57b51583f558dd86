"""The Set-up page's form. assets/plant/site.js holds the draft, and sends it here with each action."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output

from sedcore import InputError
from sedcore.editing.draft import get
from sedcore.editing.dragging.vessel_drawing import vessel_drawing
from sedcore.editing.site.actions import SiteEditor, blank_draft
from sedcore.editing.site.context import with_vessel
from sedcore.editing.site.form import SiteForm
from sedcore.editing.site.pending import CYLINDERS, EXPORT, pasted_tables
from sedcore.editing.site.review import Review, path_of, review_site
from sedcore.files.tables import CYLINDER, HISTORIAN, Reading
from sedcore.files.tables.reading import side_by_side
from sedcore.language import gettext
from sedcore.model.errors import Problem
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.tasks.set_up import site_payload

from .. import layouts
from ..editor.importer import Data, reading_of
from ..shell.jobs import register_job
from .site_outcome import problems_found

ROLE = layouts.plant.site.PAGE.role

ids = layouts.plant.ids
view = layouts.plant.site_form
_IMPORTERS = {CYLINDERS: layouts.editor.ids.SITE_CYLINDERS, EXPORT: layouts.editor.ids.SITE_EXPORT}


def _fingerprint(document: Data) -> str:
    # A browser writes 1.0 as 1.
    canonical = json.dumps(json.loads(json.dumps(document), parse_int=float), sort_keys=True)
    return hashlib.sha256(canonical.encode()).hexdigest()[:20]


def _parts(editor: SiteEditor, review: Review, problems: dict[str, str]) -> Data:
    """The form, the drawing, and the problems that belong to no field."""
    form = SiteForm(editor.draft, editor.context)
    tables, pasted = pasted_tables(editor.draft)
    cylinders = editor.offer(CYLINDERS)
    fields = layouts.plant.site_fields.Fields(problems | pasted.problems | cylinders.problems)
    tank = with_vessel(form.context, review.document)
    drawing, caption = vessel_drawing(review.document, tank, free_profile=True) if tank else (None, "")
    try:
        brought = editor.reading(CYLINDERS)
    except InputError:  # the offer has its message
        brought = None
    parts = {
        **view.basics(form, fields, caption),
        **view.tests(form, fields, tables, pasted),
        **view.cylinders(form, fields, brought, cylinders),
        **view.export(form, fields),
    }
    left = [str(Problem((path,) if path else (), message)) for path, message in fields.problems.items()]
    return {"parts": parts, "picture": drawing and asdict(drawing) | {"draggable": False}, "message": "\n".join(left)}


def respond(request: Data, read: Callable[[str, list[Data]], Reading], found: Callable[[str], list[Problem]]) -> Data:
    """`found` gives what the last set-up had against the evidence with this fingerprint."""
    editor = SiteEditor(request["draft"] or blank_draft(), request["units"], read)
    action = request.get("action") or {"op": ""}
    refused = {}
    try:
        editor.apply(action)
    except InputError as error:
        refused = {path_of(editor.draft, each.place): each.message for each in error.problems}
    draft = editor.draft
    review = review_site(draft)
    inputs = _fingerprint(review.document)
    solves = action["op"] == "solve"
    starts = solves and review.site is not None and not refused
    pressed = not starts and action["op"] not in ("clear", "take") and (solves or request["pressed"])
    # A field that has not been reached yet is no mistake.
    problems = {path: cause for path, cause in review.problems.items() if pressed or get(draft, path)}
    problems |= {path_of(draft, each.place): each.message for each in found(inputs)}
    reply = _parts(editor, review, problems | refused)
    is_refused = bool(refused) or (solves and not starts)
    return reply | {
        "sequence": request["sequence"],
        "draft": draft,
        "inputs": inputs,
        "site": review.document if starts else None,
        "pressed": pressed,
        "note": editor.note,
        "added": editor.added,
        "refusal": (reply["message"] or gettext("Correct what is marked.")) if is_refused else "",
    }


def register(app: Dash, queue: JobQueue) -> None:
    def read(path: str, files: list[Data]) -> Reading:
        if path == EXPORT:
            return reading_of(queue, files[0], HISTORIAN)
        return side_by_side([reading_of(queue, file, CYLINDER) for file in files], [file["name"] for file in files])

    once: Data = {"prevent_initial_call": True}

    @app.callback(Output(ids.SITE_EDITS.reply, "data"), Input(ids.SITE_EDITS.request, "data"), **once)
    def edit(request: Data) -> Any:
        done = request["done"]
        return respond(request, read, lambda inputs: problems_found(queue, done, inputs))

    register_job(app, queue, ids.SITE_JOB.name, "set-up", lambda request: site_payload(request["site"]))
    app.clientside_callback(ClientsideFunction("site", "receive"), Input(ids.SITE_EDITS.reply, "data"), **once)
    app.clientside_callback(
        ClientsideFunction("site", "shown"), Input(ids.SITE_PAGE.shown, "data"), Input(ids.SITE_JOB.done, "data")
    )
    for path, importer in _IMPORTERS.items():
        app.clientside_callback(
            f"ready => dash_clientside.site.bring('{path}', ready)", Input(importer.ready, "data"), **once
        )
