"""A steady start has its first row in force from time zero, whatever time that row gives."""

import pytest
from support import t1

import sedcore


@pytest.mark.slow
def test_a_setting_is_the_same_as_if_the_first_row_were_at_zero():
    surge = t1({"at": "8 h", "feed_solids": "1100 t/h"}, **{"solver.cells": 40})
    on_time, late = (sedcore.find_setting(surge.replace({"operation.schedule.0.at": at})) for at in ("0 h", "6 h"))
    assert late.factor == on_time.factor > 1
