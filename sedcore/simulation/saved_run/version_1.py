"""Saved runs of version 1, which held release 0.1.0's solver arrays as they were. These orders are frozen."""

import math

import numpy as np

from ...model.scenario import Scenario
from .quantities import LOOP_FIELDS, RAMP_FIELDS, SCHEME_FIELDS, Facts, Series, fields_of

_STOPS = (None, "packed", "stalled", "step-limit", "dry-feed", "unstable")
_FEEDS = ("feed_flow", "feed_solids", "top_concentration")
_INPUTS = (
    "underflow",
    "feed",
    "feed_concentration",
    "top_concentration",
    "recirculation",
    "settling_factor",
    "flocculant",
    "pump_setpoint",
    "flocculant_setpoint",
)
_LOOPS = ("pump", "flocculant")
_TOTALS = ("fed", "discharged", "overflowed")
_TRENDS = (
    "underflow_concentration",
    "overflow_concentration",
    "bed_level",
    "interface_level",
    "inventory",
    "bed_pressure",
    "rake_load",
)
_LIMITS = (
    "max_bed_level",
    "max_interface_level",
    "min_underflow_concentration",
    "max_underflow_concentration",
    "max_overflow_concentration",
    "max_bed_pressure",
    "max_rake_load",
    "max_inventory",
)


def named_quantities(scenario: Scenario, header: Facts, arrays: Series) -> tuple[Facts, Series]:
    [clock] = arrays["clock"]
    timers = [str(row) for row, repeats in enumerate(scenario.plan.names("repeat_every")) if repeats]
    crossings = _named(_milestones(scenario), arrays["first_crossings"].tolist())
    facts = {
        "time": header["time"],
        "solve_seconds": header["solve_seconds"],
        "steps": clock["steps"],
        "stop": dict(enumerate(_STOPS))[clock["status"]],
        "step_start": {"time": clock["previous_time"], **_named(_TOTALS, arrays["previous_totals"].tolist())},
        "step_end": {"time": clock["time"], **_named(_TOTALS, arrays["totals"].tolist())},
        "feed_held": dict(enumerate(_FEEDS))[clock["feed_held"]],
        "inputs": _named(_INPUTS, [fields_of(ramp, RAMP_FIELDS) for ramp in arrays["ramps"]]),
        "loops": _named(_LOOPS, [fields_of(loop, LOOP_FIELDS) for loop in arrays["loops"]]),
        "ticks_done": clock["next_tick"],
        "waiting_row": clock["next_row"],
        "waiting_row_is_due": bool(clock["triggered"]),
        "repeats_by_row": _named(tuple(timers), arrays["timer_counts"].tolist()),
        "milestones": {name: moment for name, moment in crossings.items() if not math.isnan(moment)},
        "make_up": {"volume": clock["makeup_volume"], "count": clock["makeup_spells"]},
        "scheme": fields_of(clock, SCHEME_FIELDS),
    }
    flows = arrays["report_flows"]
    reports = {
        "time": arrays["report_times"],
        "concentration": arrays["report_profiles"],
        "outlet_settling_factor": arrays["report_outlet_factors"],
        **_named(_TRENDS, list(arrays["report_trends"].T)),
        **_named(_TOTALS, list(arrays["report_totals"].T)),
        **{name: flows[name] for name in flows.dtype.names or ()},
    }
    _add_what_came_later(facts, reports)
    series = {
        "heights": arrays["heights"],
        "step_start.concentration": arrays["previous_u"],
        "step_end.concentration": arrays["u"],
        "step_end.settling_factor": arrays["factor"],
        "row_starts": arrays["row_starts"],
        "make_up.spells": arrays["makeup_spells"][: clock["makeup_spells"]],
        "scheme.solids_flux": arrays["mean_flux"],
    }
    return facts, series | {f"reports.{name}": values for name, values in reports.items()}


def _add_what_came_later(facts: Facts, reports: Facts) -> None:
    """A run of version 1 has no equipment and no basin. Its water and flocculant are summed from its reports."""
    times = reports["time"]
    absent = ("dilution", "overflow_floor", "influent", "return_flow", "waste", "sludge_production")
    reports |= dict.fromkeys(absent, np.zeros(times.size)) | {"in_service": np.ones(times.size)}
    rates = {
        "over_weir": np.maximum(reports["overflow"], 0.0),
        "make_up": np.maximum(-reports["overflow"], 0.0),
        "pumped": reports["underflow"],
        "dosed": reports["flocculant"] * reports["feed_solids"],
        **dict.fromkeys(("returned", "produced", "basin"), np.zeros(times.size)),
    }
    for name, rate in rates.items():
        # A report shows the flows that led up to it.
        reports[name] = total = np.cumsum(rate * np.diff(times, prepend=0.0))
        for end in (facts["step_start"], facts["step_end"]):
            end[name] = np.interp(end["time"], times, total) + rate[-1] * max(end["time"] - times[-1], 0.0)


def _named(names: tuple[str, ...], values: list[object]) -> Facts:
    return dict(zip(names, values, strict=True))


def _milestones(scenario: Scenario) -> tuple[str, ...]:
    watched = {
        "bed_reaches_feed": len(scenario.plan) > 0,
        "solids_overflow": scenario.vessel.shape.feed_height is not None,
        **{key: key in scenario.limits.conditions() for key in _LIMITS},
    }
    return tuple(name for name, is_watched in watched.items() if is_watched)
