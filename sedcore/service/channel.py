"""Messages between the server and a worker process: a kind, a length and bytes, over the worker's pipes.

The server speaks first, and the worker answers each message with one. A message from the server is about one task, and
starts with a line that gives its number.
"""

import struct
from typing import IO

READY, TASK, PROGRESS, GO_ON, STOP, RESULT, ERROR = range(7)
CANCELLED = ERROR, b"Cancelled."
FAULT = ERROR, b"The job failed through a fault in Sedcore. The server's log has the details."

_HEADER = struct.Struct("<BQ")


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
