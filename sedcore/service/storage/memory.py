"""The server's one cache of large values. It is bounded in bytes, and drops what was used longest ago."""

import gc
import sys
import threading
from collections.abc import Callable, Hashable
from functools import partial, wraps
from types import FunctionType, ModuleType
from typing import NamedTuple, ParamSpec, TypeVar, cast

import cachetools.keys
import numpy as np

MOST_BYTES = 256 * 2**20

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")


class _Entry(NamedTuple):
    value: object
    size: int


_entries: cachetools.LRUCache[Hashable, _Entry] = cachetools.LRUCache(MOST_BYTES, lambda entry: entry.size)
_changed = threading.Condition()


def bytes_in(value: object) -> int:
    """The memory of a value and of all that it refers to. It takes about a second for each million objects."""
    total = 0
    seen = set()
    waiting = [value]
    while waiting:
        part = waiting.pop()
        if id(part) in seen or isinstance(part, type | ModuleType | FunctionType):
            continue
        seen.add(id(part))
        # A pandas object would count its arrays, which are met again below it.
        total += object.__sizeof__(part) if hasattr(type(part), "memory_usage") else sys.getsizeof(part)
        if isinstance(part, np.ndarray):
            waiting.append(part.base)
            if part.dtype == object:
                waiting.extend(part.flat)
        else:
            waiting.extend(gc.get_referents(part))
    return total


def kept_in_memory(function: Callable[_Arguments, _Value]) -> Callable[_Arguments, _Value]:
    """Like `functools.lru_cache`. Calls side by side with the same arguments share one computation.

    The arguments are kept but not counted, so they should be names and ids. A value is measured once, as it is
    returned. One that is larger than the whole cache is not kept.
    """

    @cachetools.cached(_entries, key=partial(cachetools.keys.hashkey, function), condition=_changed)
    def entry(*arguments: _Arguments.args, **named: _Arguments.kwargs) -> _Entry:
        value = function(*arguments, **named)
        return _Entry(value, bytes_in(value))

    @wraps(function)
    def kept(*arguments: _Arguments.args, **named: _Arguments.kwargs) -> _Value:
        return cast(_Value, entry(*arguments, **named).value)

    return kept
