"""Sizing: the cylinder, the cone and the cone-and-wall shape of least volume that carry a duty."""

import math
from dataclasses import dataclass
from typing import Any

from ...model.display import Display
from ...model.duty import Duty
from ...model.errors import InputError
from ...model.quantities.numbers import rounded
from ...model.quantities.units import si_factor
from ...model.quantities.values import Concentration, SolidsRate
from ...model.scenario import Scenario
from ...model.sizing_rules import SizingRules
from ...model.typed_values import TypedValues
from ...simulation.steady.running import normal_duty
from .admissibility import limit_summary, limit_text
from .capacity import Capacity
from .duties import reference_duty, scaled_duty
from .holding import held_at, loop_changes_text
from .safe_side import at_least
from .vessel_search import NARROWEST, TALLEST, WIDEST, Builder, Design, least_volume_design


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


def brief_defaults(scenario: Scenario) -> dict[str, float]:
    """What stands in for the values that a brief leaves out, in SI."""
    duty, shape = reference_duty(scenario), scenario.vessel.shape
    diameter, bed = float(shape.diameters.max()), min(shape.feed_height or math.inf, 0.75 * shape.height)
    density, today = duty.feed_solids / duty.underflow, Capacity(scenario.material, shape).bed_level(duty)
    if density <= duty.feed_concentration * (1 + 1e-9):
        density = 2 * duty.feed_concentration
    return {
        "feed_solids": duty.feed_solids,
        "feed_concentration": duty.feed_concentration,
        "underflow_concentration": min(density, scenario.material.u_max),
        "bed_limit": today if today > bed else bed,
        "free_depth": shape.height - bed,
        "outlet_diameter": 0.05 * diameter,
        "widest_outlet": 0.1 * diameter,
    }


@dataclass(frozen=True, eq=False)
class Sizing:
    """`duty` is without the safety factor. A cone is None if no diameter keeps its bed under the limit."""

    basis: Scenario
    duty: Duty
    safety_factor: float
    cylinder: Design
    cone: Design | None
    least_volume: Design | None
    # As they would be typed, with every default filled in.
    rules: dict[str, Any]

    @property
    def designs(self) -> dict[str, Design | None]:
        return {"cylinder": self.cylinder, "cone": self.cone, "least_volume": self.least_volume}

    def unit_area(self, design: Design) -> float:
        """Area per solids rate, in m² per kg/s."""
        return design.shape.widest_area / (self.duty.feed_solids * self.basis.material.solids_density)

    def unit_area_text(self, design: Design, display: Display) -> str:
        area, rate = ("ft2", "st/d") if display.system == "us" else ("m2", "t/d")
        return f"{rounded(self.unit_area(design) * si_factor(rate) / si_factor(area))} {area[:-1]}²/({rate})"

    def headline(self, units: str = "metric") -> str:
        display, duty = Display.of(self.basis, units), self.duty
        density = display.text("concentration", duty.feed_solids / duty.underflow)
        return (
            f"{display.text('solids_rate', duty.feed_solids)} at {density} needs a cylinder "
            f"{at_least(display, 'length', self.cylinder.diameter)} across and "
            f"{at_least(display, 'length', self.cylinder.shape.height)} deep."
        )

    def detail(self, units: str = "metric") -> str:
        display, text = Display.of(self.basis, units), f"The safety factor is {self.safety_factor:g}."
        if self.duty.recirculation:
            text += f" It allows for recirculating {display.text('flow', self.duty.recirculation)}."
        if (limit := self.cylinder.limit) and limit.kind == "thickening":  # in a cylinder, at any height
            layer = display.text("concentration", limit.concentration)
            text += f" Any narrower, and solids at {layer} cannot move down as fast as they are fed."
        elif limit and limit.kind == "clarification":
            text += " Any narrower, and the water rises faster than the solids settle."
        elif limit:
            text += f" Any narrower, and {limit_text(limit, display)}."
        if self.cone:
            text += f" With the sloping floor it is {at_least(display, 'length', self.cone.diameter)} across."
        else:
            text += " The least slope and outlet give no cone that works: it needs a deeper bed or a wider outlet."
        if best := self.least_volume:
            share = 100 * best.shape.volume / self.cylinder.shape.volume
            text += (
                f" The smallest with a floor and outlet in range holds {display.text('volume', best.shape.volume)}, "
                f"{share:.0f} % of the cylinder's, with the floor at {math.degrees(math.atan(best.slope)):.1f}°."
            )
        return text

    def scenario(self, name: str = "cylinder", units: str = "metric") -> Scenario:
        """One of `designs`, running steadily at the duty."""
        design = self.designs.get(name)
        if design is None:
            raise InputError.at(("design",), f'There is no "{name}" design for this duty.')
        shape = design.shape
        display = Display.of(self.basis, units)
        rows = zip(shape.heights.tolist(), shape.diameters.tolist(), strict=True)
        vessel: dict[str, Any] = {
            "profile": [{"height": display.typed("length", h), "diameter": display.typed("length", d)} for h, d in rows]
        }
        if shape.feed_height is not None:
            vessel["feed_height"] = display.typed("length", shape.feed_height)
        title = f"Design for {display.text('solids_rate', self.duty.feed_solids)}: {name.replace('_', ' ')}"
        about = f"Sized with a safety factor of {self.safety_factor:g}, and running steadily at its duty."
        changes: dict[str, Any] = {"name": title, "vessel": vessel, "sizing": self.rules}
        # These two belong to the old vessel.
        changes |= {"operation.initial": 0, "operation.rake_reference": None}
        if self.basis.limits.max_bed_level is not None:
            changes["limits.max_bed_level"] = self.rules["bed_limit"]
        built = self.basis.replace(changes)
        held = held_at(built, self.duty, Display.of(built, units))
        return held.replace({"description": f"{about} {loop_changes_text(built, held)}".strip()})

    def summary(self, units: str = "metric") -> dict[str, Any]:
        """Plain data in SI; `units` are those of the sentence."""
        designs = {name: design and self._design_summary(design) for name, design in self.designs.items()}
        answer = f"{self.headline(units)} {self.detail(units)}"
        return {"answer": answer, "material_label": self.basis.material.label, **designs}

    def _design_summary(self, design: Design) -> dict[str, Any]:
        return {
            "diameter_m": design.diameter,
            "area_m2": design.shape.widest_area,
            "unit_area_m2_s_kg": self.unit_area(design),
            "height_m": design.shape.height,
            "wall_height_m": design.wall_height,
            "feed_height_m": design.shape.feed_height,
            "floor_rise_per_run": design.slope,
            "outlet_diameter_m": float(design.shape.diameters[0]),
            "volume_m3": design.shape.volume,
            "bed_level_m": design.bed_level,
            "limit": design.limit and limit_summary(design.limit),
        }

    def __str__(self) -> str:
        return f"{self.headline()} {self.detail()}"


def size_thickener(scenario: Scenario, **brief: str | float | None) -> Sizing:
    """Vessels for the scenario's material. The keywords are those of `SizingInputs`, typed as in a scenario file."""
    typed = SizingInputs.of(**own_rules(scenario) | {key: value for key, value in brief.items() if value is not None})
    given = typed.in_si(scenario, may_be_zero=("outlet_diameter", "widest_outlet"))
    values = brief_defaults(scenario) | given
    today, density, feed = normal_duty(scenario), values["underflow_concentration"], values["feed_concentration"]
    known = {"feed_solids": today.feed_solids, "underflow_concentration": today.feed_solids and today.underflow}
    if scenario.vessel.shape.feed_height is not None:
        known["feed_concentration"] = today.feed_concentration
    for key, value in known.items():
        if not value and key not in given:
            raise InputError.at((key,), "The first schedule row does not give this, so a value is needed.")
    if density <= feed:
        raise InputError.at(("underflow_concentration",), "This must be denser than the feed.")
    if values["free_depth"] < NARROWEST or values["bed_limit"] + values["free_depth"] > TALLEST:
        raise InputError.at(("free_depth",), "This is too small, or with the bed limit too large. Check the units.")
    slope, outlet = typed.floor_slope.rise_per_run, values["outlet_diameter"]
    if "outlet_diameter" not in given:
        outlet = min(outlet, values["widest_outlet"])
    steepest = typed.steepest_slope.rise_per_run if typed.steepest_slope else max(slope, 1.0)
    if steepest < slope:
        raise InputError.at(("steepest_slope",), "This cannot be flatter than the floor slope.")
    if given.get("widest_outlet", math.inf) < outlet:
        raise InputError.at(("widest_outlet",), "This cannot be narrower than the outlet diameter.")
    solids = values["feed_solids"]
    duty = Duty(
        underflow=solids / density,
        feed_flow=solids / feed if feed else 0.0,
        feed_solids=solids,
        settling_factor=today.settling_factor,
        recirculation=today.recirculation,
    )
    builder = Builder(scenario, scaled_duty(duty, typed.safety_factor), values["bed_limit"], values["free_depth"])
    cylinder = builder.narrowest(0.0, 0.0, NARROWEST, WIDEST, 1e-5)
    if cylinder is None:
        cause = "No vessel of any likely width reaches this within the bed limit. Ask for less, or allow a deeper bed."
        raise InputError.at(("underflow_concentration",), cause)
    cone = builder.narrowest(slope, outlet, 0.99 * cylinder.diameter, 8 * cylinder.diameter, 1e-5)
    found = least_volume_design(builder, (slope, steepest), (outlet, max(values["widest_outlet"], outlet)), cylinder)
    least = min(filter(None, (found, cone)), key=lambda design: design.shape.volume, default=None)
    lengths = {key: values[key] for key in ("bed_limit", "free_depth")}
    lengths |= {"outlet_diameter": outlet, "widest_outlet": max(values["widest_outlet"], outlet)}
    rules = {key: f"{length:.9g} m" for key, length in lengths.items()}
    rules |= {key: value for key, value in typed.to_dict().items() if key in SizingRules.model_fields}
    return Sizing(scenario, duty, typed.safety_factor, cylinder, cone, least, rules)
