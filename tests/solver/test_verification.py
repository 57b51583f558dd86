"""The claims of docs/verification.md, on the functions that write its tables."""

import numpy as np
import pytest
import verification
from verification import BED_GRIDS, BKT_TABLE_2, SCHEMES, order


def test_reference_values_hold_within_a_fifth_of_a_per_cent():
    for what, reference, ours in verification.reference_values():
        assert ours == pytest.approx(reference, rel=2e-3), what


@pytest.mark.parametrize("scheme", SCHEMES)
def test_each_scheme_converges_to_the_exact_solution_in_a_cone(scheme):
    # Monotone schemes are proved to reach order 1/2 across shocks.
    assert order((100, 400), verification.cone_errors(scheme, (100, 400))) > 0.5


@pytest.mark.parametrize(("scheme", "expected"), [("adaptive", 2), ("explicit", 1), ("muscl", 2), ("semi-implicit", 1)])
def test_the_order_in_the_bed(scheme, expected):
    assert order(BED_GRIDS, verification.bed_errors(scheme)) > expected - 0.3


def test_the_semi_implicit_scheme_is_first_order_and_no_worse_than_in_the_paper():
    errors = {cells: ours for cells, (ours, _) in verification.table_2((20, 80)).items()}
    assert all((errors[cells] <= BKT_TABLE_2[cells]).all() for cells in errors)
    assert np.log(errors[20] / errors[80]) / np.log(4) == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("name", ["tailings-feed-trip", "carbonate-fill-and-drain", "sludge-washout", "kaolin-batch"])
def test_all_schemes_converge_on_the_same_answer(name):
    for scheme, (coarse, fine) in verification.scheme_distances(name, (25, 100)).items():
        assert fine < coarse / 2, scheme
        assert fine < 0.04, scheme
