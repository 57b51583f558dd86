"""Calls a kernel without Numba's look at the type of each argument, which costs as much as a whole time step."""

from collections.abc import Callable
from typing import Any, Generic, ParamSpec

Arguments = ParamSpec("Arguments")


class Direct(Generic[Arguments]):
    """Every call must pass the same types as the first. Nothing checks that at run time; the engine's tests do."""

    def __init__(self, kernel: Callable[Arguments, None]) -> None:
        self.kernel: Any = kernel
        self.call: Callable[Arguments, None] = self._first_call

    def _first_call(self, *arguments: Arguments.args, **keywords: Arguments.kwargs) -> None:
        self.kernel(*arguments)
        self.call = self.kernel.get_overload(tuple(map(self.kernel.typeof_pyval, arguments)))
