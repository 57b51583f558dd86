"""Every trend, in the order of a result's columns. To add one, add an entry at the end."""

from typing import Annotated

import numpy as np

from ...language import N_
from ..quantities import units
from ..quantities.concentration import Floats
from ..quantities.values import Concentration, Height, Measure, Stress, between, measured
from .declaration import Chart, Limited, Moments, Trend
from .equipment import EQUIPMENT_TRENDS
from .plant import PLANT_TRENDS, solids_total

Mass = Annotated[Measure, measured(units.MASS, most=1e15)]


def _ratio(part: Floats, whole: Floats) -> Floats:
    """nan while the flow that it is a ratio of is stopped."""
    return part / np.where(whole > 1e-30, whole, np.nan)


def _overflow(run: Moments) -> Floats:
    over_the_weir: Floats = np.maximum(run.flows["overflow"], 0.0)
    return over_the_weir


def _residence_time(run: Moments) -> Floats:
    discharge = run.flows["underflow"] * run.watched["underflow_concentration"] * run.solids_density
    return _ratio(run.watched["inventory"], discharge)


def _water_recovery(run: Moments) -> Floats:
    water_in = run.flows["feed_flow"] * (1 - run.flows["feed_concentration"])
    return _ratio(_overflow(run) * (1 - run.watched["overflow_concentration"]), water_in)


def _held_at_top(run: Moments) -> Floats:
    held = run.flows["top_concentration"]
    return np.where(held < 0, np.nan, held)


TABLE = (
    Trend("time", "s", lambda run: run.times, over_units="highest"),
    Trend(
        "underflow_concentration",
        "",
        formula=None,
        label=N_("Underflow"),
        kind="concentration",
        chart=Chart("main", 1, "brown"),
        limits=Limited(N_("the underflow"), N_("underflow"), Concentration, sides=("min", "max"), rank=3),
        key_figure="always",
        over_units="underflow_m3_s",
    ),
    Trend(
        "overflow_concentration",
        "",
        formula=None,
        label=N_("Overflow solids"),
        kind="dilute",
        chart=Chart("main", 2, "orange"),
        limits=Limited(N_("the overflow"), N_("overflow solids"), Concentration, rank=4),
        key_figure="always",
        shown=lambda scenario: scenario.vessel.shape.feed_height is not None,
        over_units="overflow_m3_s",
    ),
    Trend(
        "bed_level",
        "m",
        formula=None,
        label=N_("Bed level"),
        kind="length",
        dimension=units.LENGTH,
        chart=Chart("main", 3, "blue"),
        limits=Limited(N_("the bed level"), N_("bed level"), Height, rank=1),
        key_figure="always",
        shown=lambda scenario: scenario.material.compression is not None,
        over_units="highest",
    ),
    Trend(
        "interface_level",
        "m",
        formula=None,
        label=N_("Interface level"),
        kind="length",
        dimension=units.LENGTH,
        chart=Chart("main", 3, "teal"),
        limits=Limited(N_("the interface level"), N_("interface level"), Height, rank=2),
        key_figure="runs",
        over_units="highest",
    ),
    Trend(
        "inventory",
        "kg",
        formula=None,
        label=N_("Solids held"),
        kind="mass",
        dimension=units.MASS,
        chart=Chart("main", 4, "purple"),
        limits=Limited(N_("the inventory"), N_("solids held"), Mass, rank=7),
        key_figure="always",
        over_units="sum",
    ),
    Trend(
        "feed_solids",
        "kg_s",
        lambda run: run.flows["feed_solids"] * run.solids_density,
        label=N_("Feed solids"),
        kind="solids_rate",
        chart=Chart("settings", 1, "brown"),
        shown=lambda scenario: len(scenario.plan) > 0,
        over_units="sum",
    ),
    Trend("feed_flow", "m3_s", lambda run: run.flows["feed_flow"], kind="flow", over_units="sum"),
    Trend(
        "feed_concentration",
        "",
        lambda run: run.flows["feed_concentration"],
        kind="concentration",
        over_units="feed_flow_m3_s",
    ),
    Trend(
        "underflow",
        "m3_s",
        lambda run: run.flows["underflow"],
        label=N_("Underflow pump"),
        kind="flow",
        chart=Chart("settings", 2, "blue"),
        limits=Limited(N_("the pump rate"), N_("pump rate"), sides=("min", "max")),
        shown=lambda scenario: len(scenario.plan) > 0,
        over_units="sum",
    ),
    Trend("overflow", "m3_s", _overflow, over_units="sum"),
    *(solids_total(name) for name in ("fed", "discharged", "overflowed")),
    Trend(
        "solids_loading",
        "kg_m2_s",
        lambda run: run.flows["feed_solids"] * run.solids_density / run.area,
        label=N_("Solids loading"),
        kind="solids_flux",
        chart=Chart("duty", 1, "brown"),
        key_figure="always",
        present=lambda run: run.has_flows,
        over_units="highest",
    ),
    Trend(
        "residence_time",
        "s",
        _residence_time,
        label=N_("Residence time"),
        kind="time",
        chart=Chart("load", 3, "purple"),
        present=lambda run: run.has_flows,
    ),
    Trend(
        "rise_rate",
        "m_s",
        lambda run: (_overflow(run) + run.flows["dilution"]) / run.area,
        label=N_("Rise rate"),
        kind="rise_rate",
        chart=Chart("duty", 2, "teal"),
        key_figure="always",
        present=lambda run: run.has_weir,
        over_units="highest",
    ),
    Trend(
        "water_recovery",
        "",
        _water_recovery,
        label=N_("Water recovered"),
        kind="share",
        chart=Chart("duty", 3, "blue"),
        key_figure="always",
        present=lambda run: run.has_weir,
        over_units="feed_flow_m3_s",
    ),
    Trend(
        "bed_pressure",
        "pa",
        formula=None,
        label=N_("Bed pressure"),
        kind="pressure",
        dimension=units.STRESS,
        chart=Chart("load", 1, "blue"),
        limits=Limited(N_("the bed pressure"), N_("bed pressure"), Stress, rank=5),
        over_units="highest",
    ),
    Trend(
        "rake_load",
        "",
        formula=None,
        label=N_("Rake load index"),
        kind="index",
        dimension=units.INDEX,
        chart=Chart("load", 2, "brown"),
        limits=Limited(N_("the rake load index"), N_("rake load index"), Annotated[float, between(0, 1e6)], rank=6),
        present=lambda run: run.scenario.material.compression is not None,
        shown=lambda scenario: scenario.equipment.rake.reading is None or scenario.limits.max_rake_load is not None,
        over_units="highest",
    ),
    Trend("top_concentration", "", _held_at_top, present=lambda run: "top_concentration" in run.inputs),
    Trend(
        "recirculation",
        "m3_s",
        lambda run: run.flows["recirculation"],
        label=N_("Recirculation"),
        kind="flow",
        chart=Chart("settings", 2, "teal"),
        present=lambda run: "recirculation" in run.inputs,
        over_units="sum",
    ),
    Trend(
        "flocculant",
        "kg_kg",
        lambda run: run.flows["flocculant"],
        label=N_("Flocculant"),
        kind="dose",
        chart=Chart("settings", 3, "purple"),
        present=lambda run: "flocculant" in run.inputs,
        over_units="feed_solids_kg_s",
    ),
    Trend(
        "settling_factor",
        "",
        lambda run: run.flows["settling_factor"],
        label=N_("Settling of the feed"),
        kind="index",
        chart=Chart("settings", 4, "teal"),
        present=lambda run: run.varies_settling,
        over_units="feed_solids_kg_s",
    ),
    Trend(
        "underflow_settling_factor",
        "",
        lambda run: run.outlet_factor,
        label=N_("Settling at the outlet"),
        kind="index",
        chart=Chart("settings", 4, "brown"),
        present=lambda run: run.varies_settling,
    ),
    *EQUIPMENT_TRENDS,
    *PLANT_TRENDS,
)
