"""What sets several runs apart."""

import plotly.graph_objects as go
import pytest
from support import case, t1

import sedcore
from sedcore import InputError, figures
from sedcore.text.runs.comparison import comparison_headline, difference_rows, run_names
from sedcore.text.runs.key_figures import key_figure_rows

ROW = "operation.schedule.0"
PUMP = "operation.schedule.1.underflow"
COARSE = {"solver.cells": 60}
SURGE = t1({"at": "0 h", "feed_solids": "960 t/h", "underflow": "900 m3/h"}, duration="48 h")
SURGE_ROWS = [{"at": "2 h", "feed_solids": "900 t/h"}, {"when": "bed_level > 3 m", "underflow": "1080 m3/h"}]
TANK = {"diameter": "40 m", "wall_height": "3 m", "floor_slope": "8.972627 deg", "outlet_diameter": "2 m"}


def test_a_comparison_lists_real_differences_only():
    results = [
        sedcore.simulate(each) for each in (SURGE, SURGE.replace({PUMP: "300 L/s", "operation.duration": "2 d"}))
    ]
    assert difference_rows(results) == [["Row 2, underflow pump", "900 m³/h", "1080 m³/h"]]
    rows = {name: values for name, *values in key_figure_rows(results, "metric")}
    assert (float(rows["Solids overflow at (h)"][0]), rows["Solids overflow at (h)"][1]) == (
        pytest.approx(34, rel=0.05),
        "never",
    )
    assert float(rows["Final bed level (m)"][1]) == pytest.approx(2.95, rel=0.05)
    assert comparison_headline(results, ["A", "B"]) == "B stays out of trouble; A does not."


def test_unlike_runs_share_their_units():
    results = [sedcore.simulate(each) for each in (case("kaolin-batch"), SURGE, case("sludge-storm"))]
    for units in ("metric", "us", "model"):
        go.Figure(figures.compared_trends(results, units).to_dict())
        go.Figure(figures.compared_profiles(results, units, time=3600).to_dict())
        assert difference_rows(results, units)
    assert {row[0]: row[1] for row in key_figure_rows(results, "model")}["Solids overflow at (s)"] == "–"
    with pytest.raises(InputError, match="1 to 4"):
        figures.compared_trends(results * 2)


def test_runs_are_named_by_what_differs_in_their_names():
    one, two = (sedcore.simulate(SURGE.replace({"name": f"No. 2: {story}"})) for story in ("trip", "surge"))
    assert run_names({3: one, 4: two}) == ["Run 3: trip", "Run 4: surge"]
    assert run_names({3: one, 4: one}) == ["Run 3", "Run 4"]


@pytest.mark.parametrize(
    ("changes", "listed"),
    [
        ({"operation.schedule.1.underflow": "900 m3/h", "operation.schedule.1.ramp": "0 h"}, []),
        ({"operation.schedule.2.underflow": "4755.1 gal/min", "operation.schedule.2.when": "bed_level > 300 cm"}, []),
        ({f"{ROW}.recirculation": "0 m3/h", f"{ROW}.settling_factor": 1}, []),
        ({"vessel": {"tank": TANK | {"feedwell_depth": "1.5 m"}}}, []),
        ({"operation.schedule.1.at": "3 h"}, [["Row 2, start", "2 h", "3 h"]]),
        ({"operation.schedule.1.underflow": "950 m3/h"}, [["Row 2, underflow pump", "900 m³/h", "950 m³/h"]]),
    ],
)
def test_compare_lists_no_other_spelling_of_the_same_input(changes, listed):
    scenario = t1(*SURGE_ROWS, duration="4 h", **COARSE)
    assert difference_rows([sedcore.simulate(each) for each in (scenario, scenario.replace(changes))]) == listed


def test_compare_lists_an_inserted_row_and_not_those_that_it_moves_down():
    inserted = {"at": "1 h", "feed_concentration": "28 %w/w"}
    runs = [sedcore.simulate(t1(*rows, **COARSE)) for rows in (SURGE_ROWS, [inserted, *SURGE_ROWS])]
    assert difference_rows(runs) == [["From 1 h, feed density", "30 %w/w", "28 %w/w"]]
