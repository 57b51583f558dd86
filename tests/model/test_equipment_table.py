"""The [equipment] table: its curve, its gauges and its refusals."""

import numpy as np
import pytest
from equipped import READING, VANE, equipped, vane_stress
from support import case

import sedcore
from sedcore.model.equipment.gauges import Gauges
from sedcore.model.quantities import units
from sedcore.model.quantities.values import Measure, Share

GAUGES = Gauges.from_dict(
    {
        "bed_level": {"datum": "surface", "span": "1 to 5 m"},
        "bed_pressure": {"water": "included", "span": "50 kPa to 1 bar"},
    }
)


def test_the_curve_is_exponential_between_rows_and_past_them_in_any_order():
    rows = [{"concentration": 0.4, "stress": "0.32 kPa"}, *VANE]
    curve = equipped(yield_stress=rows).yield_curve
    assert curve.stress([0.28, 0.32, 0.38, 0.42]) == pytest.approx([20, 40, 160, 640])


def test_under_its_first_row_the_curve_falls_smoothly_to_zero():
    curve = equipped(yield_stress=VANE).yield_curve
    assert curve.stress(0.0) == 0
    assert curve.stress(0.279) == pytest.approx(vane_stress(0.279), rel=1e-4)
    u = np.linspace(0.01, 0.6, 60)
    assert [curve.concentration(stress) for stress in curve.stress(u)] == pytest.approx(u)


@pytest.mark.parametrize(
    ("name", "reading", "value"),
    [
        ("bed_level", Share.parse("50 %"), 6 - 3),
        ("bed_level", Share.parse("100%"), 6 - 5),
        ("bed_level", Measure.parse("3.6 m", units.LENGTH), 2.4),
        ("interface_level", Measure.parse("3.6 m", units.LENGTH), 3.6),
        ("bed_pressure", Measure.parse("70.86 kPa", units.STRESS), 70860 - 9810 * 6),
        ("bed_pressure", Share.parse("40 %"), 70000 - 9810 * 6),
    ],
)
def test_a_reading_becomes_the_models_value_and_back(name, reading, value):
    assert GAUGES.model_value(name, reading, 6.0, 1000.0) == pytest.approx(value)
    if isinstance(reading, Share):
        assert GAUGES.scale(name, 6.0, 1000.0).reading(value) == pytest.approx(reading)


@pytest.mark.parametrize(
    ("name", "reading", "cause"),
    [
        ("interface_level", Share.parse("50 %"), "needs the span"),
        ("bed_level", Measure.parse("7 m", units.LENGTH), "outside the vessel"),
        ("bed_pressure", Measure.parse("12 kPa", units.STRESS), "less than the water"),
    ],
)
def test_a_reading_that_cannot_be_true_is_refused(name, reading, cause):
    with pytest.raises(ValueError, match=cause):
        GAUGES.model_value(name, reading, 6.0, 1000.0)


@pytest.mark.parametrize(
    ("equipment", "place", "cause"),
    [
        ({"non_settling_share": 0.02}, "non_settling_share", "Expected a per cent"),
        ({"non_settling_share": "60 %"}, "non_settling_share", "the most is 50 %"),
        ({"dilution": {"concentration": 0}}, "dilution.concentration", "some solids"),
        ({"pump": {"minimum": "2 m3/s", "maximum": "900 m3/h"}}, "pump.minimum", "above the maximum"),
        ({"pump": {"max_yield_stress": "90 Pa"}}, "pump.max_yield_stress", "needs a table"),
        ({"yield_stress": VANE[:1]}, "yield_stress", "two rows"),
        (
            {"yield_stress": [*VANE, {"concentration": 0.4, "stress": "70 Pa"}]},
            "yield_stress.2.stress",
            "Row 2 is thinner",
        ),
        ({"yield_stress": [*VANE, VANE[0]]}, "yield_stress.2.concentration", "same concentration"),
        ({"rake": {"max_torque": "80 %"}}, "rake.max_torque", "scaled to a reading"),
        ({"rake": {"reading": READING, "max_torque": "900 kNm"}}, "rake.max_torque", "same kind of unit"),
        ({"rake": {"reading": READING, "idle_torque": "30 %"}}, "rake.reading.torque", "above the idle"),
        ({"yield_stress": VANE, "rake": {"reading": READING | {"bed_level": "7 m"}}}, "rake.reading.bed_level", "top"),
        ({"gauges": {"bed_level": {"span": "0 to 6"}}}, "gauges.bed_level.span", "unit is needed"),
        ({"gauges": {"bed_pressure": {"span": "0 to 6 m"}}}, "gauges.bed_pressure.span", "not the unit of a stress"),
    ],
)
def test_bad_equipment_is_refused_at_its_place(equipment, place, cause):
    with pytest.raises(sedcore.InputError, match=cause) as refusal:
        equipped(**equipment)
    assert [".".join(map(str, problem.place)) for problem in refusal.value.problems] == [f"equipment.{place}"]


def test_only_a_vessel_with_a_weir_can_dilute():
    with pytest.raises(sedcore.InputError, match="needs a vessel with a feedwell"):
        case("conical-thickener").replace({"equipment.dilution.flow": "1 m3/h"})


@pytest.mark.parametrize("bound", [{"maximum": "1300 m3/h"}, {"minimum": "0 m3/h"}])
def test_a_loop_cannot_be_given_more_than_its_pump_has(bound):
    loop = {"measure": "bed_level", "setpoint": "3 m"} | bound
    with pytest.raises(sedcore.InputError, match="outside the pump's own range"):
        equipped(pump={"minimum": "300 m3/h", "maximum": "1200 m3/h"}, changes={"control.pump": loop})
