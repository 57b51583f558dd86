"""A trend is declared once."""

import subprocess
import sys

import pytest

from sedcore.model.trends import WATCHED
from sedcore.solver.trends import WATCHED_NAMES

# The table is read on import, so the entry is added to its source in a process of its own.
WITH_A_NEW_TREND = '''
from importlib.machinery import SourceFileLoader

ENTRY = """
Rate = Annotated[Measure, measured(units.MASS_RATE, most=1e7)]
TABLE += (
    Trend(
        "discharge",
        "kg_s",
        lambda run: run.flows["underflow"] * run.watched["underflow_concentration"] * run.solids_density,
        label=N_("Solids out"),
        kind="solids_rate",
        chart=Chart("duty", 4, "purple"),
        limits=Limited(N_("the discharge"), N_("solids out"), Rate),
        key_figure="always",
    ),
)
"""
plain = SourceFileLoader.get_code
SourceFileLoader.get_code = lambda loader, name: (
    compile(loader.get_source(name) + ENTRY, name, "exec") if name.endswith("trends.table") else plain(loader, name)
)

import sedcore
from sedcore.analysis.runs.judgement import judge_steady
from sedcore.analysis.runs.readings import steady_readings

plant = sedcore.preset("tailings-steady").replace({"limits.max_discharge": "850 t/h"})
rows = [*plant.to_dict()["operation"]["schedule"], {"at": "1 h", "underflow": "1100 m3/h", "ramp": "1 h"}]
result = sedcore.simulate(plant.replace({"operation.schedule": rows, "operation.duration": "4 h"}))
chart = sedcore.figures.trends_figure(result, view="duty")
print(round(3.6 * result.trends["discharge_kg_s"][0]), round(3.6 * sedcore.Engine(plant).read("discharge_kg_s")))
print(chart.data[-1].name, round(chart.data[-1].y[0]), round(chart.layout.shapes[0].y0))
print(sedcore.verdict(result).headline)
print(steady_readings(sedcore.steady_state(plant))[-1].name)
limited = [plant.replace({"limits.max_discharge": limit}) for limit in ("790 t/h", "810 t/h")]
print([judge_steady(sedcore.steady_state(each)).breaches for each in limited])
'''


@pytest.mark.slow
def test_one_entry_gives_a_column_a_chart_a_key_figure_and_a_limit():
    printed = subprocess.run(
        [sys.executable, "-c", WITH_A_NEW_TREND], capture_output=True, encoding="utf-8", check=False
    )
    assert printed.stdout.splitlines() == [
        "800 800",
        "Solids out 800 850",
        "The discharge passes its limit of 850 t/h at 1.3 h.",
        "Solids out",
        "[('max_discharge',), ()]",
    ], printed.stderr


def test_the_trends_without_a_formula_are_those_that_the_solver_reads():
    assert tuple(WATCHED) == WATCHED_NAMES
