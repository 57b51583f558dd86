"""What an export's columns mean: roles, several columns in one role, and raw signals."""

import json
import re
from functools import cache

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from exporting import EXPORTS, data_of, reading_of, table
from support import run_command, t1

import sedcore
from sedcore import InputError
from sedcore.analysis.calibration.plant.quality import balance
from sedcore.analysis.calibration.replay.check import checked_material
from sedcore.analysis.calibration.replay.outcome import Replay
from sedcore.analysis.calibration.replay.replaying import replay
from sedcore.figures.calibration.replay import replay_figure
from sedcore.files.outputs.calibration import comparison_csv
from sedcore.files.tables import CYLINDER, HISTORIAN, PROFILE, SCHEDULE, Mapping, Question, read_table
from sedcore.files.tables.roles.mapping import uses

CLARIFIER = sedcore.preset("bsm1-settler")
WATER_HEAD = 9.81 * 1000 * 6

# Each is a table's headings, with the role of each after an arrow.
HEADINGS = [
    (
        HISTORIAN,
        """Fecha y hora>time; Flujo de alimentación (m3/h)>feed_flow; % sólidos alimentación (%w/w)>feed_concentration;
        Flujo de descarga (m3/h)>underflow; Densidad de descarga (%w/w)>underflow_concentration;
        Nivel de cama (m)>bed_level; Presión de cama (kPa)>bed_pressure; Torque rastra (%)>rake_torque;
        Dosis de floculante (g/t)>flocculant; Sólidos en rebose (mg/L)>overflow_concentration;
        Agua de dilución (m3/h)>dilution_water; Nivel de interfaz (m)>interface_level; Turbidez rebose (NTU)>""",
    ),
    (
        HISTORIAN,
        """Data/Hora>time; Vazão de alimentação (m3/h)>feed_flow; Densidade da alimentação (%w/w)>feed_concentration;
        Massa alimentada (t/h)>feed_solids; Vazão de descarga (m3/h)>underflow; Nível do leito (m)>bed_level;
        Pressão do leito (kPa)>bed_pressure; Dosagem de floculante (g/t)>flocculant;
        Água de diluição (m3/h)>dilution_water; Recirculação (m3/h)>recirculation; Pressão de descarga (kPa)>""",
    ),
    (
        HISTORIAN,
        """Date>time; Influent flow (MGD)>influent; Influent TSS (mg/L)>; RAS flow (MGD)>return_flow; WAS (gpm)>waste;
        MLSS (mg/L)>feed_concentration; WAS TSS (mg/L)>; RAS TSS (mg/L)>underflow_concentration; Effluent (MGD)>;
        Effluent TSS (mg/L)>overflow_concentration; Sludge blanket depth (ft)>blanket_depth; Influent BOD (mg/L)>""",
    ),
    (
        HISTORIAN,
        """Fecha>time; Caudal de entrada (m3/d)>influent; Caudal de recirculación (m3/d)>return_flow;
        Purga (m3/d)>waste; SSLM (mg/L)>feed_concentration; Altura del manto (m)>interface_level""",
    ),
    (HISTORIAN, "Time>time; Influent (m3/h)>feed_flow; Underflow (m3/h)>underflow; Return water (m3/h)>"),
    (
        HISTORIAN,
        """Time>time; Feed flow SP (m3/h)>; Feed flow (m3/h)>feed_flow; Underflow pump speed (%)>;
        Underflow (m3/h)>underflow; Underflow valve (%)>; Rake torque>; Bed mass (kPa)>bed_pressure""",
    ),
    (
        HISTORIAN,
        """Time>time; TH1.FEED (m3/h)>feed_flow; TH2.FEED (m3/h)>; TH1.UF_A (m3/h)>underflow;
        TH1.UF_B (m3/h)>underflow""",
    ),
    (HISTORIAN, "Time>time; Pump 1 (m3/h)>; Pump 2 (m3/h)>; Underflow total (m3/h)>underflow"),
    (HISTORIAN, "Time>time; Underflow 1 (m3/h)>; Underflow (m3/h)>underflow; Underflow 2 (m3/h)>; Data>"),
    (
        HISTORIAN,
        """Time>time; UF duty pump flow (m3/h)>underflow; UF standby (m3/h)>underflow;
        UF sp gr (SG)>underflow_concentration""",
    ),
    (
        SCHEDULE,
        """Tiempo (h)>time; Sólidos de alimentación (t/h)>feed_solids; Descarga (m3/h)>underflow; Rampa (min)>ramp;
        Recirculación (m3/h)>recirculation""",
    ),
    (CYLINDER, "Tempo (min)>time; Altura da interface (cm)>height; Descenso (cm)>drop; Volumen (mL)>volume"),
    (PROFILE, "Cota (m)>height; Diámetro (m)>diameter; Seção (m2)>area"),
]


@pytest.mark.parametrize(("purpose", "text"), HEADINGS, ids=range(len(HEADINGS)))
def test_headings_get_their_roles(purpose, text):
    expected = dict(pair.strip().split(">") for pair in text.split(";"))
    firsts = [f"2026-01-13 1{row}:00" if purpose is HISTORIAN else row for row in range(3)]
    found = read_table(table(",".join(expected), *([first, *[5] * (len(expected) - 1)] for first in firsts)))
    assert dict(zip(expected, (use.role for use in uses(found, purpose, Mapping())), strict=True)) == expected


def test_a_heading_that_is_a_number_is_never_taken_for_a_position():
    flow = {"role": "feed_flow", "unit": "m3/h"}
    assert reading_of("numeric-tags.csv", {"2": flow, "1": {"role": "time"}}).of("feed_flow").values[0] == 2000
    shuffled = table("Time (h),3,02", (0, 30, 2000), (1, 30, 2001))
    assert reading_of(shuffled, {"2": flow}).of("feed_flow").values[0] == 2000
    with pytest.raises(InputError, match=r'No column is headed "4".*call it "9"'):
        reading_of("numeric-tags.csv", {"4": flow})


def test_duty_and_standby_pumps_add_up():
    assert reading_of("two-pumps.csv").of("underflow").values.tolist() == [850, 851, 852, 853, 854, 855]
    mixed = table("Time (h),Duty pump (m3/h),Standby pump (L/s)", (0, 900, 0), (1, 0, 250), (2, 360, 100))
    for purpose in (HISTORIAN, SCHEDULE):
        assert reading_of(mixed, purpose=purpose).of("underflow").values == pytest.approx([900, 900, 720])


def test_a_bad_sample_of_one_pump_is_never_zero():
    rows = [(0, 850, 0), (1, "Bad Input", 0), (2, "I/O Timeout", 853), (3, -700, 854), (4, 0, 855), (5, 0, 856)]
    pump = data_of(table("Time (min),Pump A (m3/h),Pump B (m3/h)", *rows)).signals["underflow"]
    assert 3600 * pump.means(60 * np.arange(6.0)) == pytest.approx([850, 850, 850, 850, 855])


def test_pumps_logged_at_their_own_times_add_up():
    rows = [("A", 0, 850), ("B", 0, 0), ("A", 1, 860), ("B", 2, 400), ("A", 3, 0), ("B", 3, 870)]
    tall = table("Tag,Time (h),Value", *((f"Pump {pump} (m3/h)", *rest) for pump, *rest in rows))
    assert reading_of(tall).of("underflow").values.tolist() == [850, 860, 1260, 870]


def test_two_flows_that_read_alike_are_asked_about():
    content = table("Time (h),Underflow 1 (m3/h),Underflow 2 (m3/h)", (0, 900, 904), (1, 800, 806))
    with pytest.raises(Question, match="read alike"):
        reading_of(content)
    for answer, first in (("sum", 1804), ("mean", 902)):
        assert reading_of(content, **{"several-underflow": answer}).of("underflow").values[0] == first


def test_two_gauges_of_one_level_are_averaged_without_a_bad_or_frozen_one():
    rows = [(hour, 900, 2 + hour / 100, 2.2 + min(hour, 10) / 100) for hour in range(24)]
    rows[1] = (1, 900, "Bad", 2.21)
    reading = reading_of(table("Time (h),Underflow (m3/h),Bed level A (m),Bed level B (m)", *rows))
    assert reading.of("bed_level").values[[0, 1, 20]] == pytest.approx([2.1, 2.21, 2.2])


def test_the_density_is_that_of_the_line_that_runs():
    headings = "Time (h),UF pump A (m3/h),UF pump B (m3/h),UF density A (%w/w),UF density B (%w/w)"
    reading = reading_of(table(headings, (0, 900, 0, 57, 1), (1, 0, 900, 2, 56), (2, 0, 900, 2, "Bad")))
    assert reading.of("underflow_concentration").values == pytest.approx([57, 56, np.nan], nan_ok=True)


def test_raw_signals_convert_with_what_the_user_gives_and_the_mapping_remembers_it(tmp_path, capsys):
    command = ("replay", EXPORTS / "dose-lost.toml", EXPORTS / "raw-signals.csv", "--out", tmp_path)
    command += ("--mapping", tmp_path / "mapping.json")
    assert run_command(*command) == 2
    assert '--convert "Flocculant (m3/h)=strength' in capsys.readouterr().err
    given = ("Flocculant=strength 0.25 %", "Underflow pump speed=curve 20: 0; 100: 1800 m3/h", "Bed level=span 1-5 m")
    assert run_command(*command, *(word for text in given for word in ("--convert", text))) == 0
    first = capsys.readouterr().out
    assert run_command(*command) == 0
    assert capsys.readouterr().out == first
    trends = pd.read_csv(tmp_path / "trends.csv").iloc[1]
    assert trends.underflow_m3_s * 3600 == pytest.approx(900)
    assert trends.flocculant_kg_kg == pytest.approx(5 * 2.5 / (2000 * 369.86), rel=1e-4)
    compared = pd.read_csv(tmp_path / "comparison.csv").iloc[0]
    assert compared.measured_bed_level_m == pytest.approx(2.6)
    assert (compared.measured_bed_pressure_pa, compared.measured_rake_torque) == (35000, 12)


@pytest.mark.parametrize(
    ("heading", "use", "raw", "expected"),
    [
        ("Pump speed (Hz)", {"curve": "50: 1000 m3/h"}, [0, 25, 55], [0, 500, 1100]),
        ("Pump speed (rpm)", {"curve": "900 rpm: 0,25 m3/s, 300 rpm: 0 m3/h"}, [200, 600, 900], [0, 450, 900]),
        ("Pump speed (%)", {"curve": "100: 1000 m3/h"}, [50, 250, 60], [500, np.nan, 600]),
        ("Bed level (%)", {"span": "4 m"}, [0, 50, 100], [0, 2, 4]),
        ("Bed level (%)", {"span": "5 m to 1 m"}, [0, 25, 100], [5, 4, 1]),
        ("Floc pump speed (%)", {"curve": "100: 8 m3/h", "strength": "2 g/L"}, [0, 50, 100], [0, 8, 16]),
        ("Underflow dilution (kg water/kg solids)", {}, [1, 1.5, 3], [50, 40, 25]),
    ],
)
def test_a_raw_signal(heading, use, raw, expected):
    content = table(f"Time (h),Feed (m3/h),{heading}", *((hour, 2000, value) for hour, value in enumerate(raw)))
    assert reading_of(content, {heading: use}).series[1].values == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("heading", "use", "cause"),
    [
        ("Pump speed (%)", {"curve": "100: 1400"}, "curve: The unit is needed"),
        ("Pump speed (%)", {"curve": "1400 m3/h"}, "a speed, a colon and a flow"),
        ("Pump speed (%)", {"curve": "50: 900; 100: 800 m3/h"}, "rise with the speed"),
        ("Pump speed (%)", {"curve": "50 Hz: 900 m3/h"}, "must be in %"),
        ("Bed level (%)", {"span": "0 to 6 kg"}, "not the unit of a length"),
        ("Flocculant (m3/h)", {"strength": "2.5"}, "strength: The unit is needed"),
        ("Flocculant (m3/h)", {"strength": "95 %"}, "not the strength"),
        ("Blanket depth (m)", {}, "thickness above the floor, or the distance down"),
        ("Blanket depth (m)", {"datum": "up"}, "not one of the choices"),
    ],
)
def test_a_conversion_that_is_missing_or_wrong_is_named(heading, use, cause):
    with pytest.raises(InputError, match=cause):
        reading_of(table(f"Time (h),Feed (m3/h),{heading}", (0, 2000, 4), (1, 2000, 5)), {heading: use})


@pytest.mark.parametrize(
    ("heading", "cell", "note"),
    [
        ("Blanket depth (m)", 1.2, "is not used. .* or the distance down from the surface"),
        ("Bed depth", 2, "is not used. .* unit is needed"),
        ("Overflow solids (%)", 2, "is not used. .* ambiguous"),
        ("Rake torque (kNm)", -9999, "is not used. .* no good value"),
        ("Status", 1, "1 is good, since every code is 1"),
    ],
)
def test_a_column_that_release_0_1_0_passed_over_holds_up_no_file(heading, cell, note):
    reading = reading_of(table(f"Time (h),Feed (m3/h),{heading}", (0, 2000, cell), (1, 2100, cell)))
    assert [series.values.tolist() for series in reading.series] == [[2000, 2100]]
    assert re.search(note, " ".join(reading.dialogue.notes))


def test_a_depth_becomes_a_level():
    assert data_of("depth-from-surface.csv").signals["interface_level"].values[:2].tolist() == [1.5, 2]
    content = table("Time (h),Underflow (m3/h),Blanket depth (m)", (0, 900, 1), (1, 900, 2))
    for heading, first in (("Bed surface (m)", 1), ("Bed depth (m)", 1), ("Cama desde la superficie (m)", 5)):
        assert data_of(content.replace("Blanket depth (m)", heading)).signals["bed_level"].values[0] == first
    for datum, first in (("floor", 1), ("surface", 5)):
        assert data_of(content, columns={"3": {"datum": datum}}).signals["interface_level"].values[0] == first


@pytest.mark.parametrize(
    ("heading", "value"),
    [("Feed flow (mL/d)", 20), ("Underflow (m3/s)", 900), ("Feed solids (g/h)", 800), ("Bed pressure (bar)", 35)],
)
def test_values_that_the_vessel_cannot_have_are_refused(heading, value):
    with pytest.raises(InputError, match="Check the unit"):
        data_of(table(f"Time (h),Feed density (%w/w),{heading}", (0, 30, value), (1, 30, value)))


def flows_of(headings, values, scenario):
    """The trends at the end of two hours of these readings."""
    data = data_of(table(f"Time (h),{headings}", *((hour, *values) for hour in range(3))), scenario)
    return {name: series[-1] for name, series in replay(data).result.series.items()}


@pytest.mark.parametrize(
    ("headings", "values", "feed", "underflow"),
    [
        ("Influent (m3/h),RAS (m3/h),WAS (m3/h)", (800, 600, 20), 1400, 620),
        ("Influent (m3/h),RAS pump 1 (m3/h),RAS pump 2 (m3/h)", (800, 300, 310), 1410, 610),
        ("Feed flow (m3/h),RAS (m3/h),WAS (m3/h)", (1500, 600, 20), 1500, 620),
        ("Influent (m3/h),MLSS (g/L),Underflow (m3/h),WAS (m3/h)", (800, 3, 620, 20), 1400, 620),
    ],
)
def test_a_clarifier_takes_influent_plus_return_and_gives_return_plus_waste(headings, values, feed, underflow):
    end = flows_of(headings, values, CLARIFIER)
    assert (3600 * end["feed_flow_m3_s"], 3600 * end["underflow_m3_s"]) == pytest.approx((feed, underflow))


def test_a_schedule_takes_sludge_flows_too():
    content = table("Time (h),Influent (m3/h),RAS (m3/h),WAS (m3/h)", (0, 800, 600, 20), (1, 900, "", 0))
    reading = reading_of(content, purpose=SCHEDULE)
    assert {each.role: each.values.tolist() for each in reading.series} == {
        "feed_flow": [1400, 1500],
        "underflow": [620, 600],
    }


def test_dilution_water_thins_the_feed_and_recirculation_returns_to_it():
    headings = "Feed solids (t/h),Feed density (%w/w),Dilution water (m3/h),Underflow recycle (m3/h)"
    end = flows_of(headings, (800, 30, 1000, 200), t1())
    assert 3600 * end["feed_flow_m3_s"] == pytest.approx(2163 + 1000, abs=0.1)
    assert (3.6 * end["feed_solids_kg_s"], 3600 * end["recirculation_m3_s"]) == pytest.approx((800, 200))


def test_a_pump_that_seldom_runs_is_no_spike():
    rows = [(hour, 600, 25 if hour == 12 else 0.05 * (-1) ** hour) for hour in range(48)]
    waste = data_of(table("Time (h),RAS (m3/h),WAS (m3/h)", *rows), CLARIFIER).signals["waste"]
    assert (waste.bad, 3600 * waste.values.max()) == ({}, pytest.approx(25))


def test_effluent_solids_are_drawn_and_balanced_but_not_scored():
    data = data_of("wastewater-names.csv", CLARIFIER)
    found = Replay.from_bytes(replay(data).to_bytes())
    density = CLARIFIER.material.solids_density
    assert found.measured["overflow_concentration"][0] * density == pytest.approx(0.009)
    assert balance(data).overflowed * density == pytest.approx(5 * (2002 - 18831 / 24) * 0.011, rel=2e-4)
    assert [score.role for score in found.scores] == ["underflow_concentration"]
    assert "Effluent solids" in go.Figure(replay_figure(found).to_dict()).layout.yaxis2.title.text


@cache
def pressure_export(head):
    """A plant with a stronger bed than the scenario's, which starts out of balance and has only a pressure gauge."""
    rows = [{"at": f"{hour} h", "underflow": f"{rate} m3/h"} for hour, rate in ((1, 840), (14, 980), (30, 850))]
    changes = {"material.compression.sigma0": "260 Pa", "operation.report_every": "15 min", "solver.cells": 150}
    result = sedcore.simulate(t1(*rows, duration="44 h", **changes))
    trends = result.trends
    trends["pump"] = 3600 * trends.underflow_m3_s.shift(-1).ffill()
    trends["gauge"] = (trends.bed_pressure_pa + head) / 1000
    rows = trends[["time_s", "pump", "underflow_concentration", "gauge"]].round(5).to_numpy()[16:]
    return table("Time (s),Underflow (m3/h),Underflow density (v/v),Bed pressure (kPa)", *rows)


@pytest.mark.slow
@pytest.mark.parametrize("head", [0, WATER_HEAD])
def test_bed_pressure_starts_fits_and_checks_a_replay_with_or_without_the_water(head):
    data = data_of(pressure_export(head))
    unfitted = replay(data, fit=False)
    # The bed starts from the median of the first few readings, and not from the first alone.
    assert unfitted.modelled("bed_pressure")[0] == pytest.approx(unfitted.measured["bed_pressure"][0], abs=150)
    found = Replay.from_bytes(replay(data).to_bytes())
    assert found.factors.water_head == pytest.approx(head)
    assert found.scores[1].rest < min(300, unfitted.scores[1].rest / 4)
    assert checked_material(found).label == "plant-checked"
    assert "measured_bed_pressure_pa,modelled_bed_pressure_pa" in comparison_csv(found)


def test_the_start_takes_no_flushing_water_for_underflow_and_no_empty_vessel_for_a_full_one():
    headings = "Time (min),Underflow (m3/h),Underflow density (%w/w),Bed pressure (kPa)"
    for first in (0, 14):
        rows = [
            (minute, 900, 2 if minute < 30 else 57, first + max(minute - 30, 0) / 100) for minute in range(0, 300, 5)
        ]
        found = replay(data_of(table(headings, *rows)), fit=False)
        assert found.modelled("bed_pressure")[0] == pytest.approx(1000 * first, abs=2)


def test_the_user_can_say_whether_the_gauge_reads_the_water(tmp_path):
    content = table("Time (h),Underflow (m3/h),Bed pressure (kPa)", (0, 900, 70), (1, 900, 71))
    assert data_of(content, columns={"3": {"water": "excluded"}}).water_head == 0
    with pytest.raises(InputError, match=r"water alone weighs 58\.9 kPa"):
        data_of(content.replace(",7", ",1"), columns={"3": {"water": "included"}})
    (tmp_path / "export.csv").write_text(content)
    assert run_command("replay", EXPORTS / "dose-lost.toml", tmp_path / "export.csv", "--out", tmp_path) == 0
    assert json.loads((tmp_path / "replay.json").read_text())["factors"]["water_head_pa"] == pytest.approx(WATER_HEAD)
