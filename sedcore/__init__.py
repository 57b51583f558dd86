"""Sedcore simulates gravity thickeners and clarifiers. The names in `__all__` are the public API."""

from importlib import metadata

from . import figures
from .analysis.calibration.lab.fit import fit_cylinder_tests
from .analysis.calibration.replay.replaying import replay
from .analysis.calibration.setup.setting_up import set_up
from .analysis.exact.solution import exact_solution
from .analysis.planning.planner import plan_shift
from .analysis.ranges.steady import steady_range
from .analysis.runs.accuracy import check_accuracy
from .analysis.runs.worth import worth
from .analysis.steady.operating_chart import operating_chart
from .analysis.steady.plant_capacity import plant_capacity
from .analysis.steady.questions import highest_density, match_bed_level, most_throughput, pump_for_density
from .analysis.steady.sizing import size_thickener
from .analysis.steady.state_point import state_point
from .analysis.studies.axes import Axis
from .analysis.studies.setting import find_setting
from .analysis.studies.sweeps import Sweep, sweep
from .analysis.studies.upsets import upset
from .analysis.tracking.tracking import track
from .files.outputs.answer_reports import comparison_html, plan_html
from .files.outputs.evidence_report import set_up_report_html
from .files.outputs.report import report_html
from .files.outputs.run import write_outputs
from .files.outputs.workbook import workbook_bytes
from .files.plant.opening import read_cylinder_tests, read_plant_data, read_unit_data
from .files.scenario_file import dumps, load, loads, save
from .files.site_file import load_site
from .model.duty import Duty
from .model.errors import InputError
from .model.scenario import Scenario
from .model.site.site import Site
from .presets import preset, preset_names
from .simulation.branching import continue_from
from .simulation.engine import Engine
from .simulation.result import Result
from .simulation.simulation import Simulation, simulate
from .simulation.steady.state import SteadyState, steady_state
from .text.runs.verdict import verdict

__version__ = metadata.version("sedcore")

__all__ = [
    "Axis",
    "Duty",
    "Engine",
    "InputError",
    "Result",
    "Scenario",
    "Simulation",
    "Site",
    "SteadyState",
    "Sweep",
    "__version__",
    "check_accuracy",
    "comparison_html",
    "continue_from",
    "dumps",
    "exact_solution",
    "figures",
    "find_setting",
    "fit_cylinder_tests",
    "highest_density",
    "load",
    "load_site",
    "loads",
    "match_bed_level",
    "most_throughput",
    "operating_chart",
    "plan_html",
    "plan_shift",
    "plant_capacity",
    "preset",
    "preset_names",
    "pump_for_density",
    "read_cylinder_tests",
    "read_plant_data",
    "read_unit_data",
    "replay",
    "report_html",
    "save",
    "set_up",
    "set_up_report_html",
    "simulate",
    "size_thickener",
    "state_point",
    "steady_range",
    "steady_state",
    "sweep",
    "track",
    "upset",
    "verdict",
    "workbook_bytes",
    "worth",
    "write_outputs",
]


def __dir__() -> list[str]:
    """Completion in a notebook offers the public names, and not the modules behind them."""
    return __all__
