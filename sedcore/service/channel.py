"""Messages between the server and a worker process: a kind, a length and bytes, over the worker's pipes."""

import struct
from typing import IO

READY, TASK, PROGRESS, GO_ON, STOP, RESULT, ERROR = range(7)
CANCELLED = ERROR, b"Cancelled."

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
