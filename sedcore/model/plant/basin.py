"""The aeration basin that a clarifier returns its sludge to."""

from dataclasses import dataclass
from typing import Annotated

from ..quantities import units
from ..quantities.values import Concentration, Measure, measured
from ..section import Section


class Basin(Section):
    volume: Annotated[Measure, measured(units.VOLUME, least=1e-6, most=1e9)]
    initial: Concentration


@dataclass(frozen=True)
class SludgeLoop:
    """What a duty needs to know of its basin, in SI with solids by volume.

    The last two are set once the loop is balanced, and only if the clarifier cannot pass all its sludge. It then holds
    `stored` solids more than its flows need. If even that is too little, sludge is lost until the basin `falls_to`.
    """

    volume: float
    waste: float = 0.0
    production: float = 0.0
    stored: float = 0.0
    falls_to: float | None = None
