"""Shows the page that the address names. A visited page stays mounted, so nothing is lost by leaving one."""

from collections import defaultdict

from dash import ClientsideFunction, Dash, Input, Output, State

from sedcore.service.auth.accounts import ENGINEER, ROLES, at_least
from sedcore.service.jobs.queue import JobQueue

from .. import layouts
from .permissions import permissions

ROLE = ENGINEER

ids = layouts.shell.ids


def register(app: Dash, queue: JobQueue) -> None:
    # Each role's browser is told only of the callback for its own set of pages.
    audiences = defaultdict(list)
    for role in ROLES:
        audiences[tuple(page.ids for page in layouts.discovery.pages() if role in at_least(page.role))].append(role)
    for pages, roles in audiences.items():
        with permissions(app).granting(roles):
            app.clientside_callback(
                ClientsideFunction("navigation", "show"),
                Output(ids.PAGE, "data"),
                *(Output(page.page, "hidden") for page in pages),
                Input(ids.URL, "pathname"),
                *(State(page.link, "href") for page in pages),
            )
    subject = (Input(ids.PAGE, "data"), Input(ids.SCENARIO, "data"), Input(ids.UNITS, "value"))
    app.clientside_callback(ClientsideFunction("navigation", "follow"), *subject)
