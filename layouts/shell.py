"""The frame around every page: the header, the scenario editor and the pages."""

import importlib
import pkgutil
from pathlib import Path

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.model.display import UNIT_SYSTEMS

from .editor import editor_panel
from .parts import Page, switch

INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="assets/icon.svg">{%css%}</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""


def pages() -> list[Page]:
    names = [
        found.name for found in pkgutil.iter_modules([str(Path(__file__).parent)]) if found.name.startswith("page_")
    ]
    return sorted(
        (importlib.import_module(f".{name}", __package__).PAGE for name in names), key=lambda page: page.order
    )


def shell(prefix: str) -> Component:
    links = [dcc.Link(page.title, href=prefix + page.slug, id=f"link-{page.slug}") for page in pages()]
    header = html.Header(
        [
            html.H1("Sedcore"),
            html.Nav(links),
            html.Span("SIMULATION", className="simulation-mark", title="Not connected to any plant"),
            switch("units", UNIT_SYSTEMS, "Units", persistence=True, persistence_type="local"),
        ]
    )
    contents = [html.Div(page.content(), id=f"page-{page.slug}", className="page", hidden=True) for page in pages()]
    return html.Div(
        [dcc.Location(id="url"), dcc.Store(id="page"), header, editor_panel(), html.Main(contents)], className="shell"
    )
