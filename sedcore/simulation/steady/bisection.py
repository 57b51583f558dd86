"""The edge between values that work and values that do not."""

import math
from collections.abc import Callable


def edge(works: Callable[[float], bool], good: float, bad: float, within: float = 1e-7) -> tuple[float, float]:
    """Narrow a positive value that works and one that does not, until they differ by the share `within`."""
    while abs(math.log(good / bad)) > within:
        middle = math.sqrt(good * bad)
        good, bad = (middle, bad) if works(middle) else (good, middle)
    return good, bad
