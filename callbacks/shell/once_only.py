"""assets/line.js sends a command again if no answer comes. Its key lets the server do it only once."""

import secrets
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import cachetools
import sqlalchemy as sa

from .browser import owner

Outcome = dict[str, Any]

_MOST_REMEMBERED = 2000


@dataclass
class _Command:
    doing: threading.Lock = field(default_factory=threading.Lock)
    outcome: Outcome | None = None


class OnceOnly:
    def __init__(self) -> None:
        self._commands = cachetools.LRUCache[tuple[str, str], _Command](_MOST_REMEMBERED)
        self._lock = threading.Lock()

    def outcome(self, request: dict[str, Any], carry_out: Callable[[], Outcome]) -> Outcome:
        """A repeat waits for the first request, and gets its outcome."""
        key = (owner(), str(request.get("key") or secrets.token_hex(8))[:40])
        with self._lock:
            command = self._commands.setdefault(key, _Command())
        with command.doing:
            if command.outcome is None:
                try:
                    command.outcome = carry_out()
                except sa.exc.OperationalError:
                    raise  # nothing was stored, so it is still to be done
                except Exception:
                    command.outcome = {}  # the page shows the fault, and later commands must not wait behind it
                    raise
            return command.outcome
