"""What a set-up believes of a kind of unit, in a plant's own terms."""

import numpy as np

from ....analysis.calibration.setup.space import GEL, Draws, Space, velocity
from ....analysis.ranges.spread import Spread
from ....language import N_, gettext, paragraph
from ....model.display import Display
from ....model.site.site import Site, UnitKind

KINDS: dict[UnitKind, str] = {
    "tailings": N_("tailings"),
    "concentrate": N_("a concentrate"),
    "paste": N_("a paste"),
    "clarifier": N_("activated sludge"),
}
_DRAWS = 4000


def prior_text(site: Site, display: Display) -> str:
    space = Space(site)
    laws = Draws(space, np.random.default_rng(0).standard_normal((_DRAWS, space.size))).laws
    speeds = Spread.of(velocity(laws, space.pivot)[:, 0])
    gel_points = Spread.of(laws[:, GEL])
    beliefs = gettext(
        "Before the evidence, we assume of {kind} a settling rate from {slow} to {fast} at {concentration}, and a bed "
        "that starts to bear weight between {thin} and {thick}, four times in five.",
        kind=gettext(KINDS[site.unit_kind]),
        slow=display.text("rise_rate", speeds.low, 2),
        fast=display.text("rise_rate", speeds.high, 2),
        concentration=display.text("concentration", space.pivot, 2),
        thin=display.text("concentration", gel_points.low, 2),
        thick=display.text("concentration", gel_points.high, 2),
    )
    return paragraph(
        beliefs,
        gettext("A bench's test may be a third or more off the plant. These figures are our own judgement."),
        gettext("The ranges say nothing of what the model leaves out, such as the rake, currents and a change of ore."),
    )
