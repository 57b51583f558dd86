"""The material library's page."""

from contextlib import suppress
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output

from sedcore import InputError
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.storage.material_library import MaterialLibrary

from .. import layouts
from ..editor.importer import Data, own_storage

page = layouts.plant.materials
ids = layouts.plant.ids

ROLE = page.PAGE.role


def register(app: Dash, queue: JobQueue) -> None:
    app.clientside_callback(ClientsideFunction("materials", "list"), Input(layouts.shell.ids.PAGE, "data"))

    @app.callback(
        Output(ids.MATERIAL_LIBRARY, "children"), Input(ids.MATERIAL_REQUEST, "data"), prevent_initial_call=True
    )
    def show_library(request: Data) -> Any:
        library = MaterialLibrary(own_storage(queue))
        if "remove" in request:
            with suppress(InputError):  # already removed in another tab
                library.remove(request["remove"])
        return page.library(library.materials(), library.own())
