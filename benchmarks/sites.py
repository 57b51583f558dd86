"""Whether a set-up's ranges hold the truth, on sites with hidden materials. docs/verification.md quotes it.

    python benchmarks/sites.py RESULTS.jsonl [--first 1000] [--count 200] [--exact] [--seconds 400]

Each site is added to RESULTS.jsonl as it is done, so a run that stops goes on from there. The priors were tuned on
seeds under 1000.

The capacity is at today's density under a random bed limit. The bed is that with 15 % less feed and a 5 % denser
underflow. --exact leaves the noise out of the evidence.
"""

import argparse
import json
import math
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from hidden_sites import CELLS, KINDS, HiddenSite, hidden_site, most_feed
from measuring import hardware, table

import sedcore
from sedcore.analysis.calibration.setup.fitting import fit_site
from sedcore.analysis.ranges.spread import Spread
from sedcore.analysis.steady.capacity import Capacity, at_density, scaled_feed

STAGES = (
    "How it runs, with no gauge",
    "With the bed level",
    "And one settling rate",
    "And a second reading",
    "And a table of rates, a cylinder, and a rig or the SVI",
)


def documents(hidden: HiddenSite) -> Iterator[dict[str, Any]]:
    """The site at each of STAGES."""
    first = hidden.reading(hidden.duty)
    site = {"kind": hidden.kind, "solids_density": hidden.material.solids_density.typed, "vessel": hidden.vessel}
    site["limits"] = {"max_bed_level": f"{hidden.bed_limit} m"}
    yield site | {"readings": [{key: value for key, value in first.items() if key != "bed_level"}]}
    yield site | {"readings": [first]}
    rate = hidden.rate(0.003 if hidden.is_sludge else 0.04)
    site["tests"] = {"settling": [rate]}
    yield site | {"readings": [first]}
    site["readings"] = [first, hidden.second_reading()]
    yield site
    tests = {"settling": [rate, *hidden.rates()], "cylinders": [hidden.cylinder()]}
    yield site | {"tests": tests | ({"svi": hidden.svi()} if hidden.is_sludge else {"loading": hidden.rig()})}


def judged(hidden: HiddenSite, document: dict[str, Any]) -> dict[str, Any]:
    """The truth and the range of the capacity at today's density, and of the bed with less feed and more density."""
    started = time.process_time()
    try:
        fit = fit_site(sedcore.Site.from_dict(document))
    except sedcore.InputError as error:
        return {"refused": str(error)}
    seconds = time.process_time() - started
    duty = hidden.duty
    other = at_density(scaled_feed(duty, 0.85), 1.05 * duty.feed_solids / duty.underflow)
    vessels = [hidden.truth, *(Capacity(member, hidden.shape, CELLS) for member in fit.plant.material.members)]
    capacity, *capacities = (most_feed(vessel, duty, hidden.bed_limit) for vessel in vessels)
    bed, *beds = np.nan_to_num([vessel.bed_level(other) for vessel in vessels], nan=hidden.shape.height).tolist()
    read = fit.plant.site.running[0].bed_level
    return {
        "capacity": [capacity, *Spread.of(capacities)],
        "bed": [bed, *Spread.of(beds)],
        "miss": 0.0 if read is None else abs(sedcore.steady_state(fit.plant).bed_level - read),
        "doubts": [[finding.kind, *finding.place] for finding in fit.findings if finding.abnormal],
        "seconds": seconds,
    }


def held(results: list[dict[str, Any]], key: str) -> str:
    """A refusal counts as a miss."""
    inside = [key in each and each[key][1] <= each[key][0] <= each[key][2] for each in results]
    return f"{np.mean(inside):.0%}".replace("%", " %")


def ratio(results: list[dict[str, Any]]) -> str:
    ratios = [each["capacity"][2] / each["capacity"][1] if "capacity" in each else math.inf for each in results]
    return f"{np.median(ratios):.2f}"


def report(sites: list[dict[str, Any]]) -> str:
    rows = []
    for index, stage in enumerate(STAGES):
        results = [site["stages"][index] for site in sites]
        doubted = sum(bool(each.get("doubts")) or "refused" in each for each in results)
        rows.append([stage, held(results, "capacity"), ratio(results), held(results, "bed"), doubted])
    by_stage = table(["Evidence", "Capacity held", "High over low", "Bed held", "Sites doubted"], rows)
    groups = {kind.capitalize(): [site for site in sites if site["kind"] == kind] for kind in KINDS}
    groups["Laws of the fitted family"] = [site for site in sites if site["family"] == 0]
    groups["Other laws"] = [site for site in sites if site["family"] != 0]
    rows = []
    for name, group in groups.items():
        stages = [[site["stages"][index] for site in group] for index in (2, -1)]
        rows.append([name, len(group), *(f"{held(results, 'capacity')}, {ratio(results)}" for results in stages)])
    by_kind = table(["Sites", "Count", "One rate and one reading", "All the evidence"], rows)
    fitted = [each for site in sites for each in site["stages"] if "refused" not in each]
    seconds = [each["seconds"] for each in fitted]
    return (
        f"{by_stage}\n{by_kind}\n{len(sites)} sites. {len(sites) * len(STAGES) - len(fitted)} set-ups were refused. "
        f"The first reading's bed was missed by at most {max(each['miss'] for each in fitted):.3f} m. A fit took "
        f"{np.median(seconds):.1f} s of CPU in the median, and at most {max(seconds):.1f} s. {hardware()}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("--first", type=int, default=1000, help="the first seed")
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--exact", action="store_true", help="evidence without noise")
    parser.add_argument("--seconds", type=float, default=math.inf, help="start no site after this long")
    options = parser.parse_args()
    end = time.monotonic() + options.seconds
    lines = options.results.read_text().splitlines() if options.results.exists() else []
    done = {site["seed"]: site for site in map(json.loads, lines)}
    seeds = range(options.first, options.first + options.count)
    for seed in seeds:
        if seed not in done and time.monotonic() < end:
            hidden = hidden_site(seed, noise=0.0 if options.exact else 1.0)
            stages = [judged(hidden, document) for document in documents(hidden)]
            done[seed] = {"seed": seed, "kind": hidden.kind, "family": hidden.family, "stages": stages}
            with options.results.open("a") as file:
                print(json.dumps(done[seed]), file=file)
    print(report([done[seed] for seed in seeds if seed in done]))


if __name__ == "__main__":
    main()
