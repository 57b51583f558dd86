"""A worker process. It ends when its pipes close, so it never outlives the server."""

import logging
import signal
import sys
import time
from contextlib import suppress
from typing import IO

from ..model.errors import InputError
from . import channel
from .tasks import TASKS, warm_up

_SECONDS_BETWEEN_REPORTS = 0.15


class _Cancelled(Exception):
    pass


def _do(request: bytes, inbox: IO[bytes], outbox: IO[bytes]) -> tuple[int, bytes]:
    reported = time.monotonic()

    def progress(share: float) -> None:
        nonlocal reported
        if time.monotonic() - reported >= _SECONDS_BETWEEN_REPORTS:
            channel.send(outbox, channel.PROGRESS, repr(float(share)).encode())
            if channel.receive(inbox)[0] == channel.STOP:
                raise _Cancelled
            reported = time.monotonic()

    task, _, payload = request.partition(b"\n")
    try:
        return channel.RESULT, TASKS[task.decode()](payload, progress)
    except (_Cancelled, EOFError, BrokenPipeError):
        return channel.CANCELLED
    except InputError as error:
        return channel.ERROR, str(error).encode()
    except MemoryError:
        return channel.ERROR, b"The job needs more memory than the server has."
    except Exception:
        logging.exception("The task %s failed", task.decode())
        return channel.ERROR, b"The job failed through a fault in Sedcore. The server's log has the details."


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the server's to handle
    inbox, outbox = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr  # a stray print must not enter the channel
    warm_up()
    with suppress(EOFError, BrokenPipeError):
        channel.send(outbox, channel.READY)
        while True:
            channel.send(outbox, *_do(channel.receive(inbox)[1], inbox, outbox))


if __name__ == "__main__":
    main()
