"""Which roles may use each callback and route. What was never granted is refused."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from dash import Dash

from sedcore.service.auth.accounts import TRAINEE, at_least

STRANGER = "stranger"
EVERYONE = at_least(TRAINEE) | {STRANGER}


class Permissions:
    def __init__(self, app: Dash) -> None:
        self._app = app
        self.routes: dict[str, frozenset[str]] = {}
        self.callbacks: dict[str, frozenset[str]] = {}
        # By place too, since callbacks without outputs can share a name.
        self._listed: dict[int, frozenset[str]] = {}

    @contextmanager
    def granting(self, roles: Iterable[str]) -> Iterator[None]:
        """Gives these roles whatever is registered meanwhile. An inner grant stands."""
        endpoints = set(self._app.server.view_functions)
        listed = len(self._app._callback_list)
        yield
        for endpoint in self._app.server.view_functions.keys() - endpoints:
            self.routes.setdefault(endpoint, frozenset(roles))
        for place, callback in enumerate(self._app._callback_list[listed:], listed):
            self.callbacks[callback["output"]] = self._listed.setdefault(place, frozenset(roles))

    def dependencies(self, role: str) -> list[dict[str, Any]]:
        """The callbacks that this role's browser is told of."""
        return [each for place, each in enumerate(self._app._callback_list) if role in self._listed.get(place, ())]


def permissions(app: Dash) -> Permissions:
    found: Permissions = app.server.extensions.setdefault("permissions", Permissions(app))
    return found
