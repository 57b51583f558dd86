"""The figures that a plant reads, derived from a result or a steady state."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ...model.display import Display, Kind
from ...model.quantities.concentration import Floats
from ...model.quantities.numbers import rounded
from ...model.scenario import Scenario
from ...simulation.derived import plant_trends
from ...simulation.result import Result
from ...simulation.steady.state import SteadyState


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


@dataclass(frozen=True)
class SetLimit:
    """One of the user's limits in SI, on the reading of this name, and when the run first broke it."""

    name: str
    kind: Kind
    value: float
    upper: bool
    crossed_at: float | None

    @property
    def subject(self) -> str:
        return {"Overflow solids": "overflow", "Solids held": "inventory"}.get(self.name, self.name.lower())

    def text(self, display: Display) -> str:
        return display.text(self.kind, self.value)


# For each column of the trends: its name and kind. Columns in kg are divided by the solids density where the kind
# is a volume of solids.
COLUMNS: dict[str, tuple[str, Kind | None]] = {
    "underflow_concentration": ("Underflow", "concentration"),
    "overflow_concentration": ("Overflow solids", "dilute"),
    "bed_level_m": ("Bed level", "length"),
    "interface_level_m": ("Interface level", "length"),
    "inventory_kg": ("Solids held", "mass"),
    "solids_loading_kg_m2_s": ("Solids loading", "solids_flux"),
    "rise_rate_m_s": ("Rise rate", "rise_rate"),
    "water_recovery": ("Water recovered", None),
    "bed_pressure_pa": ("Bed pressure", "pressure"),
    "rake_load": ("Rake load index", "index"),
    "residence_time_s": ("Residence time", "time"),
    "feed_solids_kg_s": ("Feed solids", "solids_rate"),
    "underflow_m3_s": ("Underflow pump", "flow"),
    "recirculation_m3_s": ("Recirculation", "flow"),
    "flocculant_kg_kg": ("Flocculant", "dose"),
    "settling_factor": ("Settling of the feed", "index"),
    "underflow_settling_factor": ("Settling at the outlet", "index"),
}
KEY_COLUMNS = tuple(COLUMNS)[:8]


def readings(result: Result, columns: Iterable[str] = KEY_COLUMNS) -> list[Reading]:
    """Those of the columns that mean something for this kind of run; by default, the key figures."""
    return _readings(result.scenario, result.series, columns)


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
        "underflow_m3_s": duty.underflow,
        "overflow_m3_s": max(duty.overflow, 0.0),
    }
    series = {name: np.array([value]) for name, value in now.items()}
    return _readings(state.scenario, series | plant_trends(state.scenario, series), KEY_COLUMNS)


def _readings(scenario: Scenario, series: dict[str, Floats], columns: Iterable[str]) -> list[Reading]:
    batch = not len(scenario.plan)
    meaningless = {
        "overflow_concentration": scenario.vessel.shape.feed_height is None,
        "bed_level_m": not scenario.material.compression,
        "feed_solids_kg_s": batch,
        "underflow_m3_s": batch,
    }
    found = []
    for column in columns:
        if column in series and not meaningless.get(column):
            name, kind = COLUMNS[column]
            values = series[column] / (
                scenario.material.solids_density if kind in ("solids_rate", "solids_flux") else 1
            )
            found.append(Reading("At the bottom" if batch and name == "Underflow" else name, kind, values))
    return found


def limit_column(key: str) -> tuple[str, Kind]:
    """The name and kind of the trend that a key of `[limits]` bounds."""
    name, kind = next(about for column, about in COLUMNS.items() if column.startswith(key[4:]))
    return name, kind or "index"


def set_limits(result: Result) -> list[SetLimit]:
    scenario, crossings = result.scenario, result.record.milestones
    return [
        SetLimit(
            *limit_column(key), broken.threshold(scenario.material.densities), key.startswith("max"), crossings.get(key)
        )
        for key, broken in scenario.limits.conditions().items()
    ]
