from functools import cache

import numpy as np
import pytest

import sedcore
from sedcore.analysis.exact.solution import exact_solution
from sedcore.presets import GROUPS, preset, preset_names

PAPERS = [group for group in GROUPS if group != "plant"]


@cache
def run(name):
    return sedcore.simulate(preset(name))


def trend(name, column, time=None):
    result = run(name)
    return result.series[column][-1 if time is None else result.index_at(time)]


def steady_at(name, underflow_concentration):
    """The steady state of a top-fed preset, with the feed that gives another underflow concentration."""
    scenario = preset(name)
    flow = sedcore.Duty.of_first_row(scenario).underflow
    return sedcore.steady_state(scenario, sedcore.Duty(underflow=flow, feed_solids=flow * underflow_concentration))


@pytest.mark.parametrize("name", preset_names())
def test_preset_runs_and_conserves_solids(name):
    scenario, result = preset(name), run(name)
    assert scenario.description
    assert len(scenario.name) < 60
    assert result.record.status == "finished"
    assert abs(result.record.mass_balance_error) < 1e-10
    assert -1e-12 < result.concentration.min() <= result.concentration.max() < scenario.material.u_max + 1e-9


@pytest.mark.parametrize("group", PAPERS)
def test_paper_presets_cite_their_source(group):
    assert preset_names(group)
    for name in preset_names(group):
        scenario = preset(name)
        assert name.startswith(f"{group}-")
        assert "section" in scenario.source or "figure" in scenario.source
        assert scenario.material.label == "from a paper"
        assert "solver" not in scenario.to_dict()


def test_names_tell_presets_apart():
    names = [preset(name).name for name in preset_names()]
    assert len(set(names)) == len(names)


@pytest.mark.parametrize(
    ("name", "underflow", "bed"),
    [
        ("bdk-3-design-a-narrow", 0.14, 0.0725),
        ("bdk-3-design-b-wide", 0.235, 4.019),
        ("bdk-3-design-c-conical", 0.235, 4.442),
        ("bdk-6-lab-steady-a-cylinder", 0.175, 0.0411),
        ("bdk-6-lab-steady-b-converging", 0.19, 0.1592),
        ("bdk-6-lab-steady-c-diverging", 0.175, 0.0299),
        ("bkt-0-steady-conventional", 0.40, 0.8636),
        ("bkt-0-steady-high-rate", 0.43, 1.4490),
    ],
)
def test_steady_presets_hold_their_beds(name, underflow, bed):
    state = sedcore.steady_state(preset(name))
    assert state.underflow_concentration == pytest.approx(underflow)
    assert state.bed_level == pytest.approx(bed, rel=3e-3)
    assert run(name).concentration[-1] == pytest.approx(run(name).concentration[0], abs=1e-8)


def test_only_the_converging_laboratory_vessel_reaches_0_19():
    names = [name for name in preset_names("bdk") if "lab-steady" in name]
    assert [steady_at(name, 0.19).admissible for name in names] == [False, True, False]
    assert steady_at(names[1], 0.175).bed_level == pytest.approx(0.0945, rel=3e-3)


def test_narrow_cylinder_is_overloaded_at_0_16():
    assert not steady_at("bdk-3-design-a-narrow", 0.16).admissible


@pytest.mark.parametrize(("vessel", "bed"), [("a-cylinder", 0.0411), ("b-converging", 0.0945), ("c-diverging", 0.0299)])
def test_laboratory_vessels_fill_toward_their_steady_beds(vessel, bed):
    scenario = preset(f"bdk-7-lab-fill-{vessel}")
    # The presets end while the beds are still rising.
    longer = scenario.replace({"operation.duration": f"{4 * scenario.operation.duration} s"})
    assert sedcore.simulate(longer).series["bed_level_m"][-1] == pytest.approx(bed, rel=0.01)


@pytest.mark.parametrize(
    ("name", "column", "expected"),
    [
        ("bkt-2a-nu-100", "underflow_concentration", 0.08),
        ("bkt-2a-nu-100", "bed_level_m", 0),
        ("bkt-2b-nu-050", "underflow_concentration", 0.16),
        ("bkt-2c-nu-025", "underflow_concentration", 0.32),
        ("bkt-2c-nu-025", "overflow_concentration", 0),
        ("bkt-2d-nu-000", "overflow_concentration", 0.08),
    ],
)
def test_end_states_of_bkt_example_2(name, column, expected):
    assert trend(name, column) == pytest.approx(expected, abs=1e-4)


def test_printed_values_of_bkt_example_3():
    underflow = [trend("bkt-3-three-steady-states", "underflow_concentration", time) for time in (4e7, 6e7, 1e8)]
    assert underflow == pytest.approx([0.42997, 0.40001, 0], abs=5e-5)


def test_only_the_conical_vessel_of_bkt_overflows():
    assert "solids_overflow" not in run("bkt-3-three-steady-states").record.milestones
    assert run("bkt-4-conical-bottom").record.milestones["solids_overflow"] > 6e7


@pytest.mark.parametrize("start", ["052", "072", "112"])
def test_talc_stays_clear_of_its_assumed_packing_limit(start):
    assert run(f"bk-2-talc-{start}").concentration.max() < 0.25


def test_bcd_presets_have_the_papers_vessels_and_cases():
    solutions = [exact_solution(preset(name)) for name in preset_names("bcd")]
    assert [exact.case for exact in solutions] == list("LLLHM")
    assert [exact.p for exact in solutions] == pytest.approx([1 / 18, 1 / 18, 1 / 3, 9.5, 1 / 6])


def test_bsm1_underflow_and_plateau():
    result = run("bsm1-settler")
    milligrams_per_litre = result.concentration[-1] * result.scenario.material.solids_density * 1000
    # The underflow gains whatever does not overflow, and the effluent of the ten-layer model is not converged.
    assert milligrams_per_litre[0] == pytest.approx(6394, rel=2e-3)
    assert np.interp([0.5, 1, 2], result.heights, milligrams_per_litre) == pytest.approx(356, abs=0.5)
