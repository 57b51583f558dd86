"""The flux plot, its profiles and the operating chart."""

import numpy as np
import plotly.graph_objects as go
import pytest
from support import t1

import sedcore
import sedcore.figures
from sedcore import preset, steady_state
from sedcore.analysis.steady.duties import Baseline
from sedcore.figures.steady.flux import flux_figure, profiles_figure


def test_the_family_of_lines_brackets_the_limit_and_has_its_profiles():
    state = steady_state(t1())
    others = Baseline(t1()).other_feeds(state.duty.underflow)
    assert [other.admissible for other in others] == [True] * 4 + [False] * 2
    names = [trace["name"] for trace in flux_figure(state, others=others).to_dict()["data"]]
    assert (names.count("Feed: admissible"), names.count("Feed: not admissible")) == (5, 2)
    assert {"Thickening", "Clarification", "Touching point"} <= set(names)
    assert len(profiles_figure(state, others=others).data) == 5


@pytest.mark.slow
@pytest.mark.parametrize("name", sedcore.preset_names()[::3])
def test_every_kind_of_scenario_has_a_chart_and_a_flux_plot(name):
    baseline = Baseline(preset(name).tanks[0]).workable
    scenario = baseline.scenario
    others = baseline.other_feeds(baseline.duty.underflow)
    state = steady_state(scenario)
    chart = sedcore.operating_chart(scenario, 12)
    assert len(np.unique(chart.regimes)) > 1
    for figure in (
        flux_figure(state, "us", 0.1, others),
        profiles_figure(state, "model", 0.1, others),
        sedcore.figures.operating_figure(chart),
    ):
        assert go.Figure(figure.to_dict()).data
