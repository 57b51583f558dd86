"""Turns refusals and faults into a sentence: a page for an address, and plain text for connection.js to show."""

import logging

import flask
import sqlalchemy as sa
from dash import Dash
from werkzeug.exceptions import HTTPException

from sedcore.language import gettext
from sedcore.service.auth.accounts import ENGINEER
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.storage.database import storage_problem

ROLE = ENGINEER

_log = logging.getLogger("sedcore.requests")


def _reply(message: str, status: int) -> flask.Response:
    if "text/html" in flask.request.headers.get("Accept", ""):  # untranslated: HTTP
        return flask.Response(flask.render_template("refusal.html", problem=message), status)
    return flask.Response(message, status, mimetype="text/plain")


def _refused(error: HTTPException) -> flask.Response:
    request = flask.request
    status = error.code or 500
    message = error.description or ""
    if status == 413:
        megabytes = f"{(request.max_content_length or 0) / 2**20:.3g}"
        message = gettext("That is more than the limit of {megabytes} MB for one request.", megabytes=megabytes)
    elif status == 500:
        message = gettext("That failed through a fault in Sedcore. The server's log has the details.")
    if status not in (401, 404, 500):
        _log.warning("Refused %s %.200r from %s: %s", request.method, request.path, request.remote_addr, message)
    return _reply(message, status)


def _not_stored(error: sa.exc.OperationalError) -> flask.Response:
    _log.error("The database cannot be used: %s", error.orig)
    return _reply(storage_problem(error), 507)


def register(app: Dash, queue: JobQueue) -> None:
    app.server.register_error_handler(HTTPException, _refused)
    app.server.register_error_handler(sa.exc.OperationalError, _not_stored)
