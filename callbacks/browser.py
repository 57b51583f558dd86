"""Tells browsers apart, by a random cookie, so that none sees another's jobs."""

import re
import secrets

import flask
from dash import Dash

from sedcore.service.jobs import JobQueue

_COOKIE = "sedcore_browser"
_YEAR = 365 * 86400


def owner() -> str:
    """The browser behind the present request."""
    token = flask.request.cookies.get(_COOKIE, "")
    return token if re.fullmatch("[0-9a-f]{32}", token) else str(flask.g.setdefault("new_owner", secrets.token_hex(16)))


def register(app: Dash, queue: JobQueue) -> None:
    def remember(response: flask.Response) -> flask.Response:
        if response.mimetype == "text/html":
            owner()  # the page's first requests run side by side, and must already share a cookie
        if "new_owner" in flask.g:
            path = app.config.url_base_pathname
            response.set_cookie(_COOKIE, flask.g.new_owner, max_age=_YEAR, path=path, httponly=True, samesite="Lax")
        return response

    app.server.after_request(remember)
