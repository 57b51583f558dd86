"""State-point analysis of a secondary clarifier: solids flux theory, with Vesilind's law."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
import scipy

from ...model.display import Display, is_sludge, pretty_unit
from ...model.errors import InputError
from ...model.materials.material import Material
from ...model.materials.settling import ExponentialLaw, VesilindFromSvi
from ...model.quantities import units as dimensions
from ...model.quantities.concentration import Floats
from ...model.quantities.values import Concentration, Measure, SpecificVolume, Speed, measured
from ...model.scenario import Scenario
from ...model.typed_values import TypedValues
from ...simulation.steady.bisection import edge
from ...simulation.steady.running import normal_duty
from .capacity import WIDEST_SEARCH
from .holding import held_row
from .safe_side import at_least, at_most

Outcome = Literal["passes", "thickening", "clarification"]

# Results in mass per volume do not depend on it.
_SOLIDS_DENSITY = "1050 kg/m3"
_FEED_SHARE_OF_DEPTH = 0.6
_Flow = Annotated[Measure, measured(dimensions.FLOW, least=1e-9, most=1e4)]


class ClarifierInputs(TypedValues):
    """The keywords of `state_point`."""

    svi: SpecificVolume | None = None
    v0: Speed | None = None
    r: SpecificVolume | None = None
    mlss: Concentration
    flow: _Flow
    return_flow: _Flow
    area: Annotated[Measure, measured(dimensions.AREA, least=1e-4, most=1e7)] | None = None
    diameter: Annotated[Measure, measured(dimensions.LENGTH, least=1e-2, most=3e3)] | None = None
    depth: Annotated[Measure, measured(dimensions.LENGTH, least=0.1, most=100)] = Measure.parse(
        "4 m", dimensions.LENGTH
    )


@dataclass(frozen=True, eq=False)
class StatePoint:
    """In SI, as in the model: concentrations are volume fractions, and fluxes are volumes of solids per area.

    `scenario` is the same clarifier filling from clear water, to show the blanket against time.
    """

    scenario: Scenario
    mlss: float
    flow: float
    return_flow: float

    @property
    def area(self) -> float:
        return self.scenario.vessel.shape.widest_area

    @property
    def overflow_rate(self) -> float:
        return self.flow / self.area

    @property
    def loading(self) -> float:
        return (self.flow + self.return_flow) * self.mlss / self.area

    @property
    def return_concentration(self) -> float:
        """What the return carries: all the solids, or as many as can reach it."""
        return min(self.loading, self.limiting_flux) * self.area / self.return_flow

    @cached_property
    def vesilind(self) -> tuple[float, float]:
        """v0 in m/s, and r per volume fraction."""
        material = self.scenario.material
        assert isinstance(material.settling, ExponentialLaw)
        v0, r = material.settling.coefficients()
        return v0, r * material.solids_density

    def settling_flux(self, u: Floats) -> Floats:
        return self.scenario.material.flux(u)

    @property
    def settling_velocity(self) -> float:
        return self.vesilind[0] * math.exp(-self.vesilind[1] * self.mlss)

    @property
    def limiting_concentration(self) -> float:
        """Where the total flux is least, from the MLSS up. The dip of u·(v + q) is given by Lambert's W."""
        (v0, r), q = self.vesilind, self.return_flow / self.area
        dip = (1 - float(scipy.special.lambertw(-q * math.e / v0, -1).real)) / r if q * math.e**2 < v0 else 0.0
        return min(self.mlss, max(dip, self.mlss), key=self._total_flux)

    @property
    def limiting_flux(self) -> float:
        return self._total_flux(self.limiting_concentration)

    def _total_flux(self, u: float) -> float:
        return float(self.settling_flux(np.array([u]))[0]) + u * self.return_flow / self.area

    @property
    def outcome(self) -> Outcome:
        if self.overflow_rate > self.settling_velocity:
            return "clarification"
        return "thickening" if self.loading > self.limiting_flux else "passes"

    @cached_property
    def least_return(self) -> float | None:
        """The least return flow that passes, in m³/s; None if none does."""
        if self.outcome == "clarification":
            return None

        def passes(rate: float) -> bool:
            return replace(self, return_flow=rate).outcome == "passes"

        return edge(passes, self.vesilind[0] * self.area, self.flow / WIDEST_SEARCH)[0]

    def display(self, units: str) -> Display:
        """Model terms mean nothing on this chart, so they fall back on metric."""
        return Display.of(self.scenario, "metric" if units == "model" else units)

    def headline(self, units: str = "metric") -> str:
        text = self.display(units).text
        if self.outcome == "clarification":
            rates = text("rise_rate", self.overflow_rate), text("rise_rate", self.settling_velocity)
            return f"Clarification fails: the water rises at {rates[0]}, and the sludge settles at {rates[1]}."
        verdict = "passes" if self.outcome == "passes" else "overloads"
        fluxes = f"{text('solids_flux', self.loading)} against a limit of {text('solids_flux', self.limiting_flux)}"
        return f"A return of {text('flow', self.return_flow)} {verdict}: {fluxes}."

    def detail(self, units: str = "metric") -> str:
        display = self.display(units)
        text = display.text
        if self.least_return is None:
            most_flow = at_most(display, "flow", self.settling_velocity * self.area)
            return f"No return rate passes. Cut the flow to {most_flow} or less, lower the MLSS, or add area."
        least = self.least_return
        gain = (self.loading - self.limiting_flux) * self.area
        rising = f"The blanket gains {text('solids_rate', gain)}. " if gain > 0 else ""
        share = f"{math.ceil(100 * least / self.flow)} % of the flow"
        return f"{rising}The least return that passes is {at_least(display, 'flow', least)}, {share}."

    def summary(self, units: str = "metric") -> dict[str, Any]:
        """Plain data in SI; `units` are those of the sentence."""
        density = self.scenario.material.solids_density
        return {
            "answer": f"{self.headline(units)} {self.detail(units)}",
            "outcome": self.outcome,
            "loading_kg_m2_s": self.loading * density,
            "limiting_flux_kg_m2_s": self.limiting_flux * density,
            "overflow_rate_m_s": self.overflow_rate,
            "settling_velocity_m_s": self.settling_velocity,
            "return_concentration_kg_m3": self.return_concentration * density,
            "least_return_m3_s": self.least_return,
        }

    def __str__(self) -> str:
        return f"{self.headline()} {self.detail()}"


def state_point(**clarifier: str | None) -> StatePoint:
    """Check a clarifier from `svi`, `mlss`, `flow`, `return_flow` and `area` or `diameter`, each with its unit.

    Vesilind's own `v0` and `r` may stand in for the SVI.
    """
    typed = ClarifierInputs.of(**clarifier)
    if (typed.area is None) == (typed.diameter is None):
        raise InputError.at(("area",), "Give either an area or a diameter.")
    law = {key: value for key, value in typed.to_dict().items() if key in ("svi", "v0", "r")}
    if law.keys() not in ({"svi"}, {"v0", "r"}):
        raise InputError.at(("svi",), "Give either an SVI, or v0 and r.")
    try:
        settling = {"law": "vesilind-svi" if typed.svi else "vesilind", **law}
        material = Material.from_dict({"solids_density": _SOLIDS_DENSITY, "settling": settling})
    except InputError as error:
        raise InputError.at(("svi" if typed.svi else "r",), error.problems[0].message) from None
    mlss = typed.mlss.fraction(material.densities)
    if not 0.01 <= mlss * material.solids_density <= 50:
        raise InputError.at(("mlss",), f'"{typed.mlss.typed}" is outside the range 10 to 50000 mg/L.')
    width = {key: value for key, value in typed.to_dict().items() if key in ("area", "diameter")}
    row = {
        "at": "0 h",
        "feed_flow": _in_unit_of(typed.flow, typed.flow + typed.return_flow),
        "feed_concentration": typed.mlss.typed,
        "underflow": typed.return_flow.typed,
    }
    document = {
        "name": f"Clarifier at {typed.flow.typed}, returning {typed.return_flow.typed}"[:200],
        "description": (
            "It starts with clear water, and the MLSS is held. The interface level is the blanket, and the underflow "
            "the return. The feed flow is the influent plus the return, so change the two together."
        ),
        "material": material.to_dict(),
        "vessel": {
            "feed_height": _in_unit_of(typed.depth, _FEED_SHARE_OF_DEPTH * typed.depth),
            "profile": [{"height": _in_unit_of(typed.depth, 0), **width}, {"height": typed.depth.typed, **width}],
        },
        # At the usual half of the feed, a high return's dilute stream would count as blanket.
        "operation": {"duration": "48 h", "initial": 0, "interface_threshold": typed.mlss.typed, "schedule": [row]},
    }
    return StatePoint(Scenario.from_dict(document), mlss, float(typed.flow), float(typed.return_flow))


def clarifier_of(scenario: Scenario) -> dict[str, str]:
    """The keywords of `state_point` that a scenario gives; none unless it is a sludge clarifier that is running."""
    duty, shape, display = normal_duty(scenario), scenario.vessel.shape, Display.of(scenario)
    if not is_sludge(scenario.material) or not (duty.feed_concentration and duty.underflow and duty.overflow > 0):
        return {}
    return _sludge_of(scenario.material) | {
        "flow": display.typed("flow", duty.overflow),
        "return_flow": display.typed("flow", duty.underflow),
        "mlss": display.typed("concentration", duty.feed_concentration),
        "area": display.typed("area", shape.widest_area),
        "depth": display.typed("length", shape.height),
    }


def in_own_clarifier(point: StatePoint, clarifier: Scenario, changed: Collection[str]) -> Scenario:
    """The point's flows in a copy of the scenario that it was taken from. `changed` are the keywords typed over it."""
    made = point.scenario.to_dict()
    changes = {key: made[key] for key in ("name", "description")}
    if "area" in changed or "depth" in changed:
        changes["vessel"] = made["vessel"]
    if "svi" in changed:
        changes["material.settling"] = made["material"]["settling"]
    changes |= {f"operation.{key}": made["operation"][key] for key in ("duration", "initial", "interface_threshold")}
    changes["operation.report_every"] = None
    row = held_row(clarifier, normal_duty(clarifier), Display.of(clarifier))
    row.pop("feed_solids", None)
    row |= made["operation"]["schedule"][0]
    if clarifier.control.pump:
        row["pump_mode"] = "manual"
    return clarifier.replace(changes | {"operation.schedule": [row]})


def _sludge_of(material: Material) -> dict[str, str]:
    if isinstance(law := material.settling, VesilindFromSvi):
        return {"svi": law.svi.typed}
    if not isinstance(law, ExponentialLaw):
        return {}
    v0, r = law.coefficients()
    return {"v0": f"{3600 * v0:.6g} m/h", "r": f"{r:.6g} m3/kg"}


def sludge_notes(material: Material, used: Mapping[str, str]) -> list[str]:
    """Where a state point with these keywords parts from the material of the clarifier that it was taken from."""
    own, notes = _sludge_of(material), []
    if "v0" in used:
        notes.append(f"With no SVI, the editor's sludge gives v0 = {used['v0']} and r = {pretty_unit(used['r'])}.")
    elif used["svi"] != own.get("svi"):
        notes.append("The SVI takes the place of the editor's settling law.")
    if material.compression:
        notes.append("Flux theory leaves out the editor's compression, so its run can differ.")
    return notes


def _in_unit_of(typed: Measure, si: float) -> str:
    return f"{si / dimensions.si_factor(typed.unit):.8g} {typed.unit}"
