"""Who is behind a request: an account, or without sign-in a browser with a random cookie. None sees another's jobs."""

import re
import secrets
from collections.abc import Callable
from typing import Any

import flask
from dash import Dash
from markupsafe import Markup

from sedcore.language import gettext
from sedcore.service.auth.accounts import ENGINEER, INSTRUCTOR, Person, at_least
from sedcore.service.auth.site import Site
from sedcore.service.jobs.queue import JobQueue

from .permissions import STRANGER

ROLE = ENGINEER

_COOKIE = "sedcore_browser"
_SIGNED_IN_ANEW = "signed in anew"  # untranslated: a key of the session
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


def note_sign_in() -> None:
    """Whoever signs in now need not be the one who left work in this browser under no name."""
    flask.session[_SIGNED_IN_ANEW] = True


def _unnamed_work() -> str:
    """Whose it is, if the browser holds work under no name. A session of release 0.1.0 had it on the screen."""
    if role() not in at_least(ENGINEER):
        return "not theirs"  # untranslated: for the script
    return "ask" if flask.session.get(_SIGNED_IN_ANEW) else "theirs"


def _person_tag(base: str) -> Markup:
    """For assets/storage.js, and for scripts that start before the page is drawn."""
    if not site().sign_in:
        return Markup()
    # untranslated: markup
    tag = Markup('<meta name="sedcore-person" data-person="{}" data-base="{}" data-unnamed="{}" data-edits="{}">')
    edits = "yes" if role() in at_least(ENGINEER) else "no"
    return tag.format(found.id if (found := person()) else "", base, _unnamed_work(), edits)


def _refuse_anothers_page() -> None:
    """Or a tab that was left open would save one person's draft under the next one's name."""
    drawn_for = flask.request.headers.get("Sedcore-Person")
    if drawn_for and drawn_for != owner():
        flask.abort(401, gettext("Somebody else has signed in. Reload the page."))


def register(app: Dash, queue: JobQueue) -> None:
    base = app.config.url_base_pathname
    plain_index: Callable[..., str] = app.interpolate_index

    def index(metas: str, **parts: Any) -> Any:
        return plain_index(metas=f"{metas}{_person_tag(base)}", **parts)

    app.interpolate_index = index  # type: ignore[assignment, method-assign]
    app.server.jinja_env.globals["person_tag"] = _person_tag
    app.server.before_request(_refuse_anothers_page)

    def remember(response: flask.Response) -> flask.Response:
        if response.mimetype == "text/html":
            owner()  # the page's first requests run side by side, and must already share a cookie
        if "new_owner" in flask.g:
            response.set_cookie(
                _COOKIE,
                flask.g.new_owner,
                max_age=_YEAR,
                path=base,
                secure=flask.request.is_secure,
                httponly=True,
                samesite="Lax",  # untranslated: HTTP
            )
        return response

    app.server.after_request(remember)
