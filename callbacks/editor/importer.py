"""Uploads and previews of tables, and the editor's Import."""

import io
from typing import Any, cast

import flask
from dash import ClientsideFunction, Dash, Input, Output, State, ctx, no_update

from sedcore import InputError
from sedcore.editing.actions import import_action
from sedcore.files.tables import MOST_BYTES, PURPOSES, Mapping, Purpose, Reading
from sedcore.language import gettext
from sedcore.presets.examples import example_file
from sedcore.service import uploads
from sedcore.service.auth.accounts import ENGINEER
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.large_tables import LargeTable
from sedcore.service.storage.owner_storage import OwnerStorage
from sedcore.service.tasks.previews import Preview

from .. import layouts
from ..shell.browser import owner

ROLE = ENGINEER

Data = dict[str, Any]

ids = layouts.editor.ids

_MOST_FILES = 12


def own_storage(queue: JobQueue) -> OwnerStorage:
    return OwnerStorage(queue.engine, owner())


def reading_of(queue: JobQueue, file: Data, purpose: Purpose) -> Reading:
    """`file` is an entry of an importer's ready store."""
    mapping = Mapping.from_dict(file["mapping"])
    if uploads.is_large(own_storage(queue), file["upload"]):
        return LargeTable(queue, own_storage(queue), file["upload"], purpose).reading(mapping)
    return uploads.reading_of(own_storage(queue), file["upload"], purpose, mapping)


def _script(name: str) -> ClientsideFunction:
    return ClientsideFunction("importer", name)


def _preview(queue: JobQueue, file: Data, purpose: Purpose, chosen_at: object) -> Preview | float:
    choices = Mapping.from_dict(file["mapping"])
    if uploads.is_large(own_storage(queue), file["upload"]):
        return LargeTable(queue, own_storage(queue), file["upload"], purpose).preview(choices, chosen_at)
    return uploads.preview(own_storage(queue), file["upload"], purpose, choices)


def _register_preview(app: Dash, queue: JobQueue, importer: layouts.editor.ids.ImporterIds) -> None:
    # The tick is no input of the preview, since buttons do not wait for a callback that polls.
    tick = Input(importer.reading, "n_intervals")
    app.clientside_callback(
        f"ticks => dash_clientside.importer.askAgain('{importer.name}', ticks)", tick, prevent_initial_call=True
    )

    @app.callback(
        Output(importer.preview, "children"),
        Output(importer.ready, "data"),
        Output(importer.upload_status, "children"),
        Output(importer.reading, "max_intervals"),
        Input(importer.choices, "data"),
        State(importer.reading, "n_intervals"),
        State(importer.ready, "data"),
        prevent_initial_call=True,
    )
    def show(choices: Data, polls: int | None, was_ready: list[Data] | None) -> Any:
        purpose = PURPOSES[choices["purpose"]]
        files = choices["files"]
        polls = polls or 0
        if not files:
            return None, None, "", polls
        if len(files) > _MOST_FILES:
            too_many = gettext("At most {count} files can be read together. Choose a file.", count=_MOST_FILES)
            return None, None, too_many, polls
        ready = []
        for file in files:
            found = _preview(queue, file, purpose, choices.get("at", 0))
            if not isinstance(found, Preview):
                status = gettext("Reading… {per_cent} %", per_cent=f"{100 * found:.0f}")
                # Each reply arms one more tick, as for any job.
                return no_update, None if was_ready else no_update, status, polls + 1
            if found.reading:
                ready.append(file | {"mapping": found.mapping.to_dict()})
        assert isinstance(found, Preview)
        earlier = [file["name"] for file in (ready[:-1] if found.reading else ready)]
        shown = layouts.editor.importer.preview(files[-1]["name"], found, purpose, earlier)
        return shown, ready if found.reading else None, "", polls


def register(app: Dash, queue: JobQueue) -> None:
    def upload() -> Data:
        request = flask.request
        request.max_content_length = MOST_BYTES
        if request.mimetype != "application/octet-stream":  # which a form on another site cannot send
            flask.abort(415)
        try:
            example = request.args.get("example")
            content = example_file(example) if example else io.BufferedReader(cast(io.RawIOBase, request.stream))
            return {"upload": uploads.store(own_storage(queue), content)}
        except InputError as error:
            return {"problem": str(error)}

    app.server.add_url_rule(f"{app.config.url_base_pathname}upload-table", view_func=upload, methods=["POST"])
    of_pages = (ids.LAB_IMPORTER, ids.REPLAY_IMPORTER, ids.SITE_CYLINDERS, ids.SITE_EXPORT, ids.FOLLOWED_EXPORT)
    for importer in (ids.DIALOG_IMPORTER, *of_pages):
        _register_preview(app, queue, importer)
    app.clientside_callback(_script("restore"), Input(layouts.shell.ids.PAGE, "data"))
    app.clientside_callback(
        "ready => !ready", Output(ids.IMPORT_APPLY, "disabled"), Input(ids.DIALOG_IMPORTER.ready, "data")
    )
    app.clientside_callback(_script("imported"), Input(ids.IMPORT_ACTION, "data"), prevent_initial_call=True)

    @app.callback(
        Output(ids.IMPORT_ACTION, "data"),
        Output(ids.IMPORT_PROBLEM, "children"),
        Input(ids.IMPORT_APPLY, "n_clicks"),
        Input(ids.DIALOG_IMPORTER.ready, "data"),
        State(ids.DIALOG_IMPORTER.choices, "data"),
        prevent_initial_call=True,
    )
    def apply(clicks: int, ready: list[Data] | None, choices: Data) -> Any:
        if not ready or f"{ids.IMPORT_APPLY}.n_clicks" not in ctx.triggered_prop_ids:
            return no_update, ""
        purpose = PURPOSES[choices["purpose"]]
        try:
            return import_action(reading_of(queue, ready[0], purpose), purpose) | {"clicks": clicks}, ""
        except InputError as error:
            return no_update, str(error)
