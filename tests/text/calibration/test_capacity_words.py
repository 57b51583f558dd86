"""The answer at the head of the Set up page."""

import pytest
from support import ROOT

import sedcore
from sedcore.model.display import Display
from sedcore.text.calibration.capacity import capacity_text


@pytest.mark.slow
def test_a_capacity_that_the_pump_sets_for_every_material_has_no_range():
    plant = sedcore.load(ROOT / "tests" / "compatibility" / "added" / "ensemble.toml")
    plant = plant.replace({"equipment.pump.maximum": "450 m3/h"})
    text = capacity_text(sedcore.most_throughput(plant, "57 %w/w", bed_limit="4 m"), Display.of(plant))
    # 450 m³/h at 57 %w/w, where a m³ holds 889 kg of solids.
    assert text.headline == "It can take 400 t/h at 57.0 %w/w with the bed under 4.00 m."
    assert "the pump runs at 450 m³/h" in text.detail
