"""The JSON that the commands print: numbers in SI, beside an answer in words and in `units`."""

import math
from collections.abc import Sequence
from typing import Any

from ...analysis.runs.judgement import judge_steady
from ...analysis.steady.admissibility import Diagnosis, steady_finding
from ...analysis.steady.capacity import Limit
from ...analysis.steady.questions import Answer
from ...analysis.steady.sizing import Sizing
from ...analysis.steady.state_point import StatePoint
from ...analysis.steady.vessel_search import Design
from ...language import paragraph
from ...model.display import Display
from ...simulation.steady.state import SteadyState
from .questions import answer_text
from .sizing import sizing_detail, sizing_headline
from .state_point import state_point_detail, state_point_headline
from .states import finding_text, timer_notes


def steady_summary(state: SteadyState, units: str = "metric", notes: Sequence[str] = ()) -> dict[str, Any]:
    """Its reason ends with `notes`."""
    judged = judge_steady(state)
    finding = steady_finding(state)
    density = state.scenario.material.solids_density
    summary: dict[str, Any] = {
        "regime": state.regime,
        "admissible": state.admissible,
        "inside_limits": judged.inside_limits,
        "broken_limits": list(judged.breaches),
        "make_up_m3_s": judged.make_up,
        "reason": paragraph(finding_text(finding, Display.of(state.scenario, units)), *notes),
        "underflow_concentration": state.underflow_concentration,
        "overflow_concentration": state.overflow_concentration,
        "bed_level_m": state.bed_level,
        "inventory_kg": state.inventory,
        "feed_solids_kg_s": state.duty.feed_solids * density,
        "underflow_m3_s": state.duty.underflow,
        "material_label": state.scenario.material.label,
    }
    if state.duty.loop:
        summary["basin_concentration"] = state.duty.loop.falls_to or state.duty.feed_concentration
        summary["return_flow_m3_s"] = state.duty.return_flow
    if isinstance(diagnosis := finding.outcome, Diagnosis):
        summary["limit"] = _limit_summary(diagnosis.limit)
        summary["least_underflow_m3_s"] = diagnosis.more_pumping and diagnosis.more_pumping.underflow
        summary["most_feed_solids_kg_s"] = diagnosis.less_feed and diagnosis.less_feed.feed_solids * density
    return summary


def answer_summary(answer: Answer, units: str) -> dict[str, Any]:
    return {
        "answer": paragraph(answer_text(answer, units), *timer_notes(answer.baseline.running)),
        "met": answer.met,
        "limit": answer.limit and _limit_summary(answer.limit),
        "state": answer.state and steady_summary(answer.state, units),
    }


def sizing_summary(sizing: Sizing, units: str) -> dict[str, Any]:
    display = Display.of(sizing.basis, units)
    broken = [_limit_summary(limit) for limit in sizing.equipment_limits]
    return {
        "answer": paragraph(sizing_headline(sizing, display), sizing_detail(sizing, display)),
        "material_label": sizing.basis.material.label,
        **{name: design and _design_summary(design, sizing) for name, design in sizing.designs.items()},
        **({"equipment_limits": broken} if sizing.basis.equipment.limits() else {}),
    }


def state_point_summary(point: StatePoint, units: str) -> dict[str, Any]:
    display = point.display(units)
    density = point.scenario.material.solids_density
    return {
        "answer": paragraph(state_point_headline(point, display), state_point_detail(point, display)),
        "outcome": point.outcome,
        "loading_kg_m2_s": point.loading * density,
        "limiting_flux_kg_m2_s": point.limiting_flux * density,
        "overflow_rate_m_s": point.overflow_rate,
        "settling_velocity_m_s": point.settling_velocity,
        "return_concentration_kg_m3": point.return_concentration * density,
        "least_return_m3_s": point.least_return,
    }


def _design_summary(design: Design, sizing: Sizing) -> dict[str, Any]:
    return {
        "diameter_m": design.diameter,
        "area_m2": design.shape.widest_area,
        "unit_area_m2_s_kg": sizing.unit_area(design),
        "height_m": design.shape.height,
        "wall_height_m": design.wall_height,
        "feed_height_m": design.shape.feed_height,
        "floor_rise_per_run": design.slope,
        "outlet_diameter_m": float(design.shape.diameters[0]),
        "volume_m3": design.shape.volume,
        "bed_level_m": design.bed_level,
        "limit": design.limit and _limit_summary(design.limit),
    }


def _limit_summary(limit: Limit) -> dict[str, Any]:
    concentration = limit.concentration if math.isfinite(limit.concentration) else None
    rated = {} if limit.value is None else {"value": float(limit.value)}
    return {"kind": limit.kind, "height_m": limit.height, "concentration": concentration, **rated}
