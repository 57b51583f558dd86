"""A study speaks in the units on show, and in whole sentences."""

import pytest
from bracketed import in_brackets, untranslated
from support import t1

import sedcore
from sedcore import Axis
from sedcore.analysis.studies.sweeps import Outcome
from sedcore.text.runs.comparison import comparison_detail
from sedcore.text.studies.build_up import build_up_text
from sedcore.text.studies.sweeps import sweep_columns

SURGE = t1({"at": "1 h", "feed_solids": "960 t/h"}, duration="48 h", **{"limits.max_bed_level": "3.5 m"})


def test_the_limits_are_given_in_the_units_on_show():
    swept = sedcore.sweep(SURGE, sedcore.Axis.over(SURGE, "operation.schedule.1.feed_solids", 800, 960, 2))
    details = [
        swept.verdict("us").detail,
        sedcore.find_setting(SURGE, "pump", "2 h").verdict("us").detail,
        comparison_detail([sedcore.simulate(SURGE)] * 2, ["A", "B"], "us"),
    ]
    assert all("bed level at most 11.5 ft" in detail for detail in details)


def test_one_limit_typed_in_two_units_is_the_same_limit():
    results = [sedcore.simulate(SURGE.replace({"limits.max_bed_level": limit})) for limit in ("3.5 m", "350 cm")]
    assert "bed level at most 3.50 m" in comparison_detail(results, ["A", "B"])


def test_a_search_that_fails_names_the_limit_in_a_sentence():
    detail = sedcore.find_setting(SURGE, "pump", "47 h").verdict().detail
    assert detail.startswith("Before the change can act, the bed level limit is crossed at")


@pytest.mark.parametrize(
    ("inside", "headline"),
    [
        ("-------", "0 of 7 runs stay inside the limits."),
        ("--x----", "1 of 7 runs stays inside the limits: 3 m³/h."),
        ("xx--xxx", "5 of 7 runs stay inside the limits: 1 to 2 m³/h and 5 to 7 m³/h."),
        ("x-x-x-x", "4 of 7 runs stay inside the limits: 1 m³/h and 3 m³/h and 5 m³/h and more."),
    ],
)
def test_a_sweep_names_the_ranges_that_stay_inside(inside, headline):
    axis = Axis.over(SURGE, "operation.schedule.0.underflow", 1, 7, 7)
    runs = [
        Outcome([value], "inside" if mark == "x" else "outside")
        for value, mark in zip(axis.numbers, inside, strict=True)
    ]
    assert sedcore.Sweep(SURGE, [axis], runs).verdict().headline == headline


def test_every_word_of_a_study_can_be_translated():
    scenario = SURGE.replace({"solver.cells": 30})
    swept = sedcore.sweep(scenario, Axis.over(scenario, "operation.schedule.1.feed_solids", 0, 1200, 4))
    settings = [sedcore.find_setting(scenario, "pump", start) for start in ("2 h", "47 h")]
    with in_brackets():
        columns = sweep_columns(swept)
        texts = [str(study.verdict()) for study in (swept, *settings)]
        texts += [*(column.name for column in columns[1:]), *columns[-1].values, build_up_text(settings[0].present)]
    assert untranslated(" ".join(texts)) == []
