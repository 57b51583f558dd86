"""Shows the page that the address names. A visited page stays mounted, so nothing is lost by leaving one."""

from collections import defaultdict

from dash import ClientsideFunction, Dash, Input, Output, State

from sedcore.service.auth.accounts import ENGINEER, ROLES, at_least
from sedcore.service.jobs.queue import JobQueue

from .. import layouts
from .permissions import permissions

ROLE = ENGINEER


def register(app: Dash, queue: JobQueue) -> None:
    # Each role's browser is told only of the callback for its own set of pages.
    audiences = defaultdict(list)
    for role in ROLES:
        audiences[tuple(page.slug for page in layouts.discovery.pages() if role in at_least(page.role))].append(role)
    for slugs, roles in audiences.items():
        with permissions(app).granting(roles):
            app.clientside_callback(
                ClientsideFunction("navigation", "show"),
                Output("page", "data"),
                *(Output(f"page-{slug}", "hidden") for slug in slugs),
                *(Output(f"link-{slug}", "className") for slug in slugs),
                Input("url", "pathname"),
                *(State(f"link-{slug}", "href") for slug in slugs),
            )
    subject = (Input("page", "data"), Input("scenario", "data"), Input("units", "value"))
    app.clientside_callback(ClientsideFunction("navigation", "follow"), *subject)
