"""Whether a replay follows the plant well enough for its material to be called plant-checked."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ....model.columns.plant_roles import MEASUREMENTS
from ....model.materials.material import Label, Material
from ....model.quantities.concentration import Floats
from ....simulation.result import Result
from .scenario import holds_settling_factor

if TYPE_CHECKING:
    from .outcome import Replay

# A drift is greatest at the end, so this last share of the tested part is also judged alone.
_LAST_SHARE = 0.25


def beats_holding(replay: "Replay") -> dict[str, bool]:
    """For each measurement with samples in both parts, whether the model beats holding the last value."""
    return {each.role: each.rest < each.holding for each in replay.scores if each.rest and each.holding is not None}


def strays(replay: "Replay") -> list[str]:
    """The measurements that the model misses by too much, in the tested part or towards its end."""
    found = []
    for role in (score.role for score in replay.scores):
        tested = (replay.result.times > replay.split) & ~np.isnan(replay.measured[role])
        if not tested.any():
            continue
        measured = replay.measured[role][tested]
        misses = replay.modelled(role)[tested] - measured
        last = misses[int((1 - _LAST_SHARE) * misses.size) :]
        if max(np.mean(misses**2), np.mean(last**2)) > _allowed_error(replay, role, measured) ** 2:
            found.append(role)
    return found


def _allowed_error(replay: "Replay", role: str, measured: Floats) -> float:
    """The tolerance of a level is a share of the vessel's height, and that of the others of their mean reading."""
    measures = MEASUREMENTS[role]
    if measures.kind == "length":
        size = replay.result.scenario.vessel.shape.height
    else:
        size = float(measured.mean()) - replay.factors.water_head * (role == "bed_pressure")
    return (measures.tolerance or 0.0) * size


def shows_the_bed(roles: Collection[str]) -> bool:
    """Whatever the material, the underflow carries off what is fed: only the bed tells one material from another."""
    return any(role != "underflow_concentration" for role in roles)


def _fails(replay: "Replay") -> bool:
    return bool(replay.result.record.stop_reason or replay.drifts or strays(replay))


def checked_material(replay: "Replay") -> Material | None:
    """The material with its plant factors, if it has earned the label."""
    material = replay.result.scenario.material
    wins = beats_holding(replay)
    is_whole = replay.factors.settling == 1 or holds_settling_factor(material)
    if _fails(replay) or not (all(wins.values()) and shows_the_bed(wins) and is_whole):
        return None
    return Material.from_dict(material.to_dict() | {"label": "plant-checked"})


def material_label(replay: "Replay") -> Label:
    """A material that came in plant-checked loses the label in a replay that it fails."""
    if checked_material(replay):
        return "plant-checked"
    label = replay.result.scenario.material.label
    return "illustrative" if label == "plant-checked" and _fails(replay) else label


def labelled_result(replay: "Replay", members: Sequence[Material]) -> Result:
    """Without `members`, the material keeps any that it has."""
    scenario = replay.result.scenario
    material = Material.from_dict(scenario.material.to_dict() | {"label": material_label(replay)})
    if members:
        material = material.with_ensemble(members)
    # A replay holds one material to the measurements, and its gaps are not in its scenario.
    return replace(replay.result, scenario=scenario.model_copy(update={"material": material})).with_range(None)
