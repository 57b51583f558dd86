"""The hour that a local clock skips or repeats when summer time starts or ends."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ....language import gettext
from ....model.quantities.concentration import Floats
from ..cells.stamps import moment
from ..questions import Dialogue

_HOUR = 3600.0
# When clocks change, anywhere.
_MONTHS = (3, 4, 9, 10, 11)
_HOURS = (23, 0, 1, 2, 3)


@dataclass(frozen=True)
class ClockChange:
    hour: float
    repeated: bool

    def shifts(self, stamps: Floats) -> Floats:
        """What to add to stamps, in the file's order, so that they run on evenly."""
        later = stamps >= self.hour + _HOUR
        if not self.repeated:
            return np.where(later, -_HOUR, 0.0)
        inside = np.flatnonzero((stamps >= self.hour) & ~later)
        later[inside[_seen_before(stamps[inside])]] = True
        return np.where(later, _HOUR, 0.0)


def _seen_before(stamps: Floats) -> NDArray[np.bool_]:
    return stamps <= np.concatenate(([-np.inf], np.maximum.accumulate(stamps)))[:-1]


def clock_changes(stamps: Floats, dialogue: Dialogue) -> list[ClockChange]:
    """The changes that the user confirms. Stamps alone cannot tell a clock change from an outage or a double export."""
    steps = np.diff(np.unique(stamps))
    if steps.size < 2 or (usual := float(np.median(steps))) > _HOUR:
        return []
    hours = stamps // _HOUR * _HOUR
    repeats = _seen_before(stamps)
    suspects = []
    if repeats.mean() < 0.45:
        found, counts = np.unique(hours[repeats], return_counts=True)
        enough = counts >= 0.6 * _HOUR / usual
        suspects += [ClockChange(hour, True) for hour in found[enough].tolist()]
    for before, step in zip(np.unique(stamps)[:-1][steps > _HOUR].tolist(), steps[steps > _HOUR].tolist(), strict=True):
        hour = (before // _HOUR + 1) * _HOUR
        if step <= _HOUR + 1.5 * usual and before + step >= hour + _HOUR:
            suspects.append(ClockChange(hour, False))
    return [change for change in suspects if _confirmed(change, dialogue)]


def _confirmed(change: ClockChange, dialogue: Dialogue) -> bool:
    when = moment(change.hour)
    if when.month not in _MONTHS or when.hour not in _HOURS:
        return False
    day = f"{when:%Y-%m-%d}"
    hour = f"{when:%Y-%m-%d %H:%M}"
    if change.repeated:
        text = gettext("The hour from {hour} comes twice. Did the clocks change?", hour=hour)
        denial = gettext("No, duplicates")
    else:
        text = gettext("The hour from {hour} is missing. Did the clocks change?", hour=hour)
        denial = gettext("No, a gap")
    if dialogue.ask(f"clock-{day}", text, {"yes": gettext("The clocks changed"), "no": denial}) == "no":
        return False
    dialogue.note(
        gettext("After the clock change on {day}, times stay on the clock that the file starts with.", day=day)
    )
    return True
