"""The unknowns of a cylinder fit, chosen so that the tests constrain them almost independently."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from ....language import N_
from ....model.materials.material import Material
from ....model.quantities.concentration import Densities, Floats
from ....model.quantities.units import GRAVITY
from .cylinder import CylinderTest

LAWS = {"richardson-zaki": N_("Richardson-Zaki"), "vesilind": N_("Vesilind")}
GRAMS_PER_TONNE = 1e6
# Places in a point.
GEL_POINT = 2
STRESS_EXPONENT = 4
FACTOR_AT = "factor at "  # untranslated: the start of a stored key


def factor_key(dose: float) -> str:
    """The key of the parameter that is the settling factor at this dose, in kg/kg."""
    return f"{FACTOR_AT}{dose * GRAMS_PER_TONNE:g} g/t"


def initial_rate(test: CylinderTest) -> float:
    """The interface's speed until it has made half of its fall, in m/s."""
    fall = test.start_height - test.heights
    halfway = int(np.argmax((fall >= fall.max() / 2) & (test.times > 0)))
    return float(fall[halfway] / test.times[halfway])


class SearchSpace:
    """A point holds the logarithms of: the velocity at the tests' mean concentration, the hindrance, the gel point,
    the stress just beyond the final bed, the stress exponent, and a factor for each further dose.
    """

    def __init__(self, tests: Sequence[CylinderTest], densities: Densities, law: str) -> None:
        self.densities = densities
        self.law = law
        counts = Counter(test.dose for test in tests if test.dose is not None)
        rates = {dose: np.mean([initial_rate(test) for test in tests if test.dose == dose]) for dose in counts}
        self.reference_dose = max(counts, key=lambda dose: (counts[dose], rates[dose]), default=None)
        self.doses = sorted(dose for dose in counts if dose != self.reference_dose)
        plain = [test for test in tests if test.dose == self.reference_dose]
        self.middle = float(np.mean([test.concentration for test in plain]))
        self.packed = min(max(test.final_concentration for test in tests), 0.9)
        rate = math.exp(np.mean([math.log(initial_rate(test)) for test in plain]))
        load = densities.difference * GRAVITY * max(test.concentration * test.start_height for test in tests)
        # The hindrance is the number of e-folds by which the velocity falls from clear liquid to the final bed.
        # Each row: the typical value, the box that is searched, and the bounds.
        rows = [
            (rate, rate / 1.5, rate * 2, rate / 30, rate * 30),
            (4.0, 1.0, 12.0, 0.3, 25.0),
            (0.7 * self.packed, 0.3 * self.packed, self.packed, 0.05 * self.packed, min(1.5 * self.packed, 0.95)),
            (load, load / 10, load * 10, load / 1e3, load * 1e3),
            (6.0, 2.5, 12.0, 1.0, 25.0),
        ]
        for dose in self.doses:
            ratio = float(rates[dose] / rate)
            rows.append((ratio, ratio / 1.3, ratio * 1.3, min(ratio / 10, 0.1), max(ratio * 10, 10)))
        self.typical, self.box_low, self.box_high, self.lowest, self.highest = np.log(np.array(rows)).T
        # A pull to the typical values holds what the data leave free: an e-fold costs this many standard errors.
        self.pull = np.array([0.1, 0.1, 1.5, 0.2, 1.0] + [0.1] * len(self.doses))

    def with_firm_bed(self, point: Floats, exponent: float) -> Floats:
        """The same settling, with a gel point just under the final bed's concentration."""
        changed = point.copy()
        changed[GEL_POINT] = math.log(0.85 * self.packed)
        changed[STRESS_EXPONENT] = math.log(exponent)
        return changed

    def factor(self, point: Floats, dose: float | None) -> float:
        return math.exp(point[5 + self.doses.index(dose)]) if dose in self.doses else 1.0

    def parameters(self, point: Floats) -> dict[str, float]:
        """The laws' own parameters in SI, then the dose factors."""
        velocity, folds, gel, stress, k = np.exp(point[:5]).tolist()
        if self.law == "vesilind":
            decay = folds / self.packed
            settling = {"v0": velocity * math.exp(decay * self.middle), "r": decay / self.densities.solids}
        else:
            n = min(max(folds / -math.log1p(-self.packed), 0.1), 500.0)
            settling = {"v0": velocity / (1 - self.middle) ** n, "n": n}
        settling["v0"] = min(max(settling["v0"], 1e-11), 9.0)
        sigma0 = max(stress / ((max(self.packed / gel, 1.0) * 1.1) ** k - 1), 1e-8)
        factors = {factor_key(dose): self.factor(point, dose) for dose in self.doses}
        return settling | {"gel_point": gel, "sigma0": sigma0, "k": k} | factors

    def document(self, point: Floats, digits: int = 15) -> dict[str, Any]:
        """The material as it stands in a scenario, without its dose response."""
        value = {key: float(f"{number:.{digits}g}") for key, number in self.parameters(point).items()}
        hindrance = {"n": value["n"]} if "n" in value else {"r": f"{min(max(value['r'], 1e-6), 1e3)!r} m3/kg"}
        return {
            "label": "lab-fitted",
            "solids_density": f"{self.densities.solids:.10g} kg/m3",
            "liquid_density": f"{self.densities.liquid:.10g} kg/m3",
            "settling": {"law": self.law, "v0": f"{value['v0'] * 1000:.{digits}g} mm/s", **hindrance},
            "compression": {
                "law": "power",
                "gel_point": value["gel_point"],
                "sigma0": f"{value['sigma0']!r} Pa",
                "k": value["k"],
            },
        }

    def material(self, point: Floats) -> Material:
        return Material.from_dict(self.document(point))

    def dose_response(self, point: Floats) -> list[dict[str, Any]]:
        if not self.doses or self.reference_dose is None:
            return []
        return [
            {"dose": f"{dose * GRAMS_PER_TONNE:g} g/t", "factor": float(f"{self.factor(point, dose):.4g}")}
            for dose in sorted([*self.doses, self.reference_dose])
        ]
