"""A replay's scenario, its material and its what-if are copies of the user's, and keep what they do not change."""

import numpy as np
import pytest
from exporting import EXPORTS, data_of, table
from hypothesis import given, settings
from hypothesis import strategies as st
from support import t1

import sedcore
from sedcore.analysis.calibration.replay.branch import branch
from sedcore.analysis.calibration.replay.check import checked_material, material_label
from sedcore.analysis.calibration.replay.findings import replay_findings
from sedcore.analysis.calibration.replay.replaying import replay
from sedcore.analysis.calibration.replay.scenario import Factors, material_with
from sedcore.model.materials.compression import CompressionLaw
from sedcore.model.materials.material import Material
from sedcore.model.materials.settling import SettlingLaw

HOUR = 3600
PUMP = table("Time (h),Underflow (m3/h)", (0, 900), (1, 880), (2, 920), (3, 900))
RESPONSE = [{"dose": "0 g/t", "factor": 0.5}, {"dose": "40 g/t", "factor": 1.5}]
OPTIONAL_KEYS = {
    "description": "The north unit",
    "source": "A site visit",
    "material.label": "from a paper",
    "material.liquid_density": "1020 kg/m3",
    "material.dose_response": RESPONSE,
    "operation.interface_threshold": "50 g/L",
    "operation.rake_reference": 1e6,
    "operation.schedule.0.recirculation": "100 m3/h",
    "operation.schedule.0.flocculant": "30 g/t",
    "operation.schedule.0.settling_factor": 1.2,
    "control.pump": {"measure": "bed_level", "setpoint": "3 m"},
    "limits.max_bed_level": "3.5 m",
    "limits.max_rake_load": 2.0,
    "limits.min_underflow_concentration": "50 %w/w",
    "solver.cells": 40,
    "solver.tolerance": 1e-3,
    "solver.theta": 1.5,
}
REPLAY_CHANGES = (
    "name",
    "control",
    *(f"operation.{key}" for key in ("duration", "report_every", "initial", "schedule")),
)
# A continued run writes its threshold as a volume fraction, and describes itself.
WHAT_IF_CHANGES = (*REPLAY_CHANGES, "description", "operation.interface_threshold", "operation.rake_reference")


def flat(document, prefix=""):
    if not isinstance(document, dict):
        return {prefix[:-1]: document}
    return {path: value for key, part in document.items() for path, value in flat(part, f"{prefix}{key}.").items()}


def lost(source, derived, changes):
    kept = flat(derived)
    return {key for key, value in flat(source).items() if not key.startswith(changes) and kept.get(key) != value}


@settings(max_examples=12)
@given(st.sets(st.sampled_from(sorted(OPTIONAL_KEYS)), max_size=6), st.booleans())
def test_every_key_not_meant_to_change_survives_a_replay_and_its_what_if(left_out, recorded):
    base = t1(**{key: value for key, value in OPTIONAL_KEYS.items() if key not in left_out})
    found = replay(data_of(PUMP, base))
    what_if = branch(found, HOUR, recorded, recorded_pump=recorded)
    assert lost(base.to_dict(), found.result.scenario.to_dict(), REPLAY_CHANGES) == set()
    assert lost(base.to_dict(), what_if.to_dict(), WHAT_IF_CHANGES) == set()
    assert what_if.interface_threshold == pytest.approx(base.interface_threshold)
    first = sedcore.Duty.of_first_row(base)
    for derived in (found.result.scenario, what_if):
        duty = sedcore.Duty.of_first_row(derived)
        assert (duty.recirculation, duty.settling_factor) == pytest.approx((first.recirculation, first.settling_factor))


@pytest.mark.parametrize("family", [SettlingLaw, CompressionLaw])
def test_the_plant_factors_change_only_their_own_keys_of_any_law(family):
    section = "settling" if family is SettlingLaw else "compression"
    for name, law in family.registry.items():
        source = t1(**{"material.dose_response": RESPONSE}).material.to_dict()
        source.pop("compression")
        source = Material.from_dict(source | {section: {"law": name, **law.example}, "label": "lab-fitted"})
        fitted = material_with(source, Factors(settling=0.5, strength=2))
        laws = {"settling": source.settling, "compression": source.compression}
        scaled = ("label", *(f"{part}.{key}" for part, each in laws.items() if each for key in each.scale_keys))
        assert lost(source.to_dict(), fitted, scaled) == set()
        assert Material.from_dict(fitted).label == "illustrative"


def test_a_what_if_with_the_recorded_feed_keeps_the_lost_dose_and_the_limits():
    base = sedcore.load(EXPORTS / "dose-lost.toml")
    found = replay(data_of("dose-lost.csv", base))
    what_if = sedcore.simulate(branch(found, 15 * HOUR, recorded_feed=True))
    assert what_if.series["flocculant_kg_kg"][
        [what_if.index_at(hours * HOUR) for hours in (4.9, 5.1)]
    ] == pytest.approx([20e-6, 0], abs=1e-6)
    for name in ("solids_overflow", "max_bed_level"):
        assert what_if.record.milestones[name] + 15 * HOUR == pytest.approx(
            found.result.record.milestones[name], abs=600
        )
    assert not sedcore.verdict(sedcore.simulate(branch(found, 15 * HOUR))).abnormal


def test_a_what_if_with_the_recorded_pump_keeps_the_recorded_recirculation():
    found = replay(data_of(table("Time (h),Pump (m3/h),Recycle (m3/h)", (0, 900, 0), (2, 900, 200), (4, 900, 200))))
    what_if = sedcore.simulate(branch(found, HOUR, recorded_pump=True, underflow=1000 / HOUR))
    assert HOUR * what_if.series["recirculation_m3_s"][[1, -1]] == pytest.approx([0, 200])
    assert HOUR * what_if.series["underflow_m3_s"][-1] == pytest.approx(1000)


def drifting_export(drift):
    """The pump is slowed, and the measured bed parts from the model's by `drift` m over the second day."""
    run = t1({"at": "24 h", "underflow": "780 m3/h"}, duration="48 h", **{"operation.report_every": "30 min"})
    trends = sedcore.simulate(run).trends
    trends["pump"] = np.where(trends.time_s < 24 * HOUR, 900, 780)
    trends["bed"] = (
        trends.bed_level_m + drift * np.maximum(trends.time_s / (24 * HOUR) - 1, 0) + 1e-3 * (trends.index % 2)
    )
    return table("Time (s),Pump (m3/h),Bed level (m)", *trends[["time_s", "pump", "bed"]].round(4).to_numpy())


def test_a_replay_that_drifts_checks_no_material_even_if_it_beats_holding():
    base = t1(**{"material.label": "plant-checked"})
    following, drifting = (replay(data_of(drifting_export(drift), base), fit=False) for drift in (0, 0.6))
    assert material_label(following) == "plant-checked"
    assert drifting.scores[0].rest < drifting.scores[0].holding
    assert checked_material(drifting) is None
    assert replay_findings(drifting).astray == ["bed_level"]
    assert "strays too far from the bed level" in drifting.verdict().headline
    assert drifting.result.summary["material_label"] == "illustrative"
    assert branch(drifting, HOUR).material.label == "illustrative"
