"""The members' answers, and the central 80 % of them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from ...model.quantities.concentration import Floats
from ...simulation import archive

# The share of the members that lies beyond each end.
TAIL = 0.1

# One member's figures in SI. Infinity stands for "never" or "no limit", and nan for a figure that it does not have.
Figures = dict[str, float]
# untranslated: keys, which the JSON gives as they are
TestKind = Literal["bed_level", "bed_pressure", "more_feed", "less_feed", "denser", "thinner", "settling", "loading"]


@dataclass(frozen=True)
class NextTest:
    """A test that has not been made.

    Attributes
    ----------
    kind : str
        A gauge's reading today, "bed_level" or "bed_pressure"; a steady reading with "more_feed" or "less_feed", or
        "denser" or "thinner"; a "settling" rate; or a rig's density at the plant's "loading".
    narrowing : float
        The share of the range's width, in logarithms, that it is expected to remove.
    feed_solids, concentration : float
        The solids in m³/s, and the volume fraction of the underflow or of the test.
    """

    kind: TestKind
    narrowing: float
    feed_solids: float
    concentration: float


def band(values: Floats) -> Floats:
    """The low and the high end of each column, whose rows are members; nan where none has a value.

    Each member stands for an equal share, at that share's middle (Hazen's rule). An end that falls between a number
    and infinity is infinite only if it is the outer of the two.
    """
    ordered = np.sort(values, axis=0)
    last = np.maximum(np.count_nonzero(~np.isnan(values), axis=0) - 1, 0)
    place = np.maximum(TAIL * (last + 1) - 0.5, 0.0)
    skipped = place.astype(int)
    weight = place - skipped
    ends = []
    for outer, inner in ((skipped, skipped + 1), (last - skipped, last - skipped - 1)):
        outside, inside = (np.take_along_axis(ordered, np.clip(at, 0, last)[None], 0)[0] for at in (outer, inner))
        with np.errstate(invalid="ignore"):
            between = outside + weight * (inside - outside)
        ends.append(np.where(np.isfinite(between), between, outside))
    return np.array(ends)


class Spread(NamedTuple):
    """The ends of a central 80 % range, in SI. An open end is infinite."""

    low: float
    high: float

    @classmethod
    def of(cls, values: ArrayLike) -> Self:
        """Of equally likely values, without those that are nan."""
        return cls(*band(np.asarray(values, dtype=float)).tolist())

    def holding(self, central: float) -> Self:
        """Stretched, if need be, to take in the central material's answer."""
        return type(self)(float(np.fmin(self.low, central)), float(np.fmax(self.high, central)))

    def scaled(self, factor: float) -> Self:
        return type(self)(self.low * factor, self.high * factor)


@dataclass(frozen=True, eq=False)
class Range:
    """What the members of a material answer to one question. `range[key]` is the `(low, high)` of one figure.

    Attributes
    ----------
    count : int
        How many members answered.
    values : dict of ndarray
        Each figure, for each of those members.
    bands : dict of ndarray
        For a run, the low and the high row of each trend, by its column. "time_s" has their times.
    next_test : NextTest or None
        What would narrow the range of the answer's main figure most.
    """

    count: int
    values: dict[str, Floats]
    # How many members have each property, such as meeting a target.
    tallies: dict[str, int] = field(default_factory=dict)
    bands: dict[str, Floats] = field(default_factory=dict)
    # Members that the question could not be put to.
    refused: int = 0
    central: Figures = field(default_factory=dict)
    next_test: NextTest | None = None

    @classmethod
    def of(cls, members: Sequence[Mapping[str, float] | None]) -> Self:
        """From each member's figures, or None. Those that are true or false are tallied."""
        answered = [figures for figures in members if figures is not None]
        values = {}
        tallies = {}
        for key in dict.fromkeys(key for figures in answered for key in figures):
            column = np.array([figures.get(key, math.nan) for figures in answered])
            if column.dtype == bool:
                tallies[key] = int(column.sum())
            else:
                values[key] = column.astype(float)
        return cls(len(answered), values, tallies, refused=len(members) - len(answered))

    def around(self, central: Figures) -> Self:
        """With the central material's figures, which every range then takes in."""
        return replace(self, central=central)

    def __bool__(self) -> bool:
        return self.count > 0

    def __contains__(self, key: str) -> bool:
        return key in self.values and not np.isnan(self.values[key]).all()

    def __getitem__(self, key: str) -> Spread:
        return Spread.of(self.values[key]).holding(self.central.get(key, math.nan))

    def summary(self) -> dict[str, Any]:
        """The keys that an answer's JSON gains. An open end is None, and a dotted key becomes a table."""
        ends = {key: [end if math.isfinite(end) else None for end in self[key]] for key in self.values if key in self}
        return {"range": _nested(ends), "members": {"count": self.count, **_nested(self.tallies)}}

    def to_bytes(self) -> bytes:
        next_test = self.next_test and asdict(self.next_test)
        header = {"count": self.count, "tallies": self.tallies, "refused": self.refused, "next_test": next_test}
        arrays = {f"{part}/{key}": each for part in ("values", "bands") for key, each in getattr(self, part).items()}
        return archive.pack("range", header, arrays)

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        header, arrays = archive.unpack("range", content)
        parts: dict[str, dict[str, Floats]] = {"values": {}, "bands": {}}
        for name, each in arrays.items():
            part, _, key = name.partition("/")
            parts[part][key] = each
        found = cls(header["count"], parts["values"], header["tallies"], parts["bands"], header["refused"])
        return replace(found, next_test=header["next_test"] and NextTest(**header["next_test"]))


def _nested(flat: Mapping[str, Any]) -> dict[str, Any]:
    tables: dict[str, Any] = {}
    for dotted, value in flat.items():
        table, dot, key = dotted.rpartition(".")
        (tables.setdefault(table, {}) if dot else tables)[key] = value
    return tables
