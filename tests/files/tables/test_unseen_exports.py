"""Qualities, zones and units as particular historians and laboratories write them."""

import re

import numpy as np
import pytest

import sedcore
from sedcore.files.plant.cylinder_tests import details_in
from sedcore.files.plant.export import plant_data
from sedcore.files.tables import PURPOSES, Mapping, interpret, read_table
from sedcore.files.tables.questions import Question
from sedcore.model.errors import InputError
from sedcore.model.quantities.units import si_factor

STAMPS = ["2026-01-13 22:00", "2026-01-13 23:00", "2026-01-14 00:00"]


def read(text, purpose="historian", **answers):
    return interpret(read_table(text), PURPOSES[purpose], Mapping(answers=answers))


def table(heading, *rows):
    return "\n".join([heading, *(f"{stamp},{row}" for stamp, row in zip(STAMPS, rows, strict=True))])


def with_quality(heading, good, bad, tall=False):
    tag = "Underflow (m3/h)," * tall
    headings = "Time,Tag,Value" if tall else "Time,Underflow (m3/h)"
    return table(f"{headings},{heading}", f"{tag}900,{good}", f"{tag}17,{bad}", f"{tag}910,{good}")


@pytest.mark.parametrize("tall", [False, True])
@pytest.mark.parametrize(
    ("heading", "good", "bad"),
    [
        *[("Confidence", "100", "0"), ("Conf", "100", "-1"), ("Percent Good", "100", "12.5"), ("% Good", "100", "0")],
        *[("Valid", "Y", "N"), ("Validity", "1", "0"), ("Questionable", "FALSO", "VERDADERO"), ("Status", "", "E")],
        ("Quality (%)", "100", "0"),
    ],
)
def test_a_value_of_bad_quality_is_left_out(heading, good, bad, tall):
    np.testing.assert_equal(read(with_quality(heading, good, bad, tall)).of("underflow").values, [900, np.nan, 910])


@pytest.mark.parametrize(
    ("good", "bad", "answer"), [("Normal", "Falla", "Normal"), ("", "Falla", "blank"), ("G", "B", "G")]
)
def test_a_status_that_may_be_a_quality_is_asked(good, bad, answer):
    text = with_quality("Estado", good, bad)
    with pytest.raises(Question):
        read(text)
    np.testing.assert_equal(read(text, quality=answer).of("underflow").values, [900, np.nan, 910])


def test_the_state_of_a_machine_is_no_quality():
    assert read(with_quality("Status", "Running", "Fault")).of("underflow").values.tolist() == [900, 17, 910]


def test_ignitions_own_table_is_read_by_its_floats():
    rows = ["Underflow (m3/h),,900.5,192,1768341600000", "Running,1,,192,1768341600000"]
    rows += ["Underflow (m3/h),,0,0,1768345200000"]
    underflow = read("\n".join(["tagpath,intvalue,floatvalue,dataintegrity,t_stamp", *rows])).of("underflow")
    np.testing.assert_equal(underflow.values, [900.5, np.nan])
    assert underflow.times.tolist() == [1768341600, 1768345200]


@pytest.mark.parametrize(
    "text",
    [
        "Time,UTC offset,Underflow (m3/h)\n2026-04-04 23:30,-03:00,900\n2026-04-04 23:30,-04:00,905",
        "Time,Time zone,Underflow (m3/h)\n2026-04-05 02:30,AEDT,900\n2026-04-05 02:30,AEST,905",
        "Time,TZ,Tag,Value\n2026-04-05 02:30,AEDT,Underflow (m3/h),900\n2026-04-05 02:30,AEST,Underflow (m3/h),905",
        "Time (UTC),Underflow (m3/h)\n2026-01-13 22:00,900\nTime (UTC-3),Underflow (m3/h)\n2026-01-13 20:00,905",
        "Hora,Underflow (m3/h)\n23:00 hrs,900\n00:00 hrs,905",
        "Time,Underflow (m3/h)\n13/01/2026 22:00-23:00,900\n13/01/2026 23:00-00:00,905",
        "Time,Underflow (m3/h)\n13/01/2026 22:00 - 23:00,900\n13/01/2026 23:00 - 00:00,905",
        "Fecha,Hora,Underflow (m3/h)\n13/01/2026,23:00 - 00:00,900\n14/01/2026,00:00 - 01:00,905",
        "Date,Shift,Time,Underflow (m3/h)\n13/01/2026,Night,23:00,900\n14/01/2026,Night,00:00,905",
        "Time,Underflow (m3/h)\n13-JAN-26 11.00.00.000000 PM,900\n14-JAN-26 12.00.00.000000 AM,905",
        "Time,Underflow (m3/h)\n11 PM,900\n12 AM,905",
    ],
)
def test_two_rows_are_an_hour_apart(text):
    reading = read(text)
    assert np.diff(reading.of("underflow").times).tolist() == [3600]
    assert not any(re.search("Not used.*(offset|zone|TZ)", note) for note in reading.dialogue.notes)


@pytest.mark.parametrize("heading", ["Time UTC", "timestamp_utc", "SourceTimeUtc", "Time GMT+0"])
def test_a_zone_in_a_heading_needs_no_brackets(heading):
    reading = read(f"Time AWST,Feed flow (m3/h),{heading},Underflow (m3/h)\n2026-01-13 22:00,2100,2026-01-13 14:00,900")
    assert reading.of("underflow").times.tolist() == reading.of("feed_flow").times.tolist()


def test_the_count_that_datalink_writes_is_no_heading():
    text = table(",Underflow\n,m3/h\nNumber of Values:,3", "900", "905", "910")
    assert read(text).of("underflow").values.tolist() == [900, 905, 910]


def test_closing_statistics_are_left_out():
    text = table("Time,Underflow (m3/h)", "900", "905", "910") + "\nTotal general,2715\nDesv. estándar,5"
    assert read(text).of("underflow").values.tolist() == [900, 905, 910]


@pytest.mark.parametrize(
    ("heading", "role", "in_si"),
    [
        ("Pressão do leito (kgf/cm²)", "bed_pressure", 98066.5),
        ("bed pressure (mpa)", "bed_pressure", 1e6),
        ("Rake torque (ft-lb)", "rake_torque", 1.355818),
        ("Tonelaje alimentación (tmph)", "feed_solids", 1 / 3.6),
    ],
)
def test_units_as_plants_spell_them(heading, role, in_si):
    reading = read(table(f"Time,Underflow (m3/h),{heading}", "900,2", "905,3", "910,4"))
    assert si_factor(reading.of(role).unit) == pytest.approx(in_si)


@pytest.mark.parametrize(
    ("heading", "details"),
    [
        ("Height alum 40 mg/L (mm)", {"dose": "40 mg/L"}),
        ("Height alum sludge 400 mg/L (mm)", {"concentration": "400 mg/L"}),
        ("Height 150 g/L 20 g/t of 0.25 g/L floc solution (mm)", {"concentration": "150 g/L", "dose": "20 g/t"}),
    ],
)
def test_reagents_in_the_heading_of_a_test(heading, details):
    assert details_in(heading) == details


def test_am_and_pm_in_a_column_of_their_own_are_not_passed_over():
    with pytest.raises(InputError, match="holds am and pm apart"):
        read("Date,Time,Half,Underflow (m3/h)\n1/13/2026,11:00,PM,900\n1/14/2026,12:00,AM,905")


@pytest.mark.parametrize("cells", [("0.57", "58%", "0.59"), ("0.57", "58", "0.59"), ("57", "58", "0.59")])
def test_only_the_fractions_of_a_mixed_column_are_scaled(cells):
    text = table("Time,Feed density (%w/w)", *cells)
    with pytest.raises(Question):
        read(text)
    assert read(text, percent="yes").of("feed_concentration").values == pytest.approx([57, 58, 59])


def test_a_flushed_gauge_is_no_fraction():
    reading = read(table("Time,Feed density (%w/w)", "57", "0.1", "58"))
    assert reading.of("feed_concentration").values.tolist() == [57, 0.1, 58]


@pytest.mark.parametrize(
    "headings",
    [
        ",Feed flow (m3/h),,Underflow (m3/h),\nTime,Value,Quality,Value,Quality",
        "Description,Feed flow,Torque,Underflow,Amps\nUnits,m3/h,%,m3/h,A\nTag,FT101,WT1,FT201,IT1",
        "Time,Feed flow,Torque,Underflow,Amps\n,m3/h,%,m3/h,A\nMin,0,0,0,0\nMax,4000,200,1500,200",
    ],
)
def test_units_are_found_in_a_heading_of_several_rows(headings):
    underflow = read(table(headings, *(f"2100,192,{flow},192" for flow in (900, 905, 910)))).of("underflow")
    assert (underflow.unit, underflow.values.tolist()) == ("m3/h", [900, 905, 910])


def test_a_multiplier_before_the_unit_is_not_passed_over():
    with pytest.raises(InputError, match='"x1000 m3/d" is not known'):
        read(table("Time,Feed flow x1000 (m3/d)", "50", "51", "52"))


@pytest.mark.parametrize(
    ("heading", "times", "hours"),
    [
        ("Day,Time (h:mm)", ["1,06:00", "2,08:00", ",09:00", "5,10:00"], [6, 32, 33, 106]),
        ("Day,Time (h:mm)", ["31,22:00", "31,23:00", "1,00:00", "1,01:00"], [22, 23, 24, 25]),
        ("Hora", ["22h", "23h", "0h", "1h"], [22, 23, 24, 25]),
        ("Hora", ["22h", "23h", "0h"], [22, 23, 24]),
        ("Hora", ["0h", "23h", "22h"], [22, 23, 24]),
        ("Time", ["22:00", "23:00", "0:00"], [22, 23, 24]),
        ("Time (h)", ["6", "14", "22", "6"], [6, 14, 22, 30]),
        ("Time (h)", ["24", "12", "0"], [0, 12, 24]),
        ("Time (h)", ["0", "23"], [0, 23]),
        ("Time (h)", ["0", "23", "1", "2"], [0, 23, 1, 2]),
    ],
)
def test_times_of_day_run_on_into_later_days(heading, times, hours):
    reading = read("\n".join([f"{heading},Underflow (m3/h)", *(f"{time},900" for time in times)]))
    assert (reading.of("underflow").times / 3600).tolist() == hours


@pytest.mark.parametrize(
    ("heading", "rows", "grouped"),
    [
        ("Feed flow (m3/h),Underflow (m3/h)", ["2.100,900", "2.150,850"], [2100, 2150]),
        ("Feed flow (m3/h),Underflow (m3/h)", ["980,900", "1.020,850"], [980, 1020]),
        ("Feed flow (m3/h),Underflow (m3/h)", ["2.100,1.050", "2.150,1.100"], [2100, 2150]),
        ("MLSS (mg/L),Underflow (m3/h)", ["3.400,900", "3.250,850"], [3400, 3250]),
    ],
)
def test_a_point_that_may_group_thousands_is_asked_between_commas(heading, rows, grouped):
    content = table(f"Time,{heading}", *rows, rows[0])
    with pytest.raises(Question, match=r'"\d\.\d{3}" is ambiguous'):
        read(content)
    assert read(content, decimal="comma").series[0].values.tolist()[:2] == grouped


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("Bed level (m),Underflow (m3/h)", "2.100,900"),
        ("Feed flow (m3/h),Underflow (m3/h)", "2.100,0.9"),
        ("Feed flow (m3/h),Feed density (%w/w)", "2.100,30.000"),
        ("Feed flow (m3/s),Underflow (m3/h)", "2.100,900"),
    ],
)
def test_a_point_is_decimal_if_any_column_shows_it(heading, row):
    assert read(table(f"Time,{heading}", *[row] * 3)).series[0].values.tolist() == [2.1] * 3


@pytest.mark.parametrize(("feed", "is_noted"), [("2.1", True), ("2100", False), ("0", False)])
def test_a_feed_that_is_a_thousandth_of_its_underflow_is_noted(feed, is_noted):
    reading = read(table("Time,Feed flow (m3/h),Underflow (m3/h)", *[f"{feed},900"] * 3))
    notes = plant_data(reading, sedcore.preset("tailings-steady")).notes
    assert any("over 100 times" in note for note in notes) == is_noted
