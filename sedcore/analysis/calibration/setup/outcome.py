"""What a set-up returns."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ....model.public import public
from ....model.scenario import Scenario
from ....model.site.site import Site
from ....simulation import archive
from ...ranges.spread import NextTest
from ...steady.capacity import Limit
from .evidence import Evidence
from .findings import Finding
from .plant import site_of

if TYPE_CHECKING:
    from ....text.runs.verdict import Verdict


@dataclass(frozen=True)
class Throughput:
    """The most solids, in m³/s, at a volume fraction and under a bed limit in m. `low` to `high` is its range."""

    central: float
    low: float
    high: float
    underflow_concentration: float
    bed_limit: float
    limit: Limit | None = None


@dataclass(frozen=True, eq=False)
class SetUp:
    """A plant, and how its evidence stands against it. `set_up` makes one.

    Attributes
    ----------
    plant : Scenario
        Its material has members, so its answers have ranges. It keeps the `site`.
    evidence : tuple of Evidence
        What was measured and what is modelled, a chart each.
    findings : tuple of Finding
        What was left out or assumed. Those that are `abnormal` need checking.
    capacity : Throughput
        At the first reading's density, with the bed under the site's limit or else under the feedwell.
    next_tests : tuple of NextTest
        What would narrow the capacity's range, the most telling first.
    """

    plant: Scenario
    evidence: tuple[Evidence, ...]
    findings: tuple[Finding, ...]
    capacity: Throughput
    next_tests: tuple[NextTest, ...]

    @property
    def scenario(self) -> Scenario:
        return self.plant

    @property
    def site(self) -> Site:
        return site_of(self.plant)

    @public
    def verdict(self, units: str = "metric") -> "Verdict":
        """The capacity with its range, and anything to check. It is abnormal if any evidence is in doubt."""
        from ....text.calibration.setup import setup_verdict

        return setup_verdict(self, units)

    @public
    def summary(self, units: str = "metric") -> dict[str, Any]:
        """Plain data in SI; `units` are those of the sentences."""
        from ....text.calibration.setup import setup_summary

        return setup_summary(self, units)

    def to_bytes(self) -> bytes:
        header = {
            "plant": self.plant.to_dict(),
            "evidence": [{"kind": each.kind, "name": each.name, "places": each.places} for each in self.evidence],
            "findings": [asdict(finding) for finding in self.findings],
            "capacity": asdict(self.capacity),
            "next_tests": [asdict(test) for test in self.next_tests],
        }
        arrays = {
            f"{index}/{key}": value
            for index, each in enumerate(self.evidence)
            for key, value in vars(each).items()
            if isinstance(value, np.ndarray)
        }
        return archive.pack("set-up", header, arrays)

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        header, arrays = archive.unpack("set-up", content)
        evidence = [_with_tuples(each) for each in header["evidence"]]
        for name, value in arrays.items():
            index, _, key = name.partition("/")
            evidence[int(index)][key] = value
        capacity = header["capacity"]
        return cls(
            Scenario.from_dict(header["plant"]),
            tuple(Evidence(**each) for each in evidence),
            tuple(Finding(**_with_tuples(each)) for each in header["findings"]),
            Throughput(**capacity | {"limit": capacity["limit"] and Limit(**capacity["limit"])}),
            tuple(NextTest(**each) for each in header["next_tests"]),
        )


def _with_tuples(value: Any) -> Any:
    """JSON turns places into lists."""
    if isinstance(value, dict):
        return {key: _with_tuples(inner) for key, inner in value.items()}
    return tuple(map(_with_tuples, value)) if isinstance(value, list) else value
