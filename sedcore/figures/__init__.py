"""Plotly figures for the dashboard and for notebooks. Each takes `units`: "metric", "us" or "model"."""

from .calibration.fit import dose_figure, fit_figure, fitted_laws_figure
from .calibration.replay import replay_figure
from .inputs import material_figure, response_figure, schedule_figure
from .runs.comparison import compared_profiles, compared_trends
from .runs.exact import exact_figure
from .runs.iso import iso_figure, surface_figure
from .runs.plan import plan_figure
from .runs.sweeps import sweep_figure
from .runs.trends import trends_figure
from .runs.vessel import profile_figure, vessel_figure
from .steady.design import design_figure, state_point_figure
from .steady.flux import flux_figure
from .steady.operating import operating_figure

__all__ = [
    "compared_profiles",
    "compared_trends",
    "design_figure",
    "dose_figure",
    "exact_figure",
    "fit_figure",
    "fitted_laws_figure",
    "flux_figure",
    "iso_figure",
    "material_figure",
    "operating_figure",
    "plan_figure",
    "profile_figure",
    "replay_figure",
    "response_figure",
    "schedule_figure",
    "state_point_figure",
    "surface_figure",
    "sweep_figure",
    "trends_figure",
    "vessel_figure",
]
