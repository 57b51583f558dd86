import numpy as np
import pytest
from scipy.signal import lfilter

from sedcore.analysis.calibration.draws import correlation_length, normal_draws


@pytest.mark.parametrize("memory", [0.0, 0.8])
def test_the_correlation_length_of_a_first_order_process(memory):
    misses = lfilter([1], [1, -memory], np.random.default_rng(0).standard_normal(30_000))
    # Noise in the tail of the autocorrelation adds a little.
    assert correlation_length(misses) == pytest.approx((1 + memory) / (1 - memory), rel=0.1)


def test_every_column_of_draws_has_the_normal_quantiles_in_its_own_order():
    draws = normal_draws(np.random.default_rng(0), 3)
    assert (np.abs(draws) < 1.2816).mean(axis=0).tolist() == [0.8] * 3
    assert len({column.tobytes() for column in draws.T}) == 3
