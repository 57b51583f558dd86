"""Exports for the tests of plant signals and replays. The files in exports/ are synthetic."""

from support import ROOT, t1

from sedcore.files.plant.export import plant_data
from sedcore.files.tables import HISTORIAN, Mapping, interpret, read_table

EXPORTS = ROOT / "tests" / "exports"


def table(headings, *rows):
    return "\n".join([headings, *(",".join(map(str, row)) for row in rows)])


def reading_of(content, columns=None, purpose=HISTORIAN, **answers):
    """`content` is a table's text, or the name of a file in exports/."""
    content = (EXPORTS / content).read_bytes() if content.endswith(".csv") else content
    return interpret(read_table(content), purpose, Mapping.from_dict({"columns": columns or {}, "answers": answers}))


def data_of(content, scenario=None, columns=None, **answers):
    return plant_data(reading_of(content, columns, **answers), scenario or t1())
