"""How far the hand may take a number."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Reach:
    """In the unit shown. An end that is open may be neared but not touched."""

    least: float
    most: float
    open_below: bool = False
    open_above: bool = False


def tidy(number: float) -> float:
    """Without the round-off of a change of unit."""
    return float(f"{number:.10g}")
