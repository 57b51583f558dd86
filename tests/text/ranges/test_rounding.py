"""Figures are rounded to what their range leaves known."""

import math

import pytest
from support import t1

from sedcore.analysis.ranges.spread import Spread
from sedcore.model.display import Display
from sedcore.text.ranges.rounding import moment_with_range, with_range

DISPLAY = Display.of(t1())


@pytest.mark.parametrize(
    ("kind", "values", "text"),
    [
        ("solids_rate", (3418, 2512, 4573), "about 3400 t/h (2500 to 4600)"),
        ("solids_rate", (1357, 1331, 1384), "about 1360 t/h (1330 to 1380)"),
        ("solids_rate", (996, 640, math.inf), "about 1000 t/h (640 or more)"),
        ("solids_rate", (2000, 2512, 4573), "2000 t/h (2000 to 4600)"),
        ("time", (4.17, 3.08, 5.64), "4.2 h (3.1 to 5.6)"),
        ("time", (34.3, 21.2, math.inf), "34 h (21 or later)"),
        ("concentration", (61.93, 59.31, 62.68), "61.9 %w/w (59.3 to 62.7)"),
        ("length", (2.7312, 2.7301, 2.7334), "2.73 m"),
        ("mass", (624, 1e-4, 1615), "about 620 t (0 to 1600)"),
    ],
)
def test_a_figure_has_the_digits_that_its_range_allows(kind, values, text):
    central, *ends = (DISPLAY.to_si(kind, value) for value in values)
    assert with_range(DISPLAY, kind, central, Spread(*ends)) == text


def test_clock_times_fall_on_round_minutes():
    display = Display.of(t1(**{"operation.start": "2026-01-05 22:07"}))
    text = moment_with_range(display, 4.17 * 3600, Spread(3.08 * 3600, 5.64 * 3600))
    assert text == "Tue 02:30 (Tue 01:00 to Tue 04:00)"
