"""The answer of a state-point analysis."""

import math

from ...analysis.steady.own_clarifier import SludgeDifferences
from ...analysis.steady.safe_side import at_least, at_most
from ...analysis.steady.state_point import StatePoint
from ...language import N_, gettext, paragraph
from ...model.display import Display, pretty_unit

_HEADLINES = {
    "passes": N_("A return of {flow} passes: {loading} against a limit of {limit}."),
    "thickening": N_("A return of {flow} overloads: {loading} against a limit of {limit}."),
    "clarification": N_("Clarification fails: the water rises at {rise}, and the sludge settles at {settling}."),
}


def state_point_headline(point: StatePoint, display: Display) -> str:
    return gettext(
        _HEADLINES[point.outcome],
        flow=display.text("flow", point.return_flow),
        loading=display.text("solids_flux", point.loading),
        limit=display.text("solids_flux", point.limiting_flux),
        rise=display.text("rise_rate", point.overflow_rate),
        settling=display.text("rise_rate", point.settling_velocity),
    )


def state_point_detail(point: StatePoint, display: Display) -> str:
    if point.least_return is None:
        return gettext(
            "No return rate passes. Cut the flow to {flow} or less, lower the MLSS, or add area.",
            flow=at_most(display, "flow", point.most_flow),
        )
    gain = gettext("The blanket gains {rate}.", rate=display.text("solids_rate", point.blanket_gain))
    least = gettext(
        "The least return that passes is {flow}, {percent} % of the flow.",
        flow=at_least(display, "flow", point.least_return),
        percent=math.ceil(100 * point.least_return / point.flow),
    )
    return paragraph(gain, least) if point.blanket_gain else least


def sludge_notes(differences: SludgeDifferences) -> list[str]:
    notes = []
    if differences.vesilind:
        v0, r = differences.vesilind
        notes.append(gettext("With no SVI, the editor's sludge gives v0 = {v0} and r = {r}.", v0=v0, r=pretty_unit(r)))
    if differences.svi_replaces_law:
        notes.append(gettext("The SVI takes the place of the editor's settling law."))
    if differences.omits_compression:
        notes.append(gettext("Flux theory leaves out the editor's compression, so its run can differ."))
    return notes
