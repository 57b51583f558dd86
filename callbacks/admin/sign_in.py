"""Signing in and out, and changing one's password. These are plain forms, so no password enters Dash's stores."""

import hashlib
from collections.abc import Callable
from typing import Any
from urllib.parse import quote

import flask
from dash import Dash
from flask.sessions import SecureCookieSessionInterface

from sedcore import InputError
from sedcore.language import gettext
from sedcore.service.auth.accounts import GUEST_ID, TRAINEE, Accounts, Person, account_name, at_least
from sedcore.service.auth.sessions import Sessions
from sedcore.service.auth.throttle import Throttled
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.storage import audit
from sedcore.service.storage.database import session_key
from sedcore.service.training.attempts import Attempts
from sedcore.service.training.classes import clean_name

from ..shell.browser import browser, note_sign_in, person, site
from ..shell.credentials import account_by_password, address, class_by_code
from ..shell.permissions import EVERYONE, permissions

ROLE = TRAINEE


class _Cookies(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: flask.Flask) -> bool:
        return flask.request.is_secure


def _typed(name: str) -> str:
    return flask.request.form.get(name, "")


def _form(template: str, submit: Callable[[], Any], **shown: Any) -> Any:
    """Shows a form, or submits it and shows it again with the problem."""
    problem = ""
    try:
        if flask.request.method == "POST":
            return submit()
    except InputError as error:
        problem = error.problems[0].message
    except Throttled as error:
        return flask.render_template(template, problem=str(error), **shown), 429, {"Retry-After": str(error.seconds)}
    return flask.render_template(template, problem=problem, **shown)


class _SignInPages:
    def __init__(self, queue: JobQueue, prefix: str) -> None:
        self._engine = queue.engine
        self._prefix = prefix
        self._accounts = Accounts(queue.engine)
        self._sessions = Sessions(queue.engine)

    def sign_in(self) -> Any:
        if not site().sign_in:
            return flask.redirect(self._prefix)
        submit = self._by_code if "code" in flask.request.form else self._by_password
        return _form("sign_in.html", submit, has_admin=self._accounts.has_admin())

    def sign_out(self) -> Any:
        self._sessions.end(flask.session.pop("token", ""))
        return flask.redirect(flask.url_for("sign_in"), 303)

    def password(self) -> Any:
        me = person()
        if not me or not me.has_password:
            flask.abort(404, gettext("You have no password here."))

        def change() -> Any:
            if _typed("new") != _typed("again"):
                raise InputError.at((), gettext("The two new passwords differ."))
            account_by_password(self._engine, me.name, _typed("password"), gettext("The present password is wrong."))
            self._accounts.set_password(me.name, _typed("new"))
            return self._enter(me)

        return _form("password.html", change)

    def _by_password(self) -> Any:
        name = account_name(_typed("name"))
        wrong = gettext("The user name or the password is wrong.")
        return self._enter(account_by_password(self._engine, name, _typed("password"), wrong))

    def _by_code(self) -> Any:
        name = clean_name(_typed("guest"))
        found = class_by_code(self._engine, _typed("code"))
        # The browser is part of the identity, so that typing a classmate's name does not open their attempts.
        identity = hashlib.sha256(f"{browser()} {found.id} {name.casefold()}".encode()).hexdigest()[:32]
        guest = Person(GUEST_ID + identity, name, TRAINEE)
        Attempts(self._engine, browser=browser).come_back(guest.id, found, name)
        return self._enter(guest, found.name)

    def _enter(self, who: Person, guest_of: str | None = None) -> Any:
        self._sessions.end(flask.session.pop("token", ""))
        audit.actor.set((who.logged_as, address()))
        flask.session["token"] = self._sessions.start(who, guest_of)
        note_sign_in()
        # Always a path under the prefix, so that a link cannot send anyone on to another site.
        asked_for = quote(flask.request.args.get("next", "").lstrip("/"), safe="/?=&%")
        return flask.redirect(self._prefix + asked_for, 303)


def register(app: Dash, queue: JobQueue) -> None:
    server = app.server
    prefix = app.config.url_base_pathname
    server.secret_key = session_key(queue.engine)
    server.session_interface = _Cookies()
    server.config.update(
        SESSION_COOKIE_NAME="sedcore_session",
        SESSION_COOKIE_PATH=prefix,
        SESSION_COOKIE_SAMESITE="Lax",  # untranslated: HTTP
    )
    server.jinja_env.globals["prefix"] = prefix
    pages = _SignInPages(queue, prefix)
    with permissions(app).granting(EVERYONE):
        server.add_url_rule(f"{prefix}sign-in", view_func=pages.sign_in, methods=["GET", "POST"])
        server.add_url_rule(f"{prefix}sign-out", view_func=pages.sign_out, methods=["POST"])
    with permissions(app).granting(at_least(TRAINEE)):
        server.add_url_rule(f"{prefix}password", view_func=pages.password, methods=["GET", "POST"])
