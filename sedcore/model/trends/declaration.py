"""What is said of a trend, and what its formula can use."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from ..quantities import units
from ..quantities.concentration import Densities, Floats, Values

if TYPE_CHECKING:
    from ..display import Kind
    from ..scenario import Scenario

View = Literal["main", "load", "duty", "settings", "equipment", "gauges"]
Colour = Literal["blue", "orange", "purple", "teal", "brown"]


@dataclass(frozen=True, eq=False)
class Moments:
    """A run at some moments, or a steady state, in SI. Each array has a row for each moment.

    `flows` has the fields of the solver's FLOWS, and `totals` its running sums. Both count solids by volume.
    `watched` holds the trends that the solver reads off the profile itself.
    """

    scenario: "Scenario"
    # The row keys that the run has been given.
    inputs: Collection[str]
    times: Floats
    heights: Floats
    # Of the cell around each height.
    volumes: Floats
    concentration: Floats
    flows: Any
    totals: Mapping[str, Floats]
    watched: Mapping[str, Floats]
    outlet_factor: Floats
    # The rake's lever on the floor under each cell, and its torque for each Pa there; nan if that is not known.
    rake_arms: Floats
    torque_per_stress: float

    @property
    def solids_density(self) -> float:
        return float(self.scenario.material.solids_density)

    @property
    def area(self) -> float:
        """Of the widest cross-section."""
        return self.scenario.vessel.shape.widest_area

    @property
    def has_flows(self) -> bool:
        return len(self.scenario.plan) > 0

    @property
    def has_weir(self) -> bool:
        return self.has_flows and self.scenario.vessel.shape.feed_height is not None

    @property
    def varies_settling(self) -> bool:
        return "settling_factor" in self.inputs or "flocculant" in self.inputs


@dataclass(frozen=True)
class Chart:
    """Trends with the same `panel` of a view share an axis. Panels stand in the order of their numbers."""

    view: View
    panel: int
    colour: Colour


@dataclass(frozen=True)
class Limited:
    """The keys max_NAME and min_NAME of a scenario's [limits].

    `subject` is the trend at the start of a clause, and `noun` in a list. `value` is the keys' field type. Keys stand
    in order of `rank`. A limit on a trend with a formula is checked at each report.
    Without a `value`, the limit is set in [equipment]. One `of_plant` is not held against each of several units.
    """

    subject: str
    noun: str
    value: Any = None
    sides: tuple[Literal["min", "max"], ...] = ("max",)
    rank: int = 100
    of_plant: bool = False


@dataclass(frozen=True, eq=False)
class Trend:
    """One column of a result. With a `label`, it is also shown: in the workbook, in Compare and on its `chart`."""

    name: str
    # Its SI unit, as the end of the column's name.
    suffix: str
    # None for a trend that the solver watches. Only those can start a row or be held by a loop.
    formula: Callable[[Moments], Floats] | None
    label: str = ""
    # The kind of unit in which it is shown.
    kind: "Kind" = "index"
    # Of a value that it is compared with in a condition; None for a concentration.
    dimension: units.Dimension | None = None
    chart: Chart | None = None
    limits: Limited | None = None
    # Whether it is a tile beside the answer: of runs only, or of steady states too.
    key_figure: Literal["runs", "always"] | None = None
    # Whether a result has the column, and whether it then means enough to be shown.
    present: Callable[[Moments], bool] = lambda run: True
    shown: Callable[["Scenario"], bool] = lambda scenario: True
    # A plant's value, from those of its units: "sum", "highest", or the column that weights their mean.
    # Without one, only the units have the trend.
    over_units: str = ""
    # Whether it is a sum over the run so far.
    is_total: bool = False

    @property
    def column(self) -> str:
        return f"{self.name}_{self.suffix}" if self.suffix else self.name

    def for_display(self, si: Values, densities: Densities) -> Values:
        """A `Display` counts a rate of solids by volume, and a result by mass."""
        return si / densities.solids if self.kind in ("solids_rate", "solids_flux") else si

    def of(self, run: Moments) -> Floats:
        return self.formula(run) if self.formula else run.watched[self.name]
