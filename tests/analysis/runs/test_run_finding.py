"""What happened in a run, as values."""

import pytest
from support import case, t1

import sedcore
from sedcore.analysis.runs.verdict import Event, Peak, run_finding

HOUR = 3600


def finding_of(scenario):
    return run_finding(sedcore.simulate(scenario))


def test_a_steady_run_has_no_events_and_ends_as_its_solids_balance_says():
    finding = finding_of(t1(duration="2 h"))
    assert (finding.abnormal, finding.leading, finding.others, finding.loss) == (False, (), (), None)
    assert (finding.ending.time, finding.ending.pump) == (2 * HOUR, "running")
    assert finding.ending.outlet_concentration == pytest.approx(800 / 2.7 / 900, rel=1e-6)
    assert finding.peak == Peak("bed", pytest.approx(finding.ending.bed_level, rel=1e-6))


def test_a_pump_trip_leads_with_the_first_limit_and_then_the_overflow():
    limits = {"max_bed_level": "3.5 m", "max_inventory": "2000 t"}
    result = sedcore.simulate(t1({"at": "0 h", "underflow": "0 m3/h"}, duration="6 h", limits=limits))
    finding = run_finding(result)
    held = result.series["inventory_kg"]
    assert [(event.key, event.limit) for event in finding.leading] == [
        ("max_bed_level", 3.5),
        ("solids_overflow", None),
    ]
    # Until solids overflow, all the feed stays in the vessel.
    full_at = (2e6 - held[0]) / 8e5 * HOUR
    assert finding.others[0] == Event("max_inventory", pytest.approx(full_at, rel=1e-6), 2e6)
    assert [event.key for event in finding.others[1:]] == ["bed_reaches_feed"]
    assert finding.loss.mass == pytest.approx(4.8e6 - (held[-1] - held[0]), rel=1e-9)
    assert finding.loss.share_of_feed == pytest.approx(finding.loss.mass / 4.8e6, rel=1e-9)
    assert finding.ending.pump == "off"


def test_a_vessel_that_packs_has_a_stop_and_a_batch_has_its_interface():
    packed = finding_of(t1({"at": "0 h", "underflow": "0 m3/h"}, **{"vessel.feed_height": None, "solver.cells": 30}))
    assert (packed.stop.kind, packed.abnormal, packed.has_feedwell) == ("packed", True, False)
    batch = case("kaolin-batch").replace({"solver.cells": 30})
    assert finding_of(batch).batch.first_interface_level == batch.vessel.shape.height


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([], "the bed peaks at"),
        ([{"at": "22 h", "feed_solids": "1000 t/h"}], "and is still rising"),
        ([{"at": "4 h", "feed_solids": "1000 t/h"}, {"at": "8 h", "feed_solids": "800 t/h"}], "the bed peaks at"),
    ],
)
def test_a_bed_that_the_end_cuts_short_has_no_peak(rows, words):
    assert words in sedcore.verdict(sedcore.simulate(t1(*rows))).headline


def test_the_run_of_an_overloaded_state_point_does_not_pass_for_steady():
    point = sedcore.state_point(
        svi="138 mL/g", mlss="2.8 g/L", flow="1936 m3/h", return_flow="596 m3/h", area="1414 m2"
    )
    assert point.outcome == "thickening"
    assert sedcore.verdict(sedcore.simulate(point.scenario)).headline.endswith("m and is still rising.")
