"""Sedcore simulates gravity thickeners and clarifiers. The names in `__all__` are the public API."""

from .analysis.accuracy import check_accuracy
from .analysis.exact import exact_solution
from .analysis.verdict import verdict
from .files.outputs import write_outputs
from .files.scenario_file import dumps, load, loads, save
from .model.duty import Duty
from .model.errors import InputError
from .model.scenario import Scenario
from .presets import preset, preset_names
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
    "check_accuracy",
    "dumps",
    "exact_solution",
    "load",
    "loads",
    "preset",
    "preset_names",
    "save",
    "simulate",
    "steady_state",
    "verdict",
    "write_outputs",
]
