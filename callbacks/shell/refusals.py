"""Turns refusals and faults into a sentence: a page for an address, and plain text for connection.js to show."""

import logging

import flask
import sqlalchemy as sa
from dash import Dash
from werkzeug.exceptions import HTTPException

from sedcore import __version__
from sedcore.language import N_, gettext
from sedcore.service.auth.accounts import ENGINEER
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.storage.database import storage_problem

ROLE = ENGINEER

# assets/connection.js sends it.
_RELEASE = "Sedcore-Release"  # untranslated: a header
_UPGRADED = N_("Sedcore has been upgraded since this page was opened. Reload it; your work is kept.")
_log = logging.getLogger("sedcore.requests")


def _reply(message: str, status: int) -> flask.Response:
    if "text/html" in flask.request.headers.get("Accept", ""):  # untranslated: HTTP
        return flask.Response(flask.render_template("refusal.html", problem=message), status)
    return flask.Response(message, status, mimetype="text/plain")


def _is_from_another_release() -> bool:
    """The pages of 0.1.0 name no release. Nor does a program, but only a browser gives its origin."""
    request = flask.request
    is_from_a_page = request.path.endswith("_dash-update-component") and request.origin is not None
    return is_from_a_page and request.headers.get(_RELEASE) != __version__


def _refuse_other_releases() -> None:
    if flask.request.headers.get(_RELEASE, __version__) != __version__:
        flask.abort(409, gettext(_UPGRADED))


def _refused(error: HTTPException) -> flask.Response:
    request = flask.request
    status = error.code or 500
    message = error.description or ""
    if status == 413:
        megabytes = f"{(request.max_content_length or 0) / 2**20:.3g}"
        message = gettext("That is more than the limit of {megabytes} MB for one request.", megabytes=megabytes)
    elif status in (403, 500) and _is_from_another_release():
        message = gettext(_UPGRADED)
    elif status == 500:
        message = gettext("That failed through a fault in Sedcore. The server's log has the details.")
    if status not in (401, 404, 500):
        _log.warning("Refused %s %.200r from %s: %s", request.method, request.path, request.remote_addr, message)
    return _reply(message, status)


def _not_stored(error: sa.exc.OperationalError) -> flask.Response:
    _log.error("The database cannot be used: %s", error.orig)
    return _reply(storage_problem(error), 507)


def register(app: Dash, queue: JobQueue) -> None:
    app.server.before_request(_refuse_other_releases)
    app.server.register_error_handler(HTTPException, _refused)
    app.server.register_error_handler(sa.exc.OperationalError, _not_stored)
