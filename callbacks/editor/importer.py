"""Uploads and previews of tables, and the editor's Import."""

import io
from typing import Any, cast

import flask
from dash import ClientsideFunction, Dash, Input, Output, State, ctx, no_update

from sedcore import InputError
from sedcore.editing.actions import import_action
from sedcore.files.tables import MOST_BYTES, PURPOSES, Mapping, Purpose, Reading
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

_MOST_FILES = 12


def shelf(queue: JobQueue) -> OwnerStorage:
    return OwnerStorage(queue.engine, owner())


def reading_of(queue: JobQueue, file: Data, purpose: Purpose) -> Reading:
    """`file` is an entry of an importer's ready store."""
    mapping = Mapping.from_dict(file["mapping"])
    if uploads.is_large(shelf(queue), file["upload"]):
        return LargeTable(queue, shelf(queue), file["upload"], purpose).reading(mapping)
    return uploads.reading_of(shelf(queue), file["upload"], purpose, mapping)


def _script(name: str) -> ClientsideFunction:
    return ClientsideFunction("importer", name)


def _preview(queue: JobQueue, file: Data, purpose: Purpose, chosen_at: object) -> Preview | float:
    choices = Mapping.from_dict(file["mapping"])
    if uploads.is_large(shelf(queue), file["upload"]):
        return LargeTable(queue, shelf(queue), file["upload"], purpose).preview(choices, chosen_at)
    return uploads.preview(shelf(queue), file["upload"], purpose, choices)


def _register_preview(app: Dash, queue: JobQueue, name: str) -> None:
    # The tick is no input of the preview, since buttons do not wait for a callback that polls.
    tick = Input(f"{name}-reading", "n_intervals")
    app.clientside_callback(
        f"ticks => dash_clientside.importer.askAgain('{name}', ticks)", tick, prevent_initial_call=True
    )

    @app.callback(
        Output(f"{name}-preview", "children"),
        Output(f"{name}-ready", "data"),
        Output(f"{name}-upload-status", "children"),
        Output(f"{name}-reading", "max_intervals"),
        Input(f"{name}-choices", "data"),
        State(f"{name}-reading", "n_intervals"),
        State(f"{name}-ready", "data"),
        prevent_initial_call=True,
    )
    def show(choices: Data, polls: int | None, was_ready: list[Data] | None) -> Any:
        purpose, files, ready = PURPOSES[choices["purpose"]], choices["files"], []
        polls = polls or 0
        if not files or len(files) > _MOST_FILES:
            too_many = f"At most {_MOST_FILES} files can be read together. Choose a file."
            return None, None, too_many * bool(files), polls
        for file in files:
            found = _preview(queue, file, purpose, choices.get("at", 0))
            if not isinstance(found, Preview):
                # Each reply arms one more tick, as for any job.
                return no_update, None if was_ready else no_update, f"Reading… {100 * found:.0f} %", polls + 1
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
            return {"upload": uploads.store(shelf(queue), content)}
        except InputError as error:
            return {"problem": str(error)}

    app.server.add_url_rule(f"{app.config.url_base_pathname}upload-table", view_func=upload, methods=["POST"])
    for name in ("lab", "replay", "import"):
        _register_preview(app, queue, name)
    app.clientside_callback(_script("restore"), Input("page", "data"))
    app.clientside_callback("ready => !ready", Output("import-apply", "disabled"), Input("import-ready", "data"))
    app.clientside_callback(_script("imported"), Input("import-action", "data"), prevent_initial_call=True)

    @app.callback(
        Output("import-action", "data"),
        Output("import-problem", "children"),
        Input("import-apply", "n_clicks"),
        Input("import-ready", "data"),
        State("import-choices", "data"),
        prevent_initial_call=True,
    )
    def apply(clicks: int, ready: list[Data] | None, choices: Data) -> Any:
        if not ready or "import-apply.n_clicks" not in ctx.triggered_prop_ids:
            return no_update, ""
        purpose = PURPOSES[choices["purpose"]]
        try:
            return import_action(reading_of(queue, ready[0], purpose), purpose) | {"clicks": clicks}, ""
        except InputError as error:
            return no_update, str(error)
