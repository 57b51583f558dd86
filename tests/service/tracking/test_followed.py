"""Followed plants, their watched folder and typed rounds."""

import itertools
from datetime import datetime, timedelta

import pandas as pd
import pytest
import sqlalchemy as sa
from plants import thickeners
from tracked import DAY, HOUR, believed, recent_frame

import sedcore
from sedcore.model.display import Display
from sedcore.service.storage.database import checkpoints, readings
from sedcore.service.tracking.clock import plant_now
from sedcore.service.tracking.rounds import read_round
from sedcore.service.tracking.simulated import SimulatedSite
from sedcore.text.tracking.present import present_verdict

pytestmark = pytest.mark.slow

PLANT = "tailings-2"
_moments = itertools.count(step=10)


def drop(service, name, content):
    folder = service.folder.root / PLANT
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.to_csv(index=False).encode())
    look(service)


def look(service, times=2):
    for _ in range(times):
        service.folder.look(PLANT, next(_moments))
    service.plants.present(PLANT)


def state(service):
    return service.plants.present(PLANT).tracker.to_bytes()


def count(service, table=readings):
    with service.plants.engine.connect() as connection:
        return connection.scalar(sa.select(sa.func.count()).select_from(table))


def typed(service, time="", plant=PLANT, unit="", units="metric", **values):
    scenario = service.plants.get(plant).scenario
    return service.plants.add(
        plant, read_round(scenario, unit, time, values, Display.of(scenario, units), datetime.now())
    )


def test_late_overlapping_and_repeated_files_and_a_restart_leave_the_state_of_one_clean_file(open_service):
    frame = recent_frame(30)
    clean, messy = open_service("clean"), open_service("messy")
    drop(clean, "all.csv", frame)
    for name, rows in {"a": slice(0, 100), "c": slice(200, 290), "again": slice(0, 100), "d": slice(280, 330)}.items():
        drop(messy, f"{name}.csv", frame[rows])
    messy = open_service("messy")
    drop(messy, "late.csv", frame[90:210])
    for row in range(330, len(frame)):
        drop(messy, f"{row}.csv", frame[row : row + 1])
    assert (count(messy), messy.problems(PLANT)) == (6 * len(frame), [])
    assert state(messy) == state(clean) == state(open_service("messy"))
    assert clean.plants.present(PLANT).standing(plant_now()) == "sound"


def test_a_file_is_left_alone_while_it_is_being_written(open_service):
    service, clean = open_service(), open_service("clean")
    content = recent_frame(3).to_csv(index=False).encode()
    drop(clean, "export.csv", content)
    drop(service, "export.csv", content[:-6])
    assert count(service) == 0
    look(service, 13)
    assert state(service) != state(clean)
    drop(service, "export.csv", content)
    assert state(service) == state(clean)


def test_a_file_that_cannot_be_read_is_named_until_it_is_mended_or_gone(service):
    frame = recent_frame(1)
    drop(service, "half.xlsx", b"PK\x03\x04 and no more")
    drop(service, "next year.csv", frame.assign(Time=frame["Time"] + pd.Timedelta(days=365)))
    drop(service, "tags.csv", frame[["Time", "Bed level (m)"]].set_axis(["Time", "LT101"], axis=1))
    drop(service, "~$locked.xlsx", b"not a table")
    assert [problem.split(":")[0] for problem in service.problems(PLANT)] == ["half.xlsx", "next year.csv", "tags.csv"]
    assert "ahead of the server's clock" in service.problems(PLANT)[1]
    for name in ("half.xlsx", "next year.csv"):
        (service.folder.root / PLANT / name).unlink()
    drop(service, "mapping.json", b'{"columns": {"LT101": {"role": "bed_level", "unit": "m"}}}')
    assert (service.problems(PLANT), count(service)) == ([], len(frame))


def test_an_ambiguous_date_is_the_recent_one(service, monkeypatch):
    now = (datetime(2026, 3, 2, 9) - datetime(1970, 1, 1)).total_seconds()
    monkeypatch.setattr("sedcore.service.tracking.folder.plant_now", lambda: now)
    drop(service, "us.csv", b"Time,Bed level (m)\n03/02/2026 07:00,2.7\n")
    drop(service, "eu.csv", b"Time,Bed level (m)\n02/03/2026 08:00,2.8\n")
    assert (now - service.plants.present(PLANT).data[""].signals["bed_level"].times).tolist() == [2 * HOUR, HOUR]


def test_history_is_kept_within_its_size(service):
    frame = recent_frame(2)
    for days in (50, 40, 30, 0):
        drop(service, f"{days}.csv", frame.assign(Time=frame["Time"] - pd.Timedelta(days=days)))
    seconds = pd.DataFrame(
        {"Time": pd.date_range(end=frame["Time"].iloc[0], periods=600, freq="s"), "Interface level (m)": 4.4}
    )
    drop(service, "fast.csv", seconds)
    assert count(service) == 2 * 6 * len(frame) + 10
    assert count(service, checkpoints) <= 48


def test_old_data_give_no_advice_until_a_round_is_typed(service):
    frame = recent_frame(20, ago="3 h")
    drop(service, "export.csv", frame)

    def headline():
        return present_verdict(service.plants.present(PLANT), plant_now(), "metric").headline

    assert headline() == "The readings are 3 h old, so there is no advice."
    assert typed(service, bed_level="2,9", underflow="0", underflow_concentration="") == 2
    assert headline().startswith("The pump is stopped. The bed level passes its limit of 4.20 m at")


def test_rounds_alone_are_tracked(service):
    frame = recent_frame(48)[::24]
    for _, row in frame.iterrows():
        values = {"feed_flow": row.iloc[1], "underflow": row.iloc[3], "bed_level": row.iloc[5]}
        typed(service, f"{row['Time']:%Y-%m-%d %H:%M}", **{role: f"{value:.3g}" for role, value in values.items()})
    present = service.plants.present(PLANT)
    assert present.standing(plant_now() + 4 * HOUR) in ("sound", "losing")
    assert present.standing(plant_now() + 6 * HOUR) == "stale"
    assert present.estimates[""].modelled[1] == pytest.approx(frame.iloc[-1, 5], abs=0.3)


def test_a_typed_value_takes_its_own_unit_or_the_one_shown_and_can_be_corrected(service):
    earlier = f"{datetime.now() - timedelta(hours=2):%H:%M}"
    typed(service, earlier, units="us", bed_level="9", underflow="900 m3/h", underflow_concentration="57 %")
    typed(service, earlier, bed_level="8 ft")
    signals = service.plants.present(PLANT).data[""].signals
    assert {role: each.values.tolist() for role, each in signals.items()} == {
        "underflow": [pytest.approx(0.25)],
        "underflow_concentration": [pytest.approx(0.3293, abs=1e-4)],
        "bed_level": [pytest.approx(2.4384)],
    }
    assert plant_now() - signals["bed_level"].times[0] == pytest.approx(2 * HOUR, abs=120)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"bed_level": "high"}, "Bed level: "),
        ({"bed_level": "3 kg"}, '"Bed level"'),
        ({"bed_level": "29"}, '"Bed level"'),
        ({"underflow_concentration": "570"}, '"Underflow density"'),
        ({"underflow": "1,234"}, "Underflow: "),
        ({"time": "tea"}, '"tea" is not a time'),
        ({"underflow": " ", "feed_flow": ""}, "Type at least one reading"),
    ],
)
def test_a_bad_round_is_refused_whole(service, values, message):
    with pytest.raises(sedcore.InputError, match=message):
        typed(service, **{"feed_flow": "2000"} | values)
    assert count(service) == 0


def test_a_round_is_for_one_unit(service):
    plant = service.plants.follow(thickeners(name="Línea 3"))
    typed(service, plant=plant, unit="B", bed_level="2.5", feed_flow="2000")
    present = service.plants.present(plant)
    assert (plant, list(present.estimates), present.data["B"].shares_feed) == ("linea-3", ["B"], False)
    assert present_verdict(present, plant_now(), "metric").headline.startswith("Unit A has had no reading")


def test_a_plant_is_updated_with_its_readings_and_stopped_without_them(service):
    drop(service, "export.csv", recent_frame(12))
    service.plants.update(PLANT, believed().replace({"limits.max_bed_level": "1 m"}))
    assert service.plants.present(PLANT).first_crossing()[1].time == 0
    verdict = present_verdict(service.plants.present(PLANT), plant_now(), "metric")
    assert "Now: bed level over the limit." in str(verdict)
    with pytest.raises(sedcore.InputError, match="the readings do not fit it"):
        service.plants.update(PLANT, believed().replace({"material.solids_density": "3000 kg/m3"}))
    with pytest.raises(sedcore.InputError, match="followed already"):
        service.plants.follow(believed())
    with pytest.raises(sedcore.InputError, match="needs a feedwell"):
        service.plants.follow(sedcore.preset("bk-1-kaolin"))
    service.plants.stop(PLANT)
    assert (count(service), count(service, checkpoints), service.plants.names()) == (0, 0, {})
    assert (service.folder.root / PLANT / "export.csv").exists()


@pytest.mark.parametrize("day", range(20800, 20806))
def test_the_simulated_plant_is_sound_on_any_day_and_knows_no_future(day):
    now = day * DAY + 4.1 * HOUR * (day % 6)
    present = SimulatedSite().present(now)
    assert present.standing(now) == "sound"
    assert 0 <= now - present.data[""].signals["bed_level"].times[-1] < 300
