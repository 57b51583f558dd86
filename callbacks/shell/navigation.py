"""Shows the page that the address names. A visited page stays mounted, so nothing is lost by leaving one."""

from collections import defaultdict

import flask
from dash import ClientsideFunction, Dash, Input, Output

from sedcore.service.auth.accounts import ROLES, TRAINEE
from sedcore.service.jobs.queue import JobQueue

from .. import layouts
from . import browser
from .guard import as_json, refuse_role
from .permissions import permissions

ROLE = TRAINEE

ids = layouts.shell.ids


def page_layout(slug: str) -> flask.Response:
    for page in layouts.discovery.pages_for(browser.role()):
        if page.slug == slug:
            return as_json(layouts.frame.page_content(page))
    refuse_role()


def register(app: Dash, queue: JobQueue) -> None:
    # Each role's browser is told only of the callback for its own set of pages.
    audiences = defaultdict(list)
    for role in ROLES:
        audiences[tuple(page.ids for page in layouts.discovery.pages_for(role))].append(role)
    for pages, roles in audiences.items():
        with permissions(app).granting(roles):
            app.clientside_callback(
                ClientsideFunction("navigation", "show"),
                Output(ids.PAGE, "data"),
                *(Output(page.page, prop) for page in pages for prop in ("hidden", "children")),
                Input(ids.URL, "pathname"),
            )
    subject = (Input(ids.PAGE, "data"), Input(ids.SCENARIO, "data"), Input(ids.UNITS, "value"))
    app.clientside_callback(ClientsideFunction("navigation", "follow"), *subject)
    app.server.add_url_rule(f"{app.config.url_base_pathname}_dash-layout/<slug>", view_func=page_layout)
