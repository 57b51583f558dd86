"""Each request speaks in the words of the material that it is about."""

from collections.abc import Iterator
from contextlib import contextmanager

from dash import Dash

from sedcore.language import one_subject

# A file's columns and a drill's controls have the same names for every material.
_IN_FIXED_WORDS = (".plant.lab", ".plant.plant_data", ".plant.materials", ".training.", ".editor.importer")


@contextmanager
def wording_for_the_material(app: Dash, module: str) -> Iterator[None]:
    """For the callbacks and routes that are registered meanwhile."""
    routes = set(app.server.view_functions)
    callbacks = set(app.callback_map)
    yield
    if any(name in module for name in _IN_FIXED_WORDS):
        return
    for endpoint in app.server.view_functions.keys() - routes:
        app.server.view_functions[endpoint] = one_subject()(app.server.view_functions[endpoint])
    for output in app.callback_map.keys() - callbacks:
        if "callback" in (registered := app.callback_map[output]):
            registered["callback"] = one_subject()(registered["callback"])
