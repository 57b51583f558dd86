"""The running totals, the basin's trends and the permit's averages."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ...language import N_
from ..quantities.concentration import Floats
from ..quantities.units import DAY
from ..quantities.values import Concentration
from .declaration import Chart, Limited, Moments, Trend

if TYPE_CHECKING:
    from ..display import Kind

# The trends that a permit limits, and the time over which each is an average.
PERMIT_WINDOWS = {"daily_overflow_concentration": DAY, "weekly_overflow_concentration": 7 * DAY}


def moving_average(times: Floats, solids: Floats, slurry: Floats, flow: float, first: float, window: float) -> Floats:
    """The flow-weighted concentration over the last `window`, from the running volumes that have passed the weir.

    Before the run, the weir is taken to have passed `flow` at the concentration `first`.
    """
    before = flow * np.maximum(window - times, 0.0)
    passed = slurry - np.interp(times - window, times, slurry) + before
    lost = solids - np.interp(times - window, times, solids) + before * first
    average: Floats = np.maximum(lost, 0.0) / np.where(passed > 0, passed, np.inf)
    return average


def _effluent_average(window: float, run: Moments) -> Floats:
    effluent = run.watched["overflow_concentration"]
    if run.times.size == 1:
        return effluent
    flow = max(float(run.flows["overflow"][0]), 0.0)
    return moving_average(run.times, run.totals["overflowed"], run.totals["over_weir"], flow, effluent[0], window)


def _permit_trend(name: str, label: str, subject: str, noun: str, chart: Chart, rank: int) -> Trend:
    def present(run: Moments) -> bool:
        # One moment of a run has no past to average over. A steady state, which has no time, is its own average.
        knows_its_past = run.times.size > 1 or not run.times[0] > 0
        return getattr(run.scenario.limits, f"max_{name}") is not None and run.has_weir and knows_its_past

    limits = Limited(subject, noun, Concentration, rank=rank, of_plant=True)
    formula = partial(_effluent_average, PERMIT_WINDOWS[name])
    return Trend(name, "", formula, label=label, kind="dilute", chart=chart, limits=limits, present=present)


def _has_flows(run: Moments) -> bool:
    return run.has_flows


def _has_basin(run: Moments) -> bool:
    return run.scenario.basin is not None


def _flow(name: str, label: str = "", chart: Chart | None = None) -> Trend:
    return Trend(
        name, "m3_s", lambda run: run.flows[name], label, "flow", chart=chart, present=_has_basin, over_units="sum"
    )


def _total(name: str, kind: "Kind", formula: Callable[[Moments], Floats], present: Callable[[Moments], bool]) -> Trend:
    suffix = "m3" if kind == "volume" else "kg"
    return Trend(name, suffix, formula, kind=kind, present=present, over_units="sum", is_total=True)


def solids_total(name: str, present: Callable[[Moments], bool] = lambda run: True) -> Trend:
    """One of the solver's sums of solids, as a mass."""
    return _total(name, "mass", lambda run: run.totals[name] * run.solids_density, present)


def _water_recovered(run: Moments) -> Floats:
    return run.totals["over_weir"] - run.totals["overflowed"] if run.has_weir else run.totals["over_weir"]


def _flocculant_used(run: Moments) -> Floats:
    """A scenario that gives no dose counts none."""
    return run.totals["dosed"] * run.solids_density * ("flocculant" in run.inputs)


PLANT_TRENDS = (
    _total("water_recovered", "volume", _water_recovered, _has_flows),
    _total("water_in_underflow", "volume", lambda run: run.totals["pumped"] - run.totals["discharged"], _has_flows),
    _total("make_up_water", "volume", lambda run: run.totals["make_up"], _has_flows),
    _total("flocculant_used", "reagent", _flocculant_used, _has_flows),
    Trend(
        "basin_concentration",
        "",
        lambda run: run.flows["feed_concentration"],
        label=N_("MLSS"),
        kind="concentration",
        chart=Chart("main", 1, "teal"),
        limits=Limited(N_("the MLSS"), N_("MLSS"), Concentration, sides=("min", "max"), rank=10, of_plant=True),
        key_figure="always",
        present=_has_basin,
        over_units="highest",
    ),
    _flow("influent", N_("Influent"), Chart("settings", 2, "teal")),
    _flow("return_flow"),
    _flow("waste", N_("Waste"), Chart("settings", 3, "brown")),
    Trend(
        "sludge_production",
        "kg_s",
        lambda run: run.flows["sludge_production"] * run.solids_density,
        kind="solids_rate",
        present=_has_basin,
        over_units="sum",
    ),
    solids_total("produced", _has_basin),
    _total(
        "wasted",
        "mass",
        lambda run: (run.totals["discharged"] - run.totals["returned"]) * run.solids_density,
        _has_basin,
    ),
    _permit_trend(
        "daily_overflow_concentration",
        N_("Daily average"),
        N_("the effluent's daily average"),
        N_("effluent's daily average"),
        Chart("main", 2, "purple"),
        rank=8,
    ),
    _permit_trend(
        "weekly_overflow_concentration",
        N_("Weekly average"),
        N_("the effluent's weekly average"),
        N_("effluent's weekly average"),
        Chart("main", 2, "blue"),
        rank=9,
    ),
    Trend(
        "in_service",
        "",
        lambda run: run.flows["in_service"],
        present=lambda run: "service" in run.inputs,
        over_units="sum",
    ),
)
