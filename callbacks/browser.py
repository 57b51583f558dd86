"""Who is behind a request: an account, or without sign-in a browser with a random cookie. None sees another's jobs."""

import re
import secrets

import flask
from dash import Dash

from sedcore.service.accounts import INSTRUCTOR, Person
from sedcore.service.jobs import JobQueue
from sedcore.service.site import Site

from .permissions import STRANGER

_COOKIE = "sedcore_browser"
_YEAR = 365 * 86400


def site() -> Site:
    found: Site = flask.current_app.config["SITE"]
    return found


def person() -> Person | None:
    """Whoever is signed in."""
    found: Person | None = flask.g.get("person")
    return found


def role() -> str:
    """Without sign-in, everything is open but the accounts, which would outlast that state."""
    if found := person():
        return found.role
    return STRANGER if site().sign_in else INSTRUCTOR


def browser() -> str:
    token = flask.request.cookies.get(_COOKIE, "")
    return token if re.fullmatch("[0-9a-f]{32}", token) else str(flask.g.setdefault("new_owner", secrets.token_hex(16)))


def owner() -> str:
    """Whose jobs and files the present request may use."""
    return found.id if (found := person()) else browser()


def register(app: Dash, queue: JobQueue) -> None:
    def remember(response: flask.Response) -> flask.Response:
        if response.mimetype == "text/html":
            owner()  # the page's first requests run side by side, and must already share a cookie
        if "new_owner" in flask.g:
            path, secure = app.config.url_base_pathname, flask.request.is_secure
            response.set_cookie(
                _COOKIE, flask.g.new_owner, max_age=_YEAR, path=path, secure=secure, httponly=True, samesite="Lax"
            )
        return response

    app.server.after_request(remember)
