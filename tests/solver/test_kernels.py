"""Each compiled kernel against its NumPy twin."""

import numpy as np
import pytest
from numba import njit
from support import case
from twins import Twin

from sedcore import InputError
from sedcore.simulation.history import make_reports
from sedcore.simulation.setup import make_setup, make_state
from sedcore.solver import arrays, driver, flux, linearise, newton

PROBLEMS = {
    "feedwell": ({"feed_flow": "4e-5 m3/s", "feed_concentration": 0.08}, {"overflow": 3e-5, "source": 3.2e-6}),
    "top feed": ({"feed_solids": "2e-6 m3/s"}, {"source": 2e-6}),
    "top held": ({"top_concentration": 0.12}, {"held": 0.12}),
}
# Of an implicit step, in s. The box's correction is cut back in some cells, and not in others.
WEIGHT = 150.0


def start(problem, solver, **row):
    """A cone with a bed under a wavy suspension, and its twin."""
    feed, twin_flows = PROBLEMS[problem]
    profile = [{"height": "0 m", "diameter": "0.7 m"}, {"height": "2 m", "diameter": "1.2 m"}]
    changes = {
        "vessel": {"profile": profile} | ({"feed_height": "1 m"} if problem == "feedwell" else {}),
        "operation.schedule": [{"at": "0 s", "underflow": "1e-5 m3/s", **feed, **row}],
        "solver": {"cells": 20, **solver},
    }
    setup = make_setup(case("clarifier-three-years").replace(changes))
    heights = setup.grid.heights
    u = np.where(heights < 0.7, 0.35 - 0.3 * heights, 0.05 + 0.03 * np.sin(9 * heights))
    return setup, make_state(setup, u), Twin(setup.tables, setup.grid, 1e-5, **twin_flows)


def step(setup, state, until):
    """One accepted step, or one burst of the papers' schemes that ends on `until`."""
    work, reports = arrays.make_work(setup.grid.face_areas), make_reports(np.array([until]), state.u.size)
    driver.advance(setup.tables, setup.grid, setup.rows, setup.limits, setup.controls, state, work, reports, until, 1)
    return work


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("scheme", ["explicit", "muscl", "semi-implicit"])
def test_the_papers_schemes(problem, scheme):
    setup, state, twin = start(problem, {"scheme": scheme, "time_step": "20 s", "theta": 1.5})
    first = u = state.u.copy()
    step(setup, state, 100.0)
    for _ in range(5):
        if scheme == "semi-implicit":
            u = twin.semi_implicit(u, 20, u)
        else:
            u = twin.muscl(u, 20, 1.5) if scheme == "muscl" else twin.explicit(u, 20)
    # Newton stops within a change of slope between table intervals; the explicit schemes have no such freedom.
    allowed = 1e-3 * np.abs(u - first).max() if scheme == "semi-implicit" else 1e-14
    assert np.abs(state.u - u).max() < allowed


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_default_scheme(problem):
    setup, state, twin = start(problem, {})
    misses = []
    for _ in range(30):
        u, previous, clock = state.u.copy(), state.previous_u.copy(), state.clock[0].copy()
        step(setup, state, 1e7)
        length = state.clock["time"][0] - clock["time"]
        expected = twin.bdf2(u, previous, length, clock["time"] - clock["previous_time"], state.u)
        misses.append(np.abs(state.u - expected).max() / np.abs(expected - u).max())
    # Newton may stop one change of slope short, which is at most 4 % of its last update; mostly it is exact.
    assert max(misses) < 0.04
    assert np.median(misses) < 1e-4


@njit
def plain_fluxes(tables, grid, work, sharpen):
    flux.locate(tables.knots, work.new_u, work.intervals)
    flux.set_fluxes(tables, grid, work, work.new_u, True, sharpen)


@njit
def vectorised_fluxes(tables, grid, work, sharpen):
    linearise.linearise(tables, grid, work, WEIGHT, work.new_u.size, sharpen)


@njit
def solve_change(grid, work, weight):
    newton.solve_change(grid, work, weight, 0.0, 0.0, work.new_u.size)


@pytest.mark.slow
@pytest.mark.parametrize("set_fluxes", [plain_fluxes, vectorised_fluxes])
@pytest.mark.parametrize("sharpen", [False, True])
@pytest.mark.parametrize("order", [np.asarray, np.sort])
def test_the_flux_and_its_derivatives_are_monotone_and_match_on_rough_and_smooth_data(set_fluxes, sharpen, order):
    setup, state, twin = start("feedwell", {"cells": 100})
    work = step(setup, state, 1e7)
    u = work.new_u[:] = order(np.random.default_rng(1).uniform(0, 0.6, state.u.size))
    set_fluxes(setup.tables, setup.grid, work, sharpen)

    def expected(v):
        if set_fluxes is vectorised_fluxes:
            return twin.default_flux(v, work.known, WEIGHT, sharpen)
        return twin.convection(v) + twin.diffusion(v, sharpen)

    assert work.flux == pytest.approx(expected(u), rel=1e-10, abs=1e-18)
    slopes = np.array([(expected(u + 1e-8 * node) - expected(u)) / 1e-8 for node in np.eye(u.size)])
    assert work.by_upper[:-1] == pytest.approx(np.diag(slopes), rel=1e-4, abs=1e-10)
    assert work.by_lower[1:] == pytest.approx(np.diag(slopes, 1), rel=1e-4, abs=1e-10)
    assert work.by_upper.min() >= 0 >= work.by_lower.max()


@pytest.mark.slow
@pytest.mark.parametrize("cells", [4, 5, 20, 21])
def test_the_tridiagonal_solve(cells):
    grid, rng = start("feedwell", {"cells": cells})[0].grid, np.random.default_rng(cells)
    work = arrays.make_work(grid.face_areas)
    for values in (work.known, work.new_u, work.flux, work.by_upper):
        values[:] = rng.random(values.size)
    work.by_lower[:] = -rng.random(cells + 2)
    solve_change(grid, work, 3.0)
    upper, lower = work.by_upper, work.by_lower
    matrix = np.diag(grid.volumes / 3 + upper[:-1] - lower[1:]) - np.diag(upper[1:-1], 1) + np.diag(lower[1:-1], -1)
    residual = grid.volumes / 3 * (work.known - work.new_u) + np.diff(work.flux)
    assert work.change == pytest.approx(np.linalg.solve(matrix, residual), rel=1e-10)


def test_the_transport_of_the_settling_factor():
    setup, state, twin = start("feedwell", {}, settling_factor=0.4)
    state.factor[:] = np.random.default_rng(2).uniform(0.5, 1.5, state.u.size)
    for _ in range(40):
        k, time = state.factor.copy(), state.clock["time"][0]
        step(setup, state, 1e7)
        length = state.clock["time"][0] - time
        assert state.factor == pytest.approx(twin.factor(k, state.previous_u, state.u, state.mean_flux, length, 0.4))


def test_a_law_that_gives_no_number_is_refused(monkeypatch):
    scenario = case("kaolin-batch").replace({"material.settling.n": 21.25})  # so that its tables are not cached
    monkeypatch.setattr(type(scenario.material.settling), "flux", lambda law, u, densities: u * np.nan)
    with pytest.raises(InputError, match=r"material\.settling: With these parameters, the law gives no velocity"):
        make_setup(scenario)
