"""The condition that stops a vessel, as a whole sentence for each place in which it is named."""

import math

from ...analysis.steady.capacity import BED_LIMIT, Limit
from ...language import N_, gettext
from ...model.display import Display
from . import equipment
from .equipment import Sentences

_OVERLOAD: Sentences = {
    "pump": N_("The pump is stopped, so no solids leave at the bottom."),
    "packing": N_("The underflow would have to be denser than the packing limit, {concentration}."),
    "thickening": N_("At {concentration} and a height of {height}, solids cannot move down as fast as they are fed."),
    "height": N_("The bed that this underflow needs is taller than the vessel's {height}."),
    "feedwell": N_("The bed reaches the feedwell at {height}, and cannot stand in the upflow."),
    "clarification": N_("At {concentration} and a height of {height}, the water rises faster than the solids settle."),
}
_NO_STATE: Sentences = {
    "packing": N_(
        "No steady state gives this, since the underflow would have to be denser than the packing limit, "
        "{concentration}."
    ),
    "thickening": N_(
        "No steady state gives this, since at {concentration} and a height of {height}, solids cannot move down as "
        "fast as they are fed."
    ),
    "height": N_(
        "No steady state gives this, since the bed that this underflow needs is taller than the vessel's {height}."
    ),
    "feedwell": N_(
        "No steady state gives this, since the bed reaches the feedwell at {height}, and cannot stand in the upflow."
    ),
    "clarification": N_(
        "No steady state gives this, since at {concentration} and a height of {height}, the water rises faster than "
        "the solids settle."
    ),
    BED_LIMIT: N_("No steady state gives this, since the bed passes its limit of {height}."),
    None: N_("No steady state gives this, since the search ends, with no limit found."),
}
_BEYOND_THAT: Sentences = {
    "packing": N_("Beyond that, the underflow would have to be denser than the packing limit, {concentration}."),
    "thickening": N_(
        "Beyond that, at {concentration} and a height of {height}, solids cannot move down as fast as they are fed."
    ),
    "height": N_("Beyond that, the bed that this underflow needs is taller than the vessel's {height}."),
    "feedwell": N_("Beyond that, the bed reaches the feedwell at {height}, and cannot stand in the upflow."),
    "clarification": N_(
        "Beyond that, at {concentration} and a height of {height}, the water rises faster than the solids settle."
    ),
    BED_LIMIT: N_("Beyond that, the bed passes its limit of {height}."),
    None: N_("Beyond that, the search ends, with no limit found."),
}
_BEYOND_DENSITY: Sentences = {
    "packing": N_("Beyond {density}, the underflow would have to be denser than the packing limit, {concentration}."),
    "thickening": N_(
        "Beyond {density}, at {concentration} and a height of {height}, solids cannot move down as fast as they are "
        "fed."
    ),
    "height": N_("Beyond {density}, the bed that this underflow needs is taller than the vessel's {height}."),
    "feedwell": N_("Beyond {density}, the bed reaches the feedwell at {height}, and cannot stand in the upflow."),
    "clarification": N_(
        "Beyond {density}, at {concentration} and a height of {height}, the water rises faster than the solids settle."
    ),
    BED_LIMIT: N_("Beyond {density}, the bed passes its limit of {height}."),
    None: N_("Beyond {density}, the search ends, with no limit found."),
}
# In a cylinder, thickening and clarification fail at any height.
_NARROWER: Sentences = {
    "packing": N_("Any narrower, and the underflow would have to be denser than the packing limit, {concentration}."),
    "thickening": N_("Any narrower, and solids at {concentration} cannot move down as fast as they are fed."),
    "height": N_("Any narrower, and the bed that this underflow needs is taller than the vessel's {height}."),
    "feedwell": N_("Any narrower, and the bed reaches the feedwell at {height}, and cannot stand in the upflow."),
    "clarification": N_("Any narrower, and the water rises faster than the solids settle."),
    BED_LIMIT: N_("Any narrower, and the bed passes its limit of {height}."),
}


def overload_cause(limit: Limit, display: Display) -> str:
    return _sentence(_OVERLOAD, limit, display)


def no_state_cause(limit: Limit | None, display: Display) -> str:
    return _sentence({**_NO_STATE, **equipment.NO_STATE}, limit, display)


def beyond(limit: Limit | None, display: Display, density: str = "") -> str:
    """What stops the vessel past a density; with none, past the point that was just named."""
    if density:
        return _sentence({**_BEYOND_DENSITY, **equipment.BEYOND_DENSITY}, limit, display, density=density)
    return _sentence({**_BEYOND_THAT, **equipment.BEYOND_THAT}, limit, display)


def any_narrower(limit: Limit, display: Display) -> str:
    """What stops a cylinder from being narrower."""
    return _sentence(_NARROWER, limit, display)


def at_any_width(limit: Limit, display: Display) -> str:
    """A limit of the pump or the rake that a cylinder breaks."""
    return _sentence(equipment.IN_A_SIZING, limit, display)


def _sentence(sentences: Sentences, limit: Limit | None, display: Display, **values: str) -> str:
    if limit is None:
        return gettext(sentences[None], **values)
    concentration = display.text("concentration", limit.concentration) if math.isfinite(limit.concentration) else ""
    height = display.text("length", limit.height)
    return gettext(
        sentences[limit.kind],
        concentration=concentration,
        height=height,
        value=equipment.rating_value(limit, display),
        **values,
    )
