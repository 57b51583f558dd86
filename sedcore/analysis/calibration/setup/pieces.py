"""The pieces of a site's evidence, and how far any material misses each."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from ....model.duty import Duty
from ....model.errors import Place
from ....model.quantities.concentration import Floats
from ....model.quantities.units import GRAVITY
from ....model.site.accuracy import LEVEL_ERROR, LOAD_ERROR, PRESSURE_ERROR, RIG_ERROR, SETTLING_ERROR
from ....model.site.site import Site
from ....simulation.steady.state import steady_state
from .kernels import RIG_NODES, rig_densities
from .plant import plant_of
from .priors import PRIORS
from .space import V0, Draws, velocity, vesilind_of_svi
from .unit import Unit

# untranslated: keys, which the JSON gives as they are
EvidenceKind = Literal["bed_level", "bed_pressure", "settling", "svi", "loading", "residence", "cylinder"]

# One standard deviation each.
_SVI_ERROR = 0.1
_WATER_HEAD_ERROR = 0.002
# Answers are relative to the first reading's ore and meters, so less of the scatter between days applies to it.
_FIRST_DAY = 0.65
# An overload's stand-in level must not excuse any miss.
_MOST_SCATTER = 0.12
# With no gauge, a thickener is taken to hold a bed of at least this share of its height.
_LEAST_BED = 0.1
_OVERLOAD_COST = 20.0
# A table this long can outvote a row, and its misses count as Student's t.
LEAST_TO_OUTVOTE = 3
_DEGREES_OF_FREEDOM = 5


class Piece:
    """Evidence that stands or falls together. Each array has an entry for each of its points, in SI."""

    # The spread of a point's logarithm.
    error = SETTLING_ERROR

    def __init__(
        self, kind: EvidenceKind, place: Place, x: Sequence[float], measured: Sequence[float], doses: Sequence[Any]
    ) -> None:
        self.place = place
        self.kinds = [kind] * len(x)
        self.places: list[Place] = [(*place, row) for row in range(len(x))]
        self.x = np.array(x, dtype=float)
        self.measured = np.array(measured, dtype=float)
        self.doses = np.array(doses, dtype=float)
        self.used = np.ones(len(x), dtype=bool)
        self.name = ""

    @property
    def is_table(self) -> bool:
        return self.used.size >= LEAST_TO_OUTVOTE

    def modelled(self, draws: Draws) -> Floats:
        """A row for each material, and a column for each point."""
        raise NotImplementedError

    def best_estimate(self, central: Draws, of_cloud: Floats) -> Floats:
        """One row. A bench's sample is not the plant's central material, so it gets the middle of the cloud's rows."""
        middle: Floats = np.median(of_cloud, axis=0, keepdims=True)
        return middle

    def focus(self, draws: Draws) -> None:
        """Be most exact near these materials."""

    def misses(self, draws: Draws) -> Floats:
        """Of the points that count, in standard deviations."""
        misses: Floats = np.log(np.maximum(self.modelled(draws), 1e-300) / self.measured)[:, self.used] / self.error
        return misses

    def cost(self, draws: Draws) -> Floats:
        """Minus the logarithm of each material's likelihood."""
        squares = self.misses(draws) ** 2
        if self.is_table:
            squares = (_DEGREES_OF_FREEDOM + 1) * np.log1p(squares / _DEGREES_OF_FREEDOM)
        costs: Floats = squares.sum(axis=1) / 2
        return costs


class SettlingRates(Piece):
    def __init__(self, site: Site) -> None:
        rows = site.tests.settling
        fractions = [row.concentration.fraction(site.densities) for row in rows]
        velocities = [row.velocity for row in rows]
        super().__init__("settling", ("tests", "settling"), fractions, velocities, [row.dose for row in rows])

    def modelled(self, draws: Draws) -> Floats:
        return draws.lab_velocity(self.x, self.doses)


class VolumeIndex(Piece):
    def __init__(self, site: Site) -> None:
        super().__init__("svi", ("tests", "svi"), [0.0], [site.tests.svi or 0.0], [None])
        self.places = [self.place]

    def modelled(self, draws: Draws) -> Floats:
        """The SVI that the correlation gives for the material's own speed at a usual MLSS."""
        space = draws.space
        indices = np.linspace(1.0, 0.0, 101)
        v0, r = vesilind_of_svi(indices)
        implied: Floats = np.interp(velocity(draws.laws, space.pivot), v0 * np.exp(-r * space.prior.pivot), indices)
        return implied

    def misses(self, draws: Draws) -> Floats:
        misses: Floats = np.log(draws.svi[:, None] / self.measured) / _SVI_ERROR
        return misses


class RigLoadings(Piece):
    error = RIG_ERROR

    def __init__(self, site: Site) -> None:
        rows = site.tests.loading
        densities = site.densities
        loadings = [row.solids_loading / densities.solids for row in rows]
        fractions = [row.underflow_concentration.fraction(densities) for row in rows]
        super().__init__("loading", ("tests", "loading"), loadings, fractions, [row.dose for row in rows])
        self._heights = np.array([float(row.bed_height) for row in rows])
        self._weight = densities.difference * GRAVITY

    def modelled(self, draws: Draws) -> Floats:
        loadings: Floats = self.x / draws.factors_at(self.doses)
        found = np.empty_like(loadings)
        rig_densities(draws.lab_laws, loadings, self._heights, self._weight, np.empty((4, RIG_NODES)), found)
        return found


class PlantReading(Piece):
    """A steady reading. One with no gauge still says that the unit copes, with its bed under the feed."""

    def __init__(self, site: Site, index: int, unit: Unit) -> None:
        running = site.running[index]
        gauges: dict[EvidenceKind, float | None] = {
            "bed_level": running.bed_level,
            "bed_pressure": running.bed_pressure,
        }
        given = {kind: value for kind, value in gauges.items() if value is not None}
        count = len(given)
        place = ("readings", index)
        super().__init__("bed_level", place, [running.feed_solids] * count, [*given.values()], [running.dose] * count)
        self.kinds = list(given)
        self.places = [(*place, kind) for kind in given]
        self.name = site.readings[index].name
        self.running = running
        self._unit = unit
        self._is_first = index == 0
        self._share = _FIRST_DAY if index == 0 else 1.0
        self._density_error = PRIORS[site.unit_kind].density_error
        self._least_bed = 0.0 if site.unit_kind == "clarifier" else min(_LEAST_BED * unit.height, unit.feed_height / 2)
        full = unit.weight * running.underflow_concentration * unit.height
        gauge = site.equipment.gauges.bed_pressure
        water = gauge.unspanned(unit.height, site.densities.liquid).at_zero if gauge else 0.0
        pressure_error = np.hypot(
            PRESSURE_ERROR * (running.bed_pressure or 0) + 0.003 * full, _WATER_HEAD_ERROR * water
        )
        self._columns = [list(gauges).index(kind) for kind in given]
        self._errors = np.array([LEVEL_ERROR * unit.height, pressure_error])[self._columns]
        self._most_scatter = _MOST_SCATTER * np.array([unit.height, full])[self._columns]

    def gauges(self, draws: Draws, harsher: Floats | float = 0.0) -> Floats:
        """Columns of level and pressure, on a day that is `harsher` standard deviations from what was read."""
        running = self.running
        laws = draws.laws.copy()
        laws[:, V0] *= draws.factors_at(np.array([running.dose], dtype=float))[:, 0]
        solids = running.feed_solids * (1 + LOAD_ERROR * harsher)
        underflow = running.underflow_concentration * (1 + self._density_error * harsher)
        return np.column_stack(self._unit.beds(laws, solids, running.feed_concentration, underflow))

    def modelled(self, draws: Draws) -> Floats:
        return self.gauges(draws)[:, self._columns]

    def best_estimate(self, central: Draws, of_cloud: Floats) -> Floats:
        """By the solver itself."""
        running = self.running
        factor = float(central.factors_at(np.array([running.dose], dtype=float))[0, 0])
        flows = {key: getattr(running, key) for key in ("underflow", "feed_flow", "feed_solids")}
        plant = plant_of(central.space.site, central.material(0))
        state = steady_state(plant, replace(Duty.of_first_row(plant), settling_factor=factor, **flows))
        if not state.admissible:
            return self.modelled(central)
        return np.array([[state.trends[kind] for kind in self.kinds]])

    def misses(self, draws: Draws) -> Floats:
        return self._weighed(draws)[0]

    def cost(self, draws: Draws) -> Floats:
        misses, further = self._weighed(draws)
        costs: Floats = (misses**2).sum(axis=1) / 2 + further
        return costs

    def _weighed(self, draws: Draws) -> tuple[Floats, Floats]:
        """The misses, and a further cost. A bed that is touchy about its load may miss by more, but is less likely."""
        unit = self._unit
        gauges = self.gauges(draws)
        level = gauges[:, :1]
        further: Floats = _OVERLOAD_COST * self._is_first * (level[:, 0] > unit.height).astype(float)
        if not self._columns:
            outside = level - np.clip(level, self._least_bed, unit.feed_height)
            return outside / (2 * LEVEL_ERROR * unit.height), further
        modelled = gauges[:, self._columns]
        nearer = self.gauges(draws, self._share * np.sign(self.measured[0] - modelled[:, 0]))[:, self._columns]
        errors = np.hypot(self._errors, np.minimum(np.abs(nearer - modelled), self._most_scatter))
        return ((modelled - self.measured) / errors)[:, self.used], further + np.log(errors[:, 0] / self._errors[0])
