"""What is believed of each kind of unit before its evidence. The figures are our own judgement.

Each is a lognormal, given by its median and the standard deviation of its logarithm.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

from ....model.site.site import UnitKind


class Belief(NamedTuple):
    median: float
    spread: float


@dataclass(frozen=True)
class Prior:
    """Concentrations are volume fractions for a mineral, and kg/m³ for a sludge.

    `speed` is the velocity at `pivot`, in m/s, and `hindrance` Richardson and Zaki's n, or Vesilind's r. A sludge's
    speed, hindrance and gel point are factors on those that its SVI suggests. Where the first reading's underflow is
    outside `usual_underflow`, every concentration here is scaled with it.
    """

    pivot: float
    speed: Belief
    hindrance: Belief
    gel_point: Belief
    strength: Belief
    stiffening: Belief
    usual_underflow: tuple[float, float]
    # In t/m²/h. Hardly any such unit runs outside these, so a reading that does may hold a slip.
    usual_loading: tuple[float, float] = (0.04, 3.0)
    # The error of a density gauge from one reading to the next, as a share of the concentration.
    density_error: float = 0.01


_TAILINGS = Prior(
    pivot=0.04,
    speed=Belief(3e-3, 0.8),
    hindrance=Belief(11.5, 0.24),
    gel_point=Belief(0.19, 0.18),
    strength=Belief(130.0, 1.2),
    stiffening=Belief(6.4, 0.22),
    usual_underflow=(0.28, 0.39),
)
PRIORS: dict[UnitKind, Prior] = {
    "tailings": _TAILINGS,
    "concentrate": replace(
        _TAILINGS,
        speed=Belief(1.3e-3, 0.9),
        hindrance=Belief(10.3, 0.24),
        gel_point=Belief(0.21, 0.18),
        usual_underflow=(0.29, 0.42),
        usual_loading=(0.02, 2.5),
    ),
    "paste": replace(
        _TAILINGS,
        speed=Belief(4e-3, 0.8),
        hindrance=Belief(10.5, 0.23),
        gel_point=Belief(0.23, 0.18),
        strength=Belief(200.0, 1.2),
        stiffening=Belief(7.0, 0.22),
        usual_underflow=(0.38, 0.5),
    ),
    "clarifier": Prior(
        pivot=3.5,
        speed=Belief(1.0, 0.35),
        hindrance=Belief(0.9, 0.22),
        gel_point=Belief(0.85, 0.3),
        strength=Belief(2.5, 1.1),
        stiffening=Belief(1.4, 0.4),
        usual_underflow=(4.0, 14.0),
        usual_loading=(3e-4, 0.02),
        density_error=0.03,
    ),
}
# In m³/kg.
SVI = Belief(0.12, 0.4)
# A sludge's strength is for solids of which this share is not buoyed up.
SLUDGE_BUOYANCY = 0.05

# Very dilute flocs may settle well off the law that the rest follows. That fades over this share of the pivot.
FLOC_SPREAD = 0.5
FLOC_REACH = 0.75
# Of the logarithm of the settling factor, over one e-fold of the dose.
DOSE_SPREAD = 0.6
