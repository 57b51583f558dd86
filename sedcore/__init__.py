"""Sedcore simulates gravity thickeners and clarifiers. The names in `__all__` are the public API."""

from .files.scenario_file import dumps, load, loads, save
from .model.duty import Duty
from .model.errors import InputError
from .model.scenario import Scenario
from .simulation.result import Result
from .simulation.simulation import Simulation, simulate
from .simulation.steady import SteadyState, steady_state

__all__ = [
    "Duty",
    "InputError",
    "Result",
    "Scenario",
    "Simulation",
    "SteadyState",
    "dumps",
    "load",
    "loads",
    "save",
    "simulate",
    "steady_state",
]
