import math

import numpy as np
import plotly.graph_objects as go
import pytest

import sedcore
from sedcore.analysis.exact.solution import exact_solution, has_exact_solution
from sedcore.figures.runs.exact import exact_figure
from sedcore.presets import preset

# With this velocity and a height of 1 m, seconds and metres are the paper's dimensionless time and height.
V0 = "1 m/s"
RICHARDSON_ZAKI = {"law": "richardson-zaki", "v0": V0, "n": 5}
VESSELS = {
    "cylinder": (math.inf, 0),
    "cone": (1 / 6, 0.5),
    "exponential": (0.5, 0),
    "flared": (0.3, 0.25),
    "bowl": (0.3, 2),
}
STARTS = {"L": 0.05, "M": 0.2, "H": 0.6}


def shifted(r):
    return {"law": "shifted-exponential", "v0": V0, "r": r}


def profile(heights, diameters):
    return [{"height": f"{x} m", "diameter": f"{d} m"} for x, d in zip(heights, diameters, strict=True)]


def batch(p, q, start, settling=None):
    x = np.linspace(0, 1, 2 if q == 0.5 or p == math.inf else 201)
    area = np.exp((x - 1) / p) if q == 0 else ((p + q * x) / (p + q)) ** (1 / q)
    return sedcore.Scenario.from_dict(
        {
            "material": {"solids_density": "2500 kg/m3", "settling": settling or shifted(4)},
            "vessel": {"profile": profile(x, np.sqrt(area))},
            "operation": {"duration": "6 s", "report_every": "0.5 s", "initial": start},
        }
    )


PROBLEMS = {f"{name} {case}": batch(*walls, u) for name, walls in VESSELS.items() for case, u in STARTS.items()} | {
    "dilute cone L": batch(1 / 18, 0.5, 0.001),
    "concave flux L": batch(1 / 6, 0.5, 0.2, RICHARDSON_ZAKI | {"n": 1}),
    "Richardson-Zaki cylinder M": batch(math.inf, 0, 0.07, RICHARDSON_ZAKI),
    "Richardson-Zaki cone M": batch(1 / 6, 0.5, 0.07, RICHARDSON_ZAKI),
    "Richardson-Zaki cone H": batch(1 / 6, 0.5, 0.4, RICHARDSON_ZAKI),
}
every_problem = pytest.mark.parametrize("name", PROBLEMS)


def slices(scenario, count):
    edges = np.linspace(0, 1, count + 1)
    return (edges[1:] + edges[:-1]) / 2, np.diff(scenario.vessel.shape.volume_below(edges))


def test_case_l_with_a_fading_discontinuity():
    exact = exact_solution(batch(1 / 18, 0.5, 0.04))
    assert (exact.case, exact.meeting_time) == ("L", None)
    assert (exact.peak_concentration, exact.inflection_concentration) == pytest.approx((0.2381, 0.5), abs=5e-5)
    assert (exact.t0, exact.t1) == pytest.approx((0.0219, 0.0845), abs=5e-5)
    # The paper prints 0.501; an independent integration gives 0.508.
    assert exact.t2 == pytest.approx(0.508, abs=5e-4)
    assert exact.upper_discontinuity([0.26, 0.51, 0.76]) == pytest.approx([0.79144, 0.61289, 0.46914], abs=5e-6)
    assert np.isnan(exact.lower_discontinuity([0.5, 0.51])).tolist() == [False, True]


def test_case_l_with_meeting_discontinuities():
    exact = exact_solution(batch(1 / 3, 0.5, 0.1))
    assert exact.meeting_time == pytest.approx(1.930, abs=5e-4)
    assert exact.lower_discontinuity(exact.t2) == pytest.approx(exact.upper_discontinuity(exact.t2), abs=1e-7)


def test_critical_concentration():
    assert exact_solution(batch(1 / 18, 0.5, 0.001)).critical_concentration == pytest.approx(0.3204, abs=5e-5)
    assert exact_solution(batch(1 / 18, 0.5, 0.04)).critical_concentration == 1


@pytest.mark.parametrize(("r", "expected"), [(4, 0.1016), (4.7, 0.0524), (5, 0.0398)])
def test_greatest_concentration_of_case_l(r, expected):
    assert exact_solution(batch(1, 0.5, 0.1, shifted(r))).tangent_concentration == pytest.approx(expected, abs=5e-5)


def test_cylinder_follows_kynch_in_si():
    changes = {"vessel.profile": profile([0, 3], [2, 2]), "material.settling": shifted(4) | {"v0": "2 mm/s"}}
    exact = exact_solution(batch(math.inf, 0, 0.05).replace(changes))
    falling = 2e-3 * (math.exp(-0.2) - math.exp(-4))
    rising = falling * 0.05 / 0.95
    assert exact.meeting_time == exact.t3 == pytest.approx(3 / (falling + rising))
    assert exact.upper_discontinuity([500, 1e5]) == pytest.approx([3 - 500 * falling, 0.15])
    assert exact.lower_discontinuity(500) == pytest.approx([500 * rising])
    expected = np.array([[0.05, 0.05, 0.05], [1, 0.05, 0], [1, 0, 0]])
    assert exact.concentration([0, 500, 1e5], [0, 1, 3]) == pytest.approx(expected)


@pytest.mark.parametrize("start", [0.1016220, 0.1016221, 0.495, 0.4999, 0.49999, 0.5, 0.50001])
def test_starts_on_the_border_between_cases(start):
    x = np.linspace(0, 1, 2001)
    times = [0.1, 1, 5]
    here, nearby = (exact_solution(batch(1 / 6, 0.5, u)).concentration(times, x) for u in (start, start - 1e-4))
    assert np.abs(here - nearby).mean() < 5e-4


@pytest.mark.slow
@every_problem
def test_solids_are_conserved(name):
    scenario = PROBLEMS[name]
    exact = exact_solution(scenario)
    (heights, volumes) = slices(scenario, 200_000)
    assert exact.case == name[-1]
    times = exact.t2_5 * np.array([0, 0.02, 0.3, 0.99, 1.01, 1.5, 3, 30])
    held = exact.concentration(times, heights) @ volumes / volumes.sum()
    assert held == pytest.approx(scenario.initial_concentrations[0], rel=1e-4)


@every_problem
def test_discontinuities_meet_the_jump_condition(name):
    scenario = PROBLEMS[name]
    exact = exact_solution(scenario)
    checks = [(exact.upper_discontinuity, share * exact.t2_5) for share in (0.5, 1.1)]
    checks += [(exact.lower_discontinuity, share * exact.t2) for share in (0.1, 0.6) if exact.t2]
    for height_at, time in checks:
        before, now, after = height_at(time * np.array([0.999, 1, 1.001]))
        sides = exact.concentration(time, [now - 1e-9, now + 1e-9])[0]
        velocity = -np.diff(scenario.material.flux(sides))[0] / np.diff(sides)[0]
        assert (after - before) / (0.002 * time) == pytest.approx(velocity, rel=2e-3, abs=1e-9)


def test_solids_are_all_packed_at_t3():
    exact = exact_solution(PROBLEMS["cone M"])
    before, then = exact.concentration([0.9 * exact.t3, exact.t3], 0.9999 * exact.final_level)[:, 0]
    assert before < 0.99 < 0.9999 < then
    assert exact_solution(PROBLEMS["Richardson-Zaki cone M"]).t3 is None


@pytest.mark.slow
@every_problem
def test_solver_converges_to_the_exact_solution(name):
    scenario = PROBLEMS[name]
    heights, volumes = slices(scenario, 20_000)
    exact = exact_solution(scenario).concentration(scenario.operation.report_times(), heights)
    errors = []
    for cells in (200, 800):
        # The adaptive scheme's error in time does not shrink with the cells, so its tolerance must.
        result = sedcore.simulate(scenario.replace({"solver.cells": cells, "solver.tolerance": 0.1 / cells**2}))
        numerical = np.array([np.interp(heights, result.heights, row) for row in result.concentration])
        errors.append((np.abs(numerical - exact) @ volumes).mean() / (exact[0] @ volumes))
    assert errors[1] < 0.0185
    # Monotone schemes converge at an order between one half and one. These are the figures in the docs.
    assert 0.72 < math.log(errors[0] / errors[1], 4) < 1.04


@pytest.mark.parametrize(
    ("name", "regions"),
    [("cone L", "I IIa III"), ("cone M", "I IIa IIb III"), ("cone H", "I IIb III"), ("cylinder L", "I III")],
)
def test_characteristics_carry_the_solution(name, regions):
    scenario = PROBLEMS[name]
    exact = exact_solution(scenario)
    curves = exact.characteristics(count=5)
    assert {curve.region for curve in curves} == set(regions.split())
    for curve in curves:
        middle = curve.times.size // 2 - 1 or 1
        found = exact.concentration(curve.times[middle], curve.heights[middle])
        assert found[0, 0] == pytest.approx(curve.concentration[middle], abs=1e-3)
        end = curve.times[-1]
        shocks = np.append(exact.upper_discontinuity(end), exact.lower_discontinuity(end))
        assert end == scenario.operation.duration or np.nanmin(np.abs(shocks - curve.heights[-1])) < 1e-3


@pytest.mark.parametrize("walls", VESSELS.values(), ids=VESSELS)
def test_walls_are_recognised(walls):
    exact = exact_solution(batch(*walls, 0.1))
    assert (exact.p, exact.q) == pytest.approx(walls, abs=1e-4)


def test_rounded_rows_of_a_cone_count_as_a_cone():
    x = np.linspace(0, 1, 8)
    exact = exact_solution(PROBLEMS["cone L"].replace({"vessel.profile": profile(x, (0.25 + 0.75 * x).round(4))}))
    assert (exact.p, exact.q) == pytest.approx((1 / 6, 0.5), abs=1e-3)


TWO_LAYERS = [{"height": "0 m", "concentration": 0.2}, {"height": "1 m", "concentration": 0.1}]
TWO_PEAKS = [{"concentration": u, "velocity": f"{v} m/s"} for u, v in ((0.1, 1), (0.2, 0.1), (0.4, 0.2))]


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("material.compression", {"law": "power", "gel_point": 0.2, "sigma0": "1 Pa", "k": 6}, "ideal suspensions"),
        ("operation.schedule", [{"at": "0 s", "underflow": "1 m3/h"}], "closed vessel"),
        ("operation.initial", TWO_LAYERS, "uniform"),
        ("operation.initial", 0, "Nothing settles"),
        ("operation.initial", 1, "Nothing settles"),
        ("vessel.profile", profile([0, 1], [0, 1]), "flat bottom"),
        ("vessel.profile", profile([0, 1], [1, 0.5]), "narrow downward"),
        ("vessel.profile", profile([0, 0.5, 1], [0.5, 1, 1]), "misses this diameter"),
        ("vessel.profile", profile([0, 0.5, 1], [0.25, 0.5, 1]), "misses this diameter"),
        ("vessel.profile", profile([0, 0.5, 0.5, 1], [0.5, 0.5, 1, 1]), "misses this diameter"),
        ("material.settling", {"law": "table", "u_max": 0.6, "points": TWO_PEAKS}, "one inflection point"),
        ("material.settling", {"law": "talc", "v0": V0, "b1": 12, "b2": 32.5, "u_max": 0.3}, "fall to zero"),
    ],
)
def test_refusals_say_why(key, value, words):
    assert has_exact_solution(PROBLEMS["cone L"])
    scenario = PROBLEMS["cone L"].replace({key: value})
    assert not has_exact_solution(scenario)
    with pytest.raises(sedcore.InputError, match=words):
        exact_solution(scenario)


@pytest.mark.parametrize(("times", "heights", "where"), [(-1, 0, "times"), (np.nan, 0, "times"), (1, 1.1, "heights")])
def test_points_outside_the_problem_are_refused(times, heights, where):
    with pytest.raises(sedcore.InputError, match=where):
        exact_solution(PROBLEMS["cone L"]).concentration(times, heights)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "units", "top", "lines"), [("bcd-5-case-m", "us", 1 / 0.3048, 3), ("bcd-4-case-h", "metric", 1, 2)]
)
def test_figure_draws_the_exact_curves_over_the_result(name, units, top, lines):
    figure = go.Figure(exact_figure(sedcore.simulate(preset(name)), units).to_dict())
    assert [trace.type for trace in figure.data] == ["heatmap"] + ["scatter"] * lines
    assert figure.layout.yaxis.range[1] == pytest.approx(top)
