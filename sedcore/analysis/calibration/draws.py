"""What the fits share in drawing a set of materials that agree with the evidence."""

import numpy as np

from ...model.quantities.concentration import Floats

MEMBERS = 40


def normal_draws(rng: np.random.Generator, columns: int) -> Floats:
    """A row for each member. Each column holds the normal law's quantiles in its own order, so few members will do."""
    from scipy.special import ndtri

    quantiles = ndtri((np.arange(MEMBERS) + 0.5) / MEMBERS)
    return rng.permuted(np.tile(quantiles[:, None], columns), axis=0)


def correlation_length(misses: Floats) -> float:
    """How many of these successive misses count as one. A steady bias counts as correlation.

    It is the sum of their autocorrelations, as far as those stay positive.
    """
    products = np.correlate(misses, misses, "full")[misses.size - 1 :]
    if products[0] == 0:
        return 1.0
    positive = np.logical_and.accumulate(products > 0)
    return float(2 * products[positive].sum() / products[0] - 1)
