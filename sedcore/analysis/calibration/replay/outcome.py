"""The outcome of a replay, and its stored form."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ....model.columns.plant_roles import READINGS
from ....model.materials.material import Material
from ....model.public import public
from ....model.quantities.concentration import Floats
from ....model.scenario import Scenario
from ....model.typed_values import SteadyInputs
from ....simulation import archive
from ....simulation.result import Result
from ....simulation.simulation import Progress
from ..plant.gaps import Spell, outside
from ..plant.quality import WORRYING_IMBALANCE
from .check import checked_material
from .moments import read_moment
from .run import Origin, Stretch
from .scenario import Factors, instrument_reading

if TYPE_CHECKING:
    import pandas as pd

    from ....text.runs.verdict import Verdict


@dataclass(frozen=True)
class Score:
    """RMS errors in SI. `holding` is that of keeping the last value of the first part through the rest.

    After a gap, the value that is held is the first one measured, from which the model also starts again.
    """

    role: str
    first_part: float | None
    rest: float | None
    holding: float | None


@dataclass(frozen=True, eq=False)
class Replay:
    """The model run on a plant's recorded flows, beside what the plant measured. It comes from `replay`.

    Attributes
    ----------
    result : Result
        The run, with the fitted material, on the export's clock. It has no reports in a long gap.
    checked_material : Material or None
        The fitted material, if it has earned the label "plant-checked".
    comparison : pandas.DataFrame
        Measured and modelled values in SI, with the columns of comparison.csv.
    """

    result: Result
    # Each measurement's means around the result's times, with nan where it has no trusted sample.
    measured: dict[str, Floats]
    factors: Factors
    fitted: bool
    split: float
    scores: list[Score]
    # The share of the first part's feed that the meters, as they were used, do not account for.
    imbalance: float
    # The times that were run, with the export's long gaps between them.
    stretches: list[Stretch]
    # By role, the unit of each reading that has no trend, and so is not in SI.
    own_units: dict[str, str]

    @property
    def known(self) -> list[Spell]:
        return [(stretch.start, stretch.end) for stretch in self.stretches]

    @property
    def unknown(self) -> list[Spell]:
        """The gaps, up to where the replay stopped if it could not go on."""
        stopped = self.result.record.stop_reason
        return outside(self.known, self.known[-1][1] if stopped else self.result.scenario.operation.duration)

    @property
    def drifts(self) -> bool:
        return abs(self.imbalance) > WORRYING_IMBALANCE

    def modelled(self, role: str) -> Floats:
        """What the plant's instrument would read."""
        return instrument_reading(self.result, role, self.factors)

    @property
    def checked_material(self) -> Material | None:
        return checked_material(self)

    @property
    def compared_series(self) -> dict[str, Floats]:
        """The columns of comparison.csv."""
        columns = {"time_s": self.result.times}
        for role, measured in self.measured.items():
            trend = READINGS[role].trend
            columns[f"measured_{trend or role}"] = measured
            if trend:
                columns[f"modelled_{trend}"] = self.modelled(role)
        return columns

    @property
    def comparison(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.compared_series)

    @public
    def verdict(self, units: str = "metric") -> "Verdict":
        """How well the model follows the part that it was not fitted on. It is abnormal if not to be relied on."""
        from ....text.calibration.replay import replay_verdict

        return replay_verdict(self, units)

    def summary(self) -> dict[str, Any]:
        """The content of replay.json, but for "quality", which is the summary of the data."""
        factors = asdict(self.factors)
        factors["bed_offset_m"] = factors.pop("bed_offset")
        factors["pressure_offset_pa"] = factors.pop("pressure_offset")
        factors["water_head_pa"] = factors.pop("water_head")
        stretches = [{"start_s": each.start, "end_s": each.end, "starts_from": each.origin} for each in self.stretches]
        errors = [asdict(score) for score in self.scores]
        return {"factors": factors, "split_s": self.split, "stretches": stretches, "rms_errors": errors}

    def what_if(
        self,
        moment: str | float = "end",
        *,
        underflow: str | None = None,
        recorded_feed: bool = False,
        recorded_pump: bool = False,
        units: str = "metric",
        progress: Progress | None = None,
    ) -> Scenario:
        """A day that starts from the vessel as it was at one moment, with that moment's flows held.

        Parameters
        ----------
        moment : str or float
            "end", "36 h", "2026-01-13 22:00", "Tue 22:00", or the seconds since the start.
        underflow : str, optional
            Another pump rate from then on, such as "1000 m3/h".
        recorded_feed, recorded_pump : bool
            Whether the feed with its dose, and the pump with the recirculation, go on as they were recorded.
        units : {"metric", "us", "model"}
            The units in which the scenario is written.
        progress : callable, optional
            Gets the share done, and may raise to interrupt.

        Returns
        -------
        Scenario
        """
        from ....text.calibration.what_if import named_branch

        seconds = read_moment(self, moment if isinstance(moment, str) else f"{float(moment)!r} s")
        pump = SteadyInputs.of(underflow=underflow).in_si(self.result.scenario, may_be_zero=("underflow",))
        choices: dict[str, Any] = {"recorded_feed": recorded_feed, "recorded_pump": recorded_pump, **pump}
        return named_branch(self, seconds, units=units, progress=progress, **choices)

    def to_bytes(self) -> bytes:
        header = {"factors": asdict(self.factors), "fitted": self.fitted, "split": self.split}
        header |= {"imbalance": self.imbalance, "own_units": self.own_units}
        header["stretches"] = list(map(vars, self.stretches))
        result = np.frombuffer(self.result.to_bytes(), np.uint8)
        return archive.pack(
            "replay", header | {"scores": list(map(asdict, self.scores))}, {"result": result, **self.measured}
        )

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        header, arrays = archive.unpack("replay", content)
        result = Result.from_bytes(arrays.pop("result").tobytes()).with_range(None)
        scores = [Score(**each) for each in header["scores"]]
        factors = Factors(**header["factors"])
        # A replay that release 0.1.0 stored is one stretch.
        operation = result.scenario.operation
        origin: Origin = "steady" if operation.initial == "steady" else "level"
        stretches = [Stretch(**each) for each in header.get("stretches", [])]
        stretches = stretches or [Stretch(0.0, float(operation.duration), origin, None, (0, len(result.scenario.plan)))]
        scored = (header["fitted"], header["split"], scores, header["imbalance"])
        # In release 0.1.0, only the torque could have a unit of its own.
        own_units = header.get("own_units", {"rake_torque": header.get("torque_unit", "")})
        return cls(result, arrays, factors, *scored, stretches, own_units)
