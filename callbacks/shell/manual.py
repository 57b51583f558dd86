"""Serves the manual. It is built from docs/ when it is first asked for, and then kept in memory."""

import mimetypes
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Condition

import cachetools
import flask
from dash import Dash

from sedcore.language import gettext
from sedcore.service.auth.accounts import TRAINEE
from sedcore.service.jobs.queue import JobQueue

ROLE = TRAINEE

CONFIG = Path(__file__).parents[2] / "properdocs.yml"


def build_manual(config: Path, *options: str) -> dict[str, bytes]:
    """Each file by its address. Another process does the work, so that it holds up no other request."""
    with TemporaryDirectory() as name:
        site = Path(name)
        # -P keeps the working folder off the import path, and -B leaves the installation unwritten.
        generator = [sys.executable, "-P", "-B", "-m", "properdocs"]
        subprocess.run([*generator, "build", "--config-file", config, "--site-dir", site, *options], check=True)
        return {file.relative_to(site).as_posix(): file.read_bytes() for file in site.rglob("*") if file.is_file()}


@cachetools.cached({}, condition=Condition())
def _manual() -> dict[str, bytes]:
    return build_manual(CONFIG, "--quiet")


def send_manual(name: str = "index.html") -> flask.Response:
    if name not in _manual():
        flask.abort(404, gettext("The manual has no such page."))
    # A browser saves a file of no known type, which is what the notebook needs.
    response = flask.Response(_manual()[name], mimetype=mimetypes.guess_type(name)[0] or "application/octet-stream")
    response.headers["Cache-Control"] = "private, no-cache"  # untranslated: a header
    response.add_etag()
    response.make_conditional(flask.request)
    return response


def register(app: Dash, queue: JobQueue) -> None:
    for path in ("", "<path:name>"):
        app.server.add_url_rule(f"{app.config.url_base_pathname}manual/{path}", view_func=send_manual)
