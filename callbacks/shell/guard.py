"""What every request passes through: the proxy's headers, the host and origin, the person, and the person's role."""

from collections.abc import Iterable
from typing import Any, NoReturn

import flask
from dash import Dash
from plotly.io.json import to_json_plotly
from werkzeug.middleware.proxy_fix import ProxyFix

from sedcore import InputError
from sedcore.language import gettext, paragraph
from sedcore.service.auth.accounts import TRAINEE, Accounts, Person, at_least
from sedcore.service.auth.sessions import Sessions
from sedcore.service.auth.site import Site
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.storage import audit

from .. import layouts
from .browser import note_sign_in, person, role, site
from .language import speak_as_the_browser
from .permissions import EVERYONE, STRANGER, permissions

_VOUCHED = "sedcore.vouched"
_MOST_STRANGER_BYTES = 8192
_POLICY = (
    "default-src 'self'; script-src 'self' {hashes}; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "font-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'self'"
)


def protect(app: Dash, queue: JobQueue, settings: Site) -> None:
    """Call it once every callback is registered."""
    server = app.server
    prefix = app.config.url_base_pathname
    server.config["SITE"] = settings
    _believe_proxies(server, settings)
    _serve_by_role(app)
    granted = permissions(app)
    policy = _POLICY.format(hashes=" ".join(sorted(set(app.csp_hashes()))))
    suites = "_dash-component-suites/<string:package_name>/<path:fingerprinted_path>"
    for name in ("", "<path:path>", "_dash-layout", "_dash-dependencies", "_dash-update-component", suites):
        granted.routes[prefix + name] = at_least(TRAINEE)
    granted.routes |= {name: EVERYONE for name in server.view_functions if name.endswith("dash_assets.static")}

    def admit() -> None:
        request = flask.request
        if request.endpoint == "health":
            return
        speak_as_the_browser()
        _check_host_and_origin()
        flask.g.person = found = _identify(queue) if settings.sign_in else None
        # untranslated: the audit log
        audit.actor.set((found.logged_as if found else "not signed in", request.remote_addr or ""))
        if request.endpoint is None:
            return  # Flask answers that there is no such address
        if role() == STRANGER:
            request.max_content_length = _MOST_STRANGER_BYTES
        if role() not in granted.routes.get(request.endpoint, ()):
            _refuse(prefix)
        if request.endpoint == f"{prefix}_dash-update-component" and role() not in granted.callbacks.get(_output(), ()):
            _refuse(prefix)

    def secure(response: flask.Response) -> flask.Response:
        response.headers.setdefault("Content-Security-Policy", policy)
        response.headers.setdefault("Cache-Control", "no-store")
        response.headers.update({"X-Content-Type-Options": "nosniff", "Referrer-Policy": "same-origin"})
        return response

    server.before_request_funcs.setdefault(None, []).insert(0, admit)
    server.after_request(secure)


def _believe_proxies(server: flask.Flask, settings: Site) -> None:
    direct = server.wsgi_app
    forwarded = ProxyFix(direct, x_for=1, x_proto=1, x_host=1)
    header = "HTTP_" + settings.user_header.upper().replace("-", "_")

    def by_peer(environ: dict[str, Any], respond: Any) -> Iterable[bytes]:
        if not settings.trusts(environ.get("REMOTE_ADDR", "")):
            return direct(environ, respond)
        if settings.user_header:
            environ[_VOUCHED] = environ.get(header, "").encode("latin-1").decode(errors="replace")
        return forwarded(environ, respond)

    server.wsgi_app = by_peer  # type: ignore[assignment]


def as_json(content: Any) -> flask.Response:
    """Dash's components and figures too."""
    return flask.Response(to_json_plotly(content), mimetype="application/json")


def _serve_by_role(app: Dash) -> None:
    prefix = app.config.url_base_pathname

    def layout() -> Any:
        return layouts.frame.shell(prefix, role(), person())

    views = app.server.view_functions
    views[f"{prefix}_dash-layout"] = lambda: as_json(layout())
    views[f"{prefix}_dash-dependencies"] = lambda: as_json(permissions(app).dependencies(role()))


def _check_host_and_origin() -> None:
    request = flask.request
    if not site().answers_to(request.host):
        flask.abort(
            400, gettext("Sedcore does not answer to this host name. An administrator adds it with --allowed-host.")
        )
    origin = request.headers.get("Origin")  # untranslated: HTTP
    foreign = origin is not None and origin.lower().partition("://")[2] != request.host.lower()
    if foreign or (request.method not in ("GET", "HEAD") and request.headers.get("Sec-Fetch-Site") == "cross-site"):
        flask.abort(403, gettext("The request came from another site. A reverse proxy must pass on the Host header."))


def _identify(queue: JobQueue) -> Person | None:
    if not (name := flask.request.environ.get(_VOUCHED)):
        token = flask.session.get("token")
        return Sessions(queue.engine).person(token) if token else None
    accounts = Accounts(queue.engine)
    audit.actor.set(("the proxy", flask.request.remote_addr or ""))  # untranslated: the audit log
    try:
        found = accounts.find(name) or accounts.add(name, site().newcomer_role, None)
    except InputError as error:
        # Another request may have added the account just now.
        refusal = paragraph(gettext("The proxy gave a name that cannot be used."), str(error))
        found = accounts.find(name) or flask.abort(403, refusal)
    if found.disabled:
        flask.abort(403, gettext("This account is disabled."))
    if flask.session.get("vouched") != found.id:
        flask.session["vouched"] = found.id
        note_sign_in()
        with queue.engine.begin() as connection:
            audit.record(connection, "signed in", found.name)  # untranslated: the audit log
    return Person(found.id, found.name, found.role, can_sign_out=False)


def _output() -> str:
    """Which callback the request is for."""
    # Dash would unpack a packed body, and might find another callback there than the one checked here.
    if "Content-Encoding" in flask.request.headers:
        flask.abort(415, gettext("Packed requests are not accepted."))
    try:
        body = flask.request.get_json()
    except RecursionError:
        body = None
    if not isinstance(body, dict) or not isinstance(body.get("output"), str):
        flask.abort(400, gettext("The request names no callback."))
    return str(body["output"])


def refuse_role() -> NoReturn:
    flask.abort(403, gettext("Your role does not allow this. If it has just changed, reload the page."))


def _refuse(prefix: str) -> NoReturn:
    request = flask.request
    if role() != STRANGER:
        refuse_role()
    if request.method == "GET" and not request.path.startswith(f"{prefix}_"):
        asked_for = request.full_path.removeprefix(prefix).rstrip("?")
        flask.abort(flask.redirect(flask.url_for("sign_in", next=asked_for or None)))
    flask.abort(401, gettext("Sign in first."))
