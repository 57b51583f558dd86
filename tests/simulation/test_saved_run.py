"""A saved run is named quantities, so it outlives the solver's own layout."""

import numpy as np
import pytest
from public_surface import FORMAT_1
from support import t1

import sedcore
from sedcore import InputError, Result, Simulation
from sedcore.simulation import archive

PLANT = t1(
    {"at": "1 h", "feed_solids": "950 t/h", "ramp": "4 h"},
    {"at": "1.5 h", "flocculant": "15 g/t", "repeat_every": "1 h"},
    {"when": "bed_level > 3.2 m", "underflow": "2500 m3/h"},
    duration="12 h",
    **{"control.pump": {"measure": "underflow_concentration", "setpoint": "58 %w/w"}, "limits.max_bed_level": "2.8 m"},
)
WHOLE = sedcore.simulate(PLANT)


def saved_at(hours):
    return archive.unpack("run", Simulation(PLANT).advance(hours * 3600).to_bytes())


def resumed(facts, series):
    return Simulation.from_bytes(archive.pack("run", facts, series)).advance().result()


def test_it_holds_plain_numbers_by_name():
    facts, series = saved_at(3)
    assert facts["version"] == 2
    assert facts["inputs"]["feed"]["target"] == pytest.approx(950e3 / 3600 / 2700)
    assert facts["repeats_by_row"] == {"2": 2}
    assert np.array_equal(
        series["reports.bed_level"], Simulation(PLANT).advance(3 * 3600).result().series["bed_level_m"]
    )
    assert {values.dtype for values in series.values()} == {np.dtype(float)}


@pytest.mark.parametrize("hours", [0, 3, 11])
def test_the_order_of_the_names_means_nothing(hours):
    facts, series = saved_at(hours)
    backwards = {key: dict(reversed(facts[key].items())) for key in ("inputs", "loops", "milestones")}
    result = resumed(facts | backwards, dict(reversed(series.items())))
    assert result.trends.equals(WHOLE.trends)
    assert (result.record.milestones, result.record.notices) == (WHOLE.record.milestones, WHOLE.record.notices)


def test_it_goes_on_without_the_schemes_own_memory():
    facts, series = saved_at(3)
    del facts["scheme"], series["scheme.solids_flux"]
    result = resumed(facts, series)
    assert result.series["inventory_kg"] == pytest.approx(WHOLE.series["inventory_kg"], rel=1e-3)
    assert abs(result.summary["mass_balance_error"]) < 1e-13


def test_version_1_is_saved_again_as_version_2():
    released = Simulation.from_bytes((FORMAT_1 / "clarifier.run").read_bytes())
    content = released.to_bytes()
    assert archive.unpack("run", content)[0]["version"] == 2
    assert Simulation.from_bytes(content).advance().result().trends.equals(released.advance().result().trends)


@pytest.mark.parametrize(
    "damage",
    [{"waiting_row": -1}, {"feed_held": "water"}, {"stop": "tired"}, {"inputs": []}, {"time": 1e9}, {"steps": 10**30}],
    ids=str,
)
def test_a_damaged_run_is_refused(damage):
    facts, series = saved_at(3)
    with pytest.raises(InputError, match="damaged"):
        resumed(facts | damage, series)


def test_a_result_keeps_its_notices_as_values_and_those_of_version_1_as_words():
    assert [notice.kind for notice in WHOLE.record.notices] == ["make-up", "manual"]
    assert Result.from_bytes(WHOLE.to_bytes()).record == WHOLE.record
    header, arrays = archive.unpack("result", WHOLE.to_bytes())
    record = {key: value for key, value in header["record"].items() if key != "stop"}
    record |= {"status": "stopped", "stop_reason": "It is full.", "notices": [{"kind": "manual", "text": "Row 4."}]}
    summary = Result.from_bytes(archive.pack("result", header | {"version": 1, "record": record}, arrays)).summary
    assert (summary["stop_reason"], summary["notices"]) == ("It is full.", ["Row 4."])
