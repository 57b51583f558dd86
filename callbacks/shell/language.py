"""The language of each request: the person's choice, or else their browser's."""

from collections.abc import Callable
from contextlib import ExitStack
from threading import Lock
from typing import Any

import cachetools
import flask
from dash import Dash
from jinja2.utils import htmlsafe_json_dumps

from sedcore.catalogues import catalogue
from sedcore.language import ENGLISH, LANGUAGES, language_tag, speaking
from sedcore.service.auth.accounts import TRAINEE
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.storage.owner_storage import SETTING, OwnerStorage

from .. import layouts
from .browser import owner

ROLE = TRAINEE

_NAME = "language"
_REMEMBERED = 4096


def _speak(code: str) -> None:
    """Until the request ends."""
    flask.g.setdefault("speaking", ExitStack()).enter_context(speaking(catalogue(code)))


def speak_as_the_browser() -> None:
    """Before the person is known. Any kind of Spanish or Portuguese gets the one that there is."""
    by_language = {code.partition("_")[0]: code for code in LANGUAGES}
    wanted = (tag.lower().partition("-")[0] for tag, quality in flask.request.accept_languages if quality)
    _speak(next((by_language[each] for each in wanted if each in by_language), ENGLISH))


def register(app: Dash, queue: JobQueue) -> None:
    server = app.server
    plain_index: Callable[..., str] = app.interpolate_index

    @cachetools.cached(cachetools.LRUCache(_REMEMBERED), lock=Lock())
    def choice_of(who: str) -> str:
        return (OwnerStorage(queue.engine, who).get(SETTING, _NAME) or b"").decode()

    def speak_as_chosen() -> None:
        if flask.request.endpoint != "health" and (code := choice_of(owner())) in LANGUAGES:
            _speak(code)

    def choose_language() -> tuple[str, int]:
        code = flask.request.get_json()
        if not isinstance(code, str) or code not in LANGUAGES:
            flask.abort(400)
        OwnerStorage(queue.engine, owner()).put(SETTING, _NAME, code.encode())
        choice_of.cache_clear()
        return "", 204

    def index(metas: str, **parts: Any) -> str:
        words = htmlsafe_json_dumps(layouts.shell.words.words_for_scripts())
        script = f'<script id="sedcore-words" type="application/json">{words}</script>'  # untranslated: markup
        # untranslated: markup
        return plain_index(metas=metas + script, **parts).replace(
            '<html lang="en">', f'<html lang="{language_tag()}">', 1
        )

    app.interpolate_index = index  # type: ignore[assignment, method-assign]
    server.jinja_env.globals["language_tag"] = language_tag
    server.before_request(speak_as_chosen)
    server.teardown_request(lambda _: flask.g.pop("speaking", ExitStack()).close())
    server.add_url_rule(f"{app.config.url_base_pathname}_language", view_func=choose_language, methods=["POST"])
