"""The operating chart's lines lie where the capacity questions put them, however coarse its grid."""

import math

import numpy as np
import pytest

import sedcore
from sedcore.analysis.steady.capacity import Capacity, at_density, scaled_feed
from sedcore.analysis.steady.chart_edges import PRECISION, ChartEdges
from sedcore.model.display import Display


# The washout's edge has a flat part, where clarification fails.
@pytest.mark.parametrize("name", ["tailings-steady", "sludge-washout", "bkt-0-steady-high-rate"])
@pytest.mark.parametrize("share_of_height", [math.inf, 0.4])
def test_a_line_parts_what_works_from_what_does_not(name, share_of_height):
    scenario = sedcore.preset(name)
    bed_limit = share_of_height * scenario.vessel.shape.height
    chart = sedcore.operating_chart(scenario, 10)
    capacity = Capacity(scenario.material, scenario.vessel.shape)
    step = PRECISION * np.array([np.ptp(chart.concentrations), np.ptp(chart.feed_solids)])

    def works(point):
        fed = scaled_feed(chart.duty, point[1] / chart.duty.feed_solids)
        return capacity.works(at_density(fed, point[0]), bed_limit)

    points = [each for each in ChartEdges(chart).line(bed_limit) if each[0] not in chart.concentrations[[0, -1]]]
    assert len(points) >= 10
    assert all(works(point - step) and not works(point + step) for point in points)


def test_the_drawn_edge_passes_through_the_highest_density():
    scenario = sedcore.preset("tailings-steady")
    drawn = sedcore.figures.operating_figure(sedcore.operating_chart(scenario, 20)).data
    [region] = [trace for trace in drawn if trace.name == "High-rate"]
    highest = sedcore.highest_density(scenario, "1000 t/h").state.underflow_concentration
    on_the_edge = np.interp(1000, region["y"][1:-1], region["x"][1:-1])
    # The grid's points are 2 %w/w apart.
    assert on_the_edge == pytest.approx(Display.of(scenario).show("concentration", highest), abs=0.05)
