"""What each page does: thin calls into sedcore. Every module here with a `register(app, queue)` is wired in.

A module's name decides who may use its callbacks and routes; see permissions.py.
"""

import importlib
import pkgutil
from typing import TYPE_CHECKING

from dash import Dash

from sedcore.service.jobs.queue import JobQueue

from .permissions import permissions as permissions_of
from .permissions import roles_for

# Installed, this package is sedapp.callbacks; in a checkout it stands at the top level.
if TYPE_CHECKING or __package__ == "callbacks":
    import layouts
else:
    from .. import layouts

__all__ = ["layouts", "register_all"]


def register_all(app: Dash, queue: JobQueue) -> None:
    for found in pkgutil.iter_modules(__path__):
        if register := getattr(importlib.import_module(f".{found.name}", __package__), "register", None):
            with permissions_of(app).granting(roles_for(found.name)):
                register(app, queue)
