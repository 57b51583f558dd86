"""Numba compilation, with a disk cache that cannot go stale or fail on a read-only install."""

import getpass
import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

from .arrays import CHANNEL_NAMES

Function = TypeVar("Function", bound=Callable[..., Any])

# Everything in fast math except the assumption that there is no nan or infinity.
_FAST_MATH = {"nsz", "arcp", "contract", "reassoc"}
_INNER = {"_nrt": False, "no_cfunc_wrapper": True, "no_cpython_wrapper": True}


@cache
def cache_folder() -> str | None:
    """A writable folder named after the kernels' source: Numba misses a changed callee in another file."""
    # The channels' numbers are compiled in, and come from the row keys.
    digest = hashlib.sha256(repr(CHANNEL_NAMES).encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    roots: list[Callable[[], Path]] = [
        lambda: Path(os.environ["NUMBA_CACHE_DIR"]),
        lambda: platformdirs.user_cache_path("sedcore"),
        lambda: Path(tempfile.gettempdir(), f"sedcore-{getpass.getuser()}"),
    ]
    for root in roots:
        try:
            folder = root() / f"kernels-{digest.hexdigest()[:16]}"
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            # The cache holds machine code, so another user's folder is never trusted.
            if not hasattr(os, "getuid") or folder.stat().st_uid == os.getuid():
                tempfile.TemporaryFile(dir=folder).close()
                return str(folder)
        except (KeyError, OSError):
            continue
    return None


def is_cached() -> bool:
    """Whether the time loop, which takes longest, has been compiled before."""
    folder = cache_folder()
    return folder is not None and any(Path(folder).rglob("driver.advance-*.nbc"))


def _compile(function: Function, **options: Any) -> Function:
    # The setting is global, so it is put back for the user's own Numba code.
    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = cache_folder() or ""
    try:
        decorate = numba.njit(cache=bool(cache_folder()), error_model="numpy", nogil=True, **options)
        return cast(Function, decorate(function))
    finally:
        numba.config.CACHE_DIR = before


def kernel(function: Function) -> Function:
    """Compile a function that allocates no arrays. Without reference counts, passing arrays costs nothing."""
    return _compile(function, _nrt=False, no_cfunc_wrapper=True)


def inner_kernel(function: Function) -> Function:
    """A `kernel` that only other kernels may call. A wrapper for Python would double its time to compile.

    It is inlined into its callers, since a call copies seven words for each array in its arguments.
    """
    return _compile(function, forceinline=True, **_INNER)


def rare_kernel(function: Function) -> Function:
    """An `inner_kernel` that most steps do not call, and so is not worth the time to compile it inline."""
    return _compile(function, **_INNER)


def hot_kernel(function: Function) -> Function:
    """An `inner_kernel` for inner loops, which is free to reorder its arithmetic."""
    return _compile(function, forceinline=True, fastmath=_FAST_MATH, **_INNER)
