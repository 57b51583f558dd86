"""The runs that a replay's fit tries: each stretch is compiled once, and a trial is a copy with other numbers."""

import numpy as np

from ....model.materials.material import Material
from ....simulation.engine import Engine
from ....simulation.result import Result
from ....simulation.simulation import Progress
from ....simulation.start import cell_means
from ..plant.data import Meter, PlantData
from ..plant.gaps import length
from .run import Beds, initial_rows, references, stretch_scenario
from .scenario import Factors, Schedule, metered_keys, recorded_schedule, replay_base
from .start import StartingBed


class Trials:
    """The stretches that are the keys of `beds`, on means over `step`. They start as `run_stretches` starts them."""

    def __init__(self, data: PlantData, beds: Beds, start: Factors, step: float) -> None:
        self._meter_factor = start.meter_factor
        self._stretches: list[tuple[Engine, StartingBed | None]] = []
        common = replay_base(data, start)
        for spell, bed in beds.items():
            is_first = not self._stretches
            initial = initial_rows(bed, start) if bed else "steady" if is_first else None
            schedule = recorded_schedule(data, start, spell, step)
            scenario = stretch_scenario(common, schedule, spell, length(beds), initial)
            self._stretches.append((Engine(scenario), bed))
            if is_first and len(beds) > 1:
                common = common.replace(references(scenario))

    def run(self, factors: Factors, progress: Progress, material: Material | None = None) -> list[Result]:
        """The stretches one after another, until one cannot go on. The factors act on `material`, if it is given."""
        results: list[Result] = []
        for engine, bed in self._stretches:
            trial = engine.copy().set_material(material, settling=factors.settling, strength=factors.strength)
            flows = _trimmed_flows(engine, factors.meter, factors.meter_factor / self._meter_factor)
            if bed:
                heights, u = np.array(bed.profile(factors.bed_offset, factors.pressure_offset)).T
                trial.set_profile(cell_means(engine.scenario, engine.setup.grid, heights, u))
            elif results:
                trial.set_profile(np.clip(results[-1].concentration[-1], 0, engine.scenario.material.u_max))
            else:
                # The second row takes over at once, but it is the first that the start is steady at.
                trial.put_in_force({key: values[0] for key, values in flows.items()}).set_steady()
            results.append(trial.set_schedule(**flows).advance(progress=progress).result())
            if trial.stopped:
                break
        return results


def _trimmed_flows(engine: Engine, meter: Meter, trim: float) -> Schedule:
    """The inputs of the engine's schedule, with those of one meter multiplied by `trim`."""
    flows = {key: values for key, values in engine.scenario.plan.columns.items() if key != "at" and values[0] >= 0}
    return flows | {key: flows[key] * trim for key in metered_keys(flows, meter)}
