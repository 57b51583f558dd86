"""A past shift of a followed plant, for a drill."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from tracked import HOUR, frame_of, history, until

import sedcore
from sedcore.service.tracking.rounds import read_past_time
from sedcore.training.debrief import Debrief
from sedcore.training.drill import read_drill
from sedcore.training.shift import Shift
from sedcore.training.site.incident import incident_drill

THURSDAY_NOON = datetime(2026, 1, 15, 12)


@pytest.mark.parametrize(
    ("typed", "day", "hour"),
    [
        ("Tue 22:00", 13, 22),
        ("martes 22:00", 13, 22),
        ("ter. 22:00", 13, 22),
        ("Thu 08:00", 15, 8),
        ("Thu 22:00", 8, 22),
        ("22:00", 14, 22),
        ("22h00", 14, 22),
        ("terça 22h", 13, 22),
        ("Ontem 8h", 14, 8),
        ("yesterday, 08:00", 14, 8),
    ],
)
def test_a_weekday_and_a_time_are_the_last_such(typed, day, hour):
    assert read_past_time(typed, THURSDAY_NOON) == datetime(2026, 1, day, hour)


@pytest.mark.parametrize("typed", ["2h", "há 2h", "ayer", "ontem 25h"])
def test_what_may_not_be_a_time_of_day_is_refused(typed):
    with pytest.raises(sedcore.InputError, match=f'"{typed}" is not a time'):
        read_past_time(typed, THURSDAY_NOON)


@pytest.mark.slow
def test_a_past_shift_is_played_as_its_instruments_recorded_it(service, tmp_path):
    frame = frame_of(until(history().data, 72 * HOUR), "2026-01-12 06:00")
    frame.to_csv(tmp_path / "export.csv", index=False)
    plant = service.plants.get("tailings-2").scenario
    service.plants.add("tailings-2", {"": sedcore.read_plant_data(tmp_path / "export.csv", plant)})
    start = pd.Timestamp("2026-01-14 06:00")
    past = service.past("tailings-2", "", f"{start:%Y-%m-%d %H:%M}", 12 * HOUR)
    assert (past.operation.start_time, past.operation.duration) == (start, 12 * HOUR)

    crew = Debrief(Shift(read_drill(incident_drill(past)), 1).advance()).crew
    read = frame.set_index("Time")[start : start + pd.Timedelta(hours=12)]
    assert 3600 * crew.true("underflow").mean() == pytest.approx(read["Underflow (m3/h)"].mean(), rel=0.01)
    run = sedcore.simulate(past).series
    assert crew.true("fed_kg")[-1] == pytest.approx(run["fed_kg"][-1], rel=2e-4)
    assert crew.true("bed_level")[-1] == pytest.approx(run["bed_level_m"][-1], abs=0.05)  # a cell of the drill's grid
    # The ore changes in these hours, which the filter learns late. So the bed has the readings' shape, but drifts.
    measured = read["Bed level (m)"].resample("1h").mean().to_numpy()[:12]
    played = crew.true("bed_level")[:-1].reshape(12, 60).mean(axis=1)
    assert np.corrcoef(np.diff(played), np.diff(measured))[0, 1] > 0.8
    with pytest.raises(sedcore.InputError, match="Type when the shift began, from"):
        service.past("tailings-2", "", "", 12 * HOUR)
