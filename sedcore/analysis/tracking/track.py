"""All that the filter of one tank carries from one tick to the next. Times are in s, on the data's clock."""

import math
from dataclasses import dataclass, field

from .forecast import Estimate
from .remarks import Remarks
from .sensors import Sensor
from .skill import Skill
from .tank import INSTRUMENTS


@dataclass
class Track:
    estimate: Estimate | None = None
    # By role. The meters of the flows have one too, but only to tell when they stick.
    sensors: dict[str, Sensor] = field(default_factory=dict)
    skills: list[Skill] = field(default_factory=lambda: [Skill() for _ in INSTRUMENTS])
    remarks: Remarks = field(default_factory=Remarks)
    # The estimates whose forecasts wait for their flows, and for the readings that will judge them.
    waiting: list[Estimate] = field(default_factory=list)
    # What the water adds to the bed pressure's readings, in Pa.
    head: float | None = None
    # The recent mean of each instrument's misses, in deviations.
    drifts: list[float] = field(default_factory=lambda: [0.0] * len(INSTRUMENTS))
    # When a reading last corrected the estimate.
    heard: float = -math.inf
    # When another unit last stopped or started, on a feed meter that they share.
    share_changed: float = -math.inf
    # The volumes of solids that corrections have added and removed, in m³.
    added: float = 0.0
    removed: float = 0.0
