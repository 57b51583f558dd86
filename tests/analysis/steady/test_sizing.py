"""Sizing, against the papers and against a search by hand."""

import math
from functools import cache

import numpy as np
import plotly.graph_objects as go
import pytest
from support import case, t1

import sedcore
from sedcore import Duty, InputError, figures, preset, steady_state
from sedcore.analysis.steady.duties import scaled_duty


@pytest.mark.slow
def test_sizing_gives_the_area_of_bdk():
    brief = {"bed_limit": "4.019 m", "safety_factor": 1}
    cylinder = sedcore.size_thickener(preset("bdk-3-design-c-conical"), **brief).cylinder
    assert (cylinder.shape.widest_area, cylinder.limit.kind) == (pytest.approx(4.785, rel=0.005), "bed limit")
    safer = sedcore.size_thickener(preset("bdk-3-design-c-conical"), **brief | {"safety_factor": 1.5}).cylinder
    assert safer.shape.widest_area == pytest.approx(1.5 * cylinder.shape.widest_area, rel=1e-3)


def test_an_ideal_suspension_needs_the_area_of_coe_and_clevenger():
    scenario = t1(**{"material.compression": None})
    sizing = sedcore.size_thickener(scenario, safety_factor=1, underflow_concentration=0.45)
    u = np.linspace(0.137, 0.449, 2000)
    area = (sizing.duty.feed_solids * (1 - u / 0.45) / scenario.material.flux(u)).max()
    assert sizing.cylinder.shape.widest_area == pytest.approx(area, rel=0.005)
    assert sizing.cylinder.limit.kind == "thickening"


@pytest.mark.slow
@pytest.mark.parametrize("name", ["bkt-0-steady-high-rate", "bkt-2a-nu-100", "bsm1-settler"])
def test_the_default_brief_has_an_answer(name):
    assert steady_state(sedcore.size_thickener(preset(name)).scenario()).admissible


@cache
def sized():
    limits = {"floor_slope": "2 deg", "steepest_slope": "30 deg", "outlet_diameter": "1 m", "widest_outlet": "3 m"}
    return sedcore.size_thickener(t1(), **limits)


@pytest.mark.parametrize("name", ["cylinder", "cone", "least_volume"])
@pytest.mark.parametrize("units", ["us", "model"])
def test_a_design_opened_as_a_scenario_carries_its_design_load(name, units):
    scenario = sized().scenario(name, units)
    design = sized().designs[name]
    state = steady_state(scenario, scaled_duty(Duty.of_first_row(scenario), 1.2))
    assert state.regime == "conventional" and state.bed_level <= 4.5
    assert state.bed_level == pytest.approx(design.bed_level, rel=0.005)
    assert scenario.vessel.shape.volume == pytest.approx(design.shape.volume, rel=1e-4)
    assert go.Figure(figures.design_figure(sized(), name, units).to_dict()).data


@pytest.mark.slow
def test_no_shape_within_the_limits_is_smaller_than_the_least():
    best = sized().least_volume
    volumes = []
    assert math.radians(2) <= math.atan(best.slope) <= math.radians(30) and 1 <= best.shape.diameters[0] <= 3
    for angle in (2, 5, 8, 11, 14, 17):
        for outlet in ("1 m", "3 m"):
            fixed = {"floor_slope": f"{angle} deg", "steepest_slope": f"{angle} deg"}
            found = sedcore.size_thickener(t1(), **fixed, outlet_diameter=outlet, widest_outlet=outlet).least_volume
            volumes += [found.shape.volume] if found else []
    assert best.shape.volume <= 1.002 * min(volumes) < sized().cylinder.shape.volume


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: sedcore.size_thickener(t1(), safety=2), 'Did you mean "safety_factor"'),
        (lambda: sedcore.size_thickener(t1(), underflow_concentration="80 %w/w"), "No vessel"),
        (lambda: sedcore.size_thickener(t1(), steepest_slope="1 deg"), "steepest_slope: .*flatter"),
        (lambda: sedcore.size_thickener(case("tailings-feed-trip")), "underflow_concentration: .*value is needed"),
    ],
)
def test_bad_input_names_its_place(ask, message):
    with pytest.raises(InputError, match=message):
        ask()
