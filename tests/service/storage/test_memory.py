"""The server's cache is bounded in bytes."""

import weakref

import numpy as np
import pytest
from support import case

import sedcore
from sedcore.service.storage.memory import MOST_BYTES, bytes_in, kept_in_memory


def test_a_value_is_measured_with_the_arrays_and_text_that_it_holds():
    result = sedcore.simulate(case("tailings-pump-trip"))
    arrays = result.concentration.nbytes + sum(values.nbytes for values in result.series.values())
    assert arrays < bytes_in(sedcore.Result.from_bytes(result.to_bytes())) < 1.2 * arrays
    assert bytes_in(np.zeros(10**6)[:3]) == pytest.approx(8e6, rel=0.01)
    assert bytes_in(np.array([f"{number:1000}" for number in range(1000)], object)) == pytest.approx(1e6, rel=0.1)
    assert bytes_in(result.profiles) == pytest.approx(3 * result.concentration.nbytes, rel=0.01)


def test_all_functions_share_one_limit_and_the_least_lately_used_value_goes():
    @kept_in_memory
    def table(name):
        return np.empty(int(0.4 * MOST_BYTES), np.uint8)

    @kept_in_memory
    def replay(name, share=0.4):
        return np.empty(int(share * MOST_BYTES), np.uint8)

    first = weakref.ref(table("a"))
    second = weakref.ref(replay("a"))
    assert table("a") is first() is not second()
    third = weakref.ref(replay("b"))
    too_large = weakref.ref(replay("c", share=1.1))
    assert [value() is not None for value in (first, second, third, too_large)] == [True, False, True, False]
