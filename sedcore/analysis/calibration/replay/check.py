"""Whether a replay follows the plant well enough for its material to be called plant-checked."""

from dataclasses import replace

import numpy as np

from ....model.materials.material import Label, Material
from ....simulation.result import Result
from .replaying import Replay
from .scenario import holds_settling_factor

# The RMS error allowed: of a level, as a share of the vessel's height; of the others, of their mean reading.
_TOLERANCES = {"underflow_concentration": 0.05, "bed_level": 0.05, "interface_level": 0.05, "bed_pressure": 0.1}
# A drift is greatest at the end, so this last share of the tested part is also judged alone.
_LAST_SHARE = 0.25


def beats_holding(replay: Replay) -> dict[str, bool]:
    """For each measurement with samples in both parts, whether the model beats holding the last value."""
    return {each.role: each.rest < each.holding for each in replay.scores if each.rest and each.holding is not None}


def strays(replay: Replay) -> list[str]:
    """The measurements that the model misses by too much, in the tested part or towards its end."""
    found = []
    for role in (score.role for score in replay.scores):
        tested = (replay.result.times > replay.split) & ~np.isnan(replay.measured[role])
        if not tested.any():
            continue
        measured = replay.measured[role][tested]
        misses = replay.modelled(role)[tested] - measured
        size = float(measured.mean()) - replay.factors.water_head * (role == "bed_pressure")
        allowed = _TOLERANCES[role] * (replay.result.scenario.vessel.shape.height if role.endswith("level") else size)
        last = misses[int((1 - _LAST_SHARE) * misses.size) :]
        if max(np.mean(misses**2), np.mean(last**2)) > allowed**2:
            found.append(role)
    return found


def _fails(replay: Replay) -> bool:
    return bool(replay.result.record.stop_reason or replay.drifts or strays(replay))


def checked_material(replay: Replay) -> Material | None:
    """The material with its plant factors, if it has earned the label."""
    material = replay.result.scenario.material
    wins = beats_holding(replay)
    # Whatever the material, the underflow carries off what is fed: only the bed tells one material from another.
    has_bed_reading = bool(wins.keys() - {"underflow_concentration"})
    is_whole = replay.factors.settling == 1 or holds_settling_factor(material)
    if _fails(replay) or not (all(wins.values()) and has_bed_reading and is_whole):
        return None
    return Material.from_dict(material.to_dict() | {"label": "plant-checked"})


def material_label(replay: Replay) -> Label:
    """A material that came in plant-checked loses the label in a replay that it fails."""
    if checked_material(replay):
        return "plant-checked"
    label = replay.result.scenario.material.label
    return "illustrative" if label == "plant-checked" and _fails(replay) else label


def labelled_result(replay: Replay) -> Result:
    scenario = replay.result.scenario
    material = Material.from_dict(scenario.material.to_dict() | {"label": material_label(replay)})
    return replace(replay.result, scenario=scenario.model_copy(update={"material": material}))
