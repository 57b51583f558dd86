"""The rational and linear laws in a clarifier, against quadrature and flux theory in kg, m and s."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar
from support import ROOT

import sedcore
from sedcore import figures

CLARIFIER = sedcore.load(ROOT / "tests" / "compatibility" / "added" / "rational-linear.toml")
AREA = 400
SOLIDS = 1050
DRAWN = 80 / 3600 / AREA
UNDERFLOW = 250 * 3 / 80


def velocity(x, q=3.58):
    return 1.76e-3 / (1 + (x / 3.87) ** q)


def bed_level(underflow, drawn, q=3.58):
    def rise(x):
        diffusion = velocity(x, q) * 0.2 * SOLIDS / (52 * 9.81)
        return diffusion / (x * velocity(x, q) - drawn * (underflow - x))

    return quad(rise, 5, underflow)[0]


@pytest.mark.parametrize("q", [1.5, 3.58, 4.5])
def test_the_steady_bed_is_that_of_quadrature(q):
    state = sedcore.steady_state(CLARIFIER.replace({"material.settling.q": q}))
    assert state.bed_level == pytest.approx(bed_level(UNDERFLOW, DRAWN, q), rel=2e-3)


def test_a_run_from_empty_ends_on_that_bed():
    result = sedcore.simulate(CLARIFIER.replace({"operation.initial": 0, "operation.duration": "5 d"}))
    assert result.series["underflow_concentration"][-1] * SOLIDS == pytest.approx(UNDERFLOW, rel=1e-4)
    # A run reads the bed off its cells.
    assert result.series["bed_level_m"][-1] == pytest.approx(bed_level(UNDERFLOW, DRAWN), abs=0.02)
    assert abs(result.summary["mass_balance_error"]) < 1e-11


def test_capacity_is_the_feed_whose_bed_reaches_the_limit():
    found = sedcore.most_throughput(CLARIFIER, underflow_concentration="12 g/L", bed_limit="1 m")
    drawn = brentq(lambda drawn: bed_level(12, drawn) - 1, 1e-6, 2.3e-4)
    assert found.state.duty.feed_solids * SOLIDS == pytest.approx(drawn * AREA * 12, rel=5e-3)


@pytest.mark.parametrize("q", [2, 3.58])
def test_an_overloaded_ideal_sludge_passes_its_limiting_flux(q):
    row = {"at": "0 h", "feed_flow": "900 m3/h", "feed_concentration": "3 g/L", "underflow": "20 m3/h"}
    changes = {"material.compression": None, "material.settling.q": q, "operation.schedule": [row]}
    ideal = CLARIFIER.replace(changes | {"operation.initial": 0, "operation.duration": "60 d"})
    drawn = 20 / 3600 / AREA
    limiting = minimize_scalar(lambda x: x * (drawn + velocity(x, q)), bounds=(5, 400)).fun
    state = sedcore.steady_state(ideal)
    assert state.regime == "overloaded"
    assert state.underflow_concentration * SOLIDS == pytest.approx(limiting / drawn, rel=1e-3)
    ran = sedcore.simulate(ideal).series["underflow_concentration"]
    assert ran[-1] * SOLIDS == pytest.approx(limiting / drawn, rel=1e-3)


def test_a_batch_ends_on_the_exponential_profile_and_never_passes_the_packing_limit():
    batch = CLARIFIER.replace({"operation": {"duration": "300 d", "initial": "3 g/L"}})
    # The stress at the floor bears all the solids: alpha·(X − gel point) = g·Δρ·∫u dz.
    floor = 5 + 9.81 * 52 * (3 * 4 / SOLIDS) / 0.2
    assert sedcore.simulate(batch).concentration[-1, 0] * SOLIDS == pytest.approx(floor, rel=0.02)
    ideal = sedcore.simulate(batch.replace({"material.compression": None, "material.settling.q": 1.5}))
    assert np.max(ideal.concentration) == pytest.approx(0.5, rel=1e-6)


def test_the_charts_leave_out_the_long_tail():
    gentle = CLARIFIER.replace({"material.settling.q": 1.5})
    assert max(figures.material_figure(gentle).data[0].x) == pytest.approx(8 * 3.87)
    assert figures.flux_figure(sedcore.steady_state(gentle)).layout.xaxis.range[1] < 40
