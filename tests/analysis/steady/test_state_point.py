"""State-point analysis, against the solver's own steady states and runs."""

import math

import numpy as np
import plotly.graph_objects as go
import pytest
from support import t1

import sedcore
from sedcore import InputError, figures, preset, steady_state
from sedcore.analysis.steady.admissibility import least_return
from sedcore.analysis.steady.own_clarifier import clarifier_of, sludge_differences
from sedcore.simulation.setup import Setup
from sedcore.text.steady.state_point import sludge_notes, state_point_headline
from sedcore.text.steady.states import reason

STORM = {"area": "1414 m2", "mlss": "3.2 g/L", "svi": "150 mL/g", "flow": "2000 m3/h"}


@pytest.mark.parametrize(
    ("rate", "outcome", "loading", "limit"), [(600, "thickening", 5.88, 4.50), (1200, "passes", 7.24, 7.41)]
)
def test_the_storm_by_state_point_and_against_time(rate, outcome, loading, limit):
    point = sedcore.state_point(**STORM, return_flow=f"{rate} m3/h")
    summary = point.summary()
    assert summary["outcome"] == outcome
    assert (summary["loading_kg_m2_s"] * 3600, summary["limiting_flux_kg_m2_s"] * 3600) == pytest.approx(
        (loading, limit), abs=0.005
    )
    blanket = sedcore.simulate(point.scenario).series["interface_level_m"][-1]
    assert blanket > 2.4 if outcome == "thickening" else blanket < 0.2
    assert go.Figure(figures.state_point_figure(point, "us").to_dict()).data


def test_the_least_return_is_where_the_solver_overloads():
    least = sedcore.state_point(**STORM, return_flow="600 m3/h").least_return
    for share, passes in ((0.995, False), (1.005, True)):
        point = sedcore.state_point(**STORM, return_flow=f"{share * least} m3/s")
        assert (point.outcome == "passes") == steady_state(point.scenario).admissible == passes


def test_no_return_cures_a_clarification_failure():
    point = sedcore.state_point(**STORM | {"flow": "2500 m3/h"}, return_flow="3000 m3/h")
    assert (point.outcome, point.least_return) == ("clarification", None)
    assert "No return rate passes" in str(point)


def test_state_point_in_us_units():
    point = sedcore.state_point(diameter="90 ft", mlss="3000 mg/L", svi="120 mL/g", flow="5 MGD", return_flow="2.5 MGD")
    assert "29.5 lb/d/ft²" in state_point_headline(point, point.display("us"))
    assert point.display("us").text("rise_rate", point.overflow_rate) == "786 gal/d/ft²"


def test_the_state_point_takes_its_clarifier_from_a_sludge_scenario_only():
    point = sedcore.state_point(**STORM, return_flow="600 m3/h")
    assert str(sedcore.state_point(**clarifier_of(point.scenario))) == str(point)
    assert clarifier_of(t1()) == {}


def test_the_state_point_of_a_measured_sludge_fails_as_its_steady_state_does():
    washout = preset("sludge-washout")
    keywords = clarifier_of(washout)
    point = sedcore.state_point(**keywords)
    assert (point.outcome, point.settling_velocity * 3600) == ("clarification", pytest.approx(3.47 * math.exp(-0.444)))
    assert reason(steady_state(washout)).endswith("adds to its flow, no rate will do.")
    assert "v0 = 3.47 m/h" in sludge_notes(sludge_differences(washout.material, keywords))[0]
    assert "takes the place" in sludge_notes(sludge_differences(washout.material, STORM))[0]
    with pytest.raises(InputError, match="either an SVI, or v0 and r"):
        sedcore.state_point(**keywords, svi="150 mL/g")


def test_the_steady_state_and_flux_theory_agree_on_the_least_return():
    point = sedcore.state_point(**STORM, return_flow="600 m3/h")
    assert least_return(steady_state(point.scenario)) == pytest.approx(point.least_return, rel=0.01)
    assert sedcore.verdict(
        sedcore.simulate(sedcore.state_point(**STORM, return_flow="1500 m3/h").scenario)
    ).headline == ("No solids escape; no blanket builds up.")


def test_a_layer_at_the_dip_of_the_flux_curve_settles_in_few_steps(monkeypatch):
    point = sedcore.state_point(**STORM, return_flow="600 m3/h")
    steps = []
    advance = Setup.advance

    def counted(setup, state, *rest):
        advance(setup, state, *rest)
        steps.append(int(state.clock["steps"][0]))

    monkeypatch.setattr(Setup, "advance", counted)
    start = sedcore.Simulation(point.scenario.replace({"operation.initial": "steady"})).result()
    assert 0 < max(steps) <= 5000
    layer = np.interp([0.5, 1.0, 2.0], start.heights, start.concentration[0])
    assert layer == pytest.approx(point.limiting_concentration, rel=0.005)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: sedcore.state_point(**STORM), "return_flow: A value is needed"),
        (lambda: sedcore.state_point(**STORM | {"svi": "2 mL/g"}, return_flow="1 MGD"), "svi: .*10 to 1000"),
        (lambda: sedcore.state_point(**STORM | {"mlss": "3200 g/L"}, return_flow="1 MGD"), "mlss: .*outside"),
    ],
)
def test_bad_input_names_its_place(ask, message):
    with pytest.raises(InputError, match=message):
        ask()
