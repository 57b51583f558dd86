"""Sizing: the cylinder, the cone and the cone-and-wall shape of least volume that carry a duty."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ...language import gettext
from ...model.display import Display
from ...model.duty import Duty
from ...model.errors import InputError
from ...model.public import public
from ...model.quantities.values import Concentration, SolidsRate
from ...model.scenario import Scenario
from ...model.sizing_rules import SizingRules
from ...model.typed_values import TypedValues
from .capacity import Capacity, Limit, at_density
from .duties import Baseline, scaled_duty
from .holding import held_at, loop_changes
from .ratings import PUMP_MAXIMUM, PUMP_MINIMUM, PUMP_STRESS, TORQUE, Ratings
from .vessel_search import NARROWEST, TALLEST, WIDEST, Design, VesselBuilder, least_volume_design

if TYPE_CHECKING:
    from ..ranges.spread import Range


class SizingInputs(TypedValues, SizingRules):
    """The keywords of `size_thickener`."""

    feed_solids: SolidsRate | None = None
    feed_concentration: Concentration | None = None
    underflow_concentration: Concentration | None = None


def own_rules(scenario: Scenario) -> dict[str, Any]:
    """The keywords that a scenario gives itself: the rules that it was sized to, and its limit on the bed."""
    rules = scenario.sizing.to_dict() if scenario.sizing else {}
    limit = scenario.limits.max_bed_level
    return rules | ({"bed_limit": limit.typed} if limit else {})


def sizing_defaults(baseline: Baseline) -> dict[str, float]:
    """What stands in for the values that are left out, in SI."""
    scenario = baseline.scenario
    duty = baseline.workable_duty
    shape = scenario.vessel.shape
    diameter = float(shape.diameters.max())
    bed = min(shape.feed_height or math.inf, 0.75 * shape.height)
    density = duty.underflow_concentration
    bed_today = Capacity(scenario.material, shape).bed_level(duty)
    if density <= duty.feed_concentration * (1 + 1e-9):
        density = 2 * duty.feed_concentration
    return {
        "feed_solids": duty.feed_solids,
        "feed_concentration": duty.feed_concentration,
        "underflow_concentration": min(density, scenario.material.u_max),
        "bed_limit": bed_today if bed_today > bed else bed,
        "free_depth": shape.height - bed,
        "outlet_diameter": 0.05 * diameter,
        "widest_outlet": 0.1 * diameter,
    }


@dataclass(frozen=True, eq=False)
class Sizing:
    """Three vessels for one duty, made by `size_thickener`. It prints as its answer in words.

    Attributes
    ----------
    duty : Duty
        Without the safety factor.
    cylinder, cone, least_volume : Design
        Each has a `diameter` and a `bed_level` in m, and a `shape` with a `volume` in m³. The last two are None if no
        diameter keeps the bed under its limit.
    equipment_limits : tuple of Limit
        Those of the pump and the rake that the cylinder breaks, however wide it is.
    range : Range or None
        What the material's members need, by keys such as "cylinder.diameter_m".
    """

    basis: Scenario
    duty: Duty
    safety_factor: float
    cylinder: Design
    cone: Design | None
    least_volume: Design | None
    # As they would be typed, with every default filled in.
    rules: dict[str, Any]
    equipment_limits: tuple[Limit, ...] = ()

    @property
    def designs(self) -> dict[str, Design | None]:
        return {"cylinder": self.cylinder, "cone": self.cone, "least_volume": self.least_volume}

    @cached_property
    def range(self) -> "Range | None":
        from ..ranges.sizing import sizing_range

        return sizing_range(self)

    def unit_area(self, design: Design) -> float:
        """Area per solids rate, in m² per kg/s."""
        return design.shape.widest_area / (self.duty.feed_solids * self.basis.material.solids_density)

    @public
    def scenario(self, name: str = "cylinder", units: str = "metric") -> Scenario:
        """The design "cylinder", "cone" or "least_volume", running steadily at the duty and written in `units`."""
        from ...text.steady.scenarios import named_design

        built = self._built(name, units)
        held = held_at(built, self.duty, Display.of(built, units))
        return named_design(held, self, name, loop_changes(built, held), units)

    def _built(self, name: str, units: str) -> Scenario:
        design = self.designs.get(name)
        if design is None:
            raise InputError.at(("design",), gettext('There is no "{name}" design for this duty.', name=name))
        shape = design.shape
        display = Display.of(self.basis, units)
        rows = zip(shape.heights.tolist(), shape.diameters.tolist(), strict=True)
        vessel: dict[str, Any] = {
            "profile": [{"height": display.typed("length", h), "diameter": display.typed("length", d)} for h, d in rows]
        }
        if shape.feed_height is not None:
            vessel["feed_height"] = display.typed("length", shape.feed_height)
        changes: dict[str, Any] = {"vessel": vessel, "sizing": self.rules}
        # These belong to the old vessel.
        changes |= {"operation.initial": 0, "operation.rake_reference": None}
        if self.basis.equipment.rake.reading:
            changes |= {f"equipment.rake.{key}": None for key in ("reading", "idle_torque", "max_torque")}
        if self.basis.limits.max_bed_level is not None:
            changes["limits.max_bed_level"] = self.rules["bed_limit"]
        return self.basis.replace(changes)

    @public
    def summary(self, units: str = "metric") -> dict[str, Any]:
        """Plain data in SI; `units` are those of the sentence."""
        from ...text.ranges.steady import ranged_sizing_summary

        return ranged_sizing_summary(self, units)

    def __str__(self) -> str:
        return str(self.summary()["answer"])


@public
def size_thickener(scenario: Scenario, **brief: str | float | None) -> Sizing:
    """The narrowest cylinder, the narrowest cone and the vessel of least volume that carry a duty.

    Each keyword is optional, and is typed with its unit, as in a scenario file. The scenario's own `[sizing]` table
    comes before the defaults below.

    Parameters
    ----------
    scenario : Scenario
        The material, and the defaults.
    feed_solids, feed_concentration, underflow_concentration : str
        The duty, such as "1000 t/h", "30 %w/w" and "57 %w/w". By default, the first row's.
    safety_factor : float
        The design load is the feed and the pump rate times this: from 1 to 10, and by default 1.2.
    bed_limit : str
        The highest bed at the design load, such as "4 m". By default, the scenario's `max_bed_level` or about its
        feed level.
    free_depth : str
        From the bed to the weir, such as "1.5 m". By default, about the scenario's depth above its feed level.
    floor_slope, steepest_slope : str
        The range of slopes: by default, "9 deg" to "45 deg". The cone has the first.
    outlet_diameter, widest_outlet : str
        The range of outlets: by default, 5 % to 10 % of the scenario's diameter. The cone has the first.

    Returns
    -------
    Sizing
        Its `scenario(name)` runs one of the designs, and its `summary()` is plain data in SI.

    References
    ----------
    R. Bürger, J. J. R. Damasceno and K. H. Karlsen (2001), *A mathematical model for batch and continuous thickening
    of flocculent suspensions in vessels with varying section*, 5.1.2.

    Examples
    --------
    >>> import sedcore
    >>> sizing = sedcore.size_thickener(sedcore.preset("tailings-steady"), feed_solids="1000 t/h")
    >>> round(sizing.cylinder.diameter, 1)
    31.7
    """
    typed = SizingInputs.of(**own_rules(scenario) | {key: value for key, value in brief.items() if value is not None})
    given = typed.in_si(scenario, may_be_zero=("outlet_diameter", "widest_outlet"))
    baseline = Baseline(scenario)
    values = sizing_defaults(baseline) | given
    duty = _duty(baseline, values, given)
    if values["free_depth"] < NARROWEST or values["bed_limit"] + values["free_depth"] > TALLEST:
        raise InputError.at(
            ("free_depth",), gettext("This is too small, or with the bed limit too large. Check the units.")
        )
    slope = typed.floor_slope.rise_per_run
    outlet = values["outlet_diameter"]
    if "outlet_diameter" not in given:
        outlet = min(outlet, values["widest_outlet"])
    steepest = typed.steepest_slope.rise_per_run if typed.steepest_slope else max(slope, 1.0)
    if steepest < slope:
        raise InputError.at(("steepest_slope",), gettext("This cannot be flatter than the floor slope."))
    if given.get("widest_outlet", math.inf) < outlet:
        raise InputError.at(("widest_outlet",), gettext("This cannot be narrower than the outlet diameter."))
    widest_outlet = max(values["widest_outlet"], outlet)
    builder = VesselBuilder(scenario, scaled_duty(duty, typed.safety_factor), values["bed_limit"], values["free_depth"])
    cylinder = builder.narrowest(0.0, 0.0, NARROWEST, WIDEST, 1e-5)
    if cylinder is None:
        cause = gettext(
            "No vessel of any likely width reaches this within the bed limit. Ask for less, or allow a deeper bed."
        )
        raise InputError.at(("underflow_concentration",), cause)
    # A torque was read on the old rake. On a sloping floor, a wider vessel has more of its rake out of the bed.
    ratings = Ratings.of(scenario).without(TORQUE)
    broken = _broken_by(Capacity(scenario.material, cylinder.shape, ratings=ratings), duty, builder.load)
    builder = replace(builder, ratings=ratings.without(PUMP_STRESS, PUMP_MINIMUM, PUMP_MAXIMUM))
    cone = builder.narrowest(slope, outlet, 0.99 * cylinder.diameter, 8 * cylinder.diameter, 1e-5)
    found = least_volume_design(builder, (slope, steepest), (outlet, widest_outlet), cylinder)
    least = min(filter(None, (found, cone)), key=lambda design: design.shape.volume, default=None)
    lengths = {key: values[key] for key in ("bed_limit", "free_depth")}
    lengths |= {"outlet_diameter": outlet, "widest_outlet": widest_outlet}
    rules = {key: f"{length:.9g} m" for key, length in lengths.items()}
    rules |= {key: value for key, value in typed.to_dict().items() if key in SizingRules.model_fields}
    return Sizing(scenario, duty, typed.safety_factor, cylinder, cone, least, rules, broken)


def _broken_by(capacity: Capacity, duty: Duty, load: Duty) -> tuple[Limit, ...]:
    """The pump must be fast enough for the design load, and slow enough for the duty."""
    limits = {
        kind: capacity.rating_limit(kind, each) for each in (load, duty) for kind in capacity.broken_ratings(each)
    }
    return tuple(limits.values())


def _duty(baseline: Baseline, values: dict[str, float], given: Collection[str]) -> Duty:
    """The duty to size for. What is not `given` must come from the first row, not from an assumed duty."""
    today = baseline.duty
    known = {"feed_solids": today.feed_solids, "underflow_concentration": today.feed_solids and today.underflow}
    if baseline.scenario.vessel.shape.feed_height is not None:
        known["feed_concentration"] = today.feed_concentration
    for key, value in known.items():
        if not value and key not in given:
            raise InputError.at((key,), gettext("The first schedule row does not give this, so a value is needed."))
    solids = values["feed_solids"]
    feed = values["feed_concentration"]
    density = values["underflow_concentration"]
    if density <= feed:
        raise InputError.at(("underflow_concentration",), gettext("This must be denser than the feed."))
    fed = Duty(
        feed_flow=solids / feed if feed else 0.0,
        feed_solids=solids,
        settling_factor=today.settling_factor,
        recirculation=today.recirculation,
        feedwell=today.feedwell,
    )
    return at_density(fed, density)
