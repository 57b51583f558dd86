"""Shows the page that the address names. All pages stay mounted, so nothing is lost by leaving one."""

from dash import ClientsideFunction, Dash, Input, Output, State

from sedcore.service.jobs import JobQueue

from . import layouts


def register(app: Dash, queue: JobQueue) -> None:
    slugs = [page.slug for page in layouts.shell.pages()]
    app.clientside_callback(
        ClientsideFunction("navigation", "show"),
        Output("page", "data"),
        *(Output(f"page-{slug}", "hidden") for slug in slugs),
        *(Output(f"link-{slug}", "className") for slug in slugs),
        Input("url", "pathname"),
        *(State(f"link-{slug}", "href") for slug in slugs),
    )
