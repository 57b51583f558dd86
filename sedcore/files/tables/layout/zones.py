"""Brings stamps in several time zones onto one clock: that of the first."""

import re
from dataclasses import dataclass, field

from ....language import gettext
from ....model.errors import InputError, shorten
from ..questions import Dialogue

# Hours ahead of UTC. Names with several meanings, such as CST, AST and IST, are left out.
_HOURS = {
    **dict.fromkeys(("Z", "UTC", "UT", "GMT", "WET"), 0.0),
    **{"CET": 1, "MEZ": 1, "WAT": 1, "EET": 2, "SAST": 2, "CAT": 2, "MSK": 3, "EAT": 3, "WIB": 7, "AWST": 8},
    **{"SGT": 8, "JST": 9, "KST": 9, "ACST": 9.5, "AEST": 10, "NZST": 12, "NST": -3.5, "BRT": -3, "ART": -3},
    **{"CLT": -4, "BOT": -4, "PET": -5, "COT": -5, "EST": -5, "MST": -7, "PST": -8, "AKST": -9, "HST": -10},
}
# Summer times whose names do not end in DT. Each is an hour ahead of its winter time.
_WINTER = {"BST": "GMT", "WEST": "WET", "CEST": "CET", "MESZ": "MEZ", "EEST": "EET", "CLST": "CLT", "BRST": "BRT"}
_OFFSET = re.compile(r"([-+−])(\d\d?)(?::?(\d\d))?(?!\d)")
_PERIOD_END = re.compile(r"[-–] ?(\d\d?):\d\d(?::\d\d)?")
_ALONE = re.compile(r"[A-Z]{1,4}|(UTC|GMT)? ?[-+−](\d\d?(:\d\d)?|\d{4})")
# "Time" and a zone that is known by name, or UTC with any offset.
_ENDING = re.compile(r"(?i:utc|gmt)( ?[-+−]\d\d?(:?\d\d)?)?$|(?<=[ _])[A-Z]{3,4}$")


def zone_in(unit: str) -> str:
    """The zone in a heading's brackets, as in "Time (UTC+10)"; "" if there is none."""
    base = _base_and_hours(unit)[0]
    return unit if base == "UTC" or re.fullmatch("[A-Z]{1,2}ST", base) else ""


def zone_named(name: str, unit: str) -> str:
    """The zone in a heading's brackets or at the end of its name, as in "timestamp_utc"; "" if there is none."""
    ending = _ENDING.search(name)
    known = ending[0].upper() if ending and _base_and_hours(ending[0])[0] == "UTC" else ""
    return zone_in(unit) or known


def is_zone(text: str) -> bool:
    """Whether a cell holds a zone and nothing else."""
    return _ALONE.fullmatch(text) is not None and bool(zone_in(text))


def are_period_ends(endings: list[str]) -> bool:
    """In "08:00-09:00" the end looks like an offset. But a file has few offsets, and none is under -12."""
    found = [_PERIOD_END.fullmatch(ending) for ending in endings if ending]
    hours = [int(each[1]) for each in found if each]
    return all(found) and (len(hours) > 3 or any(hour > 12 for hour in hours))


def is_fixed(zone: str) -> bool:
    """Whether it is an offset or UTC. Some programs keep a name such as CET all through the summer."""
    return bool(_OFFSET.search(zone)) or _HOURS.get(zone.upper()) == 0


def _base_and_hours(zone: str) -> tuple[str, float]:
    """What a zone is counted from, which is UTC if that is known, and the hours that it is ahead of that."""
    if offset := _OFFSET.search(zone):
        return "UTC", (1 if offset[1] == "+" else -1) * (int(offset[2]) + int(offset[3] or 0) / 60)
    name = zone.strip("()[] ").upper()
    winter = _WINTER.get(name) or re.sub("DT$", "ST", name).replace("DAYLIGHT", "STANDARD")
    summer = float(winter != name)
    return ("UTC", _HOURS[winter] + summer) if winter in _HOURS else (winter, summer)


@dataclass
class FileClock:
    """`zone` is the first that was met. `runs_evenly` says that the stamps allow for summer time themselves."""

    zone: str = ""
    runs_evenly: bool = False
    # The headings of the columns that name a zone.
    zoned: set[str] = field(default_factory=set)

    def shift(self, zone: str, heading: str, dialogue: Dialogue) -> float:
        """The seconds to add to a stamp in this zone."""
        if not zone:
            return 0.0
        self.zone = self.zone or zone
        self.zoned.add(heading)
        own_base, own_hours = _base_and_hours(self.zone)
        base, hours = _base_and_hours(zone)
        if base != own_base:
            cause = gettext(
                'Column "{heading}": how far "{zone}" is from "{first_zone}" is not known. '
                "Export the times in one zone, or with offsets such as +10:00.",
                heading=shorten(heading),
                zone=zone,
                first_zone=self.zone,
            )
            raise InputError.at((), cause)
        self.runs_evenly |= is_fixed(zone) or hours != own_hours
        if hours != own_hours:
            dialogue.note(
                gettext("The stamps change their offset from UTC. All times are shown at {zone}.", zone=self.zone)
            )
        return 3600 * (own_hours - hours)
