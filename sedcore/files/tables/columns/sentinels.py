"""Numbers such as 9999 that a logger writes in place of a lost sample."""

import numpy as np

from ....model.quantities.concentration import Floats
from ..cells.storage import Flags

_NINES = [
    nines + tail for nines in (999.0, 9999.0, 99999.0, 999999.0, 9999999.0, 99999999.0) for tail in (0, 0.9, 0.99)
]
# The ends of 16-bit and 32-bit integers, and the null of well logs.
_EITHER_SIGN = np.round([*_NINES, 999999999, 999.25, 8888, 32767, 32768, 65535, 2**31 - 1, 2**31, 2**32 - 1], 2)
_SENTINELS = np.concatenate((_EITHER_SIGN, -_EITHER_SIGN, [-99.0, -99.9, -99.99]))


def find_sentinels(written: Floats, values: Floats, is_measured: bool) -> Flags:
    """`written` are the numbers in the cells, and `values` the same in one unit.

    A sludge can really be at 9,999 mg/L, so such a number is a sentinel only if it is far from its neighbours. A
    schedule steps as it likes, so there it has to be far from all the others.
    """
    found = np.zeros(written.size, bool)
    large = np.flatnonzero(np.abs(written) >= 99)
    suspects = large[np.isin(written[large], _SENTINELS)]
    if not suspects.size:
        return found
    is_ordinary = ~np.isnan(values)
    is_ordinary[suspects] = False
    ordinary = np.flatnonzero(is_ordinary)
    if not ordinary.size:
        found[suspects] = (written[suspects] < 0) | (is_measured & (written[suspects] >= 9999))
        return found
    suspect = values[suspects]
    others = values[ordinary]
    if not is_measured:
        found[suspects] = (suspect > 3 * others.max()) | (suspect < min(3 * others.min(), 0))
        return found
    after = np.searchsorted(ordinary, suspects)
    neighbours = others[np.clip([after - 1, after], 0, others.size - 1)]
    jump = np.abs(neighbours - suspect).min(axis=0)
    usual_step = np.percentile(np.abs(np.diff(others)), 75) if others.size > 1 else 0.0
    # Many a flow passes through 999, and few through 9999.
    least_share = np.where(np.abs(written[suspects]) < 1000, 0.5, 0.1)
    stands_out = (jump > least_share * np.abs(suspect)) & ((jump > 4 * usual_step) | (suspect > 2 * others.max()))
    found[suspects] = stands_out | (suspect < min(2 * others.min(), 0))
    return found
