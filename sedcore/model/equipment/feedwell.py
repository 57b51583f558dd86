"""What the feedwell does to a duty's flows. `set_flows` in solver/timeline.py does the same to a run's."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Feedwell:
    """In SI. Overflow is returned to thin the feed to `diluted_to`, but no more of it than `most_dilution`."""

    diluted_to: float = 0.0
    most_dilution: float = 0.0
    non_settling_share: float = 0.0

    def dilution(self, feed_flow: float, feed_solids: float, overflow: float) -> float:
        """The flow that is drawn from the overflow, so none while nothing overflows."""
        if overflow <= 0:
            return 0.0
        wanted = feed_solids / self.diluted_to - feed_flow if self.diluted_to else math.inf
        return min(max(wanted, 0.0), self.most_dilution)
