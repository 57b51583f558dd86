"""The meaning of schedule rows, seen in runs."""

import numpy as np
import pytest
from support import case, t1

import sedcore

HOUR = 3600


def flow_at(result, name, hours):
    return result.series[name][result.index_at(hours * HOUR)] * HOUR


def test_a_steady_start_does_not_drift():
    result = sedcore.simulate(t1())
    assert np.abs(result.concentration - result.concentration[0]).max() < 1e-10
    assert result.series["bed_level_m"][0] == pytest.approx(2.73, abs=0.005)
    assert result.series["inventory_kg"][0] == pytest.approx(850e3, rel=result.estimated_error)
    fine = sedcore.Engine(t1(**{"solver.cells": 3200}))
    assert fine.read("inventory_kg") == pytest.approx(850e3, rel=5e-4)


@pytest.mark.parametrize("scheme", ["adaptive", "explicit", "semi-implicit"])
@pytest.mark.parametrize("name", ["sludge-washout", "sludge-storm", "conical-thickener", "clarifier-closed-bottom"])
def test_a_steady_start_is_steady_for_the_runs_own_scheme_in_every_regime(name, scheme):
    row = case(name).to_dict()["operation"]["schedule"][0] | {"ramp": "1 h"}
    changes = {"operation": {"duration": "3 h", "initial": "steady", "schedule": [row]}}
    profiles = sedcore.simulate(case(name).replace(changes | {"solver": {"scheme": scheme, "cells": 50}})).concentration
    assert np.abs(profiles - profiles[0]).max() < 1e-7 * profiles.max()


def test_the_feed_quantity_named_last_is_the_one_held():
    rows = [{"at": "1 h", "feed_concentration": "20 %w/w"}, {"at": "2 h", "feed_flow": "2000 m3/h"}]
    result = sedcore.simulate(t1(*rows, {"at": "3 h", "feed_concentration": "30 %w/w"}, duration="4 h"))
    assert flow_at(result, "feed_flow_m3_s", 0.5) == pytest.approx(2163.0, abs=0.05)
    assert flow_at(result, "feed_solids_kg_s", 1.5) == pytest.approx(800e3)
    assert flow_at(result, "feed_flow_m3_s", 3.5) == pytest.approx(2000)
    assert flow_at(result, "feed_solids_kg_s", 3.5) == pytest.approx(2000 * 369.86, rel=1e-4)


def test_a_later_row_takes_over_a_ramp_from_its_current_value():
    rows = [{"at": "0 h", "feed_solids": "400 t/h", "underflow": "500 m3/h", "ramp": "8 h"}]
    result = sedcore.simulate(t1(*rows, {"at": "4 h", "underflow": "900 m3/h", "ramp": "2 h"}, duration="10 h"))
    assert [flow_at(result, "underflow_m3_s", hours) for hours in (2, 4, 5, 7)] == pytest.approx([800, 700, 800, 900])
    assert result.series["fed_kg"][-1] == pytest.approx(600e3 * 8 + 400e3 * 2, rel=1e-12)


def test_a_ramp_to_a_feed_flow_starts_from_the_flow_that_the_solids_gave():
    result = sedcore.simulate(t1({"at": "1 h", "feed_flow": "1163 m3/h", "ramp": "2 h"}, duration="4 h"))
    assert flow_at(result, "feed_flow_m3_s", 2) == pytest.approx(1663, abs=0.1)


@pytest.mark.parametrize("scheme", ["adaptive", "semi-implicit"])
def test_a_condition_is_located_in_time_whatever_the_reports(scheme):
    rows = [{"at": "1 h", "underflow": "0 m3/h"}, {"when": "inventory > 2000 t", "underflow": "1500 m3/h"}]
    changes = {"operation.report_every": "6 h", "solver": {"scheme": scheme, "cells": 40}}
    result = sedcore.simulate(t1(*rows, duration="6 h").replace(changes))
    filling = (2000e3 - result.series["inventory_kg"][0]) / 800e3
    assert result.record.row_starts[2] == pytest.approx((1 + filling) * HOUR, rel=1e-4)


def test_a_row_starts_at_its_time_if_that_comes_before_its_condition():
    result = sedcore.simulate(t1({"at": "2 h", "when": "bed_level > 5 m", "underflow": "950 m3/h"}))
    assert result.record.row_starts == (0, 2 * HOUR)


def test_a_waiting_row_is_skipped_with_a_notice_and_changes_nothing():
    later = {"at": "2 h", "underflow": "950 m3/h"}
    result = sedcore.simulate(t1({"when": "bed_level > 5 m", "feed_solids": "0 t/h"}, later))
    assert result.trends.equals(sedcore.simulate(t1(later)).trends)
    assert result.summary["notices"] == ["Row 2 was skipped: a later row came before the condition was met."]


def test_make_up_water_is_clear_and_is_reported_with_its_times_and_volume():
    rows = [{"at": "2 h", "feed_solids": "0 t/h"}, {"at": "5 h", "feed_solids": "800 t/h"}]
    result = sedcore.simulate(t1(*rows))
    assert "from 2 h to 5 h" in result.summary["notices"][0]
    assert "2700 m³" in result.summary["notices"][0]
    assert result.series["fed_kg"][-1] == pytest.approx(21 * 800e3)


def test_flows_equal_to_round_off_need_no_make_up():
    result = sedcore.simulate(t1({"at": "1 h", "feed_flow": "0.3 m3/s", "underflow": "1080 m3/h"}))
    assert result.summary["notices"] == []


@pytest.mark.slow
def test_columns_give_the_same_run_as_rows():
    nan = float("nan")
    columns = {
        "at": {"unit": "h", "values": [0, 48, 60, 92, 97]},
        "feed_solids": {"unit": "t/h", "values": [800, 960, nan, nan, nan]},
        "feed_concentration": {"unit": "%w/w", "values": [30, nan, nan, nan, nan]},
        "underflow": {"unit": "m3/h", "values": [900, nan, 1080, 0, 1200]},
    }
    scenario = sedcore.loads(sedcore.dumps(case("tailings-pump-trip").replace({"operation.schedule": columns})))
    expected = sedcore.simulate(case("tailings-pump-trip")).concentration
    assert sedcore.simulate(scenario).concentration == pytest.approx(expected, abs=1e-9)


def test_a_held_top_concentration_enters_at_its_own_flux_until_a_feed_is_named():
    rows = [{"at": "0 s", "top_concentration": 0.02, "underflow": "1e-5 m/s"}, {"at": "5000 s", "feed_solids": "0 m/s"}]
    scenario = case("carbonate-fill-and-drain").replace({"operation.schedule": rows, "operation.duration": "10000 s"})
    flux = 0.02 * (1e-5 + 1.98e-4 * (1 - 0.02 / 0.3) ** 5.647)
    assert sedcore.simulate(scenario).series["fed_kg"][-1] == pytest.approx(flux * 5000 * 2690, rel=5e-4)


def test_an_overfed_top_fed_vessel_stops_as_its_top_packs_and_keeps_its_results():
    rows = [{"at": "0 s", "feed_solids": "2e-6 m/s"}]
    result = sedcore.simulate(case("carbonate-fill-and-drain").replace({"operation.schedule": rows}))
    assert result.summary["status"] == "stopped"
    assert 0 < result.summary["stopped_at_s"] == result.times[-1] < 0.3 * 2 / 2e-6
    assert result.concentration[-1, -1] == pytest.approx(0.3)


def test_an_initial_profile_holds_the_solids_that_its_rows_describe():
    rows = [{"height": f"{h} m", "concentration": u} for h, u in [(0, 0.2), (0.3, 0.1), (0.3, 0), (1, 0)]]
    result = sedcore.simulate(case("kaolin-batch").replace({"operation.initial": rows}))
    assert result.series["inventory_kg"][0] == pytest.approx(0.15 * 0.3 * np.pi * 0.05**2 * 2690, rel=1e-12)


def test_a_bed_of_a_few_cells_gets_a_notice():
    scenario = case("kaolin-batch").replace({"operation.initial": 0.001, "solver.cells": 20})
    assert [notice.kind for notice in sedcore.simulate(scenario).record.notices] == ["imprecise", "thin-bed"]


def test_too_long_a_fixed_step_stops_the_run_and_says_so():
    result = sedcore.simulate(case("kaolin-batch").replace({"solver": {"scheme": "explicit", "time_step": "100 s"}}))
    assert "Shorten solver.time_step" in result.summary["stop_reason"]
    assert result.concentration.min() >= 0


def test_a_paused_run_reports_up_to_the_present_moment():
    result = sedcore.Simulation(t1()).advance(1000).result()
    assert (result.record.status, result.times[-1]) == ("paused", 1000)


@pytest.mark.parametrize("content", [b"", b"PK\x03\x04 not really"])
def test_a_damaged_saved_run_is_refused(content):
    with pytest.raises(sedcore.InputError, match="not a saved run"):
        sedcore.Simulation.from_bytes(content)


@pytest.mark.parametrize("underflow", [900, 925.2])
def test_a_bed_that_stalls_at_the_feed_has_reached_it_and_the_blanket_above_is_not_bed(underflow):
    # The upflow holds the solids above the feed just short of the gel point.
    result = sedcore.simulate(
        t1({"at": "0 h", "feed_solids": "960 t/h", "underflow": f"{underflow} m3/h"}, duration="48 h")
    )
    assert "bed_reaches_feed" in result.record.milestones
    assert result.series["interface_level_m"].max() > 5.9
    assert result.series["bed_level_m"].max() < 4.52


def test_round_off_does_not_gather_in_the_tip_of_an_emptied_cone():
    rows = [{"at": "0 s", "underflow": "1e-4 m/s"}, {"at": "550 s", "underflow": "0 m/s"}]
    changes = {
        "material": {"solids_density": "1500 kg/m3", "settling": {"law": "richardson-zaki", "v0": "1 cm/s", "n": 1.14}},
        "vessel.profile.0.diameter": "0 m",
        "operation": {"duration": "1100 s", "initial": 0.017, "schedule": rows},
    }
    result = sedcore.simulate(case("ideal-cone-batch").replace(changes))
    assert result.record.status == "finished"
    assert result.concentration.min() >= 0
