"""The flows into and out of the vessel, from the streams that a plant meters."""

import numpy as np

from ....model.columns.plant_roles import INPUTS
from ....model.duty import Duty
from ....model.quantities.concentration import Floats
from ....model.scenario import Scenario
from .data import PlantData

# Under this share of its usual solids, a feed is too small for a dose to be worked out from.
_LEAST_DOSED = 0.02
# The most that a schedule takes, in kg/kg.
_MOST_DOSE = 0.0999


def dose_acts(scenario: Scenario) -> bool:
    return bool(scenario.material.dose_response) or scenario.uses_flocculant


def recorded_flows(data: PlantData, edges: Floats) -> dict[str, Floats]:
    """The means between edges, under the keys of a schedule. What the file lacks comes from the first row."""
    scenario = data.scenario
    flows = {role: data.signals[role].means(edges) for role in INPUTS if role in data.signals}
    duty = Duty.of_first_row(scenario)
    ones = np.ones(edges.size - 1)
    if scenario.basin:
        _fill_in_loop(flows, scenario, duty, ones)
    waste = flows.get("waste")
    _join_sludge_flows(flows, duty.underflow * ones)
    if scenario.basin and waste is not None:
        flows["waste"] = np.minimum(waste, flows["underflow"])
    if "feed_flow" in flows and "feed_solids" in flows:
        solids = flows.pop("feed_solids")
        ratio = np.divide(solids, flows["feed_flow"], out=0 * ones, where=flows["feed_flow"] > 0)
        flows.setdefault("feed_concentration", np.minimum(ratio, scenario.material.u_max))
    if "feed_flow" not in flows and "feed_solids" not in flows:
        flows["feed_solids"] = duty.feed_solids * ones
    flows.setdefault("feed_concentration", duty.feed_concentration * ones)
    has_feedwell = scenario.vessel.shape.feed_height is not None
    if "feed_solids" in flows and has_feedwell:
        # A density gauge on water, with a weightometer that still counts, would mean a boundless flow.
        density = flows["feed_concentration"]
        least = 0.1 * np.median(density[density > 0]) if density.any() else duty.feed_concentration
        flows["feed_concentration"] = np.maximum(flows["feed_concentration"], least)
    water = flows.pop("dilution_water", None)
    if water is not None and has_feedwell:
        _dilute(flows, water)
    if not has_feedwell:
        flows.pop("recirculation", None)
    if "flocculant" in flows and data.signals["flocculant"].unit:
        flows["flocculant"] = _dose(flows["flocculant"], solids_fed(flows) * scenario.material.solids_density)
    if not dose_acts(scenario):
        flows.pop("flocculant", None)
    for key, value in held_from_first_row(scenario).items():
        flows.setdefault(key, value * ones)
    return flows


def held_from_first_row(scenario: Scenario) -> dict[str, float]:
    """What the first row sets beside the feed and the underflow."""
    firsts = {key: scenario.plan.columns[key][:1] for key in ("recirculation", "flocculant", "settling_factor")}
    return {key: float(first[0]) for key, first in firsts.items() if (first >= 0).any()}


def solids_fed(flows: dict[str, Floats]) -> Floats:
    return flows["feed_solids"] if "feed_solids" in flows else flows["feed_flow"] * flows["feed_concentration"]


def _fill_in_loop(flows: dict[str, Floats], scenario: Scenario, duty: Duty, ones: Floats) -> None:
    """A basin's flows that the file lacks are the first row's. A return that is a ratio there follows the influent."""
    flows.setdefault("waste", duty.waste * ones)
    if not flows.keys() & {"feed_flow", "feed_solids"}:
        flows.setdefault("influent", duty.influent * ones)
    if "underflow" not in flows:
        ratio = scenario.plan.columns["return_ratio"][0]
        flows.setdefault(
            "return_flow", ratio * flows["influent"] if ratio >= 0 and "influent" in flows else duty.return_flow * ones
        )


def as_loop(flows: dict[str, Floats], data: PlantData, edges: Floats) -> dict[str, Floats]:
    """The flows of a clarifier as those of its basin. Of the feed's concentration, only the first counts.

    With the MLSS on record, the sludge production is what keeps up with the waste and with the MLSS's trend.
    """
    assert data.scenario.basin
    mlss = flows["feed_concentration"]
    feed = flows["feed_flow"] if "feed_flow" in flows else flows["feed_solids"] / mlss
    returned = np.maximum(flows["underflow"] - flows["waste"], 0.0)
    production = Duty.of_first_row(data.scenario).sludge_production
    if "feed_concentration" in data.signals:
        pumped = flows["underflow"].sum()
        wasted = float((mlss * feed).sum() / pumped * flows["waste"].mean()) if pumped else 0.0
        trend = float(np.polyfit(edges[1:], mlss, 1)[0]) if mlss.size > 2 else 0.0
        production = max(wasted + data.scenario.basin.volume * trend, 0.0)
    kept = {key: values for key, values in flows.items() if key not in ("feed_flow", "feed_solids", "underflow")}
    loop = {"influent": np.maximum(feed - returned, 0.0), "return_flow": returned}
    return kept | loop | {"sludge_production": np.full(mlss.size, production)}


def _join_sludge_flows(flows: dict[str, Floats], scenario_underflow: Floats) -> None:
    """A clarifier is fed the influent and the return sludge, and its underflow is the return and the waste."""
    waste = flows.pop("waste", 0.0)
    returned = flows.pop("return_flow", None)
    flows.setdefault("underflow", scenario_underflow if returned is None else returned + waste)
    if returned is None:
        returned = np.maximum(flows["underflow"] - waste, 0.0)
    if "influent" in flows:
        flows.setdefault("feed_flow", flows.pop("influent") + returned)


def _dilute(flows: dict[str, Floats], water: Floats) -> None:
    """The water joins the feed after its meters, so the solids stay as they are."""
    solids = solids_fed(flows)
    density = flows["feed_concentration"]
    slurry = flows["feed_flow"] if "feed_flow" in flows else solids / density
    flows.pop("feed_solids", None)
    flows["feed_flow"] = slurry + water
    flows["feed_concentration"] = np.divide(solids, slurry + water, out=density.copy(), where=slurry + water > 0)


def _dose(flocculant: Floats, solids: Floats) -> Floats:
    """Both are in kg/s. While next to nothing is fed, the last dose stands."""
    fed = np.flatnonzero(solids > _LEAST_DOSED * np.percentile(solids, 90))
    if not fed.size:
        return np.zeros(solids.size)
    latest = fed[np.maximum(np.searchsorted(fed, np.arange(solids.size), "right") - 1, 0)]
    return np.minimum(flocculant[latest] / solids[latest], _MOST_DOSE)
