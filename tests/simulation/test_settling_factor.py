"""Flocculant and ore changes, which travel in with the solids."""

import numpy as np
import pytest
from support import t1

import sedcore
from sedcore import Engine


@pytest.mark.parametrize("scheme", ["adaptive", "semi-implicit"])
def test_a_constant_factor_equals_scaling_the_material(scheme):
    surge = t1({"at": "1 h", "feed_solids": "900 t/h"}, duration="8 h", solver={"scheme": scheme, "cells": 60})
    by_factor = sedcore.simulate(surge.replace({"operation.schedule.0.settling_factor": 0.6}))
    by_material = sedcore.simulate(surge.replace({"material.settling.v0": "3 mm/s"}))
    for name in ("underflow_concentration", "inventory_kg", "bed_level_m"):
        assert by_factor.series[name] == pytest.approx(by_material.series[name], rel=2e-4)


@pytest.mark.parametrize("recirculation", ["0 m3/h", "500 m3/h"])
def test_the_factor_times_the_solids_is_conserved(recirculation):
    # With the pump stopped and nothing over the weir, all that is fed stays.
    row = {"at": "0 h", "underflow": "0 m3/h", "settling_factor": 1.6, "recirculation": recirculation}
    run = Engine(t1(row, duration="1 h"))
    start, volumes = run.now()["inventory_kg"], run.setup.grid.volumes
    run.advance()
    assert run.now()["overflowed_kg"] == 0
    assert 2700 * volumes @ (run.profile * run.state.factor) == pytest.approx(start + 1.6 * 800e3, rel=1e-10)


def test_a_step_is_half_through_at_the_outlet_after_about_inventory_over_throughput():
    result = sedcore.simulate(t1({"at": "2 h", "settling_factor": 0.9}, duration="6 h"))
    half = np.interp(-0.95, -result.series["underflow_settling_factor"], result.times) - 7200
    assert half == pytest.approx(result.series["residence_time_s"][0], rel=0.02)


def test_the_dose_has_an_optimum():
    def bed(dose):
        return sedcore.steady_state(t1(**{"operation.schedule.0.flocculant": f"{dose} g/t"})).bed_level

    assert bed(20) == sedcore.steady_state(t1()).bed_level
    assert bed(10) > bed(20) > bed(50) < bed(90)


def test_a_materials_own_curve_is_used():
    curve = [{"dose": "0 g/t", "factor": 0.5}, {"dose": "0.1 kg/t", "factor": 1.5}]
    result = sedcore.simulate(
        t1({"at": "1 h", "flocculant": "80 g/t"}, duration="2 h", **{"material.dose_response": curve})
    )
    assert result.series["settling_factor"][[0, -1]] == pytest.approx([1, 1.3])
    assert result.series["flocculant_kg_kg"][0] == pytest.approx(50e-6)


def test_clay_ore_lifts_the_bed_as_the_independent_solution_does():
    assert sedcore.simulate(t1({"at": "1 h", "settling_factor": 0.55}, duration="12 h")).series[
        "bed_level_m"
    ].max() == pytest.approx(3.26, abs=0.05)


def test_without_flocculant_the_cloud_climbs_to_the_feedwell_ahead_of_the_bed():
    series = sedcore.simulate(sedcore.upset(t1(), "flocculant-loss")).series
    assert (series["interface_level_m"] - series["bed_level_m"]).max() > 1
