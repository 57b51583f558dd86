"""Tracking units in parallel, and a basin."""

import numpy as np
import pandas as pd
import pytest
from plants import HOUR, basin, clarifiers, thickeners
from tracked import misses

import sedcore
from sedcore.analysis.tracking.simulated import simulated_plant
from sedcore.text.tracking.advice import advice_verdict

pytestmark = pytest.mark.slow

OFTEN = {"operation.report_every": "5 min"}


def export(file, run, totals, own):
    """Each of `totals` and `own` is a heading, with its column and the noise of that."""
    rng = np.random.default_rng(3)

    def logged(result, column, noise):
        values = result.series[column]
        # A report shows the flows before its time, and a sample those after.
        return (np.append(values[1:], values[-1]) if column.endswith("_m3_s") else values) * rng.normal(
            1, noise, values.size
        )

    frame = {"Time (s)": run.times} | {heading: logged(run, *each) for heading, each in totals.items()}
    for name, unit in run.units.items():
        frame |= {heading.format(name): logged(unit, *each) for heading, each in own.items()}
    pd.DataFrame(frame).to_csv(file, index=False)
    return file


def outage(tmp_path, stop, hours):
    surge = [
        {"at": f"{at} h", "feed_solids": f"{rate} t/h"} for at, rate in ((3, 2700), (8, 2000), (14, 2500), (19, 2100))
    ]
    true = thickeners(
        *surge,
        {"at": "24 h", "unit": "B", **stop},
        duration=f"{hours} h",
        **OFTEN,
        **{"material.settling.v0": "6 mm/s"},
    )
    own = {"{} underflow (m3/s)": ("underflow_m3_s", 0.005), "Bed level {} (m)": ("bed_level_m", 0.006)}
    file = export(tmp_path / "export.csv", sedcore.simulate(true), {"Feed flow (m3/s)": ("feed_flow_m3_s", 0.01)}, own)
    data = sedcore.read_unit_data(file, thickeners())
    return sedcore.track(thickeners(), data, "2 h"), data


def test_a_common_feed_is_shared_and_a_unit_that_goes_out_is_seen_to(tmp_path):
    found, data = outage(tmp_path, {"service": "out"}, 32)
    assert found.summary()["standing"] == "sound"
    assert misses(found, data["A"], "bed_level", "bed_level_m", since=22 * HOUR, unit="A")[1] > 0.7
    assert found.present.in_use() == ["A", "C"]
    feeds = [unit.series["feed_solids_kg_s"][-1] * 3.6 for unit in sedcore.simulate(found.scenario()).units.values()]
    assert feeds == pytest.approx([1050, 0, 1050], rel=0.12)


def test_a_unit_whose_pump_trips_is_seen_to_be_fed_still(tmp_path):
    found, _ = outage(tmp_path, {"underflow": "0 m3/h"}, 25.5)
    unit, met = found.present.first_crossing()
    assert (unit, met.key, found.present.in_use()) == ("B", "bed_reaches_feed", ["A", "B", "C"])
    assert met.time < 3 * HOUR
    assert "In unit B, the bed reaches the feedwell" in str(found.verdict())
    assert sedcore.simulate(found.present.scenario_to_plan("metric")).units["B"].duty_at(HOUR).underflow == 0.25


def test_a_column_that_names_no_unit_can_be_given_one(tmp_path):
    (tmp_path / "tags.csv").write_text("Time (h),Feed flow (m3/h),LT-7 (m),Bed level (m)\n0,6000,2.7,1\n1,6300,2.8,1\n")
    keywords = {"columns": {"LT-7": "bed_level"}, "mapping": tmp_path / "mapping.json"}
    sedcore.read_unit_data(tmp_path / "tags.csv", thickeners(), tanks={"LT-7": "B"}, **keywords)
    data = sedcore.read_unit_data(tmp_path / "tags.csv", thickeners(), mapping=tmp_path / "mapping.json")
    assert {name: list(each.signals) for name, each in data.items()} == {
        "A": ["feed_flow"],
        "B": ["feed_flow", "bed_level"],
        "C": ["feed_flow"],
    }
    assert data["B"].signals["feed_flow"].values * HOUR == pytest.approx([2000, 2100])
    with pytest.raises(sedcore.InputError, match='"D" is not one of the units'):
        sedcore.read_unit_data(tmp_path / "tags.csv", thickeners(), tanks={"LT-7": "D"}, **keywords)


def test_a_units_own_columns_are_combined_and_take_the_place_of_the_plants(tmp_path):
    headings = ["Total underflow (m3/h)", "A underflow pump 1 (m3/h)", "A underflow pump 2 (m3/h)", "Bed level (m)"]
    headings += ["A bed level east (m)", "A bed level west (m)"]
    (tmp_path / "export.csv").write_text(
        f"Time (h),{','.join(headings)}\n0,2700,500,450,1,2.6,2.8\n1,2700,500,450,1,2.7,2.9\n"
    )
    data = sedcore.read_unit_data(tmp_path / "export.csv", thickeners())
    assert [each.signals["underflow"].values[0] * HOUR for each in data.values()] == pytest.approx([950, 900, 900])
    assert (data["A"].signals["bed_level"].values[0], "bed_level" in data["B"].signals) == (pytest.approx(2.7), False)


def test_the_mlss_of_a_basin_is_forecast():
    plant = sedcore.preset("sludge-basin")
    data = simulated_plant(plant, 3, 1).data
    found = sedcore.track(plant, data)
    assert misses(found, data, "feed_concentration", "basin_concentration")[0] < 0.8
    assert misses(found, data, "interface_level", "interface_level_m")[0] < 0.7
    assert found.scenario().first_feed_concentration == pytest.approx(
        data.signals["feed_concentration"].values[-6:].mean(), rel=0.04
    )


def test_clarifiers_share_one_tracked_basin_and_its_permit(tmp_path):
    changes = {"units": clarifiers(900, 500), "limits": {"max_daily_overflow_concentration": "20 mg/L"}, **OFTEN}
    storm = (
        {"at": "4 h", "influent": "1300 m3/h"},
        {"at": "14 h", "influent": "800 m3/h"},
        {"at": "23.5 h", "influent": "4200 m3/h"},
    )
    run = sedcore.simulate(basin(*storm, **changes, **{"basin.initial": "4 g/L"}))
    totals = {"Influent flow (m3/s)": ("influent_m3_s", 0.01), "MLSS (g/L)": ("basin_concentration", 0.01)}
    own = {"{} RAS flow (m3/s)": ("return_flow_m3_s", 0.01), "{} RAS solids (g/L)": ("underflow_concentration", 0.01)}
    frame = pd.read_csv(export(tmp_path / "works.csv", run, totals, own))
    frame.assign(**{name: 1050 * frame[name] for name in frame if "g/L" in name}).to_csv(
        tmp_path / "works.csv", index=False
    )
    found = sedcore.track(basin(**changes), sedcore.read_unit_data(tmp_path / "works.csv", basin(**changes)))
    basins = [each.ensemble.basins.mean() for each in found.present.estimates.values()]
    assert basins == pytest.approx([run.series["basin_concentration"][-1]] * 2, rel=0.03)
    assert basins[0] == pytest.approx(basins[1])
    assert found.present.first_crossing()[1].key == "max_daily_overflow_concentration"


def test_a_stopped_pump_is_named_and_the_advice_is_to_get_it_back(tmp_path):
    found, _ = outage(tmp_path, {"underflow": "0 m3/h"}, 25.5)
    present = found.present
    assert "The pump of unit B is stopped." in str(found.verdict())
    plan = sedcore.plan_shift(present.scenario_to_plan("metric"), duration="3 h", steps=1)
    advice = advice_verdict(present, plan, "metric")
    assert "back in 30 minutes" in advice.detail
    assert "With nothing done" not in advice.detail


def test_advice_is_followed_only_while_the_flows_are_its_own(tmp_path):
    present = outage(tmp_path, {"underflow": "0 m3/h"}, 25.5)[0].present
    as_it_is = sedcore.simulate(present.scenario().replace({"operation.duration": "1 h"}))
    before_the_trip = sedcore.simulate(thickeners(duration="1 h"))
    assert not present.is_following([before_the_trip], 0)
    assert present.is_following([before_the_trip, as_it_is], 0)
