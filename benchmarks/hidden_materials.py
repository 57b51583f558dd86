"""How often the ranges of cylinder fits and replays hold the truth, on synthetic sites with hidden materials.

The answer that is judged is the most that the example thickener can take with its bed under 3.5 m.
"""

import math
from dataclasses import astuple, dataclass

import numpy as np
import synthetic
from measuring import table
from scipy.optimize import brentq

import sedcore
from sedcore.analysis.calibration.lab.cylinder import CylinderTests
from sedcore.analysis.calibration.lab.space import LAG_OF
from sedcore.analysis.ranges.spread import Spread
from sedcore.files.plant.export import plant_data
from sedcore.files.tables import HISTORIAN, interpret, read_table
from sedcore.model.materials.material import Material

PLANT = sedcore.preset(synthetic.PLANT)
# At the outlet, in Pa: about that of the example plant, and twice that.
USUAL_STRESS = 3000
HIGH_STRESS = 6000


@dataclass(frozen=True)
class Outcome:
    """`case` names the row of the table."""

    case: str
    truth: float
    central: float
    low: float
    high: float


def hidden_material(rng: np.random.Generator, other_laws: bool) -> Material:
    """Tailings. With `other_laws`, both are exponential, as no fit here assumes."""
    v0 = f"{rng.uniform(4, 9)} mm/s"
    n = rng.uniform(9, 14)
    gel_point = rng.uniform(0.15, 0.25)
    k = rng.uniform(4.5, 9)
    # The bed bears the usual stress at 1.4 to 1.8 times its gel point.
    compaction = rng.uniform(1.4, 1.8)
    if other_laws:
        k /= gel_point * (1 + compaction) / 2
        sigma0 = USUAL_STRESS / (math.exp(k * gel_point * compaction) - math.exp(k * gel_point))
        settling = {"law": "shifted-exponential", "v0": v0, "r": 1.15 * n}
    else:
        sigma0 = USUAL_STRESS / (compaction**k - 1)
        settling = {"law": "richardson-zaki", "v0": v0, "n": n}
    law = "exponential" if other_laws else "power"
    compression = {"law": law, "gel_point": gel_point, "sigma0": f"{sigma0} Pa", "k": k}
    return Material.from_dict({"solids_density": "2700 kg/m3", "settling": settling, "compression": compression})


def density_at(material: Material, stress: float) -> float:
    return float(brentq(lambda u: material.stress(np.array(u)) - stress, material.gel_point, 0.9))


def capacity(material: Material, density: float) -> float:
    """In m³/s of solids; 0 if that density is out of reach."""
    plant = PLANT.replace({"material": material.with_ensemble([])})
    answer = sedcore.most_throughput(plant, density, bed_limit="3.5 m")
    return answer.state.duty.feed_solids if answer.met and answer.state else 0.0


def judged(fitted: Material, density: float, truths: dict[str, Material]) -> list[Outcome]:
    low, high = Spread.of([capacity(member, density) for member in fitted.members])
    central = capacity(fitted, density)
    return [Outcome(case, capacity(truth, density), central, low, high) for case, truth in truths.items()]


def lab_site(seed: int) -> tuple[list[Outcome], list[tuple[float, bool, bool]]]:
    """The outcomes, and for each test its true lag, whether one was fitted, and whether its range holds the truth."""
    rng = np.random.default_rng(seed)
    truth = hidden_material(rng, other_laws=seed % 3 == 2)
    starts = (0.04, 0.08, 0.13) if seed % 2 else (0.08,)
    lags = rng.uniform(5, 30, len(starts)) * (seed % 4 < 2)
    tests = [
        synthetic.cylinder_test(truth, u, rng, lag, sudden=bool(rng.integers(2)))
        for u, lag in zip(starts, lags, strict=True)
    ]
    fit = sedcore.fit_cylinder_tests(CylinderTests(tests, truth.densities))
    velocity, strength = rng.lognormal(0, 0.3, 2)
    in_plant = truth.to_dict()
    in_plant["settling"]["v0"] = f"{truth.settling.v0 * velocity} m/s"
    in_plant["compression"]["sigma0"] = f"{truth.compression.sigma0 * strength} Pa"
    design = "Three cylinders" if seed % 2 else "One cylinder"
    truths = {
        f"{design}, the same in the plant": truth,
        f"{design}, changed in the plant": Material.from_dict(in_plant),
    }
    ranges = {int(each.key.removeprefix(LAG_OF)): each for each in fit.parameters if each.key.startswith(LAG_OF)}
    found = [
        (lag, number in ranges, number in ranges and ranges[number].low <= lag <= ranges[number].high)
        for number, lag in enumerate(lags, start=1)
    ]
    return judged(fit.material, density_at(truth, USUAL_STRESS), truths), found


def replay_site(seed: int) -> list[Outcome]:
    """Four days at two thirds of capacity. The site believes a material of the right size, but of another shape."""
    rng = np.random.default_rng(seed)
    truth = hidden_material(rng, other_laws=seed % 3 == 2)
    density = density_at(truth, USUAL_STRESS)
    solids = 2 / 3 * capacity(truth, density)
    gel_point = min(truth.gel_point * rng.lognormal(0, 0.12), density / 1.2)
    k = rng.uniform(4.5, 9)
    sigma0 = USUAL_STRESS * rng.lognormal(0, 0.5) / ((density / gel_point) ** k - 1)
    believed = {
        "material.settling": {"law": "richardson-zaki", "v0": f"{rng.uniform(4, 9)} mm/s", "n": rng.uniform(9, 14)},
        "material.compression": {"law": "power", "gel_point": gel_point, "sigma0": f"{sigma0} Pa", "k": k},
    }
    content = synthetic.plain_export(truth, solids, density, rng)
    data = plant_data(interpret(read_table(content), HISTORIAN), PLANT.replace(believed))
    fitted = sedcore.replay(data).result.scenario.material
    return [
        *judged(fitted, density, {"Replay, at the plant's density": truth}),
        *judged(fitted, density_at(truth, HIGH_STRESS), {"Replay, at twice its stress": truth}),
    ]


def coverage_table(outcomes: list[Outcome]) -> str:
    rows = []
    for case in sorted({each.case for each in outcomes}):
        truth, central, low, high = np.array([astuple(each)[1:] for each in outcomes if each.case == case]).T
        held = np.sum((low <= truth) & (truth <= high))
        width = np.median(high / np.maximum(low, 1e-9 * high + 1e-30))
        error = np.median(np.abs(central / np.maximum(truth, 1e-30) - 1))
        inside = np.sum((low <= central) & (central <= high))
        rows.append([case, f"{held} of {truth.size}", f"{width:.2g}", f"{100 * error:.0f} %", inside])
    return table(["Evidence", "Truth in the range", "High over low", "Central error", "Central in the range"], rows)


def lag_summary(lags: list[tuple[float, bool, bool]]) -> str:
    lag, fitted, held = np.array(lags).T
    slow = lag > 0
    return (
        f"A lag is fitted in {fitted[slow].sum():.0f} of {slow.sum()} tests that have one, and its 95 % range holds "
        f"the truth in {held.sum():.0f}. It is fitted in {fitted[~slow].sum():.0f} of {(~slow).sum()} that have none."
    )


def coverage(sites: int) -> None:
    lab = [lab_site(seed) for seed in range(sites)]
    outcomes = [each for found, _ in lab for each in found]
    outcomes += [each for seed in range(sites) for each in replay_site(seed)]
    print(coverage_table(outcomes))
    print(lag_summary([each for _, lags in lab for each in lags]))
