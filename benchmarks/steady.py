"""The time taken by steady states, the operating chart, the inverse questions and sizing."""

import statistics
import time
from collections.abc import Callable
from functools import partial

from random_scenarios import random_scenario

import sedcore
from sedcore.analysis.steady.capacity import scaled_feed
from sedcore.analysis.steady.duties import Baseline
from sedcore.text.steady.summaries import steady_summary


def timed(task: Callable[[], object], repeats: int = 9) -> tuple[float, float]:
    """The median wall and CPU times in ms, after one call to warm up."""
    task()
    walls, cpus = [], []
    for _ in range(repeats):
        wall, cpu = time.perf_counter(), time.process_time()
        task()
        walls.append(time.perf_counter() - wall)
        cpus.append(time.process_time() - cpu)
    return 1e3 * statistics.median(walls), 1e3 * statistics.median(cpus)


def main() -> None:
    scenario = sedcore.preset("tailings-steady")
    overload = scaled_feed(sedcore.Duty.of_first_row(scenario), 1.2)
    others = [Baseline(random_scenario(seed)).workable.scenario for seed in range(40)]
    tasks: dict[str, list[Callable[[], object]]] = {
        "One steady state": [partial(sedcore.steady_state, scenario)],
        "One overloaded state": [partial(sedcore.steady_state, scenario, overload)],
        "The same, with its profile, cause and remedies": [
            lambda: steady_summary(sedcore.steady_state(scenario, overload))
        ],
        "One steady state, slowest of 40 random scenarios": [partial(sedcore.steady_state, each) for each in others],
        "60 × 60 operating chart": [partial(sedcore.operating_chart, scenario)],
        "The same, slowest of 40 random scenarios": [partial(sedcore.operating_chart, each) for each in others],
        "The dashboard's 40 × 40 chart, drawn with its edges": [
            lambda: sedcore.figures.operating_figure(sedcore.operating_chart(scenario, 40))
        ],
        "One inverse question": [partial(sedcore.most_throughput, scenario, "57 %w/w", bed_limit="3.5 m")],
        "Sizing, with the least-volume search": [partial(sedcore.size_thickener, scenario)],
    }
    print("| Task | Wall (ms) | CPU (ms) |\n|---|---|---|")
    for name, calls in tasks.items():
        wall, cpu = max((timed(call, 9 if len(calls) == 1 else 3) for call in calls), key=lambda times: times[1])
        print(f"| {name} | {wall:.3g} | {cpu:.3g} |")


if __name__ == "__main__":
    main()
