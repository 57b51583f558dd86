"""Sends the browser its scripts and styles as a few files that it may keep, and only those that it needs now.

Dash takes the definitions of all callbacks at the start, and runs one once its outputs are on the page. So a callback
without outputs must take its inputs from one page alone.
"""

import hashlib
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import flask
from dash import Dash

from sedcore.service.auth.accounts import TRAINEE
from sedcore.service.jobs.queue import JobQueue

from .. import layouts
from .plotly_bundle import flat_plotly, whole_plotly

ROLE = TRAINEE

FOLDER = "_bundles"

_YEAR = 365 * 86400
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css"}
_SCRIPT_TAG = re.compile(r'<script src="([^"]+)"></script>')
_DASH_TABLE = "/dash/dash_table/"  # Dash loads it on every page, and nothing here uses it
_GRID = "/dash_ag_grid/"
_RENDERER = "/dash_renderer."
# Chromium then compiles the script on another thread as it arrives, and not piece by piece as it runs.
_COMPILE_AT_ONCE = "//# allFunctionsCalledOnLoad\n"


@dataclass(frozen=True)
class Bundle:
    content: bytes

    @cached_property
    def version(self) -> str:
        return hashlib.sha256(self.content).hexdigest()[:16]


@cache
def _plotly() -> Bundle:
    return Bundle((_COMPILE_AT_ONCE + flat_plotly(whole_plotly())).encode())


def _bundle_of(folder: str) -> str:
    """The folder of a place waits until one of its pages is opened. The first place is needed from the start."""
    return folder if folder in (place.name for place in layouts.shell.places.PLACES[1:]) else "start"


def _bundles(assets: Path) -> dict[str, Bundle]:
    """By file name. The top level of assets/ comes first, and then its folders by name.

    They are read each time, which takes a millisecond, so that a change needs no restart.
    """
    parts: dict[str, list[bytes]] = {}
    paths = (file.relative_to(assets) for file in assets.rglob("*") if file.suffix in _MEDIA_TYPES)
    for path in sorted(paths, key=lambda path: (path.parent.parts, path.name)):
        parts.setdefault(_bundle_of(path.parts[0]) + path.suffix, []).append((assets / path).read_bytes())
    return {name: Bundle(b"\n".join(files)) for name, files in parts.items()} | {"plotly.js": _plotly()}


def _script_tags(dashes: str, addresses: dict[str, str]) -> str:
    """Dash's own tags, with ours put in. Those that can wait are only listed, for assets/loading.js."""
    sources = [source for source in _SCRIPT_TAG.findall(dashes) if _DASH_TABLE not in source]
    [grid] = (source for source in sources if _GRID in source)
    sources.remove(grid)
    # After React, which ours use, but before Dash, so that the opening run is asked for early.
    renderer = next(number for number, source in enumerate(sources) if _RENDERER in source)
    sources.insert(renderer, addresses["start.js"])
    listed = json.dumps(addresses | {"grid.js": grid})
    tags = [
        f'<script id="sedcore-bundles" type="application/json">{listed}</script>',  # untranslated: markup
        *(f'<script src="{source}"></script>' for source in sources),  # untranslated: markup
        f'<script defer src="{addresses["plotly.js"]}"></script>',  # untranslated: markup
    ]
    return "\n".join(tags) + _SCRIPT_TAG.sub("", dashes)


def register(app: Dash, queue: JobQueue) -> None:
    base = f"{app.config.url_base_pathname}{FOLDER}"
    assets = Path(app.config.assets_folder)
    plain_index: Callable[..., str] = app.interpolate_index

    def index(css: str, scripts: str, **parts: Any) -> Any:
        addresses = {name: f"{base}/{name}?{bundle.version}" for name, bundle in _bundles(assets).items()}
        style = f'<link rel="stylesheet" href="{addresses["start.css"]}">'  # untranslated: markup
        return plain_index(css=css + style, scripts=_script_tags(scripts, addresses), **parts)

    def send_bundle(name: str) -> flask.Response:
        bundle = _bundles(assets).get(name) or flask.abort(404)
        response = flask.Response(bundle.content, mimetype=_MEDIA_TYPES[Path(name).suffix])
        if flask.request.query_string == bundle.version.encode():
            response.headers["Cache-Control"] = f"private, max-age={_YEAR}, immutable"  # untranslated: a header
        return response

    app.interpolate_index = index  # type: ignore[assignment, method-assign]
    app.server.add_url_rule(f"{base}/<name>", view_func=send_bundle)
