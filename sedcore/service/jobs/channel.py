"""Messages between the server and a worker process: a kind, a length and bytes, over the worker's pipes.

The server gives a task its turn with TASK, GO_ON or STOP, whose content starts with the task's number. TASK also names
the task and its language, and PAYLOAD follows it. The worker ends the turn with PROGRESS, RESULT or ERROR.
"""

import struct
from typing import IO

from ...language import ENGLISH, N_, language_code

READY, TASK, PROGRESS, GO_ON, STOP, RESULT, ERROR, PAYLOAD = range(8)
CANCELLED = ERROR, N_("Cancelled.").encode()
FAULT = ERROR, N_("The job failed through a fault in Sedcore. The server's log has the details.").encode()

_HEADER = struct.Struct("<BQ")


def in_readers_language(task: str) -> str:
    """A task's name, with the language in which it is to word its errors, notes and names."""
    return task if language_code() == ENGLISH else f"{task} {language_code()}"


def send(pipe: IO[bytes], kind: int, content: bytes = b"") -> None:
    pipe.write(_HEADER.pack(kind, len(content)))
    pipe.write(content)
    pipe.flush()


def receive(pipe: IO[bytes]) -> tuple[int, bytes]:
    """Raises EOFError if the other side has gone."""
    kind, size = _HEADER.unpack(_read(pipe, _HEADER.size))
    return kind, _read(pipe, size)


def _read(pipe: IO[bytes], size: int) -> bytes:
    content = pipe.read(size)
    if len(content) < size:
        raise EOFError
    return content
