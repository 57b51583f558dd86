"""A run's findings in words."""

from dataclasses import replace

import pytest
from bracketed import in_brackets, untranslated
from support import case, t1

import sedcore
from sedcore.analysis.runs.verdict import Ending, Event, Loss, Peak, RunFinding
from sedcore.model.display import Display
from sedcore.text.runs.accuracy import accuracy_rows
from sedcore.text.runs.comparison import comparison_detail, comparison_headline
from sedcore.text.runs.key_figures import key_figure_rows
from sedcore.text.runs.verdict import run_verdict

HOUR = 3600
DISPLAY = Display.of(t1())
ALL_WELL = RunFinding(
    abnormal=False,
    has_feedwell=True,
    has_limits=True,
    leading=(),
    others=(),
    peak=Peak("bed", 3.0),
    loss=None,
    ending=Ending(24 * HOUR, holds_solids=True, pump="running", outlet_concentration=0.25, bed_level=2.5),
    batch=None,
    stop=None,
)


def test_all_is_well():
    assert str(run_verdict(ALL_WELL, DISPLAY)) == (
        "No solids overflow; every limit holds; the bed peaks at 3.00 m. "
        "After 24 h the underflow is 47.4 %w/w, with the bed at 2.50 m."
    )


@pytest.mark.parametrize(
    ("event", "headline"),
    [
        (Event("max_inventory", 2 * HOUR, 9e5), "The inventory passes its limit of 900 t at 2 h."),
        (Event("min_underflow_concentration", HOUR, 0.25), "The underflow falls under its limit of 47.4 %w/w at 1 h."),
        (Event("max_bed_level", 0, 2.0), "The bed level is outside its limit of 2.00 m from the start."),
        (Event("bed_reaches_feed", 0), "The bed is at the feedwell from the start."),
        (Event("emptied", 5 * HOUR), "The vessel is pumped empty at 5 h."),
    ],
)
def test_an_event_is_a_whole_clause(event, headline):
    assert run_verdict(replace(ALL_WELL, leading=(event,)), DISPLAY).headline == headline


@pytest.mark.parametrize(
    ("loss", "sentence"),
    [
        (Loss(2e5, None, None), "200 t of solids go over the weir."),
        (Loss(2e5, 0.123, 0.01), "200 t of solids, 12 % of the feed, go over the weir, at up to 27.0 g/L."),
    ],
)
def test_a_loss_gives_the_figures_that_it_has(loss, sentence):
    assert run_verdict(replace(ALL_WELL, loss=loss), DISPLAY).detail.startswith(f"{sentence} After 24 h")


def test_every_word_about_runs_can_be_translated():
    trip = t1({"at": "1 h", "underflow": "0 m3/h"}, duration="12 h", limits={"max_inventory": "900 t"})
    scenarios = (t1(), trip, trip.replace({"vessel.feed_height": None}), case("kaolin-batch"))
    results = [sedcore.simulate(scenario.replace({"solver.cells": 20})) for scenario in scenarios]
    check = sedcore.check_accuracy(results[1])
    with in_brackets():
        texts = [str(sedcore.verdict(result)) for result in results]
        texts += [comparison_headline(results, "ABCD"), comparison_detail(results, "ABCD"), check.conclusion]
        texts += [cell for row in accuracy_rows(check, DISPLAY) for cell in row]
        # A unit follows each name.
        texts += [name.rpartition(" (")[0] for name, *_ in key_figure_rows(results, "metric")]
    assert untranslated(" ".join(texts)) == []
