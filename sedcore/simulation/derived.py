"""Plant figures that follow from the flows and the inventory."""

import numpy as np

from ..model.quantities.concentration import Floats
from ..model.scenario import Scenario


def plant_trends(scenario: Scenario, series: dict[str, Floats]) -> dict[str, Floats]:
    """Loadings are per area of the widest cross-section. A ratio is nan while its flow is stopped."""
    shape = scenario.vessel.shape
    if not len(scenario.plan):
        return {}

    def ratio(part: Floats, whole: Floats) -> Floats:
        return part / np.where(whole > 1e-30, whole, np.nan)

    discharge = series["underflow_m3_s"] * series["underflow_concentration"] * scenario.material.solids_density
    found = {
        "solids_loading_kg_m2_s": series["feed_solids_kg_s"] / shape.widest_area,
        "residence_time_s": ratio(series["inventory_kg"], discharge),
    }
    if shape.feed_height is not None:
        water_in = series["feed_flow_m3_s"] * (1 - series["feed_concentration"])
        found["rise_rate_m_s"] = series["overflow_m3_s"] / shape.widest_area
        found["water_recovery"] = ratio(series["overflow_m3_s"] * (1 - series["overflow_concentration"]), water_in)
    return found
