"""The trends that a scenario's equipment adds. A run without that equipment has none of them."""

from collections.abc import Iterator

import numpy as np

from ...language import N_
from ..equipment.gauges import Gauged
from ..quantities.concentration import Floats
from .declaration import Chart, Limited, Moments, Trend


def _feedwell_concentration(run: Moments) -> Floats:
    flows = run.flows
    mixed = flows["feed_flow"] + flows["dilution"]
    solids = flows["feed_solids"] + flows["dilution"] * run.watched["overflow_concentration"]
    concentration: Floats = solids / np.where(mixed > 0, mixed, np.nan)
    return concentration


def _underflow_yield_stress(run: Moments) -> Floats:
    assert run.scenario.yield_curve
    return run.scenario.yield_curve.stress(run.watched["underflow_concentration"])


def _rake_yield_stress(run: Moments) -> Floats:
    assert run.scenario.yield_curve
    return run.scenario.yield_curve.at_rake(run.concentration, run.rake_arms)


def _torque(run: Moments) -> Floats:
    return (run.scenario.equipment.rake.idle_torque or 0.0) + run.torque_per_stress * _rake_yield_stress(run)


def _torques() -> Iterator[Trend]:
    """As the site reads it: in a unit of torque, or as a share of the drive's rating."""
    for per_cent in (False, True):

        def present(run: Moments, per_cent: bool = per_cent) -> bool:
            rake = run.scenario.equipment.rake
            return rake.reading is not None and rake.reads_per_cent == per_cent

        yield Trend(
            "rake_torque_share" if per_cent else "rake_torque",
            "" if per_cent else "n_m",
            _torque,
            label=N_("Rake torque"),
            kind="share" if per_cent else "torque",
            chart=Chart("equipment", 3, "purple"),
            limits=Limited(N_("the rake torque"), N_("rake torque")),
            key_figure="always",
            present=present,
        )


def _gauge(name: Gauged, label: str, chart: Chart, per_cent: bool) -> Trend:
    def reading(run: Moments) -> Floats:
        scenario = run.scenario
        scale = scenario.equipment.gauges.scale(name, scenario.vessel.shape.height, scenario.material.liquid_density)
        values = scale.reading(run.watched[name])
        return np.clip(values, 0.0, 1.0) if per_cent else values

    def present(run: Moments) -> bool:
        gauges = run.scenario.equipment.gauges
        return gauges.differs(name) and gauges.has_span(name) == per_cent

    is_pressure = name == "bed_pressure"
    return Trend(
        f"{name}_gauge_share" if per_cent else f"{name}_gauge",
        "" if per_cent else "pa" if is_pressure else "m",
        reading,
        label=label,
        kind="share" if per_cent else "pressure" if is_pressure else "length",
        chart=chart,
        key_figure="always" if name == "bed_level" else None,
        present=present,
    )


_GAUGES: dict[Gauged, tuple[str, Chart]] = {
    "bed_level": (N_("Bed gauge"), Chart("gauges", 1, "blue")),
    "interface_level": (N_("Interface gauge"), Chart("gauges", 2, "teal")),
    "bed_pressure": (N_("Pressure gauge"), Chart("gauges", 3, "purple")),
}

EQUIPMENT_TRENDS = (
    Trend(
        "dilution",
        "m3_s",
        lambda run: run.flows["dilution"],
        label=N_("Dilution"),
        kind="flow",
        chart=Chart("equipment", 4, "teal"),
        present=lambda run: run.scenario.equipment.dilutes,
    ),
    Trend(
        "feedwell_concentration",
        "",
        _feedwell_concentration,
        label=N_("Diluted feed"),
        kind="concentration",
        present=lambda run: run.scenario.equipment.dilutes,
    ),
    Trend(
        "underflow_yield_stress",
        "pa",
        _underflow_yield_stress,
        label=N_("Yield stress at the pump"),
        kind="stress",
        chart=Chart("equipment", 1, "blue"),
        limits=Limited(N_("the yield stress at the pump"), N_("yield stress at the pump")),
        present=lambda run: bool(run.scenario.equipment.yield_stress),
    ),
    Trend(
        "rake_yield_stress",
        "pa",
        _rake_yield_stress,
        label=N_("Yield stress at the rake"),
        kind="stress",
        chart=Chart("equipment", 2, "brown"),
        limits=Limited(N_("the yield stress at the rake"), N_("yield stress at the rake")),
        present=lambda run: bool(run.scenario.equipment.yield_stress),
    ),
    *_torques(),
    *(_gauge(name, *look, per_cent) for name, look in _GAUGES.items() for per_cent in (False, True)),
)
