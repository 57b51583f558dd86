"""State-point analysis of a secondary clarifier: solids flux theory, with Vesilind's law."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
import scipy

from ...language import gettext
from ...model.display import Display
from ...model.errors import InputError
from ...model.materials.material import Material
from ...model.materials.settling import ExponentialLaw
from ...model.public import public
from ...model.quantities import units as dimensions
from ...model.quantities.concentration import Floats
from ...model.quantities.values import Concentration, Measure, SpecificVolume, Speed, measured
from ...model.scenario import Scenario
from ...model.typed_values import TypedValues
from ...simulation.steady.bisection import edge
from .capacity import WIDEST_SEARCH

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
    """A clarifier by solids flux theory, made by `state_point`. It prints as its answer in words.

    All is in SI, as in the model: concentrations are volume fractions, and fluxes are volumes of solids per area.

    Attributes
    ----------
    outcome : {"passes", "thickening", "clarification"}
        Whether it passes, and if not, what fails.
    scenario : Scenario
        The same clarifier filling from clear water, to show the blanket against time.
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
        v0, r = self.vesilind
        q = self.return_flow / self.area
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

    @property
    def blanket_gain(self) -> float:
        """The solids that the return cannot take, in m³/s."""
        return max(self.loading - self.limiting_flux, 0.0) * self.area

    @property
    def most_flow(self) -> float:
        """The influent, in m³/s, that rises as fast as the sludge settles."""
        return self.settling_velocity * self.area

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

    @public
    def summary(self, units: str = "metric") -> dict[str, Any]:
        """Plain data in SI; `units` are those of the sentence."""
        from ...text.steady.summaries import state_point_summary

        return state_point_summary(self, units)

    def __str__(self) -> str:
        return str(self.summary()["answer"])


@public
def state_point(**clarifier: str | None) -> StatePoint:
    """Check a secondary clarifier by solids flux theory, with Vesilind's law.

    Clarification fails if the overflow rate exceeds the settling velocity at the MLSS. Thickening fails if the solids
    loading exceeds the limiting flux. Each keyword is typed with its unit, as in a scenario file.

    Parameters
    ----------
    mlss : str
        The mixed liquor's solids, such as "3200 mg/L".
    flow : str
        The influent, without the return, such as "2000 m3/h".
    return_flow : str
        Such as "1200 m3/h".
    svi : str
        The unstirred sludge volume index, such as "150 mL/g".
    v0, r : str
        Vesilind's own coefficients in place of `svi`, such as "7 m/h" and "0.45 m3/kg".
    area, diameter : str
        One of the two: the area in service, such as "1414 m2", or a diameter, such as "90 ft".
    depth : str, optional
        By default "4 m". It matters only to the point's `scenario`.

    Returns
    -------
    StatePoint
        With its `outcome`, a `scenario` to run, and a `summary()` of plain data in SI.

    References
    ----------
    The coefficients that give Vesilind's law from the SVI are those of ORNL's AMO-Tools-Suite.

    Examples
    --------
    >>> import sedcore
    >>> storm = {"svi": "150 mL/g", "mlss": "3.2 g/L", "flow": "2000 m3/h", "area": "1414 m2"}
    >>> [sedcore.state_point(**storm, return_flow=rate).outcome for rate in ("600 m3/h", "1200 m3/h")]
    ['thickening', 'passes']
    """
    from ...text.steady.scenarios import clarifier_heading

    typed = ClarifierInputs.of(**clarifier)
    if (typed.area is None) == (typed.diameter is None):
        raise InputError.at(("area",), gettext("Give either an area or a diameter."))
    law = {key: value for key, value in typed.to_dict().items() if key in ("svi", "v0", "r")}
    if law.keys() not in ({"svi"}, {"v0", "r"}):
        raise InputError.at(("svi",), gettext("Give either an SVI, or v0 and r."))
    try:
        settling = {"law": "vesilind-svi" if typed.svi else "vesilind", **law}
        material = Material.from_dict({"solids_density": _SOLIDS_DENSITY, "settling": settling})
    except InputError as error:
        raise InputError.at(("svi" if typed.svi else "r",), error.problems[0].message) from None
    mlss = typed.mlss.fraction(material.densities)
    if not 0.01 <= mlss * material.solids_density <= 50:
        cause = gettext('"{value}" is outside the range 10 to 50000 mg/L.', value=typed.mlss.typed)
        raise InputError.at(("mlss",), cause)
    width = {key: value for key, value in typed.to_dict().items() if key in ("area", "diameter")}
    row = {
        "at": "0 h",
        "feed_flow": _in_unit_of(typed.flow, typed.flow + typed.return_flow),
        "feed_concentration": typed.mlss.typed,
        "underflow": typed.return_flow.typed,
    }
    document = {
        **clarifier_heading(typed.flow.typed, typed.return_flow.typed),
        "material": material.to_dict(),
        "vessel": {
            "feed_height": _in_unit_of(typed.depth, _FEED_SHARE_OF_DEPTH * typed.depth),
            "profile": [{"height": _in_unit_of(typed.depth, 0), **width}, {"height": typed.depth.typed, **width}],
        },
        # At the usual half of the feed, a high return's dilute stream would count as blanket.
        "operation": {"duration": "48 h", "initial": 0, "interface_threshold": typed.mlss.typed, "schedule": [row]},
    }
    return StatePoint(Scenario.from_dict(document), mlss, float(typed.flow), float(typed.return_flow))


def _in_unit_of(typed: Measure, si: float) -> str:
    return f"{si / dimensions.si_factor(typed.unit):.8g} {typed.unit}"
