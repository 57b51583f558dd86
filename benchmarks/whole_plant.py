"""What units in parallel and a basin cost, over one tank."""

import numpy as np
from measuring import best_seconds, case, hardware, table

import sedcore

TURNS = 9


def ratio(first: sedcore.Scenario, second: sedcore.Scenario) -> tuple[str, float]:
    """In turns, so that a slow spell of the machine falls on both alike."""
    seconds = [[best_seconds(lambda s=each: sedcore.simulate(s), 1) for each in (first, second)] for _ in range(TURNS)]
    one, other = np.min(seconds, axis=0)
    return f"{1000 * one:.1f} ms", other / one


def in_parallel(count: int, alike: bool) -> tuple[object, ...]:
    """Units that are alike share one solution, so the others differ by a per cent in their pumps."""
    surge = [{"at": "2 h", "feed_solids": 1000}, {"at": "10 h", "feed_solids": 800}]

    def plant(times: int, units: list[dict[str, str]]) -> sedcore.Scenario:
        first = {"at": "0 h", "feed_solids": 800, "feed_concentration": "30 %w/w"}
        rows = [row | {"feed_solids": f"{row['feed_solids'] * times} t/h"} for row in (first, *surge)]
        rows[0]["underflow"] = f"{900 * times} m3/h"
        return sedcore.preset("tailings-steady").replace({"operation.schedule": rows, "units": units})

    own = [{} if alike else {"underflow": f"{900 * (1 + (index - count / 2) / 100)} m3/h"} for index in range(count)]
    units = [{"name": str(index + 1)} | each for index, each in enumerate(own)]
    one, times = ratio(plant(1, []), plant(count, units))
    return count, "alike" if alike else "unlike", one, f"{times:.2f}", f"{times / count:.2f}"


def with_basin(name: str) -> tuple[object, ...]:
    """The tank alone has the loop's flows. Its feed follows the loop's MLSS hour by hour, or stays at the first."""
    loop = case(name)
    run = sedcore.simulate(loop)
    changes = loop.plan.columns["at"]
    times = np.union1d(changes, np.arange(0, run.times[-1], 3600))
    mlss = np.interp(times, run.times, run.series["basin_concentration"])

    def flows(time: float) -> dict[str, object]:
        duty = run.duty_at(time + 1.0)
        return {"at": f"{time} s", "feed_flow": f"{duty.feed_flow} m3/s", "underflow": f"{duty.underflow} m3/s"}

    held = [flows(time) | {"feed_concentration": mlss[0]} for time in changes]
    following = held[:1]
    for start, end, value in zip(times[:-1], times[1:], mlss[1:], strict=True):
        following += [flows(start)] if start in changes[1:] else []
        following.append({"at": f"{start} s", "feed_concentration": value, "ramp": f"{end - start} s"})
    alone = [loop.replace({"basin": None, "operation.schedule": rows}) for rows in (following, held)]
    return name, *(f"{times:.2f} of {one}" for one, times in (ratio(tank, loop) for tank in alone))


if __name__ == "__main__":
    print(hardware(), end="\n\n")
    rows = [in_parallel(count, alike) for count, alike in ((3, True), (12, True), (3, False), (12, False))]
    print(table(["Units", "", "One tank", "Ratio", "For each unit"], rows))
    headings = ["With its basin", "Over the tank with the same feed", "Over the tank with the MLSS held"]
    print(table(headings, map(with_basin, ("storm-held", "storm-washout"))))
