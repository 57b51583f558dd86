"""Sedcore simulates gravity thickeners and clarifiers. The names in `__all__` are the public API."""

from importlib import metadata

from . import figures
from .analysis.accuracy import check_accuracy
from .analysis.exact import exact_solution
from .analysis.operating_chart import operating_chart
from .analysis.questions import highest_density, match_bed_level, most_throughput, pump_for_density
from .analysis.setting import find_setting
from .analysis.sizing import size_thickener
from .analysis.state_point import state_point
from .analysis.sweeps import Axis, Sweep, sweep
from .analysis.upsets import upset
from .analysis.verdict import verdict
from .files.outputs import write_outputs
from .files.report import report_html
from .files.scenario_file import dumps, load, loads, save
from .files.workbook import workbook_bytes
from .model.duty import Duty
from .model.errors import InputError
from .model.scenario import Scenario
from .presets import preset, preset_names
from .simulation.branching import continue_from
from .simulation.result import Result
from .simulation.simulation import Simulation, simulate
from .simulation.steady import SteadyState, steady_state

__version__ = metadata.version("sedcore")

__all__ = [
    "Axis",
    "Duty",
    "InputError",
    "Result",
    "Scenario",
    "Simulation",
    "SteadyState",
    "Sweep",
    "__version__",
    "check_accuracy",
    "continue_from",
    "dumps",
    "exact_solution",
    "figures",
    "find_setting",
    "highest_density",
    "load",
    "loads",
    "match_bed_level",
    "most_throughput",
    "operating_chart",
    "preset",
    "preset_names",
    "pump_for_density",
    "report_html",
    "save",
    "simulate",
    "size_thickener",
    "state_point",
    "steady_state",
    "sweep",
    "upset",
    "verdict",
    "workbook_bytes",
    "write_outputs",
]


def __dir__() -> list[str]:
    """Completion in a notebook offers the public names, and not the modules behind them."""
    return __all__
