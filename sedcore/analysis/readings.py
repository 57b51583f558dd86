"""The figures that a plant reads, derived from a result or a steady state."""

from dataclasses import dataclass

import numpy as np

from ..model.concentration import Floats
from ..model.display import Display, Kind
from ..model.numbers import rounded
from ..model.scenario import Scenario
from ..simulation.result import Result
from ..simulation.steady import SteadyState


@dataclass(frozen=True, eq=False)
class Reading:
    """One figure over time, in SI. Without a kind it is a share, shown in per cent; nan means it has no value."""

    name: str
    kind: Kind | None
    values: Floats

    def unit(self, display: Display) -> str:
        return display.unit(self.kind) if self.kind else "%"

    def shown(self, display: Display) -> Floats:
        values = display.show(self.kind, self.values) if self.kind else 100 * self.values
        # Traces of solids far below any instrument's reach read as zero.
        return np.where(np.abs(values) < max(1e-6 * np.nanmax(np.abs(values), initial=0), 1e-9), 0.0, values)

    def texts(self, display: Display) -> list[str]:
        return ["–" if np.isnan(value) else rounded(value) for value in self.shown(display).tolist()]


def readings(result: Result) -> list[Reading]:
    """The key figures that mean something for this kind of run."""
    return _readings(result.scenario, result.series)


def steady_readings(state: SteadyState) -> list[Reading]:
    duty = state.duty
    now = {
        "underflow_concentration": state.underflow_concentration,
        "overflow_concentration": state.overflow_concentration,
        "bed_level_m": state.bed_level,
        "inventory_kg": state.inventory,
        "feed_solids_kg_s": duty.feed_solids * state.scenario.material.solids_density,
        "feed_flow_m3_s": duty.feed_flow,
        "feed_concentration": duty.feed_concentration,
        "overflow_m3_s": max(duty.overflow, 0.0),
    }
    return _readings(state.scenario, {name: np.array([value]) for name, value in now.items()})


def _readings(scenario: Scenario, series: dict[str, Floats]) -> list[Reading]:
    shape, continuous = scenario.vessel.shape, len(scenario.plan) > 0
    found = [
        Reading("Underflow" if continuous else "At the bottom", "concentration", series["underflow_concentration"])
    ]
    if shape.feed_height is not None:
        found.append(Reading("Overflow solids", "dilute", series["overflow_concentration"]))
    if scenario.material.compression:
        found.append(Reading("Bed level", "length", series["bed_level_m"]))
    if "interface_level_m" in series:
        found.append(Reading("Interface level", "length", series["interface_level_m"]))
    found.append(Reading("Solids held", "mass", series["inventory_kg"]))
    if continuous:
        solids = series["feed_solids_kg_s"] / scenario.material.solids_density
        found.append(Reading("Solids loading", "solids_flux", solids / shape.widest_area))
    if continuous and shape.feed_height is not None:
        water_in = series["feed_flow_m3_s"] * (1 - series["feed_concentration"])
        water_out = series["overflow_m3_s"] * (1 - series["overflow_concentration"])
        found.append(Reading("Rise rate", "rise_rate", series["overflow_m3_s"] / shape.widest_area))
        found.append(Reading("Water recovered", None, water_out / np.where(water_in > 0, water_in, np.nan)))
    return found
