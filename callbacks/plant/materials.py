"""The material library's page."""

from contextlib import suppress
from typing import Any

from dash import Dash, Input, Output, ctx

from sedcore import InputError
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.storage.material_library import MaterialLibrary

from .. import layouts
from ..editor.importer import Data, own_storage

page = layouts.plant.materials
ids = layouts.plant.ids

ROLE = page.PAGE.role


def register(app: Dash, queue: JobQueue) -> None:
    # At each visit too, since another page may have saved a material.
    @app.callback(
        Output(ids.MATERIAL_LIBRARY, "children"),
        Input(ids.MATERIAL_REMOVAL, "data"),
        Input(ids.MATERIALS_PAGE.shown, "data"),
        prevent_initial_call=True,
    )
    def show_library(removal: Data | None, _shown: Data) -> Any:
        library = MaterialLibrary(own_storage(queue))
        if removal and ctx.triggered_id == ids.MATERIAL_REMOVAL:
            with suppress(InputError):  # already removed in another tab
                library.remove(removal["name"])
        return page.library(library.materials(), library.own())
