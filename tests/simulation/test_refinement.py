"""Every run knows its error, and is refined until that is small or says why not."""

import numpy as np
import pytest
from accuracy import worst_error
from random_plants import random_plant
from support import t1

import sedcore
from sedcore.simulation import refinement
from sedcore.simulation.resolution import Resolution
from sedcore.simulation.simulation import preview, run_at

FINE = Resolution(3200, 1e-5)
SURGE = {"at": "1 h", "feed_solids": "1000 t/h"}
# A bed so thin and wide that 400 cells misplace 2 % of the solids held.
THIN_BED = sedcore.Scenario.from_dict(random_plant(119))


def kinds(result):
    return [notice.kind for notice in result.record.notices if notice.kind != "make-up"]


def test_a_run_that_the_first_grid_gets_wrong_is_refined():
    exact = run_at(THIN_BED, FINE)
    assert worst_error(sedcore.simulate(THIN_BED.replace({"solver.cells": 400})), exact) > 0.02
    result = sedcore.simulate(THIN_BED)
    assert worst_error(result, exact) < result.estimated_error <= 0.01
    assert result.summary["estimated_error"] == result.estimated_error
    assert (kinds(result), sedcore.verdict(result).caution) == ([], "")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1000, 1006))
def test_random_plants_are_within_their_estimate(seed):
    scenario = sedcore.Scenario.from_dict(random_plant(seed))
    result = sedcore.simulate(scenario)
    assert worst_error(result, run_at(scenario, FINE)) < result.estimated_error <= 0.01


@pytest.mark.parametrize(
    ("solver", "cells"), [({"cells": 400}, 400), ({"tolerance": 1e-4}, 400), ({"scheme": "semi-implicit"}, 200)]
)
def test_the_scenarios_own_settings_are_obeyed_and_its_error_is_told(solver, cells):
    scenario = THIN_BED.replace({"solver": solver, "operation.duration": "20 min"})
    result = sedcore.simulate(scenario)
    assert np.array_equal(result.concentration, sedcore.Engine(scenario).advance().result().concentration)
    assert result.summary["cells"] == cells
    error = worst_error(result, run_at(scenario.replace({"solver": {}}), FINE))
    # From two grids, a large error is known only roughly.
    assert 0.01 < error / 2 < result.estimated_error < 2 * error
    assert f"set the solver's cells to more than {cells}." in str(sedcore.verdict(result))


@pytest.mark.parametrize("cells", [4, 5, 10, 30])
def test_a_very_coarse_run_is_never_called_precise(cells):
    assert "imprecise" in kinds(sedcore.simulate(t1(SURGE, duration="6 h", **{"solver.cells": cells})))


def test_a_run_too_costly_to_refine_says_so(monkeypatch):
    monkeypatch.setattr(refinement, "_AFFORDABLE_WORK", 0)
    monkeypatch.setattr(refinement, "_AFFORDABLE_FIRST_RUNS", 1)
    result = sedcore.simulate(THIN_BED)
    assert (result.summary["cells"], kinds(result)) == (300, ["imprecise"])
    assert '"Solids held" may be' in result.summary["notices"][0]
    assert sedcore.Result.from_bytes(result.to_bytes()).record == result.record


@pytest.mark.parametrize(
    ("key", "column", "unit"),
    [("max_bed_level", "bed_level_m", " m"), ("max_inventory", "inventory_kg", " kg")],
)
@pytest.mark.parametrize(("share", "is_close"), [(1.0, True), (1.02, False), (0.98, False)])
def test_a_limit_within_the_error_is_too_close_to_call(key, column, unit, share, is_close):
    scenario = t1(SURGE, duration="4 h")
    peak = run_at(scenario, FINE).series[column].max()
    result = sedcore.simulate(scenario.replace({"limits": {key: f"{share * peak}{unit}"}}))
    assert result.summary["too_close_to_call"] == ([key] if is_close else [])
    assert ("Too close to call" in str(sedcore.verdict(result))) == is_close
    assert is_close or (key in result.record.milestones) == (share < 1)


@pytest.mark.parametrize("milestone", ["solids_overflow", "bed_reaches_feed"])
def test_a_trip_that_ends_near_an_event_is_called_rightly_or_not_at_all(milestone):
    trip = t1(duration="5 h", **{"operation.schedule.0.underflow": "900 m3/h"}).to_dict()
    trip["operation"]["schedule"].append({"at": "1 s", "underflow": "0 m3/h"})
    trip = sedcore.Scenario.from_dict(trip)
    moment = run_at(trip, FINE).record.milestones[milestone]
    close = {}
    for share in (0.9, 0.998, 0.9995, 1.0005, 1.002, 1.1):
        result = sedcore.simulate(trip.replace({"operation.duration": f"{share * moment} s"}))
        close[share] = milestone in result.summary["too_close_to_call"]
        assert close[share] or (milestone in result.record.milestones) == (share > 1)
    assert not close[0.9]
    assert not close[1.1]


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "column"), [(98, "bed_level_m"), (192, "interface_level_m")])
def test_a_level_that_every_affordable_grid_gets_wrong_is_put_in_doubt(seed, column):
    """In the first, a layer at the gel point lingers under the weir. In the second, faster solids make a thin one."""
    scenario = sedcore.Scenario.from_dict(random_plant(seed))
    result, exact = sedcore.simulate(scenario), run_at(scenario, FINE)
    (layer,) = result.record.cautions
    miss = exact.series[column] - result.series[column]
    assert 0.1 < worst_error(result, exact) < 1.05 * result.estimated_error  # the layer's top is known to a cell
    assert layer.column == column
    doubted = result.times[miss > 0.1 * result.heights[-1]]
    # Any front may be this early or late.
    leeway = 0.005 * layer.run_time
    assert layer.start - leeway <= doubted[0] <= doubted[-1] <= layer.end + leeway
    assert "may be higher than shown" in sedcore.verdict(result).caution


def test_the_time_of_an_event_is_refined_as_a_trend_is():
    trip = t1({"at": "0 h", "underflow": "0 m3/h"}, duration="2 h", limits={"max_bed_level": "3.5 m"})
    exact = run_at(trip, FINE).record.milestones["max_bed_level"]
    assert sedcore.simulate(trip).record.milestones["max_bed_level"] == pytest.approx(exact, rel=0.01)


def test_a_sweep_names_its_doubtful_runs():
    scenario = t1(SURGE, duration="4 h", limits={"max_bed_level": "3 m"})
    peak = run_at(scenario, FINE).series["bed_level_m"].max()
    axis = sedcore.Axis.over(scenario, "limits.max_bed_level", f"{peak} m", f"{peak + 1} m", 2)
    assert sedcore.sweep(scenario, axis).verdict().caution.startswith(f"1 run, at {peak:.5g} m, is too close to call")


def test_a_run_made_in_pieces_is_refined_alike():
    whole = sedcore.simulate(THIN_BED)
    paused = sedcore.Simulation(THIN_BED).advance(40_000)
    assert paused.result().estimated_error is None
    finished = sedcore.Simulation.from_bytes(paused.to_bytes()).advance()
    for result in (finished.result(), sedcore.Simulation.from_bytes(finished.to_bytes()).result()):
        assert np.array_equal(result.concentration, whole.concentration)
        assert result.estimated_error == whole.estimated_error


def test_a_continued_run_starts_from_the_refined_profile():
    result = sedcore.simulate(THIN_BED)
    for source in (result, THIN_BED):
        held = sedcore.simulate(sedcore.continue_from(source, result.times[100])).series["inventory_kg"][0]
        assert held == pytest.approx(result.series["inventory_kg"][100], rel=1e-4)


def test_progress_only_rises_and_ends_at_one():
    shares = []
    sedcore.simulate(THIN_BED, progress=shares.append)
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_a_preview_is_coarse_and_claims_no_error():
    result = preview(t1(SURGE))
    assert (result.summary["cells"], result.estimated_error) == (111, None)


def test_a_jump_in_the_effluent_is_not_drawn_as_a_ramp():
    """The upflow outruns a single floc, so the weir passes the feed's excess as soon as the flow changes."""
    result = sedcore.simulate(sedcore.Scenario.from_dict(random_plant(58)))
    effluent = result.series["overflow_concentration"]
    jump = int(np.diff(effluent).argmax())
    assert effluent[jump + 2] - effluent[jump - 1] > 0.95 * np.ptp(effluent)


def test_nor_is_a_jump_of_a_fiftieth_of_the_underflow():
    scenario = sedcore.Scenario.from_dict(random_plant(200)).replace({"operation.duration": "47 h"})
    assert worst_error(sedcore.simulate(scenario), run_at(scenario, FINE)) < 0.005
