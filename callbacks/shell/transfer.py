"""Keeps the bytes on the wire few: replies are compressed, and the browser keeps the libraries' scripts."""

import flask
from dash import Dash
from dash.fingerprint import check_fingerprint
from flask_compress import Compress, DictCache

from .bundles import FOLDER as BUNDLES


def _library_file(request: flask.Request) -> str:
    """Without its version stamp, which may be anything, so the cache holds each file once."""
    return str(check_fingerprint(request.path)[0])


def lighten(app: Dash) -> None:
    server = app.server
    libraries_path = f"{app.config.url_base_pathname}_dash-component-suites/"
    plotly_path = f"{app.config.url_base_pathname}{BUNDLES}/plotly.js"
    assets_path = f"{app.config.url_base_pathname}assets/"
    server.config.update(
        COMPRESS_REGISTER=False,
        # Browsers offer zstd only over HTTPS and on loopback.
        COMPRESS_ALGORITHM=["zstd", "gzip"],
        COMPRESS_STREAMS=False,
        # No HTML: a page that holds a secret beside a visitor's text gives the secret away by its compressed length.
        COMPRESS_MIMETYPES=["application/json", "text/javascript", "text/css"],
    )
    replies = Compress(server)
    server.config.update(COMPRESS_CACHE_BACKEND=DictCache, COMPRESS_CACHE_KEY=_library_file)
    libraries = Compress(server)

    def compress(response: flask.Response) -> flask.Response:
        if flask.request.path.startswith(assets_path):
            response.direct_passthrough = False
            response.make_sequence()  # the files are small, and a stream would not be compressed
        if not flask.request.path.startswith((libraries_path, plotly_path)) or response.status_code not in (200, 304):
            return replies.after_request(response)
        if response.cache_control.max_age is None:
            # Its name has no version, so the browser asks each time whether its copy is still good.
            response.headers["Cache-Control"] = "private, no-cache"  # untranslated: a header
        return libraries.after_request(response)

    server.after_request(compress)
