"""The parts of a role's declaration."""

import math
from dataclasses import dataclass

from ..display import Kind
from ..trends import BY_COLUMN
from .quantities import Quantity


@dataclass(frozen=True)
class Clue:
    """Points to its role if a heading has a word of each group in `needs`, and none of `unless`.

    A group is one or more subjects of files/tables/words.toml, joined by spaces. With `raw`, the clue holds only for
    the unit of a raw signal. Of the clues that fit a heading, that of the lowest `rank` wins; one with no rank is last.
    """

    needs: tuple[str, ...] = ()
    unless: str = ""
    raw: bool = False
    rank: float = math.inf


@dataclass(frozen=True)
class Drives:
    """An input of a replay. While a `main` one is unknown, nothing is known of the vessel."""

    main: bool = False


@dataclass(frozen=True)
class Measures:
    """A reading that a replay draws beside a `trend`, named by its column. One with no trend stays in its own unit.

    With a `tolerance`, the relative error within which it agrees with the model, it also counts in scores and fits.
    The `remark` goes into the notes of a replay that has this reading.
    """

    trend: str = ""
    tolerance: float | None = None
    remark: str = ""

    @property
    def kind(self) -> Kind:
        return BY_COLUMN[self.trend].kind if self.trend else "index"

    @property
    def scored(self) -> bool:
        return self.tolerance is not None


@dataclass(frozen=True)
class StandsFor:
    """Another way to log the role `key`, which a replay uses where that has no column."""

    key: str


@dataclass(frozen=True)
class Role:
    """What a column stands for. A heading that is its key or its label needs no clue."""

    key: str
    label: str
    # The label as it stands inside a sentence.
    noun: str
    quantity: Quantity
    clues: tuple[Clue, ...] = ()
    replay: Drives | Measures | StandsFor | None = None
    # Whether several columns can have it. The quantity says whether they are summed or averaged.
    repeats: bool = True
    # The flows, by key, whose lines have a gauge each. The gauges are weighted by the first of them in the table.
    weighted_by: tuple[str, ...] = ()
    # It is guessed only from a heading whose unit fits.
    optional: bool = False
    # A column that only its heading brought in is left out if it cannot be read, and holds up no replay.
    extra: bool = False
    # Plants log a target for it under much the same name, which must not be taken for the reading.
    has_target: bool = False
    # It is most of the feed, and so cannot be a trickle.
    bulk_flow: bool = False
    # It is a level that plants measure from either end, so a heading or the user has to say which.
    is_depth: bool = False
