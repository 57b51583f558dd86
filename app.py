"""Builds the Sedcore dashboard and serves it."""

import logging
import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import dash
import platformdirs
import typer
import waitress

from sedcore import InputError
from sedcore.service.database import open_database
from sedcore.service.jobs import JobQueue
from sedcore.service.pool import WorkerPool, default_workers

# Installed, this file is sedapp.app; in a checkout it is a script beside its packages.
if TYPE_CHECKING or not __package__:
    import callbacks
    import layouts
else:
    from . import callbacks, layouts

MOST_REQUEST_BYTES = 16 * 2**20


def build_app(queue: JobQueue, pool: WorkerPool, url_prefix: str = "/") -> dash.Dash:
    prefix = "/" + url_prefix.strip("/") + "/" if url_prefix.strip("/") else "/"
    app = dash.Dash(
        "sedcore",
        title="Sedcore",
        update_title="",
        assets_folder=str(Path(__file__).parent / "assets"),
        url_base_pathname=prefix,
        index_string=layouts.shell.INDEX,
        eager_loading=False,
    )
    app.server.config["MAX_CONTENT_LENGTH"] = MOST_REQUEST_BYTES
    app.layout = layouts.shell.shell(prefix)
    callbacks.register_all(app, queue)

    def health() -> tuple[dict[str, str], int]:
        return ({"status": "ready"}, 200) if pool.ready else ({"status": "starting"}, 503)

    for route in {"/healthz", f"{prefix}healthz"}:
        app.server.add_url_rule(route, view_func=health)
    return app


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.", envvar="SEDCORE_HOST")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=1, max=65535, envvar="SEDCORE_PORT")] = 8050,
    data_dir: Annotated[
        Path | None, typer.Option(help="Where jobs and results are kept.", envvar="SEDCORE_DATA_DIR")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, max=64, help="Solver processes.", envvar="SEDCORE_WORKERS")
    ] = None,
    url_prefix: Annotated[str, typer.Option(help="A sub-path to serve under.", envvar="SEDCORE_URL_PREFIX")] = "/",
) -> None:
    """Serve the Sedcore dashboard."""
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(message)s")
    logging.getLogger("sedcore").setLevel(logging.INFO)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    try:
        queue = JobQueue(open_database(data_dir or platformdirs.user_data_path("sedcore")))
        pool = WorkerPool(queue, workers or default_workers())
        app = build_app(queue, pool, url_prefix)
        server = waitress.create_server(app.server, host=host, port=port, threads=16)
    except (InputError, OSError, ValueError) as error:
        typer.echo(f"Sedcore cannot start on {host}:{port}: {error}", err=True)
        raise typer.Exit(2) from None
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    pool.start()
    typer.echo(f"Sedcore is at http://{host}:{port}{app.config.url_base_pathname}")
    try:
        server.run()
    finally:
        pool.stop()


def main() -> None:
    command = typer.Typer(add_completion=False)
    command.command()(serve)
    command(prog_name="sedcore-dashboard")


if __name__ == "__main__":
    main()
