"""What a set-up has to say beside its plant."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ....model.errors import Place
from ....model.quantities.units import GRAVITY, si_factor
from ....model.site.site import Site
from .priors import PRIORS

# no_match: no material of the kind gives this evidence. disagrees: none gives it together with `others`.
# outlier: a row that the rest of its table outvotes. unusual: it takes an uncommon material.
# balance: the flow and the density of an underflow do not take out what is fed. no_curve: the vane's rows do not rise.
# loading: a reading's solids for the tank's area are far from what such units take.
# first_apart: the other readings all stand `expected` m higher than the plant, which is tuned to the first, has them.
# untranslated: keys, which the JSON gives as they are
Trouble = Literal[
    "no_match",
    "disagrees",
    "outlier",
    "unusual",
    "balance",
    "no_curve",
    "maybe_total",
    "other_vessel",
    "loading",
    "first_apart",
]
# untranslated: keys, which the JSON gives as they are
Remark = Literal["no_gauge", "assumed_dose", "vane", "rated_within", "rated_above", "rated_below", "lab_scale"]

_MOST_IMBALANCE = 0.12
_REMARKS = Remark.__args__  # type: ignore[attr-defined]


@dataclass(frozen=True)
class Finding:
    """`place` is in the site. `given` is the site's figure and `expected` the one that it is set against, in SI."""

    kind: Trouble | Remark
    place: Place
    others: tuple[Place, ...] = ()
    given: float | None = None
    expected: float | None = None
    # For a rating: the underflow's volume fraction and the bed limit of the capacity beside it.
    judged_at: tuple[float, ...] = ()

    @property
    def abnormal(self) -> bool:
        return self.kind not in _REMARKS


def site_findings(site: Site, plant_dose: float | None) -> list[Finding]:
    """Those that need no fit."""
    found = []
    water = site.densities.liquid * GRAVITY * site.vessel.shape.height
    per_loading = si_factor("t/m2/h") * site.vessel.shape.widest_area / site.densities.solids
    least, most = (loading * per_loading for loading in PRIORS[site.unit_kind].usual_loading)
    for index, (reading, running) in enumerate(zip(site.readings, site.running, strict=True)):
        if not least <= running.feed_solids <= most:
            nearest = float(np.clip(running.feed_solids, least, most))
            found.append(Finding("loading", ("readings", index, reading.feed_key), (), running.feed_solids, nearest))
        if reading.underflow and abs(np.log(reading.underflow / running.underflow)) > _MOST_IMBALANCE:
            place = ("readings", index, "underflow")
            found.append(Finding("balance", place, given=float(reading.underflow), expected=running.underflow))
        if (
            (running.bed_pressure or 0.0) > water
            and running.bed_level is None
            and not site.equipment.gauges.bed_pressure
        ):
            found.append(Finding("maybe_total", ("readings", index, "bed_pressure"), expected=water))
    if not any(running.is_gauged for running in site.running):
        found.append(Finding("no_gauge", ("readings", 0, "bed_level")))
    if plant_dose is not None and site.running[0].dose is None:
        found.append(Finding("assumed_dose", ("readings", 0, "flocculant"), expected=plant_dose))
    if site.tests.vane:
        found.append(Finding("no_curve" if site.plant_equipment is site.equipment else "vane", ("tests", "vane")))
    return found
