"""What each page does: thin calls into sedcore. Every module here with a `register(app, queue)` is wired in.

Such a module also declares `ROLE`, the least that may use its callbacks and routes. It takes that from its page.
"""

import importlib
import pkgutil
from typing import TYPE_CHECKING

from dash import Dash

from sedcore.service.auth.accounts import at_least
from sedcore.service.jobs.queue import JobQueue

from .shell.permissions import permissions as permissions_of

# Installed, this package is sedapp.callbacks; in a checkout it stands at the top level.
if TYPE_CHECKING or __package__ == "callbacks":
    import layouts
else:
    from .. import layouts

__all__ = ["layouts", "register_all"]


def register_all(app: Dash, queue: JobQueue) -> None:
    for found in pkgutil.walk_packages(__path__, f"{__name__}."):
        module = importlib.import_module(found.name)
        if hasattr(module, "register"):
            with permissions_of(app).granting(at_least(module.ROLE)):
                module.register(app, queue)
