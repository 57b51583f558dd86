"""The scenario library. assets/editor/library.js sends one request at a time, and acts on the reply."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, no_update

from sedcore import InputError, Scenario
from sedcore.editing.draft import draft_of
from sedcore.language import gettext
from sedcore.service.auth.accounts import ENGINEER
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.storage.scenario_library import SaveConflict, SavedVersion, ScenarioLibrary, as_copy

from .. import layouts

ROLE = ENGINEER

Message = dict[str, Any]

ids = layouts.editor.ids
view = layouts.editor.library


def _origin(entry: SavedVersion) -> Message:
    return {"id": entry.id, "version": entry.version, "name": entry.name, "deleted": entry.deleted}


def _save(library: ScenarioLibrary, request: Message) -> Message:
    scenario = Scenario.from_dict(request["draft"])
    key = request.get("id")
    history = library.history(key) if key else []
    if request["op"] == "copy":
        names = {entry.name for entry in history}
        entry = library.add(as_copy(scenario) if scenario.name in names else scenario, key=request.get("newId"))
    elif key and history:
        try:
            # With no version, the reply to this scenario's first save never arrived.
            entry = library.save(key, request.get("version") or 1, scenario, revive=request["op"] == "over")
        except SaveConflict as conflict:
            return {"conflict": _origin(conflict.latest), "text": view.conflict(conflict.latest)}
    else:
        entry = library.add(scenario, key=key)
    return {"saved": _origin(entry), "message": gettext("Saved “{name}”.", name=entry.name)}


def _carry_out(library: ScenarioLibrary, request: Message) -> Message:
    key = str(request.get("id"))
    match request["op"]:
        case "save" | "over" | "copy":
            return _save(library, request)
        case "open":
            latest, scenario = library.open(key, request.get("version"))
            return {"opened": _origin(latest), "draft": draft_of(scenario)}
        case "rename":
            return {"renamed": _origin(library.rename(key, request["name"]))}
        case "duplicate":
            made = library.duplicate(key, request.get("newId"))
            return {"message": gettext("Made “{name}”.", name=made.name)}
        case "delete":
            return {"message": view.deleted(library.delete(key))}
        case "restore":
            return {"message": gettext("Restored “{name}”.", name=library.restore(key).name)}
    return {}


def register(app: Dash, queue: JobQueue) -> None:
    library = ScenarioLibrary(queue.engine)

    @app.callback(
        Output(ids.LIBRARY_LINE.reply, "data"),
        Output(ids.LIBRARY_LIST, "children"),
        Output(ids.LIBRARY_MESSAGE, "children"),
        Input(ids.LIBRARY_LINE.request, "data"),
        prevent_initial_call=True,
    )
    def respond(request: Message) -> Any:
        try:
            reply = _carry_out(library, request)
        except InputError as error:
            reply = {"problem": str(error), "message": layouts.shell.answers.problem(str(error))}
        words = request["search"]
        deleted = request["shelf"] == "deleted"
        history = library.history(request["unfolded"])
        listing = view.listing(library.search(words, deleted), history, view.nothing_found(words, deleted))
        message = reply.pop("message", "")
        if watched := request.get("watched"):
            latest = library.history(watched)[:1]
            reply["watched"] = {"id": watched, "deleted": not latest or latest[0].deleted}
        reply["sequence"] = request["sequence"]
        return (reply, no_update, no_update) if request["op"] == "check" else (reply, listing, message)

    for name, *inputs in (
        ("receive", Input(ids.LIBRARY_LINE.reply, "data")),
        ("filter", Input(ids.LIBRARY_SEARCH, "value"), Input(ids.LIBRARY_SHELF, "value")),
    ):
        app.clientside_callback(ClientsideFunction("library", str(name)), *inputs, prevent_initial_call=True)
    app.clientside_callback(ClientsideFunction("library", "follow"), Input(layouts.shell.ids.URL, "search"))
