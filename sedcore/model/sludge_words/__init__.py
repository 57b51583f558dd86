"""A sludge speaks of blanket, return, MLSS and effluent; a slurry of bed, underflow and overflow.

Messages are written for a slurry. These tables give each one's wording for a sludge, which is translated in its turn.
A sludge's blanket is its interface level, and the bed is the blanket's compacted part.
"""

from ...language import choose_wording
from ..materials.material import Material
from . import calibration, equipment, inputs, runs, site, site_page, steady, tracking, whole_plant

SLUDGE_WORDING = inputs.WORDING | runs.WORDING | steady.WORDING | calibration.WORDING | site.WORDING | equipment.WORDING
SLUDGE_WORDING |= site_page.WORDING | whole_plant.WORDING | tracking.WORDING

_SLUDGE_GEL_POINT = 0.03
_MINERAL_DENSITY = 1500.0


def is_sludge(material: Material) -> bool:
    return material.solids_density < _MINERAL_DENSITY or material.gel_point < _SLUDGE_GEL_POINT


def speak_of(material: Material) -> None:
    """From here to the end of the `one_subject` block, messages are in this material's words."""
    choose_wording(SLUDGE_WORDING if is_sludge(material) else {})
