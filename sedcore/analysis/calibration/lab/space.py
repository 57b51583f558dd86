"""The unknowns of a cylinder fit, chosen so that the tests constrain them almost independently."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from ....model.materials.dosing import LEAST_FACTOR, MOST_FACTOR
from ....model.materials.material import Material
from ....model.quantities.concentration import Floats
from ....model.quantities.units import GRAVITY
from .cylinder import CylinderTests
from .lag import USUAL_SPREAD, apparent_lag, initial_rate
from .laws import compression_parameters, settling_parameters, written
from .rates import SettlingRate

GRAMS_PER_TONNE = 1e6
FACTOR_AT = "factor at "  # untranslated: the start of a stored key
LAG_OF = "lag of test "  # untranslated: likewise
LAG_SPREAD = "lag_spread"


def factor_key(dose: float) -> str:
    """The key of the parameter that is the settling factor at this dose, in kg/kg."""
    return f"{FACTOR_AT}{dose * GRAMS_PER_TONNE:g} g/t"


def lag_key(index: int) -> str:
    """The key of the parameter that is the lag of a test, in s. Keys count the tests from 1."""
    return f"{LAG_OF}{index + 1}"


class _Unknown(NamedTuple):
    """The search scatters its trials over the box. `width`, in e-folds, is how far such slurries differ: a judgement.

    A pull to the typical value holds what the data leave free: a width costs one standard error.
    """

    typical: float
    box_low: float
    box_high: float
    lowest: float
    highest: float
    width: float = 1.0


class SearchSpace:
    """A point holds the logarithms of the unknowns in `names`.

    They are the velocity at the tests' mean concentration, the e-folds by which it falls from clear liquid to the final
    bed, the gel point, the stress just beyond that bed, the laws' exponents, a factor for each further dose, and the
    lags of the tests in `lagging`. Rates alone have no bed, and get no compression law.
    """

    def __init__(self, evidence: CylinderTests, law: str, stress_law: str, lagging: Collection[int] = ()) -> None:
        self.evidence = evidence
        self.densities = evidence.densities
        self.law = law
        self.stress_law = stress_law if evidence.tests else None
        self.lagging = lagging
        of_tests = [SettlingRate(test.concentration, initial_rate(test), test.dose) for test in evidence.tests]
        rates = [*of_tests, *evidence.rates]
        speeds = _speeds_by_dose(rates)
        counts = Counter(rate.dose for rate in of_tests or rates if rate.dose is not None)
        self.reference_dose = max(counts, key=lambda dose: (counts[dose], speeds[dose]), default=None)
        self.doses = sorted(dose for dose in speeds if dose != self.reference_dose)
        plain = [rate for rate in rates if rate.dose == self.reference_dose]
        self.middle = float(np.mean([rate.concentration for rate in plain]))
        thickest = [test.final_concentration for test in evidence.tests] or [rate.concentration for rate in rates]
        self.packed = min(max(thickest), 0.9)
        speed = math.exp(np.mean([math.log(rate.velocity) for rate in plain]))
        unknowns = self._of_settling(speed) | self._of_compression()
        self.material_size = len(unknowns)
        for dose in self.doses:
            ratio = speeds[dose] / speed
            bounds = (max(min(ratio / 10, 0.1), LEAST_FACTOR), min(max(ratio * 10, 10), MOST_FACTOR))
            ratio = min(max(ratio, 1.3 * bounds[0]), bounds[1] / 1.3)
            unknowns[factor_key(dose)] = _Unknown(ratio, ratio / 1.3, ratio * 1.3, *bounds)
        unknowns |= self._of_lags()
        self.names = list(unknowns)
        *values, self.widths = np.array(list(unknowns.values())).T
        self.typical, self.box_low, self.box_high, self.lowest, self.highest = np.log(values)

    def _of_settling(self, speed: float) -> dict[str, _Unknown]:
        unknowns = {"velocity": _Unknown(speed, speed / 1.5, speed * 2, speed / 30, speed * 30)}
        if self.evidence.tests:
            unknowns["folds"] = _Unknown(4.0, 1.0, 12.0, 0.3, 25.0, width=0.6)
        else:
            unknowns["folds"] = _Unknown(2.0, 0.3, 8.0, 0.02, 25.0)
        if self.law == "rational":
            unknowns["q"] = _Unknown(3.0, 1.5, 6.0, 1.1, 20.0, width=0.4)
        return unknowns

    def _of_compression(self) -> dict[str, _Unknown]:
        if not self.stress_law:
            return {}
        packed = self.packed
        solids = max(test.concentration * test.start_height for test in self.evidence.tests)
        load = self.densities.difference * GRAVITY * solids
        highest = min(1.5 * packed, 0.95)
        unknowns = {
            "gel_point": _Unknown(0.7 * packed, 0.3 * packed, packed, 0.05 * packed, highest, width=0.3),
            "stress": _Unknown(load, load / 10, load * 10, load / 1e3, load * 1e3, width=1.2),
        }
        if self.stress_law == "power":
            unknowns["k"] = _Unknown(6.0, 2.5, 12.0, 1.0, 25.0, width=0.4)
        return unknowns

    def _of_lags(self) -> dict[str, _Unknown]:
        unknowns = {}
        for index in self.lagging:
            lag = apparent_lag(self.evidence.tests[index])
            unknowns[lag_key(index)] = _Unknown(lag, lag / 1.1, lag * 1.3, lag / 20, lag * 10)
        if unknowns:
            unknowns[LAG_SPREAD] = _Unknown(USUAL_SPREAD, 0.4, 0.6, 0.05, 1.2, width=0.7)
        return unknowns

    def values(self, point: Floats) -> dict[str, float]:
        return dict(zip(self.names, np.exp(point).tolist(), strict=True))

    def point(self, values: dict[str, float]) -> Floats:
        """`values` may name more than this space has."""
        return np.log([values[name] for name in self.names])

    def with_firm_bed(self, point: Floats, exponent: float) -> Floats:
        """The same settling, with a gel point just under the final bed's concentration."""
        return self.point(self.values(point) | {"gel_point": 0.85 * self.packed, "k": exponent})

    def factor(self, point: Floats, dose: float | None) -> float:
        return math.exp(point[self.material_size + self.doses.index(dose)]) if dose in self.doses else 1.0

    def lag(self, point: Floats, index: int) -> tuple[float, float]:
        """A test's lag in s, and its spread."""
        if index not in self.lagging:
            return 0.0, USUAL_SPREAD
        values = self.values(point)
        return values[lag_key(index)], values[LAG_SPREAD]

    def _laws(self, point: Floats) -> tuple[dict[str, float], dict[str, float]]:
        shown = self.values(point)
        settling = settling_parameters(self.law, shown, self.middle, self.packed, self.densities)
        if not self.stress_law:
            return settling, {}
        return settling, compression_parameters(self.stress_law, shown, self.packed, self.densities)

    def parameters(self, point: Floats) -> dict[str, float]:
        """One for each unknown, in SI: the laws' own parameters, then the dose factors and the lags."""
        settling, compression = self._laws(point)
        return settling | compression | dict(list(self.values(point).items())[self.material_size :])

    def _document(self, point: Floats, digits: int) -> dict[str, Any]:
        settling, compression = self._laws(point)
        document = {
            "label": "lab-fitted",
            "solids_density": f"{self.densities.solids:.10g} kg/m3",
            "liquid_density": f"{self.densities.liquid:.10g} kg/m3",
            "settling": written(self.law, settling, digits),
        }
        return document | ({"compression": written(self.stress_law, compression, digits)} if self.stress_law else {})

    def trial_material(self, point: Floats) -> Material:
        """Unrounded, and without its dose response."""
        return Material.from_dict(self._document(point, 15))

    def material(self, point: Floats) -> Material:
        """As it goes into a scenario."""
        document = self._document(point, 5)
        if self.doses and self.reference_dose is not None:
            document["dose_response"] = [
                {"dose": f"{dose * GRAMS_PER_TONNE:g} g/t", "factor": float(f"{self.factor(point, dose):.4g}")}
                for dose in sorted([*self.doses, self.reference_dose])
            ]
        return Material.from_dict(document)


def _speeds_by_dose(rates: Sequence[SettlingRate]) -> dict[float, float]:
    doses = {rate.dose for rate in rates if rate.dose is not None}
    return {dose: float(np.mean([rate.velocity for rate in rates if rate.dose == dose])) for dose in doses}
