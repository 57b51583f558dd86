"""The answer of a sizing."""

from ...analysis.steady.ratings import RAKE_STRESS
from ...analysis.steady.safe_side import at_least
from ...analysis.steady.sizing import Sizing
from ...language import gettext, paragraph
from ...model.display import Display, pretty_unit
from ...model.quantities.numbers import rounded
from ...model.quantities.units import si_factor
from ..ranges.rounding import NO_RANGES, Ranged
from .equipment import dilution_note, rating_value
from .limits import any_narrower, at_any_width


def sizing_headline(sizing: Sizing, display: Display, ranged: Ranged = NO_RANGES) -> str:
    return gettext(
        "{feed} at {density} needs a cylinder {diameter} across and {depth} deep.",
        feed=display.text("solids_rate", sizing.duty.feed_solids),
        density=display.text("concentration", sizing.duty.underflow_concentration),
        diameter=ranged.get("cylinder.diameter_m") or at_least(display, "length", sizing.cylinder.diameter),
        depth=ranged.get("cylinder.height_m") or at_least(display, "length", sizing.cylinder.shape.height),
    )


def sizing_detail(sizing: Sizing, display: Display, ranged: Ranged = NO_RANGES) -> str:
    sentences = [at_any_width(limit, display) for limit in sizing.equipment_limits]
    sentences.append(gettext("The safety factor is {factor}.", factor=f"{sizing.safety_factor:g}"))
    sentences.append(dilution_note(sizing.duty, display))
    if recirculation := sizing.duty.recirculation:
        sentences.append(gettext("It allows for recirculating {flow}.", flow=display.text("flow", recirculation)))
    if sizing.cylinder.limit:
        sentences.append(any_narrower(sizing.cylinder.limit, display))
    return paragraph(*sentences, _cone(sizing, display, ranged), _smallest(sizing, display, ranged))


def _cone(sizing: Sizing, display: Display, ranged: Ranged) -> str:
    if sizing.cone is None:
        return gettext("The least slope and outlet give no cone that works: it needs a deeper bed or a wider outlet.")
    diameter = ranged.get("cone.diameter_m") or at_least(display, "length", sizing.cone.diameter)
    if (limit := sizing.cone.limit) and limit.kind == RAKE_STRESS:
        return gettext(
            "With the sloping floor it is {diameter} across, to keep within the rake's limit of {value}.",
            diameter=diameter,
            value=rating_value(limit, display),
        )
    return gettext("With the sloping floor it is {diameter} across.", diameter=diameter)


def _smallest(sizing: Sizing, display: Display, ranged: Ranged) -> str:
    smallest = sizing.least_volume
    if smallest is None:
        return ""
    return gettext(
        "The smallest with a floor and outlet in range holds {volume}, {percent} % of the cylinder's, with the floor "
        "at {degrees}°.",
        volume=ranged.get("least_volume.volume_m3") or display.text("volume", smallest.shape.volume),
        percent=f"{100 * smallest.shape.volume / sizing.cylinder.shape.volume:.0f}",
        degrees=f"{smallest.floor_degrees:.1f}",
    )


def unit_area_text(unit_area: float, display: Display) -> str:
    """An area per solids rate, given in m² per kg/s."""
    area, rate = ("ft2", "st/d") if display.system == "us" else ("m2", "t/d")
    return f"{rounded(unit_area * si_factor(rate) / si_factor(area))} {pretty_unit(area)}/({rate})"
