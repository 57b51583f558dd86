"""Figures skip Plotly's validation when they are made, so it is run here."""

import numpy as np
import plotly.graph_objects as go
import pytest
from support import case, t1

import sedcore
from sedcore import figures
from sedcore.figures.sampling import keeping_peaks


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scenario", "units"),
    [
        (case("tailings-feed-trip"), "metric"),
        (case("sludge-washout"), "us"),
        (case("carbonate-fill-and-drain"), "model"),
        (case("ideal-cone-batch"), "metric"),
        (case("kaolin-batch").replace({"operation.initial": 0}), "us"),
    ],
)
def test_every_figure_is_valid_and_has_data(scenario, units):
    result = sedcore.simulate(scenario)
    state = sedcore.steady_state(scenario)
    made = [figures.schedule_figure(scenario, units), figures.material_figure(scenario, units)]
    made += [make(result, units) for make in (figures.iso_figure, figures.surface_figure, figures.trends_figure)]
    made += [
        make(source, units) for make in (figures.vessel_figure, figures.profile_figure) for source in (result, state)
    ]
    for figure in [*made, figures.flux_figure(state, units)]:
        assert go.Figure(figure.to_dict()).data


def test_an_iso_line_lies_where_the_profile_has_its_value():
    result = sedcore.simulate(t1())
    line = figures.iso_figure(result, "model", levels=[0.3]).data[-1]
    assert np.interp(np.nanmean(line.y), result.heights, result.concentration[0]) == pytest.approx(0.3, rel=2e-4)


def test_thinning_a_long_trend_keeps_a_spike():
    values = np.zeros(100_000)
    values[54_321] = 1
    kept = keeping_peaks(values)
    assert 54_321 in kept
    assert kept.size < 3500


@pytest.mark.parametrize(("limit", "side"), [("70 %w/w", "top"), ("10 %w/w", "bottom")])
def test_a_limits_label_stays_inside_its_panel(limit, side):
    result = sedcore.simulate(t1(**{"limits.min_underflow_concentration": limit, "solver.cells": 30}))
    [label] = [shape.label for shape in figures.trends_figure(result).layout.shapes if "Limit" in shape.label.text]
    assert label.yanchor == side
