"""What each page does: thin calls into sedcore. Every module here with a `register(app, queue)` is wired in.

Such a module also declares `ROLE`, the least that may use its callbacks and routes. It takes that from its page.
"""

from types import ModuleType
from typing import TYPE_CHECKING

from dash import Dash

from sedcore.service.auth.accounts import ROLES, at_least
from sedcore.service.jobs.queue import JobQueue

from .shell.permissions import permissions as permissions_of
from .shell.wording import wording_for_the_material

# Installed, this package is sedapp.callbacks; in a checkout it stands at the top level.
if TYPE_CHECKING or __package__ == "callbacks":
    import layouts
else:
    from .. import layouts

__all__ = ["layouts", "register_all"]


def _least_role(module: ModuleType) -> str:
    role = getattr(module, "ROLE", None)
    if role not in ROLES:
        raise RuntimeError(
            f"{module.__name__} has a `register`, so it needs a `ROLE`: the least role that may use its callbacks. "
            f"Write `ROLE = layouts.FEATURE.MODULE.PAGE.role`, or name one of {', '.join(ROLES)}."
        )
    return str(role)


def register_all(app: Dash, queue: JobQueue) -> None:
    for module in layouts.discovery.import_modules(__name__):
        if hasattr(module, "register"):
            granting = permissions_of(app).granting(at_least(_least_role(module)))
            with granting, wording_for_the_material(app, module.__name__):
                module.register(app, queue)
