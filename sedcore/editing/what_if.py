"""A steady state as a draft to go on from."""

from contextlib import suppress

from ..model.errors import InputError
from ..simulation.steady.state import SteadyState
from ..text.steady.scenarios import what_if
from .draft import Draft, draft_of


def what_if_draft(state: SteadyState, units: str) -> Draft | None:
    """None where there is nothing to start from: no flow, or a top-fed vessel that packs."""
    duty = state.duty
    if (duty.feed_solids or duty.top_concentration) and (state.admissible or state.grid.has_feedwell):
        with suppress(InputError):
            return draft_of(what_if(state.scenario, duty, units))
    return None
