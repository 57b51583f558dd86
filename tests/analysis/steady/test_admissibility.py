"""What is found of a steady state, as values."""

import pytest
from support import case, t1

from sedcore import preset, steady_state
from sedcore.analysis.steady.admissibility import BrokenLimit, Objections, standing_of, steady_finding


def first_row(**keys):
    return t1(**{f"operation.schedule.0.{key}": value for key, value in keys.items()})


@pytest.mark.parametrize(
    ("scenario", "outcome", "standing"),
    [
        (t1(), "bed", "conventional"),
        (preset("bkt-0-steady-high-rate"), "bed-above-feedwell", "high-rate"),
        (first_row(underflow="1800 m3/h"), "under-gel-point", "no-bed"),
        (first_row(underflow="3000 m3/h"), "under-gel-point", "make-up"),
        (preset("bsm1-settler"), "incompressible", "no-bed"),
        (first_row(feed_solids="0 t/h"), "pumped-empty", "make-up"),
        (case("kaolin-batch"), "at-rest", "conventional"),
        (case("kaolin-batch").replace({"operation.initial": 0}), "empty", "no-bed"),
        (t1(limits={"max_bed_level": "2.5 m"}), "bed", "outside-limits"),
    ],
)
def test_where_the_solids_go_and_how_the_state_stands(scenario, outcome, standing):
    state = steady_state(scenario)
    assert (steady_finding(state).outcome, standing_of(state)) == (outcome, standing)


def test_only_the_broken_limits_are_objections():
    state = steady_state(t1(limits={"max_bed_level": "2.5 m", "max_inventory": "900 t"}))
    broken = BrokenLimit("max_bed_level", 2.5, pytest.approx(2.73, abs=0.005))
    assert steady_finding(state).objections == Objections((broken,), make_up=0)


@pytest.mark.parametrize(
    ("scenario", "kind", "may_return"),
    [(first_row(underflow="100 m3/h"), "packing", False), (case("sludge-washout"), "clarification", True)],
)
def test_only_an_overloaded_sludge_is_asked_about_its_return(scenario, kind, may_return):
    finding = steady_finding(steady_state(scenario))
    assert (finding.outcome.limit.kind, finding.may_return, finding.least_return) == (kind, may_return, None)
