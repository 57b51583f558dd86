"""Builds the Sedcore dashboard and serves it."""

import logging
import mimetypes
import os
import signal
import sys
import threading
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Protocol

import dash
import platformdirs
import typer
import waitress
from sqlalchemy.exc import DBAPIError

from sedcore import InputError
from sedcore.catalogues import CORRECTIONS
from sedcore.files.tables import MOST_BYTES as MOST_TABLE_BYTES
from sedcore.language import gettext, ngettext, pgettext
from sedcore.service.auth.accounts import ADMIN, Accounts
from sedcore.service.auth.site import Site
from sedcore.service.housekeeping import keep_house, share_memory_between_threads
from sedcore.service.jobs.dispatch import JOB_MINUTES
from sedcore.service.jobs.health import Health, can_store
from sedcore.service.jobs.pool import WorkerPool, default_workers
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.logs import start_logging
from sedcore.service.storage.data_folder import hold_data_folder
from sedcore.service.storage.database import open_database
from sedcore.service.tracking.opc_settings import read_links
from sedcore.service.tracking.service import TrackingService

# Installed, this file is sedapp.app; in a checkout it is a script beside its packages.
if TYPE_CHECKING or not __package__:
    import callbacks
    import layouts
    from callbacks.shell.guard import protect
    from callbacks.shell.transfer import lighten
else:
    from . import callbacks, layouts
    from .callbacks.shell.guard import protect
    from .callbacks.shell.transfer import lighten

MOST_REQUEST_BYTES = 16 * 2**20

_SERVER_SETTINGS = {
    "threads": 48,  # each user who drags holds one while a worker solves
    # A browser holds up to six connections. Windows has no poll(), and its select() takes 512.
    "connection_limit": 500 if sys.platform == "win32" else 1000,
    "asyncore_use_poll": True,
    # Waitress takes in a whole body before the app sees it. Up to this size, the app words the refusal.
    "max_request_body_size": 2 * MOST_TABLE_BYTES,
    "clear_untrusted_proxy_headers": False,  # callbacks/shell/guard.py decides whom to believe
    "ident": "Sedcore",  # untranslated: HTTP
}

# On Windows, Python takes these from the registry, where other programs change them. A browser that is told not to
# guess refuses a script or a style sheet of the wrong type.
_MEDIA_TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".html": "text/html",
    ".json": "application/json",
    ".png": "image/png",
}

_log = logging.getLogger("sedcore.server")


class Pool(Protocol):
    @property
    def health(self) -> Health: ...
    def start(self) -> None: ...
    def stop(self) -> None: ...


def _pool(queue: JobQueue, broker: str, workers: int | None, job_minutes: float) -> Pool:
    if not broker:
        return WorkerPool(queue, workers or default_workers(), job_minutes)
    from sedcore.service.jobs.remote_pool import RemotePool  # most servers never need Celery in memory

    return RemotePool(queue, broker, job_minutes)


def _option(name: str, text: str, **settings: Any) -> Any:
    return typer.Option(help=text, envvar=f"SEDCORE_{name}", **settings)


def build_app(
    queue: JobQueue,
    pool: Pool,
    url_prefix: str = "/",
    site: Site | None = None,
    tracking: TrackingService | None = None,
) -> dash.Dash:
    prefix = "/" + url_prefix.strip("/") + "/" if url_prefix.strip("/") else "/"
    for ending, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, ending)
    app = dash.Dash(
        "sedcore",
        title="Sedcore",  # untranslated: the product's name
        update_title="",
        assets_folder=str(Path(__file__).parent / "assets"),
        url_base_pathname=prefix,
        index_string=layouts.frame.index_page(),
        eager_loading=False,
        include_assets_files=False,  # callbacks/shell/bundles.py sends them
        suppress_callback_exceptions=True,  # a page's components come at its first visit
    )
    app.server.config["MAX_CONTENT_LENGTH"] = MOST_REQUEST_BYTES
    app.server.config["POOL"] = pool
    app.server.config["TRACKING"] = tracking or TrackingService(queue.engine)
    app.server.template_folder = Path(__file__).parent / "layouts" / "admin" / "templates"
    app.server.jinja_env.add_extension("jinja2.ext.i18n")
    # Jinja's newstyle would fill in %(name)s. Ours fill in {name}, and the whole message is then escaped.
    app.server.jinja_env.install_gettext_callables(gettext, ngettext, newstyle=False, pgettext=pgettext)
    app.layout = layouts.frame.shell(prefix, ADMIN)  # every page; each request gets those of its own role
    callbacks.register_all(app, queue)

    def health() -> tuple[dict[str, str], int]:
        status = pool.health if can_store(queue.engine) else Health.CANNOT_STORE
        return {"status": status}, 200 if status == Health.READY else 503

    for route in {"/healthz", f"{prefix}healthz"}:
        app.server.add_url_rule(route, view_func=health)
    protect(app, queue, site or Site())
    lighten(app)
    return app


def serve(
    host: Annotated[str, _option("HOST", "The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, _option("PORT", "The port to listen on.", min=1, max=65535)] = 8050,
    data_dir: Annotated[Path | None, _option("DATA_DIR", "Where everything saved is kept.")] = None,
    workers: Annotated[int | None, _option("WORKERS", "Solver processes.", min=1, max=64)] = None,
    url_prefix: Annotated[str, _option("URL_PREFIX", "A sub-path to serve under.")] = "/",
    sign_in: Annotated[bool | None, _option("SIGN_IN", "On by default if other machines can get in.")] = None,
    allowed_host: Annotated[list[str] | None, _option("ALLOWED_HOST", "A host name to answer to.")] = None,
    trusted_proxy: Annotated[list[str] | None, _option("TRUSTED_PROXY", "A reverse proxy's address.")] = None,
    proxy_user_header: Annotated[str, _option("PROXY_USER_HEADER", "The header where it names the user.")] = "",
    proxy_role: Annotated[str, _option("PROXY_ROLE", "The role of a user whom it names first.")] = "trainee",
    broker: Annotated[str, _option("BROKER", "The address of Redis, to have Celery workers do the jobs.")] = "",
    job_minutes: Annotated[float, _option("JOB_MINUTES", "The limit on a run.", min=0.01, max=2880)] = JOB_MINUTES,
    watch: Annotated[Path | None, _option("WATCH", "Where a historian drops exports, a folder for each plant.")] = None,
    opc_ua: Annotated[Path | None, _option("OPC_UA", "A TOML file of OPC UA servers to read from.")] = None,
) -> None:
    """Serve the Sedcore dashboard."""
    start_logging()
    share_memory_between_threads()
    folder = data_dir or platformdirs.user_data_path("sedcore")
    os.environ.setdefault(CORRECTIONS, str(folder.resolve() / "translations"))
    try:
        site = Site.of(host, sign_in, allowed_host or (), trusted_proxy or (), proxy_user_header, proxy_role)
        # First, since opening the database upgrades it, and starting the pool takes over its running jobs.
        lock = hold_data_folder(folder)
        queue = JobQueue(open_database(folder))
        pool = _pool(queue, broker, workers, job_minutes)
        tracking = TrackingService(queue.engine, watch, read_links(opc_ua) if opc_ua else ())
        app = build_app(queue, pool, url_prefix, site, tracking)
        server = waitress.create_server(app.server, host=host, port=port, **_SERVER_SETTINGS)
        pool.start()
    except (DBAPIError, InputError, OSError, ValueError) as error:
        typer.echo(f"Sedcore cannot start on {host}:{port}: {error}", err=True)  # untranslated: the command line
        raise typer.Exit(2) from None
    if site.sign_in and not Accounts(queue.engine).has_admin():
        _log.warning('There is no admin yet. Run: sedcore users add NAME --role admin --data-dir "%s"', folder)
    if not site.sign_in and not site.on_loopback:
        _log.warning("Sign-in is off: anyone who reaches this port can use Sedcore and change its library.")
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    threading.Thread(target=keep_house, args=(queue, folder), daemon=True).start()
    tracking.start()
    typer.echo(f"Sedcore is at http://{host}:{port}{app.config.url_base_pathname}")  # untranslated: the command line
    _log.info("After an install or an upgrade, the solver is compiled once. Runs wait for that: a minute or two.")
    try:
        server.run()
    finally:
        tracking.stop()
        pool.stop()
        queue.engine.dispose()
        lock.release()
        _log.info("Sedcore has stopped.")


def main() -> None:
    command = typer.Typer(add_completion=False)
    command.command()(serve)
    command(prog_name="sedcore-dashboard")


if __name__ == "__main__":
    main()
