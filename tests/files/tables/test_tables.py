"""Every form of plant file gives the clean file's result, or a message that names the cause."""

import datetime as dt
import io

import numpy as np
import openpyxl
import pytest
from bracketed import in_brackets, untranslated
from hypothesis import given, settings
from hypothesis import strategies as st
from table_forms import (
    FORMS,
    HEADINGS,
    PUMP,
    ROWS,
    as_csv,
    assert_clean,
    read,
    tall,
    text,
    workbook,
)

from sedcore import InputError
from sedcore.editing.fields import Column
from sedcore.editing.paste import paste
from sedcore.files.scenario_tables import profile_rows, scheduled_operation
from sedcore.files.tables import CYLINDER, PURPOSES, SCHEDULE, Question, interpret, read_table


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_result(form):
    assert_clean(read(FORMS[form]))


@pytest.mark.parametrize(
    ("pattern", "order"), [("{:%d/%m/%Y %H:%M}", "day-first"), ("{:%m/%d/%y %H:%M}", "month-first")]
)
def test_day_or_month_is_asked(pattern, order):
    with pytest.raises(Question, match=r"Line 2.*is ambiguous.*05 January 2018") as asked:
        read(text(pattern.format))
    assert asked.value.options[order] == "05 January 2018"
    assert_clean(read(text(pattern.format), dates=order))


def test_a_day_above_twelve_settles_the_order_and_a_mixture_is_refused():
    head = "Time,Underflow (m3/h)\n"
    assert np.diff(read(head + "12/01/2018,1\n13/01/2018,2").series[0].times) == [86400]
    with pytest.raises(InputError, match="mixes orders"):
        read(head + "01/13/2018,1\n14/01/2018,2")


@pytest.mark.parametrize(("cell", "point", "comma"), [("1,234", 1234, 1.234), ("1.234", 1.234, 1234)])
def test_an_ambiguous_number_is_asked(cell, point, comma):
    content = f"Time (h);Underflow (m3/h)\n0;900\n1;{cell}\n"
    with pytest.raises(Question, match=f'Line 3, column "Underflow .*"{cell}" is ambiguous'):
        read(content)
    assert [read(content, decimal=mark).series[0].values[1] for mark in ("point", "comma")] == [point, comma]


def test_decimal_commas_between_commas_are_refused():
    with pytest.raises(InputError, match="Line 2 has more cells"):
        read(text(number=lambda value: f"{value:g}".replace(".", ",")))


@pytest.mark.parametrize("cell", ["Bad Input", "I/O Timeout", "No Data", "Sin datos", "无数据", "#N/A", "inf", "12 kg"])
@pytest.mark.parametrize("row", [0, 2])
def test_a_bad_cell_is_never_zero(cell, row):
    rows = [[time, feed, cell if index == row else pump] for index, (time, feed, pump) in enumerate(ROWS)]
    series = read(as_csv([HEADINGS, *rows])).of("underflow")
    assert series.bad == {cell: 1}
    np.testing.assert_array_equal(series.values, [np.nan if i == row else pump for i, pump in enumerate(PUMP)])
    with pytest.raises(InputError, match=f'Line {row + 2}, column "Underflow .*is not a number'):
        read(as_csv([HEADINGS, *rows]), SCHEDULE)


def test_only_good_quality_counts():
    series = read(as_csv(tall(lambda index: [192, 0, 64, 216][index]))).of("underflow")
    assert np.isnan(series.values).tolist() == [False, True, True, False]
    assert series.bad == {"quality 0": 1, "quality 64": 1}


def test_a_bad_first_time_is_named_by_its_line():
    with pytest.raises(InputError, match=r'Line 2, column "Time \(h\)": "n/a" is not a time'):
        read("Time (h),Underflow (m3/h)\nn/a,900\n1,950\n2,980\n", SCHEDULE)


@pytest.mark.parametrize(
    ("day", "hours"), [("2026-03-29", [0, 1, 3, 4]), ("2026-10-25", [1, 2, 2, 3]), ("2026-11-01", [0, 1, 1, 2])]
)
@pytest.mark.parametrize("arrange", [list, sorted])
def test_a_clock_change_is_asked_and_undone(day, hours, arrange):
    rows = [(f"{day} {hour:02}:{10 * tens:02}", 6 * i + tens) for i, hour in enumerate(hours) for tens in range(6)]
    content = as_csv([["Time", "Underflow (m3/h)"], *arrange(rows)])
    with pytest.raises(Question, match="Did the clocks change"):
        read(content)
    series = read(content, **{f"clock-{day}": "yes"}).series[0]
    assert (series.times - series.times[0] == 600 * series.values).all()
    assert np.ptp(read(content, **{f"clock-{day}": "no"}).series[0].times) == 3600 * (hours[-1] - hours[0]) + 3000


def test_offsets_from_utc_need_no_question():
    content = "Time,Underflow (m3/h)\n2026-10-25T02:30+02:00,1\n2026-10-25T02:00+01:00,2\n2026-10-25T01:30Z,3\n"
    assert np.diff(read(content).series[0].times).tolist() == [1800, 1800]


def test_a_unit_is_never_assumed():
    content = "Time (h),Feed density (%),Q\n0,30,900\n1,31,950\n"
    with pytest.raises(InputError, match=r'(?s)bare "%" is ambiguous.*Column "Q": Its unit is needed'):
        read(content, columns={"Q": {"role": "underflow"}})
    reading = read(content, columns={"2": {"unit": "%w/w"}, "q": {"role": "underflow", "unit": "m³/d", "add": "50"}})
    assert (reading.of("underflow").unit, reading.of("underflow").values.tolist()) == ("m3/d", [950, 1000])


def test_slurry_density_and_per_cent_cells_are_asked():
    content = "Time (h),Feed density (kg/m3)\n0,1230\n1,1240\n"
    cells = workbook(Data=[["Time (h)", "Feed density (%w/w)"], [0, 0.3], [1, 0.25]])
    for each in (content, cells):
        with pytest.raises(Question):
            read(each)
    series = read(content, density="slurry").series[0]
    assert (series.unit, series.values.tolist()) == ("SG", [1.23, 1.24])
    assert read(cells, percent="yes").series[0].values.tolist() == [30, 25]


def test_two_tables_in_a_workbook_are_asked():
    content = workbook(Old=[HEADINGS, *ROWS[:2]], New=[HEADINGS, *ROWS])
    with pytest.raises(Question, match="Which sheet"):
        read(content)
    assert_clean(read(content, sheet="New"))


def test_minutes_and_seconds_are_asked_unless_the_heading_says():
    typed_in_a_sheet = workbook(Data=[["Time", "Height (mm)"], [dt.time(0), 350], [dt.time(2, 30), 300]])
    for content in ("Time,Height (mm)\n0:00,350\n2:30,300\n", typed_in_a_sheet):
        with pytest.raises(Question, match="minutes and seconds"):
            read(content, CYLINDER)
        assert [read(content, CYLINDER, clock=form).series[0].times[1] for form in ("mm:ss", "h:mm")] == [150, 9000]
    assert read("Time (mm:ss),Height (mm)\n0:00,350\n2:30,300\n", CYLINDER).series[0].times[1] == 150


def test_tests_side_by_side_keep_their_own_times():
    content = "Test A,,Test B,\nTime (s),Height (mm),Time (min),Volume (mL)\n0,350,0,1000\n30,300,2,800\n60,260,,\n"
    first, second = read(content, CYLINDER).series
    assert (first.heading, first.role, first.times.tolist()) == ("Test A Height (mm)", "height", [0, 30, 60])
    assert (second.role, second.times.tolist(), second.values.tolist()) == ("volume", [0, 120], [1000, 800])


def test_limits_and_foreign_files_are_refused():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["CZ1000000"] = 1, 2
    book.save(saved)
    for content, cause in (
        (saved.getvalue(), "limit of 8,000,000 cells"),
        (b"1," * 500 + b"1\n", "501 columns"),
        (b" " * (256 * 2**20 + 1), "limit of 256 MB"),
        (FORMS["xlsx"][:900], "damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\1", "not a text file"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "old .xls"),
        (b"", "empty"),
    ):
        with pytest.raises(InputError, match=cause):
            read(content)


CELLS = ["", "0", "1", "2,5", "1.234", "Bad", "1:30", "5/1/18", "2018-01-05 02:00", "Time", "Time (h)", "Tag", "Value"]
CELLS += ["Underflow (m3/h)", "Height (m)", "Diameter (m)", "m", '"', "Total", "1e400", "#", "5 g/L"]


@pytest.mark.slow
@settings(derandomize=True, max_examples=400, deadline=None, database=None)
@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=4), max_size=6), st.sampled_from(",;\t "))
def test_any_table_is_read_or_refused_with_a_message(rows, joint):
    for purpose in PURPOSES.values():
        try:
            with in_brackets():
                reading = read("\n".join(map(joint.join, rows)), purpose)
        except InputError as error:
            assert str(error).startswith("⟦")
            assert not untranslated(str(error))
        else:
            assert all(series.times.shape == series.values.shape for series in reading.series)


@pytest.mark.parametrize(
    "pasted",
    [
        "Time\tPump\nmin\tgal/min\n5\t2,5\n",
        "time_min;Underflow [gal/min]\n5;2,5\n",
        "Shift plan\n \nStart (min)\tUnderflow (gal/min)\t\n5\t2,5\t\n",
    ],
)
def test_a_paste_is_placed_by_the_readers_headings(pasted):
    rows = []
    paste(rows, [Column("at", "Start", "h"), Column("underflow", "Underflow", "m3/h")], 0, "underflow", pasted)
    assert rows == [{"at": "5 min", "underflow": "2,5 gal/min"}]


def test_a_paste_refuses_a_thousands_point_among_decimal_commas():
    rows = []
    with pytest.raises(InputError, match=r'"1.200" is ambiguous'):
        paste(rows, [Column("at", "Start", "h"), Column("underflow", "Underflow", "m3/h")], 0, "at", "2,5\t1.200")
    assert rows == []


def test_a_heading_over_no_values_and_rows_out_of_order_are_reported():
    content = "Time (h),Feed solids (t/h),Underflow (m3/h)\n0,800,\n120,900,\n24,700,\n"
    reading = interpret(read_table(content), SCHEDULE)
    assert scheduled_operation(reading)["schedule"]["feed_solids"]["values"] == [800, 700, 900]
    empty, order = reading.dialogue.notes
    assert '"Underflow (m3/h)"' in empty and "Line 4 is earlier" in order


def test_a_profile_may_run_from_the_top_down():
    reading = interpret(read_table("Height (m),Diameter (m)\n6,40\n3,40\n3,30\n0,2\n"), PURPOSES["profile"])
    assert [row["diameter"] for row in profile_rows(reading)] == ["2 m", "30 m", "40 m", "40 m"]
