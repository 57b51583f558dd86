"""A reading in SI, and the checks that need no material."""

from dataclasses import dataclass, replace
from typing import Any

from ...language import gettext
from ..equipment.gauges import water_head
from ..equipment.section import Equipment
from ..errors import InputError
from ..quantities.concentration import Densities
from ..quantities.units import GRAVITY, STRESS
from ..quantities.values import Measure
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
    underflow: float
    underflow_concentration: float
    dose: float | None = None
    bed_level: float | None = None
    bed_pressure: float | None = None

    @property
    def feed_flow(self) -> float:
        return self.feed_solids / self.feed_concentration

    @property
    def is_gauged(self) -> bool:
        return self.bed_level is not None or self.bed_pressure is not None


def running_of(reading: Reading, densities: Densities, shape: Shape, equipment: Equipment) -> Running:
    """Raises InputError for a reading that no unit could give."""
    running = _flows(reading, densities, equipment.non_settling_share or 0.0)
    for key in ("bed_level", "bed_pressure"):
        if (shown := getattr(reading, key)) is not None:
            try:
                value: Any = equipment.gauges.model_value(key, shown, shape.height, densities.liquid)
            except ValueError as error:
                above = key == "bed_level" and isinstance(shown, Measure) and not equipment.gauges.differs(key)
                raise InputError.at((key,), _above_the_weir(shown, shape) if above else str(error)) from None
            running = replace(running, **{key: value})
    if (running.bed_level or 0.0) >= shape.height:
        raise InputError.at(("bed_level",), _above_the_weir(reading.bed_level, shape))
    if cause := _pressure_problem(reading, running, densities, shape):
        raise InputError.at(("bed_pressure",), cause)
    return running


def _flows(reading: Reading, densities: Densities, non_settling_share: float) -> Running:
    """Where both are given, the underflow's density outranks its flow."""
    feed = reading.feed_concentration.fraction(densities)
    floor = non_settling_share * feed
    thick = reading.underflow_concentration.fraction(densities) if reading.underflow_concentration else None
    place = ("underflow" if thick is None else "underflow_concentration",)
    too_thin = gettext("The underflow would be no denser than the feed. Check both, and their units.")
    if thick is not None and thick <= feed:
        raise InputError.at(place, too_thin)
    pumped_share = 0.0 if thick is None else (feed - floor) / (thick - floor)
    if reading.influent is None:
        flow = reading.feed_flow or (reading.feed_solids or 0.0) / densities.solids / feed
    elif reading.underflow is None:
        flow = reading.influent / (1 - pumped_share)
    else:
        flow = reading.influent + reading.underflow
    underflow = pumped_share * flow or reading.underflow or 0.0
    thick = thick or floor + (feed - floor) * flow / underflow
    if thick <= feed:
        raise InputError.at(place, too_thin)
    if thick > MOST_SOLIDS:
        cause = gettext("At this flow the solids could not all leave. Check it against the feed, and check the units.")
        raise InputError.at(place, cause)
    return Running(flow * feed, feed, underflow, thick, reading.flocculant)


def _above_the_weir(shown: object, shape: Shape) -> str:
    return gettext(
        "The bed would reach the weir, {height} above the outlet. Check where this level is measured from.",
        height=shown.like(shape.height) if isinstance(shown, Measure) else f"{shape.height:.4g} m",
    )


def _pressure_problem(reading: Reading, running: Running, densities: Densities, shape: Shape) -> str:
    level = running.bed_level
    if running.bed_pressure is None:
        return ""
    weight = densities.difference * GRAVITY
    depth = shape.height if level is None else level
    most = weight * (running.underflow_concentration * depth + running.feed_concentration * (shape.height - depth))
    least = weight * _THINNEST_BED * running.underflow_concentration * (level or 0.0)
    if least <= running.bed_pressure <= most * _GAUGE_ROOM:
        return ""
    water = water_head(shape.height, densities.liquid)
    like = (reading.bed_pressure if isinstance(reading.bed_pressure, Measure) else Measure.parse("1 kPa", STRESS)).like
    if running.bed_pressure > most and least - 0.2 * water <= running.bed_pressure - water <= most * _GAUGE_ROOM:
        return gettext(
            "The solids cannot press more than {most}. This looks like the total pressure, with {water} of water "
            "above the gauge. Say that the gauge includes the water, under the equipment.",
            most=like(most),
            water=like(water),
        )
    if level is None:
        return gettext("A tank full of underflow would press only {most}. Check the unit.", most=like(most))
    return gettext(
        "A bed at this level presses from {least} to {most}, without the water. Check the level, the pressure and "
        "their units.",
        least=like(least),
        most=like(most),
    )
