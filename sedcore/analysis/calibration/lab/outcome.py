"""The outcome of a cylinder fit, and its stored form."""

import json
import math
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ....model.materials.material import Material
from ....model.public import public
from ....model.quantities.concentration import Floats
from ....model.scenario import Scenario
from .cylinder import CylinderTest
from .details import read_target
from .findings import fit_findings
from .lag import USUAL_SPREAD
from .ranges import Parameter
from .rates import SettlingRate, log_velocities, modelled_rates

if TYPE_CHECKING:
    from ....text.runs.verdict import Verdict


@dataclass(frozen=True, eq=False)
class Curve:
    """The model of one test: its heights at the readings, and a smooth line. Both include the `lag`, in s."""

    at_readings: Floats
    times: Floats
    heights: Floats
    factor: float
    lag: float = 0.0
    lag_spread: float = USUAL_SPREAD


@dataclass(frozen=True, eq=False)
class CylinderFit:
    """A material fitted to cylinder tests, from `fit_cylinder_tests`.

    Attributes
    ----------
    material : Material
        Labelled "lab-fitted". ``scenario.replace({"material": fit.material})`` puts it into a scenario. Its
        `members` give that scenario's answers their ranges.
    parameters : list of Parameter
        Each fitted value in SI, with its 95 % range.
    rms : float
        The error of the fitted interface, in m; nan if only rates were fitted.
    """

    material: Material
    tests: list[CylinderTest]
    curves: list[Curve]
    parameters: list[Parameter]
    # The heaviest load on any test's bed, in Pa.
    greatest_stress: float
    rates: list[SettlingRate] = field(default_factory=list)

    @property
    def residuals(self) -> list[Floats]:
        """Measured less modelled, in m."""
        return [test.heights - curve.at_readings for test, curve in zip(self.tests, self.curves, strict=True)]

    @property
    def rms(self) -> float:
        """In m, over the readings after time zero."""
        later = [misses[test.times > 0] for test, misses in zip(self.tests, self.residuals, strict=True)]
        return float(np.sqrt(np.mean(np.concatenate(later) ** 2))) if later else math.nan

    def factor(self, dose: float | None) -> float:
        """The settling factor at a dose that was tested."""
        return self.material.dose_curve.factor(dose or 0.0) if self.material.dose_response else 1.0

    @property
    def doses(self) -> list[float]:
        return sorted({test.dose or 0.0 for test in self.tests} | {rate.dose or 0.0 for rate in self.rates})

    @property
    def modelled_rates(self) -> Floats:
        return modelled_rates(self.rates, self.material, self.factor)

    @property
    def rate_residuals(self) -> Floats:
        """The logarithms of measured over modelled."""
        return log_velocities(self.rates) - np.log(self.modelled_rates)

    @property
    def rate_error(self) -> float:
        """The RMS of those, which is about the share by which a rate is missed; nan if there is no rate."""
        return float(np.sqrt(np.mean(self.rate_residuals**2))) if self.rates else math.nan

    @property
    def tested_range(self) -> tuple[float, float]:
        """From the thinnest start to the thickest final bed, and over the rates, as volume fractions."""
        covered = [u for test in self.tests for u in (test.concentration, test.final_concentration)]
        covered += [rate.concentration for rate in self.rates]
        return min(covered), max(covered)

    @public
    def verdict(self, units: str = "metric", *, plant: Scenario | None = None) -> "Verdict":
        """How well the laws follow the tests, and what the tests leave open. It is abnormal for a poor fit.

        The tests' load is set against that of the steady bed of `plant`.
        """
        from ....text.calibration.lab import fit_verdict

        return fit_verdict(fit_findings(self, plant), units)

    def summary(
        self, units: str = "metric", *, plant: Scenario | None = None, underflow_concentration: str = ""
    ) -> dict[str, Any]:
        """The content of fit.json. The unit areas are for `underflow_concentration`, such as "55 %w/w"."""
        from ....text.calibration.lab import fit_report

        findings = fit_findings(self, plant, read_target(underflow_concentration, self.material.densities))
        return {
            "rms_m": self.rms if self.tests else None,
            "rms_of_log_rates": self.rate_error if self.rates else None,
            "tests": [test.name for test in self.tests],
            "lags_s": [curve.lag for curve in self.curves],
            "parameters": [asdict(parameter) for parameter in self.parameters],
            "tested_concentrations": list(self.tested_range),
            "greatest_stress_pa": self.greatest_stress,
            "cautions": fit_report(findings, units).cautions,
            "underflow_concentration": findings.target,
            "unit_areas": [
                {
                    "test": each.test,
                    "talmage_fitch_m2_s_kg": each.talmage_fitch,
                    "fitted_flux_m2_s_kg": each.fitted_flux,
                }
                for each in findings.unit_areas
            ],
        }

    def to_bytes(self) -> bytes:
        content = {
            "material": self.material.to_dict(),
            "tests": [test.to_dict() for test in self.tests],
            "curves": [vars(curve) for curve in self.curves],
            "parameters": [asdict(parameter) for parameter in self.parameters],
            "greatest_stress": self.greatest_stress,
            "rates": [asdict(rate) for rate in self.rates],
        }
        return json.dumps(content, default=np.ndarray.tolist).encode()

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        data = json.loads(content)
        lines = ("at_readings", "times", "heights")
        return cls(
            Material.from_dict(data["material"]),
            [CylinderTest.from_dict(test) for test in data["tests"]],
            [Curve(**curve | {key: np.array(curve[key]) for key in lines}) for curve in data["curves"]],
            [Parameter(**parameter) for parameter in data["parameters"]],
            data["greatest_stress"],
            [SettlingRate(**rate) for rate in data.get("rates", [])],
        )
