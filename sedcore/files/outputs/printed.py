"""What the reports share: one HTML file that prints well and needs no network."""

import json
from collections.abc import Sequence
from datetime import datetime
from typing import Any

import jinja2
import plotly.graph_objects as go
import plotly.io
from plotly.offline import get_plotlyjs

from ...figures.locale import plotly_locale
from ...figures.style import PLOT_CONFIG
from ...language import gettext, language_tag
from ...model.scenario import Scenario
from ...text.materials import label_text
from ..scenario_file import dumps


def printed_page(template: str, scenario: Scenario, figures: Sequence[go.Figure], **values: Any) -> str:
    """The template extends printed.html, and has an element of the class "chart" for each figure."""
    loader = jinja2.PackageLoader(str(__package__), ".")
    environment = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined)
    return environment.get_template(template).render(
        gettext=gettext,
        language=language_tag(),
        plotly_locale=plotly_locale(),
        scenario=scenario,
        material_label=label_text(scenario.material.label),
        plots=[json.loads(plotly.io.to_json(figure, validate=False)) for figure in figures],
        config=PLOT_CONFIG | {"responsive": False},
        plotly_js=get_plotlyjs(),
        toml=dumps(scenario),
        made=datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %Z"),
        **values,
    )
