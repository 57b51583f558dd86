"""A past shift of a followed plant, for a drill."""

from datetime import datetime

import pandas as pd
import pytest
from tracked import HOUR, history, recent_frame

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
    ],
)
def test_a_weekday_and_a_time_are_the_last_such(typed, day, hour):
    assert read_past_time(typed, THURSDAY_NOON) == datetime(2026, 1, day, hour)


@pytest.mark.slow
def test_a_past_shift_is_played_as_its_instruments_recorded_it(service, tmp_path):
    frame = recent_frame(72)
    frame.to_csv(tmp_path / "export.csv", index=False)
    plant = service.plants.get("tailings-2").scenario
    service.plants.add("tailings-2", {"": sedcore.read_plant_data(tmp_path / "export.csv", plant)})
    start = (frame["Time"].iloc[0] + pd.Timedelta(hours=48)).ceil("15min")
    past = service.past("tailings-2", "", f"{start:%a %H:%M}", 12 * HOUR)
    assert (past.operation.start_time, past.operation.duration) == (start, 12 * HOUR)

    crew = Debrief(Shift(read_drill(incident_drill(past)), 1).advance()).crew
    read = frame.set_index("Time")[start : start + pd.Timedelta(hours=12)]
    assert 3600 * crew.true("underflow").mean() == pytest.approx(read["Underflow (m3/h)"].mean(), rel=0.01)
    # The sensor has an offset of its own, so the bed's moves are compared. Its noise is some 0.05 m.
    moves = (read["Bed level (m)"] - read["Bed level (m)"].mean()).to_numpy()
    played = crew.true("bed_level")[:: round(history().data.signals["underflow"].step / 60)][: moves.size]
    assert (played - played.mean() - moves).std() < 0.6 * moves.std()
    with pytest.raises(sedcore.InputError, match="Type when the shift began, from"):
        service.past("tailings-2", "", "", 12 * HOUR)
