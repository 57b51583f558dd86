"""One small export in each form in which plants save it, for the tests of the table reader."""

import datetime as dt
import io

import openpyxl

from sedcore.files.tables import HISTORIAN, Mapping, interpret, read_table

START = dt.datetime(2018, 1, 5, 23)
TIMES = [START + dt.timedelta(minutes=30 * index) for index in range(4)]
FEED = [2163.5, 2170.25, 2101.0, 1998.0]
PUMP = [900.0, 905.5, 0.0, 1010.0]
HEADINGS = ["Time", "Feed flow (m³/h)", "Underflow (m3/h)"]
ROWS = list(zip(TIMES, FEED, PUMP, strict=True))


def read(content, purpose=HISTORIAN, columns=None, **answers):
    mapping = Mapping.from_dict({"columns": columns or {}, "answers": answers})
    return interpret(read_table(content, answers), purpose, mapping)


def text(stamp="{:%Y-%m-%d %H:%M}".format, number="{:g}".format, joint=",", head=(HEADINGS,), rows=ROWS):
    lines = [*head, *([stamp(time), *map(number, values)] for time, *values in rows)]
    return "\n".join(map(joint.join, lines)) + "\n"


def workbook(**sheets):
    book = openpyxl.Workbook()
    saved = io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def tall(quality=lambda index: 192):
    tags = (("FEED_FLOW", FEED), ("UF_FLOW", PUMP))
    rows = [[tag, TIMES[i], values[i], quality(i), "m3/h"] for tag, values in tags for i in range(4)]
    return [["Tag", "Timestamp", "Value", "Quality", "Units"], *rows]


def as_csv(rows):
    return "\n".join(",".join(map(str, row)) for row in rows)


def since(seconds):
    return [(time - dt.datetime(1970, 1, 1)).total_seconds() for time in seconds]


NAMES_AND_UNITS = (
    ["Thickener 1"],
    ["Exported", "2018-02-01"],
    [],
    ["Time", "Feed flow", "Underflow"],
    ["", "m3/h", "m3/h"],
)
FORMS = {
    "clean": text(),
    "tabs": text(joint="\t"),
    "spaces": text(joint="  ", head=(["Time", "feed_flow_m3_h", "underflow_m3_h"],)),
    "title and unit rows": text(head=NAMES_AND_UNITS),
    "semicolons with decimal commas": text(joint=";", number=lambda value: f"{value:g}".replace(".", ",")),
    "grouped thousands": text(number='"{:,.2f}"'.format),
    "byte order mark": text().encode("utf-8-sig"),
    "utf-16": text(joint="\t").replace("\n", "\r\n").encode("utf-16"),
    "windows-1252": text().encode("cp1252"),
    "excel serial dates": text(lambda time: f"{(time - dt.datetime(1899, 12, 30)).total_seconds() / 86400:.8f}"),
    "unix seconds": text(lambda time: f"{since([time])[0]:.0f}"),
    "month names": text(lambda time: f"{time:%d-%b-%y %H:%M:%S}".lower()),
    "am and pm": text('"{:%b %d, %Y %I:%M %p}"'.format),
    "date and time apart": text("{:%Y-%m-%d,%H:%M}".format, head=(["Date", *HEADINGS],)),
    "newest first": text(rows=ROWS[::-1]),
    "a total row": text() + "Total,8432.75,2815.5\n",
    "xlsx": workbook(Notes=[["Read me"]], Data=[*NAMES_AND_UNITS, *ROWS]),
    "tall": as_csv(tall()),
    "tall xlsx": workbook(Data=tall(lambda index: "Good")),
}


def assert_clean(reading):
    assert reading.dated
    for role, values in (("feed_flow", FEED), ("underflow", PUMP)):
        series = reading.of(role)
        assert (series.unit, series.values.tolist(), series.times.tolist()) == ("m3/h", values, since(TIMES))
