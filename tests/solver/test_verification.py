"""The claims of docs/verification.md, on the functions that write its tables."""

import re

import numpy as np
import pytest
import verification
from verification import BED_GRIDS, BKT_TABLE_2, GRIDS, order


def test_reference_values_hold_within_a_tenth_of_a_per_cent():
    for what, reference, ours in verification.reference_values():
        assert ours == pytest.approx(reference, rel=1e-3), what


def documented_order(table, scheme):
    """The last column of a table of docs/verification.md."""
    rows = verification.PAGE.read_text(encoding="utf-8").partition(f"<!-- {table} -->")[2]
    return float(re.search(rf"`{scheme}`.*\| (\S+) \|$", rows, re.M)[1])


@pytest.mark.parametrize(
    ("scheme", "least"), {"adaptive": 0.7, "explicit": 0.6, "muscl": 0.75, "semi-implicit": 0.6}.items()
)
def test_each_scheme_converges_to_the_exact_solution_in_a_cone(scheme, least):
    # Across shocks, monotone schemes are proved to reach only order 1/2, and none passes 1.
    found = order(GRIDS[1:], verification.cone_errors(scheme, GRIDS[1:]))
    assert found > least
    assert found == pytest.approx(documented_order("cone", scheme), abs=0.02)


# The limiter holds MUSCL under its formal order of 2 on these grids, and the tables' own error hides finer ones.
@pytest.mark.slow
@pytest.mark.parametrize(
    ("scheme", "least"), {"adaptive": 2, "explicit": 0.9, "muscl": 1.65, "semi-implicit": 0.9}.items()
)
def test_the_order_in_the_bed(scheme, least):
    found = order(BED_GRIDS, verification.bed_errors(scheme))
    assert found > least
    assert found == pytest.approx(documented_order("bed", scheme), abs=0.02)


@pytest.mark.slow
def test_the_semi_implicit_scheme_is_first_order_and_no_worse_than_in_the_paper():
    errors = {cells: ours for cells, (ours, _) in verification.table_2((20, 80)).items()}
    assert all((errors[cells] <= BKT_TABLE_2[cells]).all() for cells in errors)
    assert np.log(errors[20] / errors[80]) / np.log(4) == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("name", ["tailings-feed-trip", "carbonate-fill-and-drain", "sludge-washout", "kaolin-batch"])
@pytest.mark.slow
def test_all_schemes_converge_on_the_same_answer(name):
    for scheme, (coarse, fine) in verification.scheme_distances(name, (25, 100)).items():
        assert fine < coarse / 2, scheme
        assert fine < 0.04, scheme
