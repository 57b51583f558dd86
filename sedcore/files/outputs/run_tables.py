"""The tables that describe a run in its report and its workbook. The first row of each is the headings."""

from importlib.metadata import version

from ...analysis.runs.variables import SCHEDULE, variables
from ...language import gettext, paragraph
from ...model.display import Display
from ...model.operating.operation import SCHEME_NAMES
from ...model.operating.schedule import Columns
from ...simulation.result import Result
from ...text.runs.accuracy import error_text
from ...text.runs.comparison import rows_left_out

MOST_INPUT_ROWS = 300


def facts(result: Result) -> str:
    summary = result.summary
    method = gettext(
        "Sedcore {version}, {scheme} scheme, {cells} cells, {steps} steps.",
        version=version("sedcore"),
        scheme=gettext(SCHEME_NAMES[summary["scheme"]]),
        cells=summary["cells"],
        steps=f"{summary['steps']:,}",
    )
    return paragraph(method, error_text(result))


def solids_balance(result: Result, display: Display) -> list[tuple[str, float]]:
    """In the display's unit of mass."""
    series = result.series
    masses = {
        gettext("Held at the start"): series["inventory_kg"][0],
        gettext("Fed"): series["fed_kg"][-1],
        gettext("Discharged in the underflow"): series["discharged_kg"][-1],
        gettext("Lost over the weir"): series["overflowed_kg"][-1],
        gettext("Held at the end"): series["inventory_kg"][-1],
    }
    if basin := result.scenario.basin:
        in_basin = series["basin_concentration"] * basin.volume * result.scenario.material.solids_density
        masses = {
            gettext("Held at the start"): series["inventory_kg"][0],
            gettext("In the basin at the start"): in_basin[0],
            gettext("Produced"): series["produced_kg"][-1],
            gettext("Wasted"): series["wasted_kg"][-1],
            gettext("Lost over the weir"): series["overflowed_kg"][-1],
            gettext("Held at the end"): series["inventory_kg"][-1],
            gettext("In the basin at the end"): in_basin[-1],
        }
    trace = 1e-12 * max(masses.values())
    return [(name, display.show("mass", float(mass)) if abs(mass) > trace else 0.0) for name, mass in masses.items()]


def input_rows(result: Result, display: Display) -> list[list[str]]:
    """Every input but the schedule's rows."""
    in_rows = not isinstance(result.scenario.operation.schedule, Columns)
    inputs = [each for path, each in variables(result.scenario).items() if not (in_rows and path.startswith(SCHEDULE))]
    return [[gettext("Input"), gettext("Value")], *_cut([[each.name, each.text(display)] for each in inputs])]


def schedule_rows(result: Result, display: Display) -> list[list[str]]:
    """Empty for a batch, and for a schedule in columns, which `input_rows` sums up."""
    if isinstance(result.scenario.operation.schedule, Columns):
        return []
    rows: dict[int, dict[str, str]] = {}
    headings: dict[str, str] = {}
    for path, each in variables(result.scenario).items():
        if path.startswith(SCHEDULE):
            index, key = path.split(".")[2:]
            rows.setdefault(int(index), {})[key] = each.text(display)
            headings.setdefault(key, each.heading)
    body = [[str(index + 1), *(row.get(key, "") for key in headings)] for index, row in rows.items()]
    return [[gettext("Row"), *headings.values()], *_cut(body)] if rows else []


def _cut(rows: list[list[str]]) -> list[list[str]]:
    more = len(rows) - MOST_INPUT_ROWS
    return [*rows[:MOST_INPUT_ROWS], [rows_left_out(more)]] if more > 0 else rows
