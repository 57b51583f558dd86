"""Files as plants write them. Each is read twice: as a small file is, and in blocks, as a large one is."""

import datetime as dt
import io
from itertools import permutations
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from table_forms import FORMS, as_csv, assert_clean, read, since, workbook

import sedcore
from sedcore import InputError
from sedcore.analysis.calibration.lab.details import read_densities
from sedcore.files.plant.cylinder_tests import cylinder_tests
from sedcore.files.scenario_tables import put_schedule, scheduled_operation
from sedcore.files.tables import CYLINDER, HISTORIAN, SCHEDULE, Mapping, Question, interpret, read_table
from sedcore.files.tables.cells import blocks, grid
from sedcore.files.tables.headings import HOURS_MINUTES
from sedcore.files.text import plain_text

FILES = Path(__file__).parent / "plant_files"
NAN = np.nan
PUMP = "Underflow (m3/h)"
EVENING = dt.datetime(2026, 1, 13, 22)
THREE_HOURS = since(EVENING + dt.timedelta(hours=hours) for hours in range(3))


@pytest.fixture(autouse=True, params=["rows", "blocks"])
def either_way(request, monkeypatch):
    if request.param == "blocks":
        monkeypatch.setattr(grid, "LARGEST_IN_ROWS", 0)
        monkeypatch.setattr(blocks, "BLOCK_CHARACTERS", 260)


def sample(name, purpose=HISTORIAN, **answers):
    return read((FILES / name).read_bytes(), purpose, **answers)


def pump_at(stamps, heading="Time", joint=";", **answers):
    rows = "".join(f"{stamp}{joint}{900 + index}\n" for index, stamp in enumerate(stamps))
    return read(f"{heading}{joint}{PUMP}\n{rows}", **answers).of("underflow")


def hourly(heading, values, purpose=HISTORIAN, **answers):
    return read(as_csv([["Time (h)", heading], *enumerate(values)]), purpose, **answers)


def assert_values(series, expected):
    np.testing.assert_allclose(series.values, expected, rtol=1e-12)


@pytest.mark.parametrize("form", FORMS)
def test_the_forms_of_a_small_file_hold_for_a_large_one(form):
    assert_clean(read(FORMS[form]))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_short_accented_text_is_decoded(encoding):
    headings = ("Presión (kPa)", "Vazão (m³/h)", "Feed flow (m³/h)", "Höhe", "Área (m²)", "°C")
    for text in (f"{','.join(three)}\n2383.02,1416.86,1136.68\n" for three in permutations(headings, 3)):
        assert plain_text(text.encode(encoding), "") == text


@pytest.mark.parametrize(
    ("written", "unit"),
    [("ML/D", "ML/d"), ("Ml/Day", "ML/d"), ("mld", "ML/d"), ("MG/D", "MGD"), ("ML/MIN", "ml/min"), ("m³/día", "m3/d")],
)
def test_mega_is_told_from_milli(written, unit):
    assert hourly(f"Underflow ({written})", [20, 26]).series[0].unit == unit


def test_megalitres_in_lower_case_are_asked():
    with pytest.raises(Question, match="megalitres or millilitres"):
        hourly("Underflow (ml/d)", [20, 26])
    series = hourly("Underflow", ["20 ml/d", "26 ml/d"], ml="mega").series[0]
    assert (series.unit, series.values.tolist()) == ("ML/d", [20, 26])


def test_a_schedule_is_checked_against_the_vessel():
    document = sedcore.preset().to_dict()
    put_schedule(document, scheduled_operation(sample("megalitres.csv", SCHEDULE)), 100)
    assert sedcore.Duty.of_first_row(sedcore.Scenario.from_dict(document)).underflow == pytest.approx(8000 / 86400)
    for heading, values, cause in (
        ("Feed flow (mL/d)", [20, 20], "20.0 mL/d is far too little for a vessel 40.0 m across.*ML is a megalitre"),
        ("Underflow (m3/s)", [0.25, 900], "900 m3/s is far too much"),
        ("Flocculant (kg/kg)", [20, 20], "far too much for a dose"),
    ):
        with pytest.raises(InputError, match=cause):
            put_schedule(document, scheduled_operation(hourly(heading, values, SCHEDULE)), 100)


def cylinder(heading, details=(), joint="\t", **answers):
    content = f"Time (min){joint}Height {heading} (mm)\n0{joint}350\n3{joint}290\n"
    test = cylinder_tests(read(content, CYLINDER, **answers), read_densities("2.5"), details)[0]
    return test.concentration * 2500, test.dose and test.dose * 1e6


@pytest.mark.parametrize(
    ("heading", "grams_a_litre", "grams_a_tonne"),
    [
        *((f"3{mark}400 mg/L", 3.4, None) for mark in (" ", "\u00a0", "\u202f", "'", "’", "")),
        ("3,400.0 mg/L", 3.4, None),
        ("3.400,0 MG/L", 3.4, None),
        ("MLSS 12 000 ppm", 12, None),
        ("test 1 250 g/L 20 g/t", 250, 20),
        ("T2 150 g/L", 150, None),
        ("polymer test 120 g/L", 120, None),
        ("polymer 3 mg/L solids 120 g/L", 120, 25),
        ("3 mg/L polymer 120 g/L solids", 120, 25),
        ("120 g/L, 3 ppm floc", 120, 25),
        ("120 g/L + 3 mg/L", 120, 25),
        ("floculante 6 mg/L; sólidos 3000 mg/L", 3, 2000),
        ("0.1 %w/w polymer, 20 g/t, 150 g/L", 150, 20),
    ],
)
def test_a_heading_states_solids_and_dose(heading, grams_a_litre, grams_a_tonne):
    assert cylinder(heading) == pytest.approx((grams_a_litre, grams_a_tonne))


def test_the_sample_headings():
    for name, grams_a_litre in (("heading-thousands.csv", 3.4), ("heading-polymer.csv", 120)):
        (test,) = cylinder_tests(sample(name, CYLINDER), read_densities("2.5"))
        assert test.concentration * 2500 == pytest.approx(grams_a_litre)


def test_a_doubtful_heading_is_never_guessed():
    for heading, joint, mark in (("3,400 mg/L", "\t", "point"), ("3.400 mg/L", ";", "comma")):
        with pytest.raises(Question, match="is ambiguous"):
            cylinder(heading, joint=joint)
        assert cylinder(heading, joint=joint, decimal=mark)[0] == pytest.approx(3.4)
    for heading, cause in (
        ("test 3 400 mg/L", "3400 mg/L, or 400 mg/L in test 3"),
        ("100 g/L to 200 g/L", "states both"),
        ("polymer 3 mg/L", "concentration is needed"),
        ("3.400 mg/L", "too thin"),
    ):
        with pytest.raises(InputError, match=cause):
            cylinder(heading)
        assert cylinder(heading, [{"concentration": "50 g/L"}])[0] == pytest.approx(50)


@pytest.mark.parametrize(
    "top", ["Timestamp,2,7", ",2,7", "0,2,7", "Plant:,North,Line\nFecha,2,7", "0,1,2", "Thickener 1\nTimestamp,2,7"]
)
def test_a_row_of_numbers_can_be_the_headings(top):
    table = read_table(f"{top}\n2026-01-13 22:00,900,30\n2026-01-13 23:00,901,31\n")
    assert [column.heading for column in table.columns[1:]] == top.split(",")[-2:]
    assert table.lines.size == 2


def test_a_workbooks_errors_are_bad_samples():
    with pytest.raises(InputError, match=r'Line 3, column "Underflow .*"#DIV/0!" is not a number'):
        sample("error-cell.xlsx", SCHEDULE)
    rows = [["Time (h)", PUMP], [0, 900], [1, "#N/A"], [2, "=B2*2"], [3, 910], [4, "#REF!"]]
    series = read(workbook(Notes=[["#NAME?"]], **{"R&D": rows})).series[0]
    assert series.bad == {"#N/A": 1, "#formula never calculated": 1, "#REF!": 1}


def test_per_cent_that_may_be_fractions_is_asked_in_any_file():
    for values in ([0.3, 0.31], [0.3, 1, 9999, 0.3]):
        with pytest.raises(Question, match="fractions"):
            hourly("Feed density (%w/w)", values)
    assert_values(hourly("Feed density (%w/w)", ["0.3%", "0.31 %"]).series[0], [0.3, 0.31])
    content = "Time (h),Feed density (%w/w),Underflow density (%w/w)\n0,0.3,0.04\n1,0.3,0.05\n"
    assert [series.values[0] for series in read(content, percent="yes").series] == [30, 4]
    own = {"percent": "no", "percent-Underflow density (%w/w)": "yes"}
    assert [series.values[0] for series in read(content, **own).series] == [0.3, 4]


def tall_with(qualities, heading="Quality", **answers):
    rows = [["UF_FLOW", f"2026-01-13 2{hour}:00", 900 + hour, code, "m3/h"] for hour, code in enumerate(qualities)]
    return read(as_csv([["Tag", "Time", "Value", heading, "Unit"], *rows]), **answers).series[0]


GOOD_BAD_GOOD = [
    (192, 0, 216),
    (192, 64, 0x400C0),
    (0, 2147483648, 9830400),
    (0, -2147483648, 0),
    (0, 1083179008, 0),
    ("0x00000000", "0x808C0000", "0x00960000"),
    ("Good", "BadSensorFailure", "GoodLocalOverride"),
    ("Good_Provisional", "Uncertain_LastKnownValue", "GOOD"),
    ("Bueno", "Malo", ""),
    (0, 16, 133),
    (192, 516, 200),
]


@pytest.mark.parametrize("qualities", GOOD_BAD_GOOD)
@pytest.mark.parametrize("heading", ["Quality", "StatusCode"])
def test_each_convention_of_quality(qualities, heading):
    assert_values(tall_with(qualities, heading), [900, NAN, 902])
    rows = [[hour, 2000, qualities[0], 900 + hour, code] for hour, code in enumerate(qualities)]
    for headings in ([heading, PUMP, heading], [f"Feed flow {heading}", PUMP, f"Underflow.{heading}"]):
        feed, pump = read(as_csv([["Time (h)", "Feed flow (m3/h)", *headings], *rows])).series
        assert_values(feed, [2000] * 3)
        assert_values(pump, [900, NAN, 902])
        assert pump.bad == {f"quality {qualities[1]}": 1}


def test_zero_is_good_where_the_file_shows_it_and_asked_where_not():
    assert_values(sample("quality-zero-is-good.csv").series[0], [900, NAN, 905])
    assert_values(tall_with([0, 0]), [900, 901])
    with pytest.raises(Question, match="which quality marks a good value"):
        tall_with([0, 1, 0])
    assert_values(tall_with([0, 1, 0], quality="0"), [900, NAN, 902])
    assert_values(tall_with([0, 1, 0], quality="1"), [NAN, 901, NAN])
    assert_values(tall_with([False, True, False], "Questionable"), [900, NAN, 902])
    assert_values(tall_with([True, False, True], "IsGood"), [900, NAN, 902])
    with pytest.raises(InputError, match="no good value"):
        tall_with([0, 0], "OPCQuality")


def test_one_quality_for_a_row_and_a_status_that_is_none():
    head = f"Time (h),Feed flow (m3/h),{PUMP}"
    for series in read(f"{head},Quality\n0,2000,900,Good\n1,0,0,Bad\n").series:
        assert np.isnan(series.values).tolist() == [False, True]
    for states in ("Running", "Stopped"), (1, 0):
        assert_values(read("{},Pump status\n0,2000,900,{}\n1,2000,0,{}\n".format(head, *states)).series[1], [900, 0])


@pytest.mark.parametrize("mark", [9999, -9999, 99999, -999, 32767, -32768, 65535, 9999.99, -999.25])
def test_a_sentinel_is_a_bad_sample(mark):
    reading = hourly(PUMP, [900, mark, mark, 905, 0])
    assert_values(reading.series[0], [900, NAN, NAN, 905, 0])
    assert reading.series[0].bad == {str(mark): 2} and f"{mark} marks a lost sample" in reading.dialogue.notes[-1]
    with pytest.raises(InputError, match=r"Line 3.*mark for a lost sample"):
        hourly(PUMP, [900, mark, 905], SCHEDULE)


def test_a_real_reading_of_9999_stays():
    assert [series.bad for series in sample("sentinel.csv").series if series.bad] == [{"9999": 3}]
    for values, purpose in (([9950, 9999, 10040], HISTORIAN), ([900, 999, 900], HISTORIAN), ([5e3, 9999], SCHEDULE)):
        assert_values(hourly("Underflow (m3/d)", values, purpose).series[0], values)


def test_joined_exports_keep_their_own_units_and_order():
    assert_values(sample("joined-exports.csv").of("feed_flow"), [2195, 2196, 2196, 2199.6])
    first = "Plant A\nTime,Feed flow,Underflow\n,m3/h,m3/h\n2026-01-13 22:00,1800,900\nTotal,1800,900\n\n"
    second = (
        "\ufeffPlant A\nExported,2026-02-01\nUnderflow,Timestamp,Feed flow\nL/s,,m3/d\n250,2026-01-13 23:00,43200\n"
    )
    third = "Time,Feed flow,Underflow\n,m3/h,m3/h\n2026-01-14 00:00,1800,900\n"
    for purpose in (HISTORIAN, SCHEDULE):
        feed, pump = read(first + second + third, purpose).series
        assert_values(feed, [1800] * 3)
        assert_values(pump, [900] * 3)
        assert (pump.times.tolist(), pump.lines.tolist()) == (THREE_HOURS, [4, 11, 14])


def test_a_unit_that_changes_is_converted_or_refused():
    tall = "Tag,Time,Value,Unit\nUF,2026-01-13 22:00,900,m3/h\nUF,2026-01-13 23:00,250,L/s\n"
    assert_values(read(tall).series[0], [900, 900])
    assert_values(read("Tag,Time (h),Value\nUF (m3/h),0,900\nUF (L/s),1,250\n").series[0], [900, 900])
    assert_values(read(f"Time (h),{PUMP}\n1,900\nTime (min),Underflow (L/s)\n120,250\n").series[0], [900, 900])
    with pytest.raises(InputError, match=r'Line 4.*changes to "g/L", which cannot be converted to %w/w'):
        read("Time (h),Feed density (%w/w)\n0,30\nTime (h),Feed density (g/L)\n1,370\n")


@pytest.mark.parametrize(
    "form",
    [
        "{:%Y-%m-%d %H:%M:%S} AEST",
        "{:%Y-%m-%dT%H:%M:%S}.000+10:00[Australia/Brisbane]",
        "{:%d/%m/%Y %I:%M %p} (Pacific Standard Time)",
        "{:%a %b %d %H:%M:%S} CLT 2026",
        "{:%Y%m%d%H%M%S}",
        "{:%Y%m%d%H%M}",
        "{:%Y%m%d%H}",
        "{:%Y%m%dT%H%M%S}Z",
        "{:%Y%m%d_%H%M}",
        "{:%Y%m%d %H:%M}",
        "{:%Y-%m-%d_%H-%M-%S}",
        "{:%d.%m.%Y %H.%M}",
        "{:%d/%m/%Y %Hh%M}",
        "{:%d%b%Y:%H:%M:%S}",
        "{:%H:%M %d/%m/%Y}",
        "{:%m/%d/%Y %I %p}",
        "mar., {:%d de ene. de %Y %H:%M}",
        "martes, {:%d de enero de %Y, %H:%M}",
        "terça-feira, {:%d de janeiro de %Y %H:%M}",
        "{:%d/jan/%y %H:%M}",
    ],
)
def test_each_form_of_stamp(form):
    stamps = [form.format(EVENING + dt.timedelta(hours=hours)) for hours in range(3)]
    assert pump_at(stamps).times.tolist() == THREE_HOURS


def test_every_month_in_spanish_and_portuguese():
    firsts = since(dt.datetime(2026, month, 1) for month in range(1, 13))
    for names in (
        "enero febrero marzo abril mayo junio julio agosto setiembre octubre noviembre diciembre",
        "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    ):
        for length in (3, 20):
            assert pump_at(f"1-{name[:length]}-2026" for name in names.split()).times.tolist() == firsts


@pytest.mark.parametrize(
    ("heading", "stamps"),
    [
        ("Date;Time", ["2026-01-13;22:00", ";23:00", "2026-01-14;00:00"]),
        ("Date;Time", ["2026-01-13;22:00", ";23:00", ";00:00"]),
        ("Time;Date", ["22:00;13/01/2026", "23:00;", "00:00;14/01/2026"]),
        ("Date;Time", ["20260113;2200", "20260113;2300", "20260114;0000"]),
        ("Date;Hour", ["2026-01-13 00:00:00;22", "2026-01-13 00:00:00;23", "2026-01-13 00:00:00;24"]),
        ("Date;Time", ["2026-01-13;;\n;22:00", ";23:00", "2026-01-14;;\n;00:00"]),
        ("Time", ["2026-01-13 22:00", "23:00", "00:00"]),
        ("Time", ["2026-01-13\n22:00", "23:00", "2026-01-14\n00:00"]),
    ],
)
def test_a_date_written_once_a_day(heading, stamps):
    series = pump_at(stamps, heading)
    assert (series.times.tolist(), series.values.tolist()) == (THREE_HOURS, [900, 901, 902])


def test_a_night_shift_under_one_date_is_asked():
    stamps = ["2026-01-13;22:00", "2026-01-13;22:30", "2026-01-13;23:00", "2026-01-13;00:00"]
    with pytest.raises(Question, match="next day"):
        pump_at(stamps, "Date;Time")
    assert pump_at(stamps, "Date;Time", **{"next-day": "yes"}).times[-1] == THREE_HOURS[-1]


def test_a_shift_with_no_date_runs_through_midnight():
    assert sample("night-shift.csv").series[0].times.tolist() == list(range(18 * 3600, 30 * 3600, 600))
    for stamps in (["22:00", "23:00", "00:00", "01:00"], ["10:00 PM", "11:00 PM", "12:00 AM", "1:00 AM"]):
        assert (pump_at(stamps).times / 3600).tolist() == [22, 23, 24, 25]
        newest_first = pump_at(stamps[::-1])
        assert ((newest_first.times / 3600).tolist(), newest_first.values[0]) == ([22, 23, 24, 25], 903)
    tall = "Tag,Time,Value,Unit\nUF,23:00:00,1,m3/h\nUF,01:00:00,2,m3/h\nFEED_FLOW,00:30:00,3,m3/h\n"
    assert [(series.times / 3600).tolist() for series in read(tall).series] == [[23, 25], [24.5]]
    with pytest.raises(Question, match="next day"):
        pump_at(["08:00:00", "12:00:00", "16:00:00", "08:00:00"])


@pytest.mark.parametrize(
    "late", ["25:30", "25:30:00", "1 day, 1:30:00", "1.01:30:00", "1d 01:30", "1900-01-01 01:30:00", "1/1/1900 1:30"]
)
def test_elapsed_time_passes_24_hours(late):
    assert (pump_at(["0:00", "12:00", late], "Time ([h]:mm)").times / 3600).tolist() == [0, 12, 25.5]


@pytest.mark.parametrize("shown", ["h:mm", "[h]:mm"])
def test_a_workbooks_elapsed_time_passes_24_hours(shown):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Time (h:mm)", PUMP])
    for hours in (0, 12, 24, 36, 60):
        book.active.append([hours / 24, 900])
        book.active.cell(book.active.max_row, 1).number_format = shown
    book.save(saved)
    assert (read(saved.getvalue(), SCHEDULE).series[0].times / 3600).tolist() == [0, 12, 24, 36, 60]


def test_zones_are_brought_onto_one_clock():
    assert sample("zone-name.csv").series[0].times.tolist() == [time + 3600 for time in THREE_HOURS]
    for summer, winter in (("AEDT", "AEST"), ("CEST", "CET"), ("CDT", "CST"), ("BST", "GMT")):
        stamps = [f"2026-04-05 02:30 {summer}", f"2026-04-05 02:00 {winter}"]
        assert np.diff(pump_at(stamps).times).tolist() == [1800]
    with pytest.raises(InputError, match='how far "IST" is from "UTC" is not known'):
        pump_at(["2026-04-05 02:30 UTC", "2026-04-05 08:00 IST"])
    for headings, stamps in (
        (("Time", "Time"), ("2026-01-13T22:00+10:00", "2026-01-13T12:00Z")),
        (("Time (AEST)", "Time (UTC-3)"), ("2026-01-13 22:00", "2026-01-13 09:00")),
    ):
        rows = [[headings[0], "Feed flow (m3/h)", headings[1], PUMP], [stamps[0], 2000, stamps[1], 900]]
        assert [series.times[0] for series in read(as_csv(rows)).series] == THREE_HOURS[:1] * 2


def test_what_lies_deep_in_a_long_file_is_found():
    rows = [[f"{minute}", f'"{2000 + minute},5"', "900", "", "ok"] for minute in range(600)]
    rows[333][3] = '"57,5"'
    rows[334][1] = "Bad Input"
    rows[335][4] = '"two\nlines"'
    rows[336][2] = '"1.234,5"'
    rows[337] = ["# restarted"]
    heading = ["Time (min)", "Feed flow (m3/h)", PUMP, "Underflow density (%w/w)", "Remark"]
    shares = []
    feed, pump, density = interpret(read_table(as_csv([heading, *rows])), HISTORIAN, progress=shares.append).series
    assert (feed.values[-1], feed.bad, feed.lines[-1], pump.values[336]) == (2599.5, {"Bad Input": 1}, 601, 1234.5)
    assert (np.nansum(density.values), feed.times.size) == (57.5, 599)
    assert len(shares) > 3 and shares == sorted(shares)
    rows[444][1] = "2000,5"
    with pytest.raises(InputError, match="Line 446 has more cells"):
        read(as_csv([heading, *rows]))


@pytest.mark.parametrize(("feed", "pump"), [("1,200.5", "1,100"), ("1.200,5", "1.100")])
def test_a_number_with_both_marks_settles_the_thousands_of_another_column(feed, pump):
    reading = read(f"Time (h);Feed solids (t/h);Underflow (m3/h)\n0;800;900\n2;{feed};{pump}\n")
    assert [series.values[1] for series in reading.series] == [1200.5, 1100]


@pytest.mark.parametrize(
    ("start", "times", "new_start", "hours"),
    [
        ("2026-12-31 18:00", "18:00 22:00 02:00", "2026-12-31 18:00", [0, 4, 8]),
        ("2026-12-31 06:00", "18:00 20:00 22:00", "2026-12-31 18:00", [0, 2, 4]),
        (None, "18:00 22:00 02:00", None, [0, 4, 8]),
        (None, "02:00 14:00 22:00", None, [2, 14, 22]),
    ],
)
def test_a_schedule_by_the_clock_starts_at_its_first_time(start, times, new_start, hours):
    table = read_table("Time,Underflow (m3/h)\n" + "".join(f"{time},900\n" for time in times.split()))
    reading = interpret(table, SCHEDULE, Mapping(answers={"clock": HOURS_MINUTES}))
    document = sedcore.preset("tailings-steady").replace({"operation.start": start} if start else {}).to_dict()
    put_schedule(document, scheduled_operation(reading), 100)
    assert document["operation"].get("start") == new_start
    assert (sedcore.Scenario.from_dict(document).plan.columns["at"] / 3600).tolist() == hours
