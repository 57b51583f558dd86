"""Slows the guessing of passwords and join codes."""

import math
import threading
import time
from dataclasses import dataclass

from ...language import gettext

WINDOW_SECONDS = 600
# One address locks only itself out of a name, so it cannot lock out the name's owner.
MOST_PER_NAME_AND_ADDRESS = 5
MOST_PER_ADDRESS = 50
MOST_PER_NAME = 50


class Throttled(Exception):
    def __init__(self, seconds: float) -> None:
        self.seconds = math.ceil(seconds)
        super().__init__(
            gettext("Too many failed attempts. Try again in {minutes} min.", minutes=math.ceil(seconds / 60))
        )


@dataclass(frozen=True)
class _Attempt:
    at: float
    address: str
    name: str | None


class Throttle:
    """An attempt counts as failed from its start, so that guesses sent side by side gain nothing."""

    def __init__(self) -> None:
        self._failed: list[_Attempt] = []
        self._lock = threading.Lock()

    def begin(self, address: str, name: str | None = None) -> None:
        """Raises Throttled. A join code has no name."""
        with self._lock:
            now = time.monotonic()
            self._failed = [attempt for attempt in self._failed if attempt.at > now - WINDOW_SECONDS]
            named = [attempt for attempt in self._failed if name is not None and attempt.name == name]
            for attempts, most in (
                ([attempt for attempt in named if attempt.address == address], MOST_PER_NAME_AND_ADDRESS),
                ([attempt for attempt in self._failed if attempt.address == address], MOST_PER_ADDRESS),
                (named, MOST_PER_NAME),
            ):
                if len(attempts) >= most:
                    raise Throttled(attempts[-most].at + WINDOW_SECONDS - now)
            self._failed.append(_Attempt(now, address, name))

    def succeed(self, address: str, name: str | None = None) -> None:
        """Forgives the slips with a name. One good join code does not excuse guesses at others."""
        with self._lock:
            own = [attempt for attempt in self._failed if (attempt.address, attempt.name) == (address, name)]
            for attempt in own[-1:] if name is None else own:
                self._failed.remove(attempt)
