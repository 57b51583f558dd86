"""What a run has to tell its reader, as values. Times are in s, and rows count from 0."""

from dataclasses import dataclass
from typing import Literal

StopCause = Literal["packed", "stalled", "step-limit", "dry-feed", "unstable"]


@dataclass(frozen=True, kw_only=True)
class Finding:
    @property
    def text(self) -> str:
        from ..text.notices import notice_text

        return notice_text(self)


@dataclass(frozen=True, kw_only=True)
class Stop(Finding):
    """Why a run could not go on."""

    kind: StopCause
    most_steps: int = 0


@dataclass(frozen=True, kw_only=True)
class MakeUp(Finding):
    """The pump outran the feed `count` times. `spells` has the first few and the last, and `volume` is in m³."""

    kind: Literal["make-up"] = "make-up"
    spells: tuple[tuple[float, float], ...]
    count: int
    volume: float
    run_time: float


@dataclass(frozen=True, kw_only=True)
class RowsNotStarted(Finding):
    kind: Literal["skipped-rows", "unreached-rows"]
    first_rows: tuple[int, ...]
    count: int


@dataclass(frozen=True, kw_only=True)
class LoopPutInManual(Finding):
    """`by_output` if the row did not name the mode, and only set what the loop drives."""

    kind: Literal["manual"] = "manual"
    loop: str
    row: int
    time: float
    by_output: bool
    run_time: float


@dataclass(frozen=True, kw_only=True)
class PumpAtRangeEnd(Finding):
    """A pump that has a loop runs at one end of its range, `flow` as it was typed."""

    kind: Literal["pump-range"] = "pump-range"
    is_greatest: bool
    flow: str
    time: float
    run_time: float


@dataclass(frozen=True, kw_only=True)
class Extrapolated(Finding):
    """The underflow leaves the table of yield stresses."""

    kind: Literal["extrapolated"] = "extrapolated"
    is_thicker: bool
    time: float
    run_time: float


@dataclass(frozen=True, kw_only=True)
class ThinBed(Finding):
    kind: Literal["thin-bed"] = "thin-bed"
    cells: int


@dataclass(frozen=True, kw_only=True)
class Imprecise(Finding):
    """The trend in `column` may be off by `share`. Without them, the error could not be estimated."""

    kind: Literal["imprecise"] = "imprecise"
    cells: int
    column: str | None = None
    share: float | None = None


@dataclass(frozen=True, kw_only=True)
class BorderlineLayer(Finding):
    """At moments from `start` to `end`, the level in `column` may be higher, by `share` of the vessel's height."""

    kind: Literal["borderline"] = "borderline"
    column: str
    share: float
    start: float
    end: float
    run_time: float


@dataclass(frozen=True, kw_only=True)
class TooCloseToCall(Finding):
    """Whether these milestones are reached lies within the run's error."""

    kind: Literal["close-call"] = "close-call"
    milestones: tuple[str, ...]
    has_feedwell: bool


@dataclass(frozen=True, kw_only=True)
class Steered(Finding):
    """An Engine changed the run as it went."""

    kind: Literal["steered"] = "steered"


@dataclass(frozen=True, kw_only=True)
class Worded(Finding):
    """From a result of version 1, which kept only the words."""

    kind: str
    words: str


# What says that a run's own error may matter.
Caution = Imprecise | BorderlineLayer | TooCloseToCall
RunNotice = (
    MakeUp | RowsNotStarted | LoopPutInManual | PumpAtRangeEnd | Extrapolated | ThinBed | Caution | Steered | Worded
)


@dataclass(frozen=True, kw_only=True)
class InStretch(Finding):
    """The notice of a replay's stretch, the first of `count` with one of its kind. `start` is its printed stamp."""

    kind: str
    notice: RunNotice
    start: str
    count: int


@dataclass(frozen=True, kw_only=True)
class OfUnits(Finding):
    """The notice of some of a plant's units."""

    kind: str
    notice: RunNotice
    units: tuple[str, ...]


Notice = RunNotice | InStretch | OfUnits
