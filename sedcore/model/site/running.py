"""A reading in SI, and the checks that need no material."""

from collections.abc import Iterator
from dataclasses import dataclass

from ...language import gettext
from ..errors import InputError, Problem
from ..quantities.concentration import Densities
from ..quantities.units import GRAVITY
from ..shape import Shape
from .reading import Reading

# Room for a gauge's error, before a pressure is called impossible.
_GAUGE_ROOM = 1.2
# No bed is on average thinner than this share of its underflow.
_THINNEST_BED = 0.3
MOST_SOLIDS = 0.7


@dataclass(frozen=True)
class Running:
    """Flows are in m³/s, solids by volume, the level in m above the outlet, and the pressure the excess in Pa."""

    feed_solids: float
    feed_concentration: float
    underflow_concentration: float
    dose: float | None
    bed_level: float | None
    bed_pressure: float | None

    @property
    def feed_flow(self) -> float:
        return self.feed_solids / self.feed_concentration

    @property
    def underflow(self) -> float:
        return self.feed_solids / self.underflow_concentration


def running_of(reading: Reading, densities: Densities, shape: Shape) -> Running:
    """Raises InputError for a reading that no unit could give. Given both, the density outranks the flow."""
    feed = reading.feed_concentration.fraction(densities)
    thick = reading.underflow_concentration.fraction(densities) if reading.underflow_concentration else None
    thin_key = "underflow" if thick is None else "underflow_concentration"
    too_thin = gettext("The underflow would be no denser than the feed. Check both, and their units.")
    if thick is not None and thick <= feed:
        raise InputError.at((thin_key,), too_thin)
    if reading.feed_solids:
        solids = reading.feed_solids / densities.solids
    elif reading.feed_flow:
        solids = reading.feed_flow * feed
    elif thick is None:
        solids = ((reading.influent or 0.0) + (reading.underflow or 0.0)) * feed
    else:
        solids = (reading.influent or 0.0) * feed * thick / (thick - feed)
    thick = thick or solids / (reading.underflow or 0.0)
    if thick <= feed:
        raise InputError.at((thin_key,), too_thin)
    if thick > MOST_SOLIDS:
        cause = gettext("At this flow the solids could not all leave. Check it against the feed, and check the units.")
        raise InputError.at((thin_key,), cause)
    running = Running(solids, feed, thick, reading.flocculant, reading.bed_level, reading.bed_pressure)
    if problems := list(_gauge_problems(reading, running, densities, shape)):
        raise InputError(problems)
    return running


def _gauge_problems(reading: Reading, running: Running, densities: Densities, shape: Shape) -> Iterator[Problem]:
    level = running.bed_level
    if reading.bed_level is not None and level is not None and level >= shape.height:
        cause = gettext(
            "The bed would reach the weir, {height} above the outlet. Check where this level is measured from.",
            height=reading.bed_level.like(shape.height),
        )
        yield Problem(("bed_level",), cause)
        return
    if reading.bed_pressure is None or running.bed_pressure is None:
        return
    weight = densities.difference * GRAVITY
    depth = shape.height if level is None else level
    most = weight * (running.underflow_concentration * depth + running.feed_concentration * (shape.height - depth))
    least = weight * _THINNEST_BED * running.underflow_concentration * (level or 0.0)
    water = densities.liquid * GRAVITY * shape.height
    like = reading.bed_pressure.like
    if least <= running.bed_pressure <= most * _GAUGE_ROOM:
        return
    if least - 0.1 * water <= running.bed_pressure - water <= most * _GAUGE_ROOM:
        cause = gettext(
            "The solids cannot press more than {most}. This looks like the total pressure, with {water} of water "
            "above the gauge. Say so under the equipment's gauges, or subtract the water.",
            most=like(most),
            water=like(water),
        )
    elif level is None:
        cause = gettext("A tank full of underflow would press only {most}. Check the unit.", most=like(most))
    else:
        cause = gettext(
            "A bed at this level presses from {least} to {most}. Check the level, the pressure and their units.",
            least=like(least),
            most=like(most),
        )
    yield Problem(("bed_pressure",), cause)
