"""Plotly figures for the dashboard and for notebooks. Each takes `units`: "metric", "us" or "model"."""

from .calibration import dose_figure as dose_figure
from .calibration import fit_figure as fit_figure
from .calibration import fitted_laws_figure as fitted_laws_figure
from .comparison import compared_profiles, compared_trends
from .design import design_figure, state_point_figure
from .exact import exact_figure
from .flux import flux_figure
from .inputs import material_figure, response_figure, schedule_figure
from .iso import iso_figure, surface_figure
from .operating import operating_figure
from .replay import replay_figure as replay_figure
from .sweeps import sweep_figure
from .trends import trends_figure
from .vessel import profile_figure, vessel_figure

__all__ = [
    "compared_profiles",
    "compared_trends",
    "design_figure",
    "exact_figure",
    "flux_figure",
    "iso_figure",
    "material_figure",
    "operating_figure",
    "profile_figure",
    "response_figure",
    "schedule_figure",
    "state_point_figure",
    "surface_figure",
    "sweep_figure",
    "trends_figure",
    "vessel_figure",
]
