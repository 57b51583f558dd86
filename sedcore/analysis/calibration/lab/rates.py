"""Settling rates that a laboratory has already read off its tests."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ....model.materials.material import Material
from ....model.quantities.concentration import Floats

MOST_RATES = 500


@dataclass(frozen=True)
class SettlingRate:
    """In SI. `concentration` is a volume fraction above zero, and `dose` is in kg/kg."""

    concentration: float
    velocity: float
    dose: float | None = None


def modelled_rates(
    rates: Sequence[SettlingRate], material: Material, factor: Callable[[float | None], float]
) -> Floats:
    """`factor` gives the settling factor at a dose."""
    u = np.array([rate.concentration for rate in rates])
    factors = np.array([factor(rate.dose) for rate in rates])
    velocities: Floats = np.maximum(factors * material.flux(u) / u, 1e-30)
    return velocities


def log_velocities(rates: Sequence[SettlingRate]) -> Floats:
    return np.log([rate.velocity for rate in rates])


def steps_in_concentration(rates: Sequence[SettlingRate]) -> int:
    """How often the concentration changes at one dose. Only such steps show the hindrance."""
    return len({(rate.dose, rate.concentration) for rate in rates}) - len({rate.dose for rate in rates})


def slow_as_they_thicken(rates: Sequence[SettlingRate]) -> bool:
    """On the whole, and dose by dose."""
    trend = 0.0
    for dose in {rate.dose for rate in rates}:
        alike = [rate for rate in rates if rate.dose == dose]
        u = np.array([rate.concentration for rate in alike])
        speeds = log_velocities(alike)
        trend += float((u - u.mean()) @ (speeds - speeds[0]))
    return trend < 0
