"""The tab of the instructor's page on which the standard drills are scaled to a site's own plant."""

from typing import Any

from dash import html

from sedcore.language import gettext

from ..shell.parts import card, job_controls
from . import ids
from .parts import choice


def own_plant() -> list[Any]:
    choosing = [
        choice(ids.SITE_PLANT, gettext("Plant")),
        html.Div(choice(ids.SITE_UNIT, gettext("The unit that the trainee runs")), id=ids.SITE_UNIT_BOX, hidden=True),
        html.Button(gettext("Make the drills"), id=ids.MAKE_DRILLS, className="button primary"),
        job_controls(ids.SITE_DRILLS.name),
    ]
    scaled = card(
        gettext("The standard drills, on your plant"),
        html.Div(choosing, className="row"),
        hint=gettext(
            "Faults are sized to the plant's first schedule row. Pass marks are placed between what a good response "
            "reaches and what doing nothing does, and are your own limits where a good response can keep them."
        ),
    )
    incidents = card(
        gettext("Last Tuesday night, again"),
        html.P(
            gettext(
                "To drill a shift that really happened, press “Make a drill” under a replay in My plant, or under "
                "the plant in Now."
            )
        ),
    )
    return [scaled, html.Div(id=ids.SITE_OUTCOME, className="stage"), incidents]
